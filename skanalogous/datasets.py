"""Seeded shapes with known loops.

Rows come in random order, so that any fold of a cross-validation covers the whole shape.
"""

from typing import Any

import numpy as np
from scipy import ndimage
from sklearn.datasets import load_digits, load_sample_image
from sklearn.utils import check_random_state

from ._checks.arguments import check_choice, check_count, check_number
from ._types import Floats

__all__ = [
    "make_circle",
    "make_cylinder",
    "make_ring_of_clusters",
    "make_rotating_image",
    "make_sphere",
    "make_torus",
    "make_trefoil",
]


def _angles(n_samples: int, random_state: Any) -> tuple[Floats, np.random.RandomState]:
    generator = check_random_state(random_state)
    return generator.uniform(0, 2 * np.pi, check_count(n_samples, "n_samples", 1)), generator


def _on_circle(angles: Floats) -> Floats:
    return np.column_stack([np.cos(angles), np.sin(angles)])


def _finished(
    points: Floats, noise: float, n_features: int | None, generator: np.random.RandomState
) -> Floats:
    """Turn the points at random into more dimensions, if asked, and add noise in all."""
    if check_number(noise, "noise") < 0:
        raise ValueError(f"noise={noise!r} is negative. Give a standard deviation, or 0.")
    own = points.shape[1]
    if n_features is not None and check_count(n_features, "n_features", own) > own:
        points = points @ np.linalg.qr(generator.normal(size=(n_features, own)))[0].T
    return points + generator.normal(scale=noise, size=points.shape)


def make_circle(
    n_samples: int = 300,
    *,
    noise: float = 0.05,
    n_features: int | None = None,
    random_state: Any = None,
) -> Floats:
    """Sample the unit circle: one loop.

    Parameters
    ----------
    n_samples : int, default=300
        The number of rows.
    noise : float, default=0.05
        The standard deviation of the Gaussian noise on each coordinate.
    n_features : int, optional
        The number of columns, if you want more than the shape needs. It is then turned at random
        in that many dimensions.
    random_state : int or RandomState, optional
        Give an int to get the same rows every time.

    Returns
    -------
    ndarray of shape (n_samples, 2) or (n_samples, n_features)
    """
    angles, generator = _angles(n_samples, random_state)
    return _finished(_on_circle(angles), noise, n_features, generator)


def make_torus(
    n_samples: int = 500,
    *,
    flat: bool = True,
    noise: float = 0.0,
    n_features: int | None = None,
    random_state: Any = None,
) -> Floats:
    """Sample a torus, the surface of a doughnut: two loops and a void.

    Parameters
    ----------
    n_samples : int, default=500
        The number of rows.
    flat : bool, default=True
        If True, there are four columns: two for each of two unit circles, so that the loops are
        equally large. If False, there are three: a tube of radius 1 around a circle of radius 2.
        Either way, the two angles are drawn uniformly.
    noise, n_features, random_state
        As for `make_circle`.

    Returns
    -------
    ndarray of shape (n_samples, 4), (n_samples, 3) or (n_samples, n_features)
    """
    angles, generator = _angles(n_samples, random_state)
    first, second = _on_circle(angles), _on_circle(_angles(n_samples, generator)[0])
    parts = [first, second] if flat else [(2 + second[:, :1]) * first, second[:, 1]]
    return _finished(np.column_stack(parts), noise, n_features, generator)


def make_trefoil(n_samples: int = 200, *, noise: float = 0.0, random_state: Any = None) -> Floats:
    """Sample a trefoil knot at even steps: one loop, which crosses itself when flattened.

    Parameters
    ----------
    n_samples : int, default=200
        The number of rows.
    noise, random_state
        As for `make_circle`.

    Returns
    -------
    ndarray of shape (n_samples, 3)
    """
    angles, generator = _angles(n_samples, random_state)
    t = angles[0] + 2 * np.pi * generator.permutation(n_samples) / n_samples
    coordinates = [np.sin(t) + 2 * np.sin(2 * t), np.cos(t) - 2 * np.cos(2 * t), -np.sin(3 * t)]
    return _finished(np.column_stack(coordinates), noise, None, generator)


def make_cylinder(
    n_samples: int = 400, *, height: float = 4.0, noise: float = 0.0, random_state: Any = None
) -> Floats:
    """Sample a tube of radius 1: one loop, which PCA flattens once `height` is above 2.5.

    Parameters
    ----------
    n_samples : int, default=400
        The number of rows.
    height : float, default=4.0
        The length of the tube.
    noise, random_state
        As for `make_circle`.

    Returns
    -------
    ndarray of shape (n_samples, 3)
    """
    angles, generator = _angles(n_samples, random_state)
    heights = check_number(height, "height") * generator.uniform(-0.5, 0.5, n_samples)
    return _finished(np.column_stack([_on_circle(angles), heights]), noise, None, generator)


def make_sphere(
    n_samples: int = 150,
    *,
    noise: float = 0.0,
    n_features: int | None = None,
    random_state: Any = None,
) -> Floats:
    """Sample the unit sphere: no loop, and one void, which is its hollow inside.

    Parameters
    ----------
    n_samples : int, default=150
        The number of rows.
    noise, n_features, random_state
        As for `make_circle`.

    Returns
    -------
    ndarray of shape (n_samples, 3) or (n_samples, n_features)
    """
    angles, generator = _angles(n_samples, random_state)
    heights = generator.uniform(-1, 1, (n_samples, 1))
    points = np.hstack([np.sqrt(1 - heights**2) * _on_circle(angles), heights])
    return _finished(points, noise, n_features, generator)


def make_ring_of_clusters(
    n_samples: int = 300, *, n_clusters: int = 10, noise: float = 0.08, random_state: Any = None
) -> Floats:
    """Sample equal Gaussian clusters, evenly spaced on the unit circle: one loop.

    Parameters
    ----------
    n_samples : int, default=300
        The number of rows.
    n_clusters : int, default=10
        The number of clusters.
    noise : float, default=0.08
        Each cluster's standard deviation.
    random_state : int or RandomState, optional
        Give an int to get the same rows every time.

    Returns
    -------
    ndarray of shape (n_samples, 2)
    """
    generator = check_random_state(random_state)
    order = generator.permutation(check_count(n_samples, "n_samples", 1))
    angles = 2 * np.pi * order / check_count(n_clusters, "n_clusters", 1)
    return _finished(_on_circle(angles), noise, None, generator)


def _square_image(image: str) -> Floats:
    """In grey, from 0 to 1."""
    if check_choice(image, "image", ("digit", "china", "flower")) == "digit":
        return np.pad(load_digits().images[4] / 16, 1)
    grey = load_sample_image(f"{image}.jpg").mean(axis=2) / 255
    margin = (grey.shape[1] - len(grey)) // 2
    return grey[:, margin : margin + len(grey)]


def make_rotating_image(
    n_samples: int = 180,
    *,
    image: str = "digit",
    size: int = 32,
    noise: float = 0.0,
    return_angles: bool = False,
    random_state: Any = None,
) -> Any:
    """Turn a real image through a full circle, at even steps: one loop in pixel space.

    Parameters
    ----------
    n_samples : int, default=180
        The number of rows.
    image : {"digit", "china", "flower"}, default="digit"
        A handwritten 4 from :func:`~sklearn.datasets.load_digits`, or a photograph from
        :func:`~sklearn.datasets.load_sample_image`, which needs Pillow. The photographs are by
        danielbuechele and vultilion, under CC BY 2.0.
    size : int, default=32
        The side of each frame, in pixels. Outside the largest disc that fits in the frame, pixels
        are 0 before the noise is added.
    noise, random_state
        As for `make_circle`. Pixels range from 0 to 1.
    return_angles : bool, default=False
        Also return the angle by which each frame is turned.

    Returns
    -------
    X : ndarray of shape (n_samples, size * size)
        The pixels of one frame in each row.
    angles : ndarray of shape (n_samples,)
        In radians. Only with `return_angles`.
    """
    generator, picture = check_random_state(random_state), _square_image(image)
    angles = 2 * np.pi * generator.permutation(check_count(n_samples, "n_samples", 1)) / n_samples
    steps = np.linspace(-1, 1, check_count(size, "size", 3))
    pixels = (steps[:, None] + 1j * steps).ravel()
    # Blurring to the new pixels' width keeps the frames from flickering.
    picture = ndimage.gaussian_filter(picture, len(picture) / (2 * size))
    turned = (np.exp(1j * angles)[:, None] * pixels + 1 + 1j) * (len(picture) - 1) / 2
    frames = ndimage.map_coordinates(picture, [turned.real, turned.imag], order=1)
    X = _finished(frames * (np.abs(pixels) <= 1), noise, None, generator)
    return (X, angles) if return_angles else X
