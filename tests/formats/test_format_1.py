"""Release 0.1.0's pickles of users' own classes, which hold vectors in its kernels' basis."""

import pickle
import sys
from pathlib import Path

import pytest

from . import results
from .results import Ruler, answers

pytestmark = pytest.mark.filterwarnings("ignore::sklearn.exceptions.InconsistentVersionWarning")
FIXTURE = Path(__file__).parents[1] / "pickles" / "format_1_classes.pickle"
# The fixture knows `Ruler` by this module.
sys.modules["tests.storage.results"] = results


def stored(name):
    return pickle.loads(FIXTURE.read_bytes())[name]


@pytest.mark.parametrize("coeff", [2, 5])
@pytest.mark.parametrize("dimension", [1, 2])
def test_a_users_own_cycle_opens_whole(dimension, coeff):
    extension, expected = stored(f"H{dimension} over F{coeff}")
    assert expected["classes"][0], "the class lives on, so that its answers say something"
    assert answers(extension) == expected


@pytest.mark.parametrize("dimension", [1, 2])
def test_it_means_the_same_in_the_current_format(dimension):
    extension, expected = stored(f"H{dimension} over F5")
    found = answers(pickle.loads(pickle.dumps(extension)))
    # A set may list its members in another order.
    assert found.pop("later")[:3] == expected.pop("later")[:3]
    assert found == expected


def test_it_survives_rounding(monkeypatch):
    monkeypatch.setattr(Ruler, "rounding", 4e-16)
    estimator, expected = stored("callable metric")
    assert [answers(match.to_y) for match in estimator.matches_] == expected


def test_a_changed_metric_gets_an_error_and_no_other_verdict(monkeypatch):
    monkeypatch.setattr(Ruler, "power", 0.2)
    estimator, _ = stored("callable metric")
    with pytest.raises(RuntimeError, match="metric no longer gives"):
        _ = estimator.matches_[0].status
