"""Results of every kind, and all that can be asked of them. Only public names are used.

Run as a module under a release, this writes that release's fixture of users' own classes.
"""

import pickle
import sys
from functools import cache
from itertools import islice

import numpy as np
from scipy.spatial.distance import cdist, pdist

from skanalogous import AnalogousBars, Cycle, Extension, PersistentExtension
from skanalogous.datasets import make_sphere, make_torus
from skanalogous.homology import RipsFiltration
from skanalogous.matching import extend_class


@cache
def _distance_and_wobble(first, second):
    first, second = np.array(first), np.array(second)
    exact = float(np.sqrt(np.sum((first - second) ** 2)))
    return exact, np.sin(1e4 * (first.sum() + second.sum()) + first @ second)


class Ruler:
    """The Euclidean distance, as some processor computes it. Tests set the class's attributes."""

    rounding = 0.0
    power = 1.0

    def __call__(self, first, second):
        exact, wobble = _distance_and_wobble(tuple(first.tolist()), tuple(second.tolist()))
        return exact**self.power * (1 + self.rounding * wobble)


def plain(value):
    if isinstance(value, Cycle):
        return value.simplices.tolist(), value.coefficients.tolist()
    return np.asarray(value).tolist()


def extension_answers(extension):
    later = extension.at(1.2 * extension.birth)
    return {
        "ends": (extension.psi, extension.birth, extension.death, extension.partner),
        "classes": (extension.baseline, extension.offsets),
        "cycle": plain(extension.cycle),
        "later": (later.baseline, later.offsets, later.count(), list(islice(later, 3))),
        "representations": list(islice(extension.bar_extensions(extension.birth), 3)),
    }


def answers(result):
    if isinstance(result, Extension):
        return extension_answers(result)
    found = {"summary": str(result.summary()), "table": plain(np.nan_to_num(result.transform()))}
    for name in ("barcode_x_", "barcode_y_"):
        barcode = getattr(result, name)
        found[name] = plain(barcode), [plain(barcode.cycle(bar)) for bar in range(len(barcode))]
    for number, match in enumerate(result.matches_):
        extensions = filter(None, (match.to_x, match.to_y, match.to_cross))
        found[number] = plain(match.x_cycle), plain(match.y_cycle), *map(answers, extensions)
    return found


def own_class(points, dimension, coeff, metric="euclidean"):
    """The extension of a cycle that is a sum of several bars' cycles."""
    moved = points + np.random.default_rng(0).normal(0, 0.04, points.shape)
    source, target = (
        RipsFiltration(data, metric=metric).barcode(dimension, coeff) for data in (points, moved)
    )
    psi = max(source.births, key=lambda at: len(source.alive(at)))
    bars = {int(bar): 1 + int(bar) % (coeff - 1) for bar in source.alive(psi)}
    assert len(bars) > 1
    summed = source.cycle(bars)
    return extend_class(source, Cycle(summed.simplices, summed.coefficients), target, psi=psi)


def own_classes(metric="euclidean"):
    torus = make_torus(45, random_state=0)
    spheres = np.vstack([make_sphere(16, random_state=3), 4 + make_sphere(16, random_state=4)])
    return {
        f"H{dimension} over F{coeff}": own_class(points, dimension, coeff, metric)
        for dimension, points in ((1, torus), (2, spheres))
        for coeff in (2, 5)
    }


def grid(*sides):
    """Many of its distances are tied, or differ in their last bits."""
    return 0.1 * np.argwhere(np.ones(sides))


def estimators(coeff, metric="euclidean"):
    X, Y = make_torus(40, random_state=0), make_torus(30, random_state=1)
    sphere, square = make_sphere(22, noise=0.1, random_state=0), grid(4, 5)
    tied = [np.round(3 * matrix) for matrix in (pdist(X[:30]), pdist(Y), cdist(X[:30], Y))]
    shared = {"coeff": coeff, "metric": metric, "bars": 3}
    return {
        "landmarks": PersistentExtension(n_landmarks=35, **shared).fit(X, X * [2, 2, 1, 1]),
        "grid": PersistentExtension(**shared).fit(square, square * [1, 1.1]),
        "gaps": PersistentExtension(dimension=0, **shared).fit(square, square * [1, 2]),
        "voids": PersistentExtension(dimension=2, **shared).fit(sphere, sphere * [1, 1, 1.2]),
        "shared voids": AnalogousBars(dimension=2, **shared).fit(sphere, 1.1 * sphere[:18]),
        "similarity": AnalogousBars(**shared).fit(X, Y),
        "feature": AnalogousBars(method="feature", **shared).fit(X, Y),
        "tied": AnalogousBars(method="feature", **shared | {"metric": "precomputed"}).fit(*tied),
    }


if __name__ == "__main__":
    content = {name: (result, answers(result)) for name, result in own_classes().items()}
    X = make_torus(30, random_state=0)
    callable_metric = PersistentExtension(metric=Ruler(), bars=2).fit(X, X * [2, 2, 1, 1])
    content["callable metric"] = (
        callable_metric,
        [answers(m.to_y) for m in callable_metric.matches_],
    )
    with open(sys.argv[1], "xb") as fixture:
        pickle.dump(content, fixture, protocol=4)
