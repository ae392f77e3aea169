"""Every result as a data frame and as a dict, and their way into other libraries."""

import json
import pickle
import subprocess
import sys
from datetime import date
from pathlib import Path

import numpy as np
import pandas as pd
import polars as pl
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
from skanalogous.metrics import (
    ClusterReport,
    EmbeddingsReport,
    permutation_test,
    shuffle_test,
    stability,
    topology_preservation_report,
)

from ..users import follow, refusal

X, BLOB = make_blobs(90, centers=[[0, 0], [0, 20], [20, 0]], random_state=0)
RING = make_circle(60, random_state=0)
DRAWN = {"line": X[:, :1], "copy": X}
NAMES = {
    "text": ["a/b", "</script>", None],
    "unstorable": ["a\0b", "\ud800", ""],
    "mixed": [1, "1", (1, 2)],
    "booleans": [True, False, None],
    "floats": [0.5, 1.5, np.nan],
    "infinite": [0.5, np.inf, -np.inf],
    "huge": [2**70, 1, -1],
    "dates": [date(2020, 1, 1), np.datetime64("2021-01-01"), pd.Timestamp("2022-01-01")],
}
DAYS = pd.date_range("2021-10-30", periods=90, freq="h")
INDEXES = {
    "text": pd.Index([f"cell {i}" for i in range(90)], name="score"),
    "range": pd.RangeIndex(200, 20, -2),
    "repeated": pd.Index(np.arange(90) // 2),
    "dates": DAYS,
    "seconds": DAYS.as_unit("s"),
    "zoned": DAYS.tz_localize("UTC").tz_convert("Europe/Paris"),
    "periods": DAYS.to_period(),
    "durations": DAYS - DAYS[0],
    "intervals": pd.interval_range(0, 90),
    "nullable": pd.Index([None, *range(89)], dtype="Int64"),
    "mixed": pd.Index(["a", (1, 2), *range(88)], tupleize_cols=False),
    "levels": pd.MultiIndex.from_product([list("abc"), DAYS[:30]], names=[1, None]),
}


def labelled(names):
    return [names[blob] for blob in BLOB]


@pytest.fixture(scope="module")
def results():
    loop = PersistentExtension(bars="all").fit(X[:30] + RING[:30], X[:30, :1])
    sets = AnalogousBars().fit(RING, RING[:30])
    return {
        "embeddings": compare_embeddings(X, DRAWN, labels=labelled(NAMES["text"])),
        "loops alone": compare_embeddings(RING, {"line": RING[:, :1], "copy": RING}, dimension=1),
        "embedding": compare_clusters(X, X[:, :1]),
        "clustering": compare_clusters(X, labelled(["a", "a", None]), labels=BLOB),
        "noise": compare_clusters(X, [None] * 90, labels=[None] * 90),
        "matching": match_clusters(X[BLOB < 2], X[BLOB > 0], labels=BLOB[BLOB < 2].astype(str)),
        "score": topology_preservation_report(X, X[:, :1]),
        "score of loops": topology_preservation_report(RING, RING, dimension=1),
        "lost": loop.summary(),
        "gaps": PersistentExtension(dimension=0, bars="all").fit(X[:9], X[:9]).summary(),
        "no bars": PersistentExtension().fit(X[:, :1], X[:, :1]).summary(),
        "summary": sets.summary(),
        "shuffles": shuffle_test(sets, RING, RING[:30], n_shuffles=3, random_state=0),
        "permutations": permutation_test(sets, n_permutations=3, random_state=0),
        "stability": stability(sets, RING, RING[:30], n_resamples=2, random_state=0),
    }


def leaves(value):
    if isinstance(value, dict):
        assert all(type(key) is str and key.isidentifier() for key in value)
        return [leaf for each in value.values() for leaf in leaves(each)]
    if isinstance(value, list):
        assert len(set(map(type, value))) <= 1
        return value
    return [value]


def check(result):
    """The dict is plain, and it and both kinds of frame have the same cells."""
    plain = result.to_dict()
    assert json.loads(json.dumps(plain, allow_nan=False)) == plain
    assert set(map(type, leaves(plain))) <= {str, int, float, bool}
    assert "rows" not in plain
    for what in result._frames():
        frame, other = result.to_frame(what), result.to_frame(what, backend="polars")
        assert list(frame) == other.columns and len(frame) == len(other)
        for name in frame:
            cells = [None if pd.isna(cell) else cell for cell in frame[name].tolist()]
            assert cells == other[name].to_list()
            if what in plain and name in plain[what]:
                none = "nan" if frame[name].dtype.kind == "f" else ""
                expected = [none if cell is None else str(cell) for cell in cells]
                assert list(map(str, plain[what][name])) == expected
            elif what in plain:
                assert set(cells) == {None}


def test_every_result(results):
    assert len(set(map(type, results.values()))) == 8
    for result in results.values():
        check(result)
        assert pickle.loads(pickle.dumps(result)).to_dict() == result.to_dict()


def test_the_manual_defines_every_column(results):
    page = (Path(__file__).parents[2] / "docs" / "reports.md").read_text(encoding="utf-8")
    for result in results.values():
        for what in result._frames():
            assert f'`"{what}"`' in page
            assert [name for name in result.to_frame(what) if f"`{name}`" not in page] == []


@pytest.mark.filterwarnings("ignore:labels.* has both")
@pytest.mark.parametrize("names", NAMES.values(), ids=NAMES)
def test_any_names(names):
    labels = labelled(names)
    report = compare_embeddings(X, dict(zip(names, (X, X[:, :1], -X), strict=True)), labels=labels)
    assert report.to_frame().embedding.nunique() == 3
    for result in (report, match_clusters(X, X + 0.1, labels=labels, labels_y=labels)):
        check(result)
    clusters = report.clusters[names[0]]
    shown = clusters.to_frame("labels").label.tolist()
    for own, text in zip(clusters.label_statuses, shown, strict=True):
        assert clusters.columns_of(own, of="labels") == clusters.columns_of(text, of="labels")


def test_the_factors_are_those_of_the_score():
    strip = np.random.default_rng(0).uniform(-1, 1, (150, 2)) * [5, 1]
    for data, Y, harmed in (
        (X, X[:, :1], "clusters"),
        (RING, RING[:, :1], "loops"),
        (strip, abs(strip), "layout"),
    ):
        report = compare_embeddings(data, {"Y": Y})
        (line,) = report.to_frame().to_dict("records")
        assert line["score"] == report.scores["Y"] and line[harmed] < 0.9
        assert line["clusters"] * line["layout"] * line["loops"] == pytest.approx(line["score"])
        assert line[harmed] == topology_preservation_report(data, Y).to_dict()[harmed]
        assert line["layout_status"] == report.layout_statuses["Y"]


def test_loops_have_the_numbers_of_the_estimator():
    Y = RING * [1, 0.4]
    fitted = PersistentExtension().fit(RING, Y)
    (line,) = compare_embeddings(RING, {"flat": Y}).to_frame("loops").itertuples()
    assert (line.status, line.retention) == (
        fitted.matches_[0].status,
        fitted.matches_[0].retention,
    )
    for each in (fitted, AnalogousBars(bars="all").fit(RING, RING[:30])):
        table = each.summary().to_frame()
        np.testing.assert_array_equal(table[each.get_feature_names_out()], each.transform())
        assert table.status.tolist() == each.summary().statuses


def test_the_tests_have_their_attributes(results):
    shuffles, permutations, stable = (results[k] for k in ("shuffles", "permutations", "stability"))
    for side, bars in shuffles.to_frame().groupby("side", observed=True):
        assert bars.pvalue.tolist() == shuffles.pvalues[side].tolist()
        assert bars.life.tolist() == shuffles.lives[side].tolist()
    assert permutations.to_dict()["matches"]["statistic"] == permutations.statistics.tolist()
    assert stable.to_dict()["subsamples"]["score"] == stable.scores.tolist()
    assert stable.to_frame().recurrence.tolist() == stable.recurrence.tolist()


def test_the_tables_of_a_matching(results):
    matching = results["matching"]
    pairs = matching.to_dict()["pairs"]
    (partner,) = matching.partners["1"]
    assert pairs["group_x"] == ["0", "1", ""] and pairs["group_y"] == [-1, partner, 1 - partner]
    assert pairs["status"] == ["lost", "preserved", "new"]
    assert pairs["strength"] == [0, matching.strengths["1", partner], 0]
    assert matching.to_dict()["groups_y"]["status"] == list(matching.statuses_y.values())
    rows = matching.to_frame("rows")
    assert rows.group.tolist() == matching.labels_x.tolist()
    assert rows.partner.tolist() == np.where(matching.labels_x == "1", partner, -1).tolist()


def test_empty_tables_keep_their_columns(results):
    full, bare = results["embeddings"], results["loops alone"]
    for what in ("clusters", "labels", "clusters_y", "rows", "loops"):
        assert list(full.to_frame(what)) == list(bare.to_frame(what))
        assert full.to_frame(what).empty != bare.to_frame(what).empty
    assert list(results["no bars"].to_frame()) == list(results["lost"].to_frame())


def test_a_frame_shares_no_memory_with_its_report():
    report = compare_clusters(X, X[:, :1])
    before, frame = report.row_scores.copy(), report.to_frame("rows")
    frame.loc[:, "score"] = -1.0
    assert np.array_equal(report.row_scores, before)


def test_bad_arguments_and_missing_libraries(results, monkeypatch):
    report = results["embeddings"]
    message = refusal(report.to_frame, "row")
    assert len(follow(message, 'to_frame("rows")', to_frame=report.to_frame)["_"]) == 180
    assert 'backend="polars"' in refusal(report.to_frame, backend="arrow")
    with monkeypatch.context() as without:
        without.setitem(sys.modules, "polars", None)
        with pytest.raises(ImportError, match='pip install polars`, or give backend="pandas"'):
            report.to_frame(backend="polars")
        assert len(report.to_frame(backend="pandas")) == 2


@pytest.mark.parametrize("index", INDEXES.values(), ids=INDEXES)
def test_the_rows_have_the_users_index(index):
    report = pickle.loads(pickle.dumps(compare_embeddings(pd.DataFrame(X, index), DRAWN)))
    rows = report.to_frame("rows")
    for name, clusters in report.clusters.items():
        own = rows[rows.embedding == name]
        assert own.index.equals(index)
        assert (own.index.dtype, own.index.names) == (index.dtype, index.names)
        assert own.score.tolist() == clusters.row_scores.tolist()
    other = report.to_frame("rows", backend="polars")
    assert other.columns[index.nlevels :] == list(rows) and pl.Object not in other.dtypes
    assert other.select(other.columns[: index.nlevels]).n_unique() == len(index.unique())


def test_the_index_is_that_of_x_or_else_of_y_or_of_the_labels():
    first, second = INDEXES["text"], INDEXES["dates"]
    labels, Y = pd.Series(BLOB, first), pd.DataFrame(X, second)
    cases = [
        (compare_embeddings(X, {"Y": Y}, labels=labels), second),
        (compare_embeddings(X, {"Y": pd.DataFrame(X)}, labels=labels), first),
        (compare_embeddings(X, {"Y": Y}), second),
        (compare_clusters(Y, X, labels=labels), second),
        (compare_clusters(X, Y), second),
        (compare_clusters(X, labels), first),
        (match_clusters(X, Y, labels=labels), first),
        (PersistentExtension(output="clusters").fit(X, Y).clusters_, second),
        (AnalogousBars(output="clusters").fit(Y, BLOB).clusters_, second),
        (compare_clusters(pl.DataFrame(X), X), pd.RangeIndex(90)),
    ]
    for report, index in cases:
        assert report.to_frame("rows").index.equals(index)
    assert match_clusters(X, Y).to_frame("rows_y").index.equals(second)


def test_the_rows_join_back_after_a_shuffle():
    frame = pd.DataFrame(X, INDEXES["levels"].set_names(["site", "day"])).assign(blob=BLOB)
    rows = compare_clusters(frame[[0, 1]], X, labels=frame.blob).to_frame("rows")
    joined = frame.sample(frac=1, random_state=0).join(rows)
    assert joined.label.tolist() == joined.blob.tolist()


@pytest.mark.slow
def test_a_pickle_opens_without_pandas():
    reports = [compare_clusters(pd.DataFrame(X, i, ["a", "b"]), BLOB) for i in INDEXES.values()]
    code = """
import pickle, sys
sys.modules["pandas"] = sys.modules["pyarrow"] = None
reports = pickle.load(sys.stdin.buffer)
assert all(report.to_dict()["score"] > 0.9 and "a" in report.columns_of(2) for report in reports)
assert reports[0].to_frame("rows", backend="polars")[0, 0] == "cell 0"
"""
    subprocess.run([sys.executable, "-c", code], input=pickle.dumps(reports), check=True)


def stored(name):
    content = pickle.loads((Path(__file__).parents[1] / "pickles" / f"{name}.pickle").read_bytes())
    if "results" in content:
        return [result for result, _ in content["results"]]
    return [entry[-1] if len(entry) == 3 else entry[0] for entry in content.values()]


@pytest.mark.filterwarnings("ignore::sklearn.exceptions.InconsistentVersionWarning")
@pytest.mark.parametrize("name", ["1", "1_reports", "2", "2_reports", "3", "3_judged"])
def test_earlier_formats_give_what_they_can(name, results):
    opened = [result for result in stored(f"format_{name}") if hasattr(result, "to_frame")]
    assert opened
    for result in (*opened, *pickle.loads(pickle.dumps(opened))):
        check(result)
        if isinstance(result, EmbeddingsReport):
            for what in result._frames():
                assert list(result.to_frame(what)) == list(results["embeddings"].to_frame(what))
            scores = result.to_frame()
            assert scores.layout.isna().all() and result.to_frame("loops").retention.isna().all()
            np.testing.assert_allclose(scores[["clusters", "loops"]].prod(axis=1), scores.score)
        elif isinstance(result, ClusterReport):
            table = result.to_frame()
            assert table.status.tolist() == list(result.statuses.values())
            assert (table.mixes_with >= 0).equals(table.status == "merged")
            assert table[["purity", "nearest_x"]].isna().all(axis=None)
            assert result.to_frame("rows").score.tolist() == result.row_scores.tolist()
            assert "earlier release" in refusal(result.columns_of, 0, of="clusters")


@pytest.mark.filterwarnings("ignore::sklearn.exceptions.UndefinedMetricWarning")
@pytest.mark.filterwarnings("ignore:labels.* has both")
@pytest.mark.parametrize("names", NAMES.values(), ids=NAMES)
def test_anndata_saves_them(names, results, tmp_path):
    anndata = pytest.importorskip("anndata")
    adata = anndata.AnnData(X, obs=pd.DataFrame(index=INDEXES["text"].rename(None)))
    drawn = dict(zip(names, (X, X[:, :1], -X), strict=True))
    report = compare_embeddings(adata.to_df(), drawn, labels=labelled(names))
    others = results if names is NAMES["text"] else {}
    rows = report.clusters[names[1]].to_frame("rows")
    adata.obs = adata.obs.join(rows)
    adata.uns.update({key: each.to_dict() for key, each in {"report": report, **others}.items()})
    adata.write_h5ad(tmp_path / "saved.h5ad")
    opened = anndata.read_h5ad(tmp_path / "saved.h5ad")
    pd.testing.assert_frame_equal(
        opened.obs.astype(object), rows.astype(object), check_index_type=False
    )
    for what in ("scores", "labels", "loops"):
        assert {k: v.tolist() for k, v in opened.uns["report"][what].items()} == report.to_dict()[
            what
        ]


@pytest.mark.slow
def test_mlflow_logs_them(results, tmp_path, monkeypatch):
    monkeypatch.setenv("MLFLOW_DISABLE_TELEMETRY", "true")
    monkeypatch.setenv("MLFLOW_ALLOW_FILE_STORE", "true")
    monkeypatch.setenv("MLFLOW_TRACKING_URI", (tmp_path / "runs").as_uri())
    mlflow, report = pytest.importorskip("mlflow"), results["embeddings"]
    with mlflow.start_run() as run:
        mlflow.log_metrics(report.scores)
        mlflow.log_metrics(results["score"].to_dict())
        mlflow.log_dict(report.to_dict(), "report.json")
    logged = mlflow.get_run(run.info.run_id).data.metrics
    assert logged == report.scores | results["score"].to_dict()
    assert mlflow.artifacts.load_dict(f"{run.info.artifact_uri}/report.json") == report.to_dict()
