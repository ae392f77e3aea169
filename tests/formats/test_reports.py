"""Reports and scorers from before clusters were judged keep the values that they had."""

import pickle
from pathlib import Path

import matplotlib.pyplot as plt
import pytest

from .reports import answers, results
from .wording import reworded, words

pytestmark = pytest.mark.filterwarnings("ignore::sklearn.exceptions.UndefinedMetricWarning")


# A scorer computes its scores anew, and the judgement of bars has been corrected.
CORRECTED = {
    "default scorer": [0.090909, 1.0, 0.090909, 0.977961, 0.977961, 0.977961],
    "scorer of recall": [0.090909, 1.0, 0.090909, 0.957989, 0.957989, 0.957989],
    "scorer of gaps": [0.970614, 0.999431, 0.123029, 0.635829, 0.983243, 0.354839],
}


def stored(version):
    path = Path(__file__).parents[1] / "pickles" / f"format_{version}_reports.pickle"
    content = pickle.loads(path.read_bytes())
    for name, scores in CORRECTED.items():
        content[name][1]["scores"] = scores
    return content


def twice(result):
    """As opened, and after another trip through today's format."""
    return result, pickle.loads(pickle.dumps(result))


@pytest.mark.parametrize("name", stored(2))
def test_format_2(name):
    opened, expected = stored(2)[name]
    texts = {key: reworded(expected.pop(key)) for key in ("text", "html") if key in expected}
    for result in twice(opened):
        found = answers(result)
        assert {key: words(found.pop(key)) for key in texts} == texts
        assert found == expected
        if hasattr(result, "best"):
            assert result.clusters == result.invented == {}
            assert list(result.plot().axes_) == list(result.scores)
            plt.close("all")
        elif not callable(result):
            assert (result.clusters, result.loops) == (None, result.score)


@pytest.mark.parametrize("name", stored(1))
def test_format_1(name):
    opened, expected = stored(1)[name]
    for result in twice(opened):
        assert answers(result) == expected


def test_a_new_scorer_judges_clusters():
    for scorer in twice(results()["default scorer"]):
        assert answers(scorer)["scores"] != stored(2)["default scorer"][1]["scores"]
