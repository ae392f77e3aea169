"""A progress bar that cannot be shown stops no work."""

import io
import sys

import pytest
from sklearn.datasets import make_blobs

from skanalogous import (
    AnalogousBars,
    PersistentExtension,
    compare_clusters,
    compare_embeddings,
    match_clusters,
)
from skanalogous.datasets import make_circle
from skanalogous.metrics import permutation_test, shuffle_test, stability

RING = make_circle(40, random_state=0)
BLOBS, LABELS = make_blobs(90, cluster_std=0.3, random_state=0)


class OnlyWrites:
    """As the loggers that programs put in the stream's place."""

    text = ""

    def write(self, text):
        self.text += text


class BrokenPipe(io.StringIO):
    def write(self, text):
        raise BrokenPipeError


def closed():
    stream = io.StringIO()
    stream.close()
    return stream


def fitted(kind=PersistentExtension, **options):
    return kind(verbose=True, **options).fit(RING, RING)


REPEATS = {"random_state": 0, "n_jobs": 2}
WORK = {
    "extension": lambda: fitted(n_jobs=2).score(RING[::2], RING[::2]),
    "analogous bars": lambda: fitted(AnalogousBars, output="phases").transform(RING).tolist(),
    "embeddings": lambda: str(compare_embeddings(RING, {"same": RING}, verbose=True)),
    "clusters": lambda: compare_clusters(BLOBS, BLOBS, verbose=True).score,
    "two sets": lambda: match_clusters(BLOBS[::2], BLOBS[1::2], verbose=True).partners,
    "stability": lambda: list(stability(fitted(), RING, RING, n_resamples=2, **REPEATS).scores),
    "shuffles": lambda: str(shuffle_test(fitted(), RING, RING, n_shuffles=2, **REPEATS)),
    "permutations": lambda: str(permutation_test(fitted(), n_permutations=2, random_state=0)),
}


@pytest.mark.parametrize("name", WORK)
def test_work_goes_on_without_standard_error(name, monkeypatch):
    monkeypatch.setattr(sys, "stderr", logger := OnlyWrites())
    expected = WORK[name]()
    assert "100%" in logger.text
    for stream in None, closed(), BrokenPipe():
        monkeypatch.setattr(sys, "stderr", stream)
        assert WORK[name]() == expected
