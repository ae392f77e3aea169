"""The authors' published results, from their own data."""

import functools
import json

import numpy as np
import pytest

from skanalogous import AnalogousBars, PersistentExtension
from skanalogous.datasets import make_circle
from skanalogous.homology import RipsFiltration, WitnessFiltration
from skanalogous.matching import extend_bar, feature_centric, similarity_centric

# How many runs each file has.
RUNS = {
    "annulus_same_distribution": 1,
    "clustering": 1,
    "dim_reduction": 1,
    "neural_V1_AL": 2,
    "neural_grid_conj": 2,
    "torus_circle": 3,
    "torus_confused_circle": 2,
    "torus_two_samples": 1,
    "trefoil_knot": 1,
    "trivial_match": 0,
}
EVERY_RUN = [(name, index) for name, count in RUNS.items() for index in range(count)]
# The authors' Rips values are good to about 1e-6.
TOLERANCE = 2e-6


class Reference:
    def __init__(self, folder, name):
        with np.load(folder / f"{name}.npz") as arrays:
            self.x, self.y, self.cross = map(arrays.get, ("DX", "DY", "cross"))
        published = json.loads((folder / f"{name}.json").read_text())
        self.published, self.runs = published["barcodes"], published["runs"]
        self.barcodes = {
            side: RipsFiltration(matrix, metric="precomputed").barcode()
            for side, matrix in (("X", self.x), ("Y", self.y))
            if matrix is not None
        }
        if self.cross is not None:
            self.barcodes["cross"] = WitnessFiltration(self.cross).barcode()

    def by_functions(self, run):
        """The extensions into X and Y."""
        x, y, cross = map(self.barcodes.get, ("X", "Y", "cross"))
        if run["method"] == "extension":
            return None, extend_bar(x, index_of(x, run["bar"]), y)
        if run["method"] == "feature":
            return None, feature_centric(x, y, cross, index_of(x, run["bar"])).to_y
        bar = index_of(cross, run["bar"])
        if run["method"] == "witness_extension":
            return None, extend_bar(cross.dual, bar, y)
        if y is None:
            return extend_bar(cross, bar, x), None
        match = similarity_centric(x, y, cross, bar)
        return match.to_x, match.to_y

    def by_estimator(self, run):
        options = {"metric": "precomputed", "bars": [run["bar"]]}
        from_witnesses = PersistentExtension(source="Y", **options)
        if run["method"] == "extension":
            model = PersistentExtension(**options).fit(self.x, self.y)
        elif run["method"] == "witness_extension":
            return None, from_witnesses.fit(self.y, cross=self.cross.T).matches_[0].to_x
        elif self.y is None:
            model = from_witnesses.fit(self.x, cross=self.cross)
        else:
            model = AnalogousBars(method=run["method"], **options).fit(self.x, self.y, self.cross)
        return model.matches_[0].to_x, model.matches_[0].to_y


@pytest.fixture(scope="module")
def reference(shared_data):
    return functools.cache(functools.partial(Reference, shared_data / "reference"))


def index_of(barcode, ends):
    (bar,) = np.flatnonzero(np.abs(np.asarray(barcode) - ends).max(axis=1) < TOLERANCE)
    return int(bar)


def assert_same_bars(found, published):
    """Births and deaths pair up alike, up to the tolerance."""
    found, published = (
        np.nan_to_num(np.array(bars, float), nan=1e9, posinf=1e9).reshape(-1, 2)
        for bars in (np.asarray(found), published)
    )
    assert len(found) == len(published)
    for ends in published:
        gaps = np.abs(found - ends).max(axis=1)
        assert gaps.min() < TOLERANCE
        found = np.delete(found, gaps.argmin(), axis=0)


def test_every_run_is_listed(shared_data):
    files = (shared_data / "reference").glob("*.json")
    assert {path.stem: len(json.loads(path.read_text())["runs"]) for path in files} == RUNS


@pytest.mark.parametrize("name", RUNS)
def test_barcodes(reference, name):
    data = reference(name)
    for side in data.published.keys() - {"auxiliary"}:
        assert_same_bars(data.barcodes[side], data.published[side])


def assert_as_published(extension, published, auxiliary_bars):
    target = extension.target
    assert set(published) <= {"birth", "baseline", "offsets", "count", "alternatives", "auxiliary"}
    if "birth" in published:
        assert extension.birth == pytest.approx(published["birth"], abs=TOLERANCE)
    if published["baseline"]:
        assert extension.partner == index_of(target, max(published["baseline"], key=lambda b: b[1]))
    else:
        assert (extension.baseline, extension.partner) == ({}, None)
    if "offsets" in published:
        assert len(extension.offsets) == len(published["offsets"])
    if "count" in published:
        assert extension.at(extension.birth).count() == published["count"]
    for alternatives in published.get("alternatives", ()):
        bars = {index_of(target, ends): 1 for ends in alternatives["of"]}
        found = target.representations(bars, alternatives["at"] + TOLERANCE)
        assert found.count() == len(list(found)) == alternatives["count"]
        assert bars in extension.bar_extensions(extension.birth)
    if "auxiliary" in published:
        assert set(published["auxiliary"]) == {"omega", "short_bars_at_epsilon_0"}
        bars = np.asarray(extension.auxiliary_barcode)
        assert_same_bars(bars, auxiliary_bars)
        finite, omega = bars[bars[:, 1] < np.inf], published["auxiliary"]["omega"]
        assert_same_bars(finite[finite[:, 0] > extension.birth], omega)
        short = finite[(finite[:, 0] <= extension.birth) & (extension.birth < finite[:, 1])]
        assert_same_bars(short, published["auxiliary"]["short_bars_at_epsilon_0"])
        assert extension.restrictions(extension.birth).count() == 2 ** len(short)
        parameters = [published["birth"], *sorted(birth for birth, _ in omega)]
        assert extension.parameters.tolist() == pytest.approx(parameters, abs=TOLERANCE)


@pytest.mark.parametrize("way", ["by_functions", "by_estimator"])
@pytest.mark.parametrize(("name", "index"), EVERY_RUN)
def test_run(reference, name, index, way):
    data = reference(name)
    run = data.runs[index]
    for side, extension in zip(("to_x", "to_y"), getattr(data, way)(run), strict=True):
        assert (side in run) == (extension is not None)
        if side in run:
            assert_as_published(extension, run[side], data.published.get("auxiliary"))


def test_the_in_vivo_match_and_non_match_show_by_default(reference):
    data = reference("neural_V1_AL")
    model = AnalogousBars(metric="precomputed").fit(data.x, data.y, data.cross)
    by_bar = {match.cross_bar: match for match in model.matches_}
    found, lost = (by_bar[index_of(model.barcode_cross_, run["bar"])] for run in data.runs)
    assert len(by_bar) == 2
    assert found.x_bar == index_of(model.barcode_x_, data.runs[0]["to_x"]["baseline"][0])
    assert found.y_bar == index_of(model.barcode_y_, data.runs[0]["to_y"]["baseline"][0])
    assert found.status == "preserved"
    assert (lost.x_bar, lost.y_bar, lost.status) == (None, None, "lost")


class TestSummary:
    def published_match(self, data):
        """With the default `bars`: the match of the authors' bar, its status and its rivals."""
        model = PersistentExtension(metric="precomputed").fit(data.x, data.y)
        bar = index_of(model.barcode_x_, data.runs[0]["bar"])
        row, summary = [match.x_bar for match in model.matches_].index(bar), model.summary()
        return model.matches_[row], summary.statuses[row], summary.rivals[row]

    def test_the_trefoil_is_split_or_ambiguous_over_four_bars(self, reference):
        match, status, rivals = self.published_match(reference("trefoil_knot"))
        assert status == "split" or rivals
        assert {*match.to_y.baseline, *rivals.get("Y", ())} == {0, 1, 2, 3}

    def test_the_cylinders_loop_is_weakened_or_lost(self, reference):
        assert self.published_match(reference("dim_reduction"))[1] in ("weakened", "lost")

    @pytest.mark.parametrize("method", ["similarity", "feature"])
    def test_the_clustering_is_preserved(self, reference, method):
        data = reference("clustering")
        model = AnalogousBars(method=method, metric="precomputed").fit(data.x, data.y, data.cross)
        summary = model.summary()
        assert (summary.statuses, summary.rivals) == (["preserved"], [{}])

    @pytest.mark.parametrize("seed", range(3))
    def test_a_circle_is_lost_to_its_shuffled_self(self, seed):
        points = make_circle(200, random_state=seed)
        model = PersistentExtension().fit(points, np.random.default_rng(seed).permutation(points))
        assert np.array_equal(model.barcode_x_, model.barcode_y_)
        assert model.summary().statuses == ["lost"]
