"""
Which loop of one torus is which of another?
============================================

A torus, the surface of a doughnut, has two loops: one around its hole, and one around its tube.
Here the two are equally large, so their sizes cannot tell which is which. This example matches
them between two samples that share no point, by both methods of `~skanalogous.AnalogousBars`.

The seeds were picked to show where the setting ``psi`` matters. On most seeds, all three answers
below agree.
"""

# %%
# Each sample has four columns: the cosine and sine of its angle around the hole, and of its angle
# around the tube.
import matplotlib.pyplot as plt
import numpy as np

from skanalogous import AnalogousBars
from skanalogous.datasets import make_torus
from skanalogous.plot import MatchingDisplay

X, Y = make_torus(300, random_state=442), make_torus(300, random_state=443)

# %%
# Those angles let us check a match: it has a *cycle*, or closed path, in each sample, and both must
# go around the same things. A cycle that goes around both the hole and the tube is the *sum* of
# those two loops.


def angles_of(points):
    return np.arctan2(points[:, 1::2], points[:, ::2])


def course(points, cycle):
    """What a cycle goes around an odd number of times."""
    start, end = angles_of(points)[cycle.simplices.T]
    hole, tube = (np.abs(end - start) > np.pi).sum(axis=0) % 2
    return ["nothing", "the hole", "the tube", "hole and tube"][hole + 2 * tube]


def check(name, estimator):
    courses = [(course(X, m.x_cycle), course(Y, m.y_cycle)) for m in estimator.matches_]
    n_alike = sum(in_x == in_y for in_x, in_y in courses)
    print(f"{name}: {n_alike} of {len(courses)} loops go the same way in X and in Y.")
    for in_x, in_y in courses:
        print(f"  around {in_x} in X, and around {in_y} in Y")


# %%
# Which loops do the samples share?
# ---------------------------------
# The default, ``method="similarity"``, starts from the *cross bars*. Those are the loops that run
# through both samples, found from the distances between X and Y. It seeks each of them in X and
# in Y.
shared = AnalogousBars().fit(X, Y)
check("similarity", shared)

# %%
# What became of each loop of X?
# ------------------------------
# ``method="feature"`` starts from a bar of X, and follows it through the cross bars to Y. ``psi``
# is the scale at which a loop is carried from one step to the next. The paper's choice, and the
# default, is "terminal": just before the loop dies.
terminal = AnalogousBars(method="feature").fit(X, Y)
check('psi="terminal"', terminal)

# %%
# Here one bar of X is the sum of both cross bars. By the time that this sum is carried on, one of
# its two parts has died. So both bars of X arrive at one bar of Y.
figure, ax = plt.subplots(figsize=(7.4, 4), layout="constrained")
MatchingDisplay.from_estimator(terminal, ax=ax)
figure.savefig("two_tori_terminal.png")

# %%
# ``psi="prominent"`` carries the sum on earlier, while both parts are alive. Then each loop of X
# finds its own course in Y.
prominent = AnalogousBars(method="feature", psi="prominent").fit(X, Y)
check('psi="prominent"', prominent)

# %%
# Drawn by its two angles, a torus is a square whose opposite edges are one. In both samples, the
# orange cycle goes around the hole, and the blue one around both the hole and the tube. The default
# ``coeff=2`` does not count in which direction a cycle goes around.

# sphinx_gallery_thumbnail_number = 2
figure, axes = plt.subplots(1, 2, figsize=(7.4, 3.8), sharey=True, layout="constrained")
for ax, name, points in zip(axes, "XY", (X, Y), strict=True):
    angles = angles_of(points)
    ax.scatter(*angles.T, s=6, color="0.75")
    for match, colour in zip(prominent.matches_, ("#0072B2", "#D55E00"), strict=True):
        cycle = match.x_cycle if name == "X" else match.y_cycle
        for start, end in angles[cycle.simplices]:
            step = (end - start + np.pi) % (2 * np.pi) - np.pi
            for piece in ([start, start + step], [end - step, end]):
                ax.plot(*np.transpose(piece), color=colour, linewidth=2)
    ax.set(title=name, xlabel="angle around the hole", xlim=(-np.pi, np.pi), ylim=(-np.pi, np.pi))
axes[0].set_ylabel("angle around the tube")
figure.savefig("two_tori_cycles.png")
