"""Every guard holds for every kind of frame, and its remedy works."""

import datetime
import io
import pickle

import numpy as np
import pandas as pd
import polars as pl
import pytest
from numpy.lib.recfunctions import structured_to_unstructured
from numpy.testing import assert_array_equal
from scipy.spatial.distance import cdist

from skanalogous import AnalogousBars, PersistentExtension, topology_preservation_score
from skanalogous._checks.alignment import check_fitted_order
from skanalogous._checks.labels import check_labels
from skanalogous._checks.table import Table
from skanalogous.datasets import make_circle
from skanalogous.homology import RipsFiltration, WitnessFiltration

from ..users import BARCODES, ENTRANCES, SQ, D, follow, refusal, warning

pytestmark = pytest.mark.filterwarnings("error")
RING = make_circle(60, random_state=0)
DISTANCES = cdist(RING, RING)
BARS = np.asarray(RipsFiltration(RING).barcode())
NAMES = [f"cell {i}" for i in range(60)]
SHUFFLE = np.random.default_rng(0).permutation(60)
DAYS = [datetime.datetime(2020, 1, day) for day in range(1, 5)]


def arrow(columns):
    return pytest.importorskip("pyarrow").table(columns)


def arrow_categories(values):
    pyarrow = pytest.importorskip("pyarrow")
    return pyarrow.chunked_array([pyarrow.array(values).dictionary_encode()])


# For each library: a frame from a dict, a series from a list, and a categorical series.
LIBRARIES = {
    "pandas": (pd.DataFrame, pd.Series, lambda v: pd.Series(v, dtype="category")),
    "polars": (pl.DataFrame, pl.Series, lambda v: pl.Series(v, dtype=pl.Categorical)),
    "pyarrow": (arrow, lambda v: arrow({"v": v})["v"], arrow_categories),
}
CROSS_USERS = [
    WitnessFiltration,
    lambda cross: AnalogousBars().fit(SQ, SQ[:3], cross),
    lambda cross: PersistentExtension().fit(SQ, cross=cross),
]


def statuses(*data, kind=PersistentExtension, **options):
    return kind(**options).fit(*data).summary().statuses


@pytest.mark.parametrize("library", LIBRARIES)
def test_numbers_of_any_type(library):
    frame, series, _ = LIBRARIES[library]
    data = frame({"a": SQ[:, 0].astype(np.int8), "b": SQ[:, 1] > 0, "c": np.ones(4, np.float32)})
    for barcode in BARCODES.values():
        assert_array_equal(barcode(data), [[1, 2**0.5]])
    assert statuses(RING, series(RING[:, 0].tolist())) == ["lost"]
    matrix = frame({str(i): column for i, column in enumerate(D)})
    assert_array_equal(RipsFiltration(matrix, metric="precomputed").barcode(), [[1, 2**0.5]])


@pytest.mark.parametrize("library", LIBRARIES)
@pytest.mark.parametrize(
    ("values", "is_categorical", "cause"),
    [
        (list("1234"), False, "holds text"),
        (list("1212"), True, "holds text"),
        (DAYS, False, "holds dates"),
        ([day.date() for day in DAYS], False, "holds dates"),
        ([day - DAYS[0] for day in DAYS], False, "holds dates"),
        ([[1.0, 2.0]] * 4, False, "holds sequences"),
        ([1, None, 2, 3], False, "NaN"),
        ([True, None, False, True], False, "NaN"),
    ],
)
def test_columns_that_are_no_numbers(library, values, is_categorical, cause):
    frame, series, categories = LIBRARIES[library]
    column = (categories if is_categorical else series)(values)
    data = frame({"a": SQ[:, 0], "b": SQ[:, 1], "c": column})
    for use in (*ENTRANCES.values(), *CROSS_USERS):
        message = refusal(use, data)
        assert cause in message
        assert cause == "NaN" or "column 'c'" in message
    assert cause in refusal(PersistentExtension().fit, SQ, column)


def test_arrays_and_categories_are_judged_by_their_values():
    assert "dates" in refusal(RipsFiltration, np.array([DAYS, DAYS], "datetime64[s]"))
    assert "dates" in refusal(RipsFiltration, [DAYS, DAYS])
    assert "Period" in refusal(RipsFiltration, pd.period_range("2020", periods=4).to_frame())
    assert_array_equal(RipsFiltration(pd.DataFrame(SQ).astype("category")).barcode(), [[1, 2**0.5]])
    assert "NaN" in refusal(RipsFiltration, pl.DataFrame({"a": [1.0, None], "b": [1.0, 2.0]}))
    assert "NaN" in refusal(PersistentExtension().fit, SQ, arrow_categories([1, None, 2, 3]))


def test_other_containers():
    frame = pd.DataFrame(RING)
    for data in (
        RING.view(np.matrix),
        pl.Series(RING),
        frame.astype(pd.SparseDtype(float, 0)),
        frame.astype(pd.SparseDtype(float)),
        frame.set_axis(["a", "a"], axis=1),
    ):
        assert_array_equal(RipsFiltration(data).barcode(), BARS)


class AnnData:
    """As anndata's, it is a sequence of its rows, which NumPy would take apart one by one."""

    shape = SQ.shape
    X = SQ
    obsm = property(lambda _: {"X_pca": SQ})

    def __len__(self):
        return 4

    def __getitem__(self, row):
        raise AssertionError("It was read row by row.")


def test_anndata_is_refused_at_once():
    for use in (*ENTRANCES.values(), *CROSS_USERS):
        message = refusal(use, AnnData())
        assert ".X" in message
        assert '.obsm["X_pca"]' in message


def test_remedies_for_containers():
    def bars(data):
        return np.asarray(RipsFiltration(data).barcode())

    lazy = pl.DataFrame(RING).lazy()
    assert_array_equal(bars(follow(refusal(bars, lazy), "X.collect()", X=lazy)["_"]), BARS)
    for library in (pd.Series, pl.Series):
        column = library(RING.tolist())
        done = follow(refusal(bars, column), "np.stack(column.to_numpy())", column=column)
        assert_array_equal(bars(done["_"]), BARS)
    images = RING.reshape(60, 2, 1)
    done = follow(refusal(bars, images), "np.reshape(X, (60, -1))", X=images)
    assert_array_equal(bars(done["_"]), BARS)
    for line in (pd.Series(RING[:, 0]), pl.Series(RING[:, 0]), RING[:, 0].tolist()):
        done = follow(refusal(bars, line), "np.reshape(np.asarray(X), (-1, 1))", X=line)
        assert len(bars(done["_"])) == 0
    records = pd.DataFrame(RING).to_records(index=False)
    assert "structured_to_unstructured" in refusal(bars, records)
    assert_array_equal(bars(structured_to_unstructured(records)), BARS)
    plane = RING[:, :1] + 1j * RING[:, 1:]
    assert "real and imaginary" in refusal(bars, plane)
    assert_array_equal(bars(np.c_[plane.real, plane.imag]), BARS)
    assert "one of its keys" in refusal(bars, {"data": RING})
    assert "generator" in refusal(bars, (row for row in RING))


@pytest.mark.parametrize("read", [pd.read_csv, pl.read_csv])
def test_an_index_that_became_a_column(read):
    frame = read(io.StringIO(pd.DataFrame(RING).to_csv()))
    message = warning(RipsFiltration, frame)
    assert "row numbers" in message
    assert statuses(frame[["0", "1"]]) == ["preserved"]
    RipsFiltration(follow(message, "np.asarray(X)", X=frame)["_"])


INDEXES = {
    "integers": pd.RangeIndex(61),
    "names": pd.Index([*NAMES, "last"]),
    "floats": pd.Index(np.arange(61) / 2),
    "dates": pd.date_range("2020", periods=61, tz="UTC"),
    "periods": pd.period_range("2020", periods=61, freq="D"),
    "levels": pd.MultiIndex.from_arrays([np.arange(61) // 7, [f"t{i % 7}" for i in range(61)]]),
}


@pytest.mark.parametrize("kind", INDEXES)
@pytest.mark.parametrize("rows", [(slice(1, None), slice(-1)), (slice(60), SHUFFLE)])
def test_indexes_that_disagree(kind, rows):
    whole = pd.DataFrame(make_circle(61, random_state=0), index=INDEXES[kind])
    X, Y = (whole.iloc[part] for part in rows)
    fitted = pickle.loads(pickle.dumps(PersistentExtension().fit(X, X)))
    assert fitted.score(2 * X) == 1
    assert "indexes of X and of the fitted Y" in refusal(fitted.score, Y)
    assert "indexes of X and Y" in refusal(topology_preservation_score, X, Y[0])
    assert "indexes of X and Y" in refusal(AnalogousBars().fit, X, (Y[0] > 0).astype(int))
    message = refusal(statuses, X, Y)
    shared = follow(message, "rows = X.index.intersection(Y.index)", X=X, Y=Y)["rows"]
    assert statuses(X.loc[shared], Y.loc[shared]) == ["preserved"]
    square = pd.DataFrame(cdist(X, X), X.index, X.index).loc[shared, shared]
    assert statuses(square, Y.loc[shared], metric="precomputed", metric_y="l2") == ["preserved"]
    assert ".to_numpy()" in message
    assert statuses(X.to_numpy(), Y.to_numpy()) == ["lost"]


def test_indexes_that_do_not_contradict_the_positions():
    X = pd.DataFrame(RING, index=NAMES)
    assert statuses(X, pd.DataFrame(RING)) == ["preserved"]
    assert statuses(X, X.rename(index={"cell 3": "other"})) == ["preserved"]
    # A held-out fifth, against an embedding with default labels.
    assert statuses(X.set_axis(5 * SHUFFLE), pd.DataFrame(RING)) == ["preserved"]
    repeated = X.set_axis(np.arange(60) % 30)
    assert statuses(repeated, repeated) == statuses(repeated, pd.DataFrame(RING)) == ["preserved"]
    assert "Make them unique" in refusal(statuses, repeated, repeated[::-1])


def test_labels_that_were_read_as_text():
    X = pd.DataFrame(RING)
    Y = X.rename(index=str).iloc[SHUFFLE]
    message = refusal(statuses, X, Y)
    assert ".rename(index=str, columns=str)" in message
    X = X.rename(index=str, columns=str)
    rows = follow(message, "rows = X.index.intersection(Y.index)", X=X, Y=Y)["rows"]
    assert statuses(X.loc[rows], Y.loc[rows]) == ["preserved"]


def labels_of(labels, n_rows):
    return check_labels(Table(labels, "Y"), n_rows)


def test_the_index_in_a_pickle_of_the_first_release():
    stored = 2_432_700_938, 2_432_700_938
    frame = pd.DataFrame(SQ)
    check_fitted_order(Table(frame, "X"), stored)
    assert "different orders" in refusal(check_fitted_order, Table(frame[::-1], "X"), stored)


def test_distances_with_columns_in_another_order():
    ordered = pd.DataFrame(DISTANCES, NAMES, NAMES)
    for X in (ordered.sort_index(axis=1), ordered.iloc[SHUFFLE], ordered.iloc[1:, :-1]):
        message = refusal(statuses, X, metric="precomputed")
        assert "index and the columns of X" in message
        code = ["rows = X.index.intersection(X.columns)", "X.loc[rows, rows]"]
        assert statuses(follow(message, code, X=X)["_"], metric="precomputed") == ["preserved"]
    # Only the rows were given their labels, and the values are in order.
    assert statuses(pd.DataFrame(DISTANCES, SHUFFLE), metric="precomputed") == ["preserved"]


def test_cross_in_another_order():
    X = pd.DataFrame(RING, NAMES)
    Y = X.iloc[SHUFFLE].rename(index=str.upper)
    right = pd.DataFrame(cdist(X, Y), X.index, Y.index)
    for kind in (AnalogousBars, PersistentExtension):
        for cross in (right[::-1], right.iloc[:, ::-1]):
            message = refusal(statuses, X, Y, cross, kind=kind)
            done = follow(message, "cross.loc[X.index, Y.index]", cross=cross, X=X, Y=Y)
            assert statuses(X, Y, done["_"], kind=kind) == ["preserved"]
        assert "Pass cross.T" in refusal(statuses, X, Y, right.T, kind=kind)
        fitted = kind().fit(X, Y, right)
        assert "indexes of X and cross" in refusal(fitted.score, 2 * X, cross=right[::-1])
        named = pl.DataFrame({name: right[name].to_numpy() for name in Y.index[::-1]})
        assert "cross's columns" in refusal(statuses, X, Y, named, kind=kind)


@pytest.mark.parametrize("library", LIBRARIES)
@pytest.mark.parametrize("names", ["ba", "bc"])
def test_features_in_another_order(library, names):
    X = pd.DataFrame(RING, columns=["a", "b"])
    make = LIBRARIES[library][0]
    Y = make(dict(zip(names, RING.T, strict=True)))
    assert "columns of X and Y" in refusal(AnalogousBars().fit, X, Y)
    Y = make(dict(zip("ab", RING.T, strict=True)))
    assert statuses(X, Y, kind=AnalogousBars) == ["preserved"]


@pytest.mark.parametrize("library", LIBRARIES)
def test_noise_and_gaps_among_labels(library):
    _, series, categories = LIBRARIES[library]
    text = ["b", "-1", "a", "b"]
    for labels in (text, series(text), categories(text), series([7, -1, 3, 7])):
        assert_array_equal(labels_of(labels, 4), [1, -1, 0, 1])
    gap = ["b", None, "a", "b"]
    for labels in (series(gap), categories(gap), series([7, None, 3, 7])):
        assert '"-1" for a row in no cluster' in refusal(labels_of, labels, 4)


def test_noise_as_text_is_no_cluster():
    sectors = np.floor(2 * np.arctan2(*RING.T) + 7).astype(int)
    sectors[::6] = -1
    as_numbers, as_text = (AnalogousBars().fit(RING, y) for y in (sectors, sectors.astype(str)))
    assert_array_equal(np.sort(as_text.Y_, axis=0), np.sort(as_numbers.Y_, axis=0))


def test_other_labels():
    numbers = np.array([7, -1, 3, 7])
    for labels in (numbers.astype("S"), (1.0 * numbers).astype(str), ["b", -1, "a", "b"]):
        assert_array_equal(labels_of(labels, 4), [1, -1, 0, 1])
    assert_array_equal(labels_of(pd.cut(pd.Series(numbers), 2), 4), [1, 0, 0, 1])
    assert "missing" in refusal(labels_of, ["b", np.nan, "a", "b"], 4)
    assert "masked" in refusal(labels_of, np.ma.masked_equal(numbers, 3), 4)
    assert "every row as noise" in refusal(labels_of, ["-1"] * 4, 4)
    Y = pd.Series(RING[:9, 0])
    message = refusal(labels_of, Y, 60)
    points = follow(message, "np.asarray(Y).reshape(-1, 1)", Y=Y)["_"]
    assert AnalogousBars().fit(RING[:, :1], points).matches_ == []
