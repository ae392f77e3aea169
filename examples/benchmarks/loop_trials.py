"""Make trials for rankings.py, judge_scores.py and phases.py: embeddings of a known loop.

    python examples/benchmarks/loop_trials.py FOLDER [--seeds SEED ...] [--only made_up]

It fills FOLDER/made_up and FOLDER/real, and keeps the files that are there. Each has `X`, its
`angle`, and embeddings named LABEL:METHOD. A seed picks the stretches of the recordings, and the
pictures to turn. It needs umap-learn, and for real data also statsmodels, vega_datasets and the
files of docs/methods/data.md. The labels, and the angles of real data, are model-labelled: the
angle of a time series is its calendar's or its main rhythm's, and `verdict_by_angle` uses no
homology.
"""

from collections.abc import Iterable, Iterator
from pathlib import Path

import numpy as np
from common import make_trials, outside_file
from distances import cell_cycle, circle, neurons, on_circle
from numpy.lib.stride_tricks import sliding_window_view
from scipy import ndimage
from scipy.spatial.distance import cdist
from sklearn.datasets import load_digits, load_sample_image
from sklearn.decomposition import PCA, KernelPCA
from sklearn.manifold import TSNE, Isomap, LocallyLinearEmbedding, SpectralEmbedding
from sklearn.random_projection import GaussianRandomProjection

# Those of the manual's tables, which played no part in the design.
SEEDS = [101]
TURN = 2 * np.pi
MOST_ROWS = 500
N_ARCS, STEPS_PER_ARC = 16, 6
# Of the head direction. Spikes, and turns and drifts in radians, are per time bin.
N_NEURONS, BINS_PER_ROW, PEAK_SPIKES, HEAD_TURN, HEAD_DRIFT = 20, 3, 1.2, 0.35, 0.03

Named = Iterator[tuple[str, np.ndarray, np.ndarray]]


def verdict_by_angle(Y: np.ndarray, angles: np.ndarray) -> str:
    """Whether the polygon through the middles of 16 arcs is a loop in Y, in units of its radius."""
    position = angles % TURN * (N_ARCS / TURN)
    arcs, arc_of_row = np.unique(np.floor(position), return_inverse=True)
    corners = np.array([np.median(Y[arc_of_row == arc], axis=0) for arc in range(len(arcs))])
    stations = np.arange(N_ARCS * STEPS_PER_ARC) / STEPS_PER_ARC
    polygon = np.transpose([np.interp(stations, arcs, axis, period=N_ARCS) for axis in corners.T])
    radius = np.linalg.norm(polygon.std(axis=0))

    is_far = np.cos(np.subtract.outer(stations, stations) * (TURN / N_ARCS)) < 1e-9
    opening = cdist(polygon, polygon)[is_far].min() / radius
    side = np.linalg.norm(np.diff(corners, axis=0, append=corners[:1]), axis=1).max() / radius
    scatter = np.median(np.linalg.norm(Y - corners[arc_of_row], axis=1)) / radius
    tear = 0.0
    for station in stations:
        after, before = ((sign * (position - station)) % N_ARCS < 1 for sign in (1, -1))
        tear = max(tear, (cdist(Y[after], Y[before & ~after]) / radius).min(initial=side))

    if tear >= 0.8 or side >= 1.6 or opening <= max(scatter, 0.1):
        return "broken"
    return "kept" if opening >= max(0.4, 0.9 * side, 4 * tear, 4.5 * scatter) else "unclear"


def windows(
    series: np.ndarray, angles: np.ndarray, width: int, rng: np.random.Generator
) -> tuple[np.ndarray, np.ndarray]:
    """A random stretch of the delay embedding, with the angle at the start of each window."""
    rows = sliding_window_view(series, width, axis=0).reshape(len(series) - width + 1, -1)
    count = min(MOST_ROWS, int(0.9 * len(rows)))
    stretch = rng.integers(len(rows) - count) + np.arange(count)
    return rows[stretch].astype(float), angles[stretch]


def by_calendar(series: np.ndarray, period: float) -> np.ndarray:
    return TURN * np.arange(len(series)) / period


def by_rhythm(series: np.ndarray) -> np.ndarray:
    """The angle of the analytic signal around the strongest frequency above the slow drifts."""
    spectrum, rates = np.fft.fft(series - series.mean()), np.fft.fftfreq(len(series))
    peak = rates[np.argmax(np.abs(spectrum) * (rates > 0.015))]
    return np.angle(np.fft.ifft(spectrum * np.exp(-(((rates / peak - 1) / 0.3) ** 2))))


def recordings(rng: np.random.Generator) -> Named:
    from statsmodels import datasets
    from vega_datasets import local_data

    sea = datasets.elnino.load_pandas().data.to_numpy()[:, 1:].ravel()
    yield "sea", *windows(sea, by_calendar(sea, 12), 12, rng)
    co2 = datasets.co2.load_pandas().data["co2"].interpolate().to_numpy()
    co2 = co2 - ndimage.uniform_filter1d(co2, 104)
    yield "co2", *windows(co2, by_calendar(co2, 365.25 / 7), 30, rng)
    spots = np.sqrt(datasets.sunspots.load_pandas().data["SUNACTIVITY"].to_numpy())
    yield "sunspots", *windows(spots, by_rhythm(spots), 8, rng)
    for name, table in [("seattle", local_data.seattle_temps), ("bay", local_data.sf_temps)]:
        # After the change of the clocks in March.
        air = table()["temp"].to_numpy()[2000:]
        yield f"air_{name}", *windows(air, by_calendar(air, 24), 12, rng)
    days = local_data.seattle_weather()[["temp_max", "temp_min"]].to_numpy()
    weeks = days[: len(days) // 7 * 7].reshape(-1, 7, 2).mean(axis=1)
    yield "seasons", *windows(weeks, by_calendar(weeks, 365.25 / 7), 26, rng)
    with np.load(outside_file("data/bike_rentals.npz")) as bikes:
        for season, hours in bikes.items():
            yield f"bikes_{season}", *windows(hours[:, 0], TURN * hours[:, 1] / 24, 24, rng)
    with np.load(outside_file("data/activities_left_leg.npz")) as legs:
        for activity in (9, 14, 18):
            start = rng.integers(6000)
            moves = legs["X"][legs["activity"] == activity][start : start + 700]
            angles = by_rhythm(PCA(1).fit_transform(moves).ravel())
            yield f"leg_{activity}", *windows(moves, angles, 10, rng)


def turned(picture: np.ndarray, n_frames: int = 90) -> tuple[np.ndarray, np.ndarray]:
    half = (len(picture) - 1) / 2
    in_disc = np.hypot(*(np.indices(picture.shape) - half)) <= half
    degrees = np.arange(n_frames) * 360 / n_frames
    frames = [ndimage.rotate(picture, d, reshape=False, order=1)[in_disc] for d in degrees]
    return np.array(frames), np.radians(degrees)


def own_angles(frames: np.ndarray, angles: np.ndarray) -> np.ndarray:
    """Times 4 or 2, where views that share of a turn apart come as near as successive ones.

    Such an object is back at its start before a full turn, so that is the loop that the data has.
    """

    def apart(shift: int) -> np.ndarray:
        return np.linalg.norm(frames - np.roll(frames, shift, axis=0), axis=1)

    return angles * next(k for k in (4, 2, 1) if apart(len(frames) // k).min() < apart(1).max())


def pictures(rng: np.random.Generator) -> Named:
    for digit in rng.choice(load_digits().images, 2):
        yield "digit", *turned(ndimage.zoom(np.pad(digit, 2), 3, order=1))
    for name in ("china", "flower"):
        top, left = rng.integers(200, size=2)
        crop = load_sample_image(f"{name}.jpg").mean(axis=2)[top : top + 200, left : left + 200]
        yield name, *turned(ndimage.gaussian_filter(crop, 3)[::5, ::5])
    with np.load(outside_file("data/turning_objects.npz")) as objects:
        for number in rng.choice(10, 3, replace=False):
            views = objects["object"] == number
            yield "object", objects["X"][views], objects["angle"][views]


def angles_of(points: np.ndarray) -> np.ndarray:
    return np.arctan2(points[:, 1], points[:, 0])


def clouds(rng: np.random.Generator) -> Named:
    """Rows in no order. Their angle is that around the hole in the PCA of all rows."""
    patches = np.load(outside_file("data/image_patches.npz"))["X_k300"]
    sets = {"cell_cycle": cell_cycle(0), "patches": (patches, PCA(2).fit_transform(patches))}
    for name, (X, plane) in sets.items():
        rows = rng.permutation(len(X))[:MOST_ROWS]
        yield name, X[rows], angles_of(plane[rows])


def head_direction(seed: int) -> tuple[np.ndarray, np.ndarray]:
    """Roots of smoothed spike counts, while the head turns at random and drifts back to one side.

    With so few spikes, the ring seldom stands out in Euclidean distance. In resistance it does.
    """
    rng = np.random.default_rng([seed, 2])
    angles = np.zeros(BINS_PER_ROW * MOST_ROWS)
    for now, turn in enumerate(rng.normal(0, HEAD_TURN, len(angles) - 1)):
        angles[now + 1] = angles[now] + turn - HEAD_DRIFT * np.sin(angles[now])
    favourites = TURN * (np.arange(N_NEURONS) + rng.random(N_NEURONS)) / N_NEURONS
    sharpness = rng.uniform(2, 6, N_NEURONS)
    tuning = 0.05 + np.exp(sharpness * (np.cos(angles[:, None] - favourites) - 1))
    counts = rng.poisson(PEAK_SPIKES * rng.lognormal(0, 0.4, N_NEURONS) * tuning)
    smoothed = ndimage.gaussian_filter1d(counts.astype(float), sigma=1, axis=0)
    return np.sqrt(smoothed[::BINS_PER_ROW]), angles[::BINS_PER_ROW]


def shapes(seed: int) -> Named:
    samples = {f"circle, noise {s}": circle(seed, s, MOST_ROWS) for s in (0.1, 0.2, 0.25)}
    samples |= {f"{n} neurons": neurons(seed, n, spikes) for n, spikes in [(30, 20), (20, 6)]}
    for name, (X, truth) in samples.items():
        yield name, X, angles_of(truth)

    rng = np.random.default_rng([seed, 1])
    even, crowded = TURN * rng.random(MOST_ROWS), TURN * rng.beta(1.6, 1.6, MOST_ROWS)
    noise = rng.normal(0, 0.07, (MOST_ROWS, 12))
    curves = {
        "ellipse": on_circle(even) * [1.5, 0.6],
        "crown": np.c_[on_circle(even), 0.9 * np.cos(3 * even)],
        "knot": np.c_[on_circle(2 * even) * (2 + np.cos(3 * even))[:, None], np.sin(3 * even)],
    }
    for name, curve in curves.items():
        yield name, curve @ np.eye(curve.shape[1], 12) + noise, even
    yield "uneven ring", on_circle(crowded) @ np.eye(2, 12) + noise, crowded
    is_outlier = rng.random((MOST_ROWS, 1)) < 0.08
    ring = on_circle(even) @ np.eye(2, 6) + noise[:, :6]
    yield "ring with outliers", np.where(is_outlier, 10 * noise[:, 6:], ring), even
    yield "head direction", *head_direction(seed)


def embedded(X: np.ndarray, angles: np.ndarray, seed: int) -> dict[str, np.ndarray]:
    from umap import UMAP

    reducers = {
        "line": PCA(1),
        "plane": PCA(2),
        "space": PCA(3),
        "kernel": KernelPCA(2, kernel="rbf", gamma=1 / X.var(axis=0).sum()),
        "projection": GaussianRandomProjection(2),
        "spectral": SpectralEmbedding(n_neighbors=10),
        "lle": LocallyLinearEmbedding(n_neighbors=10, eigen_solver="dense"),
        **{f"isomap{k}": Isomap(n_neighbors=k) for k in (5, 20)},
        **{f"umap{k}": UMAP(n_neighbors=k, n_jobs=1) for k in (5, 15)},
        **{f"tsne{k}": TSNE(perplexity=k, init="random") for k in (4, 20)},
    }
    made = {}
    for name, reducer in reducers.items():
        if "random_state" in reducer.get_params():
            reducer.set_params(random_state=seed)
        made[name] = reducer.fit_transform(X)
    rng = np.random.default_rng(seed)
    made["axes1and3"] = made["space"][:, ::2]
    drawn = {"ring": angles, "cut": angles % TURN * 0.6, "twice": 2 * angles}
    for name, places in (drawn | {"shuffled": rng.permutation(angles)}).items():
        made[name] = on_circle(places) + rng.normal(0, 0.04, (len(X), 2))
    return made


def write(sets: Iterable[tuple[str, np.ndarray, np.ndarray]], folder: Path, seed: int) -> None:
    for number, (name, X, angles) in enumerate(sets):
        if not (path := folder / f"{name}-{seed}_{number}.npz").exists():
            made = embedded(X, angles, seed).items()
            labelled = {f"{verdict_by_angle(Y, angles)}:{method}": Y for method, Y in made}
            np.savez(path, X=X, angle=angles, **labelled)


def write_made_up(folder: Path, seed: int) -> None:
    write(shapes(seed), folder, seed)


def write_real(folder: Path, seed: int) -> None:
    rng = np.random.default_rng(seed)
    sets = [*recordings(rng)]
    sets += [(name, X, own_angles(X, angles)) for name, X, angles in pictures(rng)]
    write([*sets, *clouds(rng)], folder, seed)


if __name__ == "__main__":
    make_trials(__doc__, {"made_up": write_made_up, "real": write_real}, SEEDS)
