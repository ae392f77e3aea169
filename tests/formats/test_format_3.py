"""Release 0.3.0's results, with every kind of word and remark, say all that they said."""

import pickle
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import pytest

from skanalogous._persistence.module import PersistenceModule

from .judged import answers
from .results import Ruler
from .wording import reworded, without_rows_of_folds, words

pytestmark = pytest.mark.filterwarnings("ignore::sklearn.exceptions.InconsistentVersionWarning")
FIXTURE = Path(__file__).parents[1] / "pickles" / "format_3_judged.pickle"


@pytest.fixture(scope="module")
def stored():
    return pickle.loads(FIXTURE.read_bytes())


def assert_says(result, text):
    if hasattr(result, "matches_") and "noise" in result.summary().statuses:
        # It said that its table was noise, and now leaves the table out.
        assert "these may all be noise" in text
        assert str(result.summary()).splitlines()[:2] == text.splitlines()[:2]
    elif hasattr(result, "matches_"):
        # A long line of remarks goes beneath its row.
        assert repr(result.summary()).split() == without_rows_of_folds(text).split()
    elif hasattr(result, "best"):
        assert words(repr(result)) == reworded(text)
    else:
        # The meanings of the words are listed in the order that loops have too.
        assert sorted(words(repr(result))) == sorted(reworded(text))


def assert_close(found, expected):
    """A phase that is found anew may differ in its last digits, and is an angle."""
    if isinstance(expected, dict):
        assert found.keys() == expected.keys()
        found, expected = list(found.values()), list(expected.values())
    if isinstance(expected, list | tuple):
        for pair in zip(found, expected, strict=True):
            assert_close(*pair)
    elif isinstance(expected, float):
        assert abs(np.exp(1j * found) - np.exp(1j * expected)) < 1e-5
    else:
        assert found == expected


def twice(result):
    """As opened, and after another trip through today's format."""
    return pickle.loads(pickle.dumps(result)), result


def test_answers_that_were_given_stay_exactly(stored):
    assert len(stored) == 19
    for name, (_, (text, expected), opened) in stored.items():
        for result in twice(opened):
            assert_says(result, text)
            assert answers(result)[1] == expected, name


def test_results_that_were_not_asked_give_the_same(stored):
    for unasked, (text, expected), _ in stored.values():
        for result in twice(pickle.loads(unasked)):
            assert_says(result, text)
            assert_close(answers(result)[1], expected)


def test_a_summary_needs_no_distances(stored, monkeypatch):
    monkeypatch.setattr(Ruler, "power", 0.2)
    monkeypatch.delattr(PersistenceModule, "_reduce_again")
    for unasked, (text, _), opened in stored.values():
        if hasattr(opened, "matches_"):
            assert_says(pickle.loads(unasked), text)


def test_nor_does_one_that_was_stored_again(stored, monkeypatch):
    again = [
        (pickle.dumps(pickle.loads(unasked)), text)
        for unasked, (text, _), opened in stored.values()
        if hasattr(opened, "matches_")
    ]
    monkeypatch.setattr(Ruler, "power", 0.2)
    monkeypatch.delattr(PersistenceModule, "_reduce_again")
    for data, text in again:
        assert_says(pickle.loads(data), text)


@pytest.mark.parametrize(
    ("name", "embedding", "mark", "caption"),
    [
        ("one loop", "torn", "tear", "torn between rows 31 and 34"),
        ("one loop", "folded", "pinch", "folded onto itself"),
        ("two loops", "wound", "invented", "loop 1: wound twice around Y bar 0"),
        ("labels", "cut and laid", "split", "merged labels c, d"),
    ],
)
def test_a_report_still_draws_its_remarks(stored, name, embedding, mark, caption):
    display = stored[name][2].plot()
    assert caption in display.panels[embedding].remarks
    assert mark in {artist.get_gid() for artist in display.axes_[embedding].get_children()}
    plt.close("all")
