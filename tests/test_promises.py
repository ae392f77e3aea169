"""Programs and pickles from every release keep working.

Run as a module, this adds the fixtures of a new pickle format, and lists the public interface.
"""

import importlib
import inspect
import pickle
import shutil
import subprocess
import sys
from itertools import islice
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.spatial.distance import cdist, pdist
from sklearn.datasets import make_blobs
from sklearn.neighbors import kneighbors_graph

from skanalogous import (
    AnalogousBars,
    PersistentExtension,
    compare_clusters,
    compare_embeddings,
    make_topology_scorer,
    match_clusters,
)
from skanalogous._runtime import storage
from skanalogous._runtime.facade import core_of
from skanalogous.datasets import make_circle, make_sphere, make_torus
from skanalogous.homology import SimplicialFiltration
from skanalogous.metrics import (
    EmbeddingsReport,
    permutation_test,
    shuffle_test,
    stability,
    topology_preservation_report,
)

from .formats.wording import reworded, words

HERE = Path(__file__).parent
MODULES = ["", ".datasets", ".estimators", ".homology", ".matching", ".metrics", ".plot"]
# Users get the other classes' instances from the package, and never construct them.
CONSTRUCTED = ("PersistentExtension", "AnalogousBars", "Cycle", "Filtration")


def parameters(name, function):
    """A line for each, so that adding one changes no line."""
    for place, p in enumerate(inspect.signature(function).parameters.values()):
        where = place if p.kind is p.POSITIONAL_OR_KEYWORD else p.kind.name.lower()
        default = "" if p.default is p.empty else f"={p.default!r}"
        if p.name != "self":
            yield f"{name}({where}: {p.name}{default})"


def members(name, kind):
    if name.endswith(CONSTRUCTED):
        yield from parameters(name, kind)
    own = [base for base in kind.__mro__ if base.__module__.startswith("skanalogous")]
    found = {m for base in own for m in (*vars(base), *inspect.get_annotations(base))}
    for member in sorted(m for m in found if m[0] != "_" and not m.endswith("_request")):
        yield f"{name}.{member}"
        value = getattr(kind, member, None)
        if inspect.isroutine(value) and hasattr(value, "__code__") and member != "get_params":
            yield from parameters(f"{name}.{member}", value)


def public_interface():
    described = set()
    for module in (importlib.import_module(f"skanalogous{suffix}") for suffix in MODULES):
        for name in module.__all__:
            yield f"{module.__name__}.{name}"
            if (value := getattr(module, name)) not in described:
                described.add(value)
                yield from (members if inspect.isclass(value) else parameters)(name, value)


def test_public_interface():
    pinned = (HERE / "public_interface.txt").read_text().splitlines()
    found = list(public_interface())
    assert not set(pinned) - set(found), "a released name or argument has changed"
    assert not set(found) - set(pinned), "add these to public_interface.txt, or make them private"


def plain(value):
    """Built-in types only, so that stored answers need no migration themselves."""
    if hasattr(value, "simplices"):
        return value.simplices.tolist(), value.coefficients.tolist()
    return np.asarray(value).tolist()


def answers(estimator):
    table = np.nan_to_num(estimator.transform(), nan=-1)
    found = [plain(table[:, :-1]), plain(table[:, -1].round(6)), estimator.summary().statuses]
    found += [round(estimator.score(), 6), plain(estimator.barcode_y_)]
    for match in estimator.matches_:
        found += [plain(match.x_cycle), plain(match.y_cycle)]
        for e in filter(None, (match.to_x, match.to_y, match.to_cross)):
            found += [e.psi, e.birth, e.death, e.baseline, e.offsets, plain(e.changes)]
            found += [e.at(e.birth).count(), list(islice(e.bar_extensions(), 2))]
    return found


def fit_examples():
    X, Y = make_torus(60, random_state=0), make_torus(40, random_state=1)
    sphere = make_sphere(25, noise=0.05, random_state=0)
    ring = make_circle(50, n_features=3, random_state=0)
    graph = kneighbors_graph(ring, 10)
    tied = [np.round(3 * matrix) for matrix in (pdist(X[:30]), pdist(Y), cdist(X[:30], Y))]
    square = [([i], 0) for i in range(4)] + [([i, (i + 1) % 4], i) for i in range(4)]
    grid = np.indices((4, 5)).reshape(2, -1).T * 1.0
    phases = np.arange(50)[:, None] + np.arange(90) / 7
    counts = np.random.RandomState(0).poisson(np.exp(2 * np.cos(phases)))
    lagged = {"metric": "lagged_correlation", "metric_params": {"max_lag": 2}}
    return {
        "extension": PersistentExtension(bars=3, coeff=3, n_landmarks=50).fit(X, X * [2, 2, 1, 1]),
        "voids": PersistentExtension(dimension=2, bars=2).fit(sphere, cross=cdist(sphere, sphere)),
        "gaps": PersistentExtension(dimension=0, bars=2).fit(Y[:12], Y[:12, :2]),
        "explicit": PersistentExtension().fit(SimplicialFiltration(square), X[:4]),
        "similarity": AnalogousBars(bars=3).fit(X, Y),
        "feature": AnalogousBars(method="feature", metric="precomputed", bars=3).fit(*tied),
        "resistance": PersistentExtension(metric="resistance").fit(ring, ring[:, :2]),
        "dense landmarks": PersistentExtension(n_landmarks=30, landmarks="dense").fit(ring, ring),
        "geodesic": AnalogousBars(metric="geodesic").fit(ring, ring[:30] + 0.01),
        "connectivity": PersistentExtension(metric="connectivity").fit(graph, ring),
        "sparse graph": PersistentExtension(metric="precomputed", metric_y="euclidean").fit(
            kneighbors_graph(ring, 10, mode="distance"), ring
        ),
        "mahalanobis": PersistentExtension(metric="mahalanobis", bars=2).fit(X, X[:, :3]),
        "tied births": PersistentExtension(bars=3).fit(grid, grid[:, ::-1]),
        "series": AnalogousBars(**lagged, bars=2).fit(counts[:30], counts[30:]),
        "centred series": AnalogousBars(
            metric="lagged_correlation", metric_params={"max_lag": 2, "center": True}, bars=1
        ).fit(counts[:30] + 50, counts[30:] + 9),
    }


def other_results():
    X = make_circle(30, random_state=0)
    estimator = AnalogousBars(method="feature").fit(X, X[:9])
    match = estimator.matches_[0]
    blobs, names = make_blobs(90, centers=[[0, 0], [0, 20], [20, 0]], random_state=0)
    strip = np.random.RandomState(0).uniform(-1, 1, (150, 2)) * [5, 1]
    return [
        topology_preservation_report(X, X[:, :1]),
        permutation_test(estimator, n_permutations=3, random_state=0),
        make_topology_scorer(dimension=[0, 1]),
        estimator.summary(),
        estimator.barcode_x_.homology_class(0, 1.5),
        estimator.barcode_x_.terminal_classes(0),
        match.x_cycle,
        match.routes,
        match.to_y.auxiliary_barcode,
        match.to_y.at(1.5),
        match.to_y.cycle_extensions(),
        match.bar_extensions(),
        stability(estimator, X, X[:9], n_resamples=2, random_state=0),
        compare_embeddings(X, {"line": X[:, :1], "copy": X}),
        compare_embeddings(blobs, {"line": blobs[:, :1]}, labels=names),
        compare_clusters(blobs, blobs[:, :1], labels=names),
        topology_preservation_report(blobs, blobs[:, :1], n_landmarks=40),
        shuffle_test(estimator, X, X[:9], n_shuffles=3, random_state=0),
        compare_embeddings(strip, {"folded": np.abs(strip)}, labels=strip[:, 0] > 0),
        compare_clusters(blobs, np.array(list("aab"))[names]),
        match_clusters(blobs, blobs[names > 0] + 2, labels=names // 2),
        AnalogousBars(output="clusters").fit(blobs, blobs[names > 0]),
        AnalogousBars(output="clusters", input="cluster_distances").fit(
            cdist(blobs, blobs[:5]), blobs
        ),
        PersistentExtension(output="clusters").fit(blobs, blobs[:, :1]),
    ]


def reports_with_tables():
    blobs, group = make_blobs(60, centers=[[0, 0], [0, 20], [20, 0]], random_state=0)
    X = pd.DataFrame(blobs, [f"row {row}" for row in range(60)], ["east", "north"])
    labels = np.array(list("abc"))[group]
    return [
        compare_embeddings(X, {"line": blobs[:, :1]}, labels=labels).clusters["line"],
        compare_embeddings(X, {"line": blobs[:, :1]}, labels=labels),
        compare_clusters(X, group // 2, labels=labels),
        match_clusters(X, blobs[group > 0] + 2, labels=labels),
    ]


def tables_of(report):
    """All are stored, and none is computed from the data again."""
    rows = report.to_frame("rows")
    columns = report.columns_of("a") if hasattr(report, "columns_of") else None
    return report.to_dict(), rows.to_csv(float_format="%.6f"), columns


def describe(result):
    if hasattr(result, "clusters_"):
        return repr(result.summary()), plain(result.transform()), result.score()
    return (
        result.count()
        if hasattr(result, "_parts") or hasattr(result, "_extension")
        else repr(result)
    )


# The judged values that were corrected, as the places in `answers` and their corrections. In format
# 1, retention could exceed 1. In both, the word and the score had rules of their own, and now come
# from one record. Bars, cycles, extensions and statuses stand.
RETENTION, SCORE = 1, 3
CORRECTED = {
    (1, "extension"): {RETENTION: [0.695283, 1.0, 0.61641], SCORE: 0.868477},
    (1, "voids"): {RETENTION: [1.0]},
    (1, "gaps"): {SCORE: 0.590696},
    (1, "similarity"): {RETENTION: [1.0, 0.912367, 0.350291], SCORE: 0.999102},
    (1, "feature"): {SCORE: 0.949784},
    (2, "extension"): {SCORE: 0.868477},
    (2, "gaps"): {SCORE: 0.590696},
    (2, "similarity"): {RETENTION: [1.0, 0.912367, 0.350291], SCORE: 0.999102},
    (2, "feature"): {SCORE: 0.949784},
    (2, "geodesic"): {SCORE: 0.584431},
}


@pytest.mark.filterwarnings("ignore::sklearn.exceptions.InconsistentVersionWarning")
@pytest.mark.filterwarnings("ignore::sklearn.exceptions.UndefinedMetricWarning")
@pytest.mark.parametrize("version", range(1, storage.FORMAT_VERSION + 1))
def test_stored_pickles_open_whole(version):
    stored = pickle.loads((HERE / "pickles" / f"format_{version}.pickle").read_bytes())
    assert len(stored["estimators"]) >= 6
    for name, (estimator, expected) in stored["estimators"].items():
        for place, value in CORRECTED.get((version, name), {}).items():
            assert expected[place] != value
            expected[place] = value
        assert answers(estimator) == expected, name
    for result, expected in stored["results"]:
        if isinstance(result, EmbeddingsReport) and version < 4:
            assert words(describe(result)) == reworded(expected)
        else:
            assert describe(result) == expected
    assert version < 4 or stored["tables"]
    for report, expected in stored.get("tables", ()):
        assert tables_of(report) == expected


def test_a_pickle_holds_final_records_alone():
    """A changed name orphans the records in pickles, so it takes a new format."""
    X = make_circle(60, random_state=0)
    fitted = PersistentExtension().fit(X, 2 * X)
    assert fitted.matches_[0].y_phase is not None and fitted.score()
    match = core_of(pickle.loads(pickle.dumps(fitted)).matches_[0])
    names = "cheap harm", "evidence", "few rows", "phases", "remarks", "rivals", "witness bar"
    assert set(match.records) == {(name,) for name in names}
    assert set(match.module.records) == {("prominence",), ("phase", match.position)}
    assert not match.ends["Y"].records
    assert not any(each.workings for each in (match, match.module, match.ends["Y"], match.pair))


def test_a_newer_format_is_refused(monkeypatch):
    with monkeypatch.context() as future:
        future.setattr(storage, "FORMAT_VERSION", storage.FORMAT_VERSION + 1)
        data = pickle.dumps(PersistentExtension())
    with pytest.raises(ValueError, match="Upgrade skanalogous"):
        pickle.loads(data)


@pytest.mark.parametrize("kind", [PersistentExtension, AnalogousBars])
def test_pickles_hold_no_distances(kind):
    X = make_torus(2000, flat=False, random_state=0)
    estimator = kind().fit(X, X + 0.01)
    expected = estimator.matches_[0].to_y.cycle
    data = pickle.dumps(estimator)
    assert len(data) < 2**20
    assert pickle.loads(data).matches_[0].to_y.cycle == expected


def test_an_uncompiled_checkout_says_what_to_do(tmp_path):
    package = Path(importlib.import_module("skanalogous").__file__).parent
    shutil.copytree(
        package, tmp_path / "skanalogous", ignore=shutil.ignore_patterns("*.so", "*.pyd")
    )
    command = [sys.executable, "-c", "import skanalogous"]
    assert (
        "pip install -e ."
        in subprocess.run(command, cwd=tmp_path, capture_output=True, text=True).stderr
    )


if __name__ == "__main__":
    print(*public_interface(), sep="\n")
    fixture = HERE / "pickles" / f"format_{storage.FORMAT_VERSION}.pickle"
    if not fixture.exists():
        content = {
            "estimators": {name: (e, answers(e)) for name, e in fit_examples().items()},
            "results": [(result, describe(result)) for result in other_results()],
            "tables": [(report, tables_of(report)) for report in reports_with_tables()],
        }
        fixture.write_bytes(pickle.dumps(content, protocol=4))
