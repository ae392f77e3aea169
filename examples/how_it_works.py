"""
How is a loop found, and matched?
=================================

Three pictures show what the estimators do: how loops become bars, how a bar is followed into
another view of the same rows, and how it is followed into another set of points.
"""

# %%
# These helpers draw points, the edges and triangles that join them, and a loop.
from itertools import combinations

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.collections import LineCollection, PolyCollection
from scipy.spatial.distance import cdist

from skanalogous import PersistentExtension
from skanalogous.homology import RipsFiltration, WitnessFiltration

BLUE, ORANGE, PALE = "#0072B2", "#D55E00", "#DCE6EE"


def ring(n: int, noise: float, seed: int) -> np.ndarray:
    angles = np.linspace(0, 2 * np.pi, n, endpoint=False)
    points = np.column_stack([np.cos(angles), np.sin(angles)])
    return points + np.random.default_rng(seed).normal(0, noise, (n, 2))


def draw_points(ax: plt.Axes, points: np.ndarray, title: str, colour: str = "0.2") -> None:
    ax.scatter(*points.T, s=18, color=colour, linewidths=0, zorder=4)
    ax.set_title(title, fontsize=10)
    ax.set_aspect("equal", adjustable="datalim")
    ax.set_axis_off()


def draw_joined(ax: plt.Axes, points: np.ndarray, are_joined: np.ndarray) -> None:
    edges, triangles = (
        [
            points[list(rows)]
            for rows in combinations(range(len(points)), k)
            if are_joined[np.ix_(rows, rows)].all()
        ]
        for k in (2, 3)
    )
    ax.add_collection(PolyCollection(triangles, facecolors=PALE, edgecolors="none"))
    ax.add_collection(LineCollection(edges, colors="0.6", linewidths=0.6))


def draw_loop(ax: plt.Axes, points: np.ndarray, edges: np.ndarray, colour: str = BLUE) -> None:
    ax.add_collection(LineCollection(list(points[edges]), colors=colour, linewidths=2.6))


# %%
# From loops to bars
# ------------------
# Join every two points that are nearer than some *scale*, and fill in the triangles. As the scale
# grows, a loop closes, and later it is filled in. Its *bar* runs from the one scale to the other.
points = np.vstack([ring(16, 0.05, 1), 0.5 * ring(9, 0.05, 2) + [1.85, 0]])
barcode = RipsFiltration(points).barcode()
stages = {0.2: "no loop yet", 0.65: "two loops", 1.2: "one is filled in", 1.9: "both are"}
colours = [BLUE, ORANGE] + ["0.7"] * len(barcode)

figure, axes = plt.subplot_mosaic("abcd;zzzz", figsize=(8, 3.3), layout="constrained")
below = axes.pop("z")
for ax, (scale, title) in zip(axes.values(), stages.items(), strict=True):
    draw_joined(ax, points, cdist(points, points) <= scale)
    draw_points(ax, points, f"scale {scale}: {title}")
    for bar in barcode.alive(scale):
        draw_loop(ax, points, barcode.cycle(bar).simplices, colours[bar])
    below.axvline(scale, color="0.3", linestyle=":", linewidth=1)
lives = barcode.deaths - barcode.births
below.barh([f"bar {bar}" for bar in range(len(lives))], lives, 0.45, barcode.births, color=colours)
below.set(xlim=(0, 2.1), ylim=(len(lives) - 0.3, -0.7), xticks=[0, *stages], xlabel="scale")
print(f"The points have {len(barcode)} bars.")
figure.savefig("how_it_works_bars.png")

# %%
# The same rows, twice
# --------------------
# `~skanalogous.PersistentExtension` takes a loop of X just before it is filled in. It then raises
# the scale of Y, until the edges that both sides have first hold that loop.
X = ring(22, 0.06, 3)
Y = X * np.column_stack([np.full(22, 1.2), 0.62 + 0.5 * X[:, 0] ** 2])
extension = PersistentExtension(bars=1).fit(X, Y).matches_[0].to_y
in_x, in_y = cdist(X, X) <= extension.psi, cdist(Y, Y) <= extension.birth
panels = [
    (X, in_x, "1. Take the loop in X."),
    (X, in_x & in_y, "2. Keep only what Y joins too."),
    (Y, in_y, "3. See what it goes around in Y."),
]

figure, axes = plt.subplots(1, 3, figsize=(8, 2.7), layout="constrained")
for ax, (view, are_joined, title) in zip(axes, panels, strict=True):
    draw_joined(ax, view, are_joined)
    draw_loop(ax, view, extension.cycle.simplices)
    draw_points(ax, view, title)
print(f"The loop arrives in Y at the scale {extension.birth:.2f}, as bar {extension.partner}.")
figure.savefig("how_it_works_views.png")

# %%
# Two sets of points
# ------------------
# `~skanalogous.AnalogousBars` links each point of X to the points of Y that are near it. A loop
# that runs through those links is a *cross bar*. It can be drawn on either set, and from there it
# is followed into that set's own bars, as above.
X, Y = ring(11, 0.06, 1), 1.05 * ring(8, 0.08, 2) @ [[0.96, 0.28], [-0.28, 0.96]]
cross = WitnessFiltration(cdist(X, Y)).barcode()
links = [[X[i], Y[j]] for i, j in np.argwhere(cdist(X, Y) <= cross.births[0])]

figure, axes = plt.subplots(1, 3, figsize=(8, 2.7), layout="constrained")
draw_loop(axes[1], X, cross.cycle(0).simplices)
draw_loop(axes[2], Y, cross.dual.cycle(0).simplices, ORANGE)
titles = ["1. Link X (blue) with Y (orange).", "2. The links' loop, on X.", "3. The same, on Y."]
for ax, title in zip(axes, titles, strict=True):
    ax.add_collection(LineCollection(links, colors="0.6", linewidths=0.9))
    draw_points(ax, X, title, BLUE)
    draw_points(ax, Y, title, ORANGE)
figure.savefig("how_it_works_sets.png")
