"""Draw the manual's pictures into docs/images/, or into the folder given as an argument."""

import io
import sys
from collections.abc import Callable
from itertools import combinations
from pathlib import Path
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.collections import LineCollection, PolyCollection
from PIL import Image
from scipy.spatial.distance import cdist
from sklearn.cluster import KMeans
from sklearn.decomposition import PCA
from sklearn.manifold import TSNE, Isomap
from threadpoolctl import threadpool_limits  # type: ignore[import-untyped]

from skanalogous import AnalogousBars, Cycle, PersistentExtension, compare_embeddings
from skanalogous.datasets import make_circle, make_rotating_image
from skanalogous.homology import RipsFiltration, WitnessFiltration
from skanalogous.plot import (
    CycleDisplay,
    DiagramDisplay,
    ExtensionDisplay,
    MatchingDisplay,
    PhaseDisplay,
)

BLUE, ORANGE, PALE = "#0072B2", "#D55E00", "#DCE6EE"


def ring(n: int, noise: float, seed: int = 0) -> np.ndarray:
    """A noisy unit circle at even steps, in order."""
    angles = np.linspace(0, 2 * np.pi, n, endpoint=False)
    points = np.column_stack([np.cos(angles), np.sin(angles)])
    return points + np.random.default_rng(seed).normal(0, noise, (n, 2))


def two_loops() -> np.ndarray:
    """A round loop that stands upright, and a narrow one that lies flat."""
    upright = np.insert(2 * ring(150, 0) - [2, 0], 1, 0, axis=1)
    flat = np.insert(ring(200, 0) * [1.1, 3.2] + [2, 0], 2, 0, axis=1)
    return np.vstack([upright, flat]) + np.random.default_rng(0).normal(0, 0.09, (350, 3))


def draw_points(ax: Any, points: np.ndarray, title: str, **style: Any) -> None:
    ax.scatter(*points.T, **({"s": 14, "color": "0.2", "linewidths": 0, "zorder": 4} | style))
    ax.set_title(title, fontsize=10)
    ax.set_aspect("equal", adjustable="datalim")
    ax.set_axis_off()


def draw_complex(ax: Any, points: np.ndarray, holds: Callable[[list[int]], Any]) -> None:
    """The edges and triangles for which `holds` is true."""
    edges, triangles = (
        [points[list(rows)] for rows in combinations(range(len(points)), k) if holds(list(rows))]
        for k in (2, 3)
    )
    ax.add_collection(PolyCollection(triangles, facecolors=PALE, edgecolors="none"))
    ax.add_collection(LineCollection(edges, colors="0.6", linewidths=0.6))


def draw_loop(ax: Any, points: np.ndarray, cycle: Cycle, colour: str = BLUE) -> None:
    lines = list(points[cycle.simplices])
    ax.add_collection(LineCollection(lines, colors=colour, linewidths=2.6, capstyle="round"))


def near(points: np.ndarray, scale: float) -> Callable[[list[int]], Any]:
    distances = cdist(points, points)
    return lambda rows: distances[np.ix_(rows, rows)].max() <= scale


def overview() -> Any:
    estimator = PersistentExtension(reducer=PCA(2)).fit(two_loops())
    figure, axes = plt.subplots(2, figsize=(8, 6.2), height_ratios=[3, 2.8], layout="constrained")
    names = {"X": "data with two loops", "Y": "its PCA"}
    CycleDisplay.from_estimator(estimator, names=names, legend=False, ax=axes[0])
    for panel in MatchingDisplay.from_estimator(estimator, ax=axes[1]).axes_.values():
        panel.set_title(f"barcode of {panel.get_title()}", fontsize=11)
    return figure


def filtration() -> Any:
    points = np.vstack([ring(16, 0.05, 1), 0.5 * ring(9, 0.05, 2) + [1.85, 0]])
    barcode = RipsFiltration(points).barcode()
    stages = {
        0.2: "no loop yet",
        0.65: "two loops",
        1.2: "the small one is filled",
        1.9: "both are filled",
    }
    figure, axes = plt.subplot_mosaic(
        "abcd;zzzz", figsize=(10, 3.9), height_ratios=[3, 2], layout="constrained"
    )
    below, colours = axes.pop("z"), [BLUE, ORANGE] + ["0.7"] * len(barcode)
    for ax, (scale, title) in zip(axes.values(), stages.items(), strict=True):
        draw_complex(ax, points, near(points, scale))
        draw_points(ax, points, f"joined within {scale}:\n{title}")
        for bar in barcode.alive(scale):
            draw_loop(ax, points, barcode.cycle(bar), colours[bar])
        below.axvline(scale, color="0.3", linestyle=":", linewidth=1)
    below.barh(range(len(barcode)), np.diff(barcode).ravel(), 0.45, barcode.births, color=colours)
    for bar, name in enumerate(["large loop", "small loop"]):
        below.text(barcode.births[bar] - 0.015, bar, name, ha="right", va="center", fontsize=9)
    below.set(xlim=(0, 2.1), ylim=(len(barcode) - 0.3, -0.7), yticks=[], xticks=[0, *stages])
    below.set_xlabel("scale: a bar runs from where its loop closes to where it is filled in")
    below.spines[["left", "right", "top"]].set_visible(False)
    return figure


def same_barcode() -> Any:
    X = ring(60, 0.06)
    others = {
        "rotated": X[:, ::-1] * [-1, 1],
        "rows shuffled": np.random.default_rng(0).permutation(X),
    }
    figure, axes = plt.subplots(
        2, 3, figsize=(10.5, 5), width_ratios=[1, 1, 3], layout="constrained"
    )
    for (title, Y), row in zip(others.items(), axes, strict=True):
        by_row = {"c": np.arange(len(X)), "color": None, "cmap": "viridis", "s": 30}
        draw_points(row[0], X, "X, coloured by row", **by_row)
        draw_points(row[1], Y, f"Y: {title}", **by_row)
        MatchingDisplay.from_estimator(PersistentExtension().fit(X, Y), legend=False, ax=row[2])
    return figure


def extension_idea() -> Any:
    X = ring(22, 0.06, 3)
    Y = X * np.column_stack([np.full(22, 1.2), 0.62 + 0.5 * X[:, 0] ** 2])
    extension = PersistentExtension(bars=1).fit(X, Y).matches_[0].to_y
    assert extension is not None
    in_x, in_y = near(X, extension.psi), near(Y, extension.birth)
    panels = [
        (X, in_x, "1. Take the loop in X at $\\psi$,\njust before it is filled in."),
        (
            X,
            lambda rows: in_x(rows) and in_y(rows),
            "2. Keep only what Y also joins.\nAt $\\ell_0$, that first holds the loop.",
        ),
        (Y, in_y, "3. Look at the same edges in Y,\nand read off their bars."),
    ]
    figure, axes = plt.subplots(1, 3, figsize=(9.5, 3.2), layout="constrained")
    for ax, (points, holds, title) in zip(axes, panels, strict=True):
        draw_complex(ax, points, holds)
        draw_loop(ax, points, extension.cycle)
        draw_points(ax, points, title)
    return figure


def witness() -> Any:
    X, Y = ring(11, 0.06, 1), 1.05 * ring(8, 0.08, 2) @ [[0.96, 0.28], [-0.28, 0.96]]
    cross = cdist(X, Y)
    barcode = WitnessFiltration(cross).barcode()
    scale = barcode.births[0] + 0.2
    sees = cross <= scale
    figure, (left, middle, right) = plt.subplots(1, 3, figsize=(9.5, 3.4), layout="constrained")
    links = [[X[i], Y[j]] for i, j in np.argwhere(sees)]
    left.add_collection(LineCollection(links, colors="0.45", linewidths=0.9))
    draw_complex(middle, X, lambda rows: sees[rows].all(axis=0).any())
    draw_loop(middle, X, barcode.cycle(0))
    draw_complex(right, Y, lambda rows: sees[:, rows].all(axis=1).any())
    draw_loop(right, Y, barcode.dual.cycle(0), ORANGE)
    titles = {
        left: "Points of X and of Y that are near\nsee each other.",
        middle: "Join points of X that one point of Y sees:\nthe witness complex.",
        right: "With X and Y swapped,\nit has the same loops.",
    }
    for ax, title in titles.items():
        draw_points(ax, X, title, color=BLUE, s=45, alpha=0.3 if ax is right else 1, label="X")
        faint = 0.3 if ax is middle else 1
        draw_points(ax, Y, title, color=ORANGE, s=45, marker="s", alpha=faint, label="Y")
    left.legend(loc="center", frameon=False)
    return figure


def statuses() -> Any:
    X = ring(120, 0.02)
    (x, y), arc = X.T, np.linspace(0, 4.4, 120)
    views = [
        X * [1.3, 0.9],
        np.column_stack([x, y * np.abs(x) * (1 + 0.15 * x)]),
        X * [1, 0.22],
        np.column_stack([np.cos(arc), np.sin(arc)]) + X - ring(120, 0),
    ]
    estimators = [PersistentExtension(bars=1).fit(X, Y) for Y in views]
    estimators.append(PersistentExtension().fit(X + np.outer(np.arange(120) % 2, [2.8, 0]), X))
    figure, axes = plt.subplots(5, 2, figsize=(10, 10), width_ratios=[2, 3], layout="constrained")
    for estimator, (left, right) in zip(estimators, axes, strict=True):
        panels = CycleDisplay.from_estimator(estimator, legend=False, ax=left).axes_
        panels["X"].set_ylabel(estimator.matches_[0].status, fontsize=13, fontweight="bold")
        MatchingDisplay.from_estimator(estimator, legend=False, ax=right)
    return figure


def _clustered() -> AnalogousBars:
    """Three loops under k-means, which is too coarse for the smallest."""
    shapes = (1.5, [0, 0], 160), (1.1, [3, 0.6], 130), (0.45, [1.9, -1.6], 70)
    X = np.vstack([radius * ring(n, 0.06 / radius, n) + centre for radius, centre, n in shapes])
    kmeans = KMeans(18, n_init=10, random_state=0)
    return AnalogousBars(clusterer=kmeans, method="feature", bars=3).fit(X)


def matching() -> Any:
    return MatchingDisplay.from_estimator(_clustered(), names={"X": "data", "Y": "k-means"}).figure_


def cycles() -> Any:
    return CycleDisplay.from_estimator(_clustered(), names={"X": "data", "Y": "k-means"}).figure_


def diagram() -> Any:
    return DiagramDisplay.from_estimator(_clustered(), names={"X": "data", "Y": "k-means"}).figure_


def extension() -> Any:
    X, Y = (make_circle(200, noise=0.17, random_state=seed) for seed in (0, 1))
    return ExtensionDisplay.from_estimator(AnalogousBars(bars=1).fit(X, Y), max_bars=9).figure_


def embeddings() -> Any:
    X, angles = make_rotating_image(image="china", noise=0.1, return_angles=True, random_state=0)
    candidates = {
        "PCA": PCA(2, random_state=0),
        "Isomap": Isomap(),
        "t-SNE, perplexity 2": TSNE(perplexity=2, random_state=0),
    }
    # On so few rows, t-SNE's threads only wait for each other.
    with threadpool_limits(1):
        report = compare_embeddings(X, candidates)
    figure = plt.figure(figsize=(9.6, 4.9), layout="constrained")
    grid = figure.add_gridspec(2, height_ratios=[1, 3.6])
    strip = grid[0].subgridspec(1, 10).subplots()
    for ax, row in zip(strip, np.argsort(angles)[::18], strict=True):
        ax.imshow(X[row].reshape(32, 32), cmap="gray")
        ax.set_axis_off()
    figure.suptitle(
        "X: 180 frames of a turning photograph, a loop in 1,024 dimensions", fontsize=11
    )
    report.plot(grid[1].subgridspec(1, 3).subplots())
    return figure


def drawn_on_page(name: str) -> Any:
    """What the page's first snippet draws."""
    page = (Path(__file__).parent / f"{name}.md").read_text(encoding="utf-8")
    exec(page.split("```python")[1].split("```")[0], {"print": lambda *_: None})
    return plt.gcf()


def clusters() -> Any:
    return drawn_on_page("clusters")


def series() -> Any:
    return drawn_on_page("series")


def phases() -> Any:
    X, angles = ring(300, 0.05), np.linspace(0, 2 * np.pi, 300, endpoint=False)
    noise = (X - ring(300, 0)) / 2
    views = {
        "cut open": np.column_stack([np.cos(0.8 * angles), np.sin(0.8 * angles)]),
        "a figure of eight": np.column_stack([np.cos(angles), np.sin(2 * angles) / 2]),
        "wound twice": np.column_stack([np.cos(2 * angles), np.sin(2 * angles)]),
    }
    figure, axes = plt.subplots(3, figsize=(9, 9), layout="constrained")
    for ax, (name, Y) in zip(axes, views.items(), strict=True):
        estimator = PersistentExtension().fit(X, Y + noise)
        PhaseDisplay.from_estimator(estimator, phase_plot=True, names={"Y": name}, ax=ax)
    return figure


IDEAS = [overview, filtration, same_barcode, extension_idea, witness, statuses]
DISPLAYS = [matching, cycles, diagram, extension, embeddings, clusters, phases, series]


def main(folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    for draw in IDEAS + DISPLAYS:
        figure, buffer = draw(), io.BytesIO()
        figure.savefig(buffer, dpi=150, bbox_inches="tight")
        plt.close(figure)
        # A palette makes the file a third of the size.
        image = Image.open(buffer).convert("RGB").quantize(256, Image.Quantize.MAXCOVERAGE)
        image.save(folder / f"{draw.__name__}.png", optimize=True)


if __name__ == "__main__":
    main(Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).parent / "images")
