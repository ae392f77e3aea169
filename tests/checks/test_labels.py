"""Labels as people bring them: the same result as for clean ones, or a message and its remedy."""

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

from ..users import follow, refusal, warning

X, GROUP = make_blobs([50, 40, 30], centers=[[0, 0], [0, 30], [30, 0]], random_state=0)
NAMES = np.array(["alpha", "beta cell", "gamma"], object)[GROUP]
SOME = np.arange(len(X)) % 5 == 0


def centres(labels):
    return AnalogousBars().fit(X, labels).Y_.round(9).tolist()


# By the name of the argument that carries the labels.
NAMING = {
    "compare_clusters": ("labels", lambda y: str(compare_clusters(X, X[:, :1], labels=y))),
    "compare_embeddings": (
        "labels",
        lambda y: compare_embeddings(X, {"": X[:, :1]}, labels=y).clusters[""].label_statuses,
    ),
    "match_clusters": ("labels_y", lambda y: str(match_clusters(X, X + 0.1, labels_y=y))),
    "a clustering": ("Y", lambda y: str(compare_clusters(X, y))),
    "PersistentExtension": (
        "Y",
        lambda y: str(PersistentExtension(output="clusters").fit(X, y).summary()),
    ),
}
USES = NAMING | {
    "AnalogousBars": ("Y", centres),
    "its clusters": ("Y", lambda y: str(AnalogousBars(output="clusters").fit(X, y).summary())),
}
every_use = pytest.mark.parametrize(("name", "use"), USES.values(), ids=USES)


@every_use
def test_missing_labels_as_text(name, use):
    expected = use(np.where(SOME, "-1", NAMES))
    for spelling in ("nan", "NaN", "", "  ", "<NA>", "N/A", "#N/A", "NaT", " -1"):
        assert use(np.where(SOME, spelling, NAMES)) == expected
    for form in (list, pd.Categorical, pd.Series, pl.Series):
        assert use(form(np.where(SOME, "nan", NAMES).tolist())) == expected
    numbers = np.where(SOME, np.nan, GROUP).astype(str)
    assert use(numbers) == use(np.where(SOME, "-1", numbers))


@every_use
@pytest.mark.parametrize("spelling", ["None", "NA"])
def test_a_word_that_may_be_a_group(name, use, spelling):
    labels = np.where(SOME, spelling, NAMES)
    code = f"[{{'{spelling}': '-1'}}.get(label, label) for label in {name}]"
    mended = follow(warning(use, labels), code, **{name: labels})["_"]
    assert use(mended) == use(np.where(SOME, "-1", NAMES))
    use(np.where(SOME, "none", NAMES))


@every_use
def test_negative_codes(name, use):
    expected = use(np.where(SOME, -1, GROUP))
    for code in (-3, -999, -2.0):
        assert use(np.where(SOME, code, GROUP)) == expected
    assert use(np.where(SOME, -3, GROUP).astype(str)) == use(np.where(SOME, -1, GROUP).astype(str))
    scale = np.where(SOME, -1 - np.arange(len(X)) % 2, GROUP)
    code = f"[{{-2: -1}}.get(label, label) for label in {name}]"
    assert use(follow(warning(use, scale), code, **{name: scale})["_"]) == expected
    use(scale + 2)


def test_negative_numbers_that_are_groups():
    days = np.array([-7, 0, 1])[GROUP]
    with pytest.warns(UserWarning, match="negative label -7"):
        assert list(compare_clusters(X, X, labels=days).label_statuses) == [-7, 0, 1]
    for values in ([-80, -20, 4], [-2, 0, 2], [-7, -6, -5]):
        labels = np.array(values)[GROUP]
        assert list(compare_clusters(X, X, labels=labels).label_statuses) == values


@every_use
def test_stray_spaces(name, use):
    for stray in (" {}".format, "{} ".format, "{}\xa0".format, lambda t: t.replace(" ", "  ")):
        assert use(np.where(SOME, [*map(stray, NAMES)], NAMES)) == use(NAMES)


def test_a_label_with_one_spelling_keeps_it():
    assert " gamma" in compare_clusters(X, X, labels=" " + NAMES).label_statuses


@every_use
def test_letter_case(name, use):
    labels = np.where(SOME, [label.title() for label in NAMES], NAMES)
    changes = {"Alpha": "alpha", "Beta Cell": "beta cell", "Gamma": "gamma"}
    code = f"[{changes}.get(label, label) for label in {name}]"
    assert use(follow(warning(use, labels), code, **{name: labels})["_"]) == use(NAMES)
    use(np.array(["AA", "Aa", "aa"])[GROUP])


def test_a_remedy_keeps_missing_labels_missing():
    labels = pd.Series(np.where(SOME, None, NAMES), dtype="string")
    labels[1] = "None"
    _, use = USES["compare_clusters"]
    code = "[{'None': '-1'}.get(label, label) for label in labels]"
    mended = follow(warning(use, labels), code, labels=labels)["_"]
    assert use(mended) == use(labels.mask(labels.index == 1))
    assert "'NK' and 'nk'" in warning(use, np.array(["NK", "nk", "B"])[GROUP])


def test_a_number_beside_its_text():
    labels = np.where(SOME, GROUP.astype(str).astype(object), GROUP)
    _, use = USES["compare_clusters"]
    message = warning(use, labels)
    code = "[{'0': 0, '1': 1, '2': 2}.get(label, label) for label in labels]"
    mended = follow(message, code, labels=labels)["_"]
    assert use(mended) == use(GROUP)


@every_use
def test_a_dict_by_row(name, use):
    labels = dict(reversed(list(enumerate(NAMES))))
    if (name, use) in NAMING.values():
        assert use(labels) == use(NAMES)
    assert "for each row" in refusal(use, {0: "alpha", 1: "beta", 2: "gamma"})
    rows = [f"node {row}" for row in range(len(X))]
    labels = dict(zip(rows, NAMES, strict=True))
    message = refusal(use, labels)
    code = f"[{name}.get(row) for row in rows]"
    assert use(follow(message, code, **{name: labels, "rows": rows})["_"]) == use(NAMES)


def test_a_dict_goes_by_the_index():
    frame = pd.DataFrame(X, index=np.arange(len(X))[::-1])
    report = compare_clusters(frame, X[:, :1], labels=dict(zip(frame.index, NAMES, strict=True)))
    assert str(report) == USES["compare_clusters"][1](NAMES)
    labels, Y = dict(zip(frame.index, NAMES, strict=True)), frame[[0]]
    assert str(compare_clusters(X, Y, labels=labels)) == str(report)


# They rise with the group, so that bins of them are groups.
MEASURED = GROUP + np.random.default_rng(0).random(len(X))


@pytest.mark.parametrize("use", ["compare_clusters", "match_clusters", "AnalogousBars"])
@pytest.mark.parametrize(
    "values",
    [(1000 * MEASURED).astype(int), (18 + 20 * MEASURED).round(), MEASURED.round(1) + 0.05],
    ids=["counts", "ages", "rounded"],
)
def test_a_measurement(use, values):
    name, use = USES[use]
    if use is centres and values[0] % 1:
        assert "fractions" in refusal(use, values)
        return
    message = warning(use, values)
    assert "measurement" in message
    code = f"pd.qcut(np.ravel({name}).astype(float), 4, labels=False, duplicates='drop')"
    binned = follow(message, code, pd=pd, **{name: values})["_"]
    assert set(binned) == {0, 1, 2, 3}
    use(binned)
    use(follow(message, f"pd.Categorical(np.ravel({name}))", pd=pd, **{name: values})["_"])


def test_many_small_groups_are_no_measurement():
    for labels in (np.arange(len(X)) // 3, [f"face {row // 3}" for row in range(len(X))]):
        assert len(compare_clusters(X, X, labels=labels).label_statuses) == 40
    assert len(match_clusters(X, X[::3], labels_y=range(40)).statuses_y) == 40
    mostly_own = np.arange(len(X)) % 100
    assert "measurement" in warning(compare_clusters, X, X, labels=mostly_own)
