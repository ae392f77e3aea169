"""The rows of the benchmark's tables, in named groups."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from workloads import is_available


class Job(NamedTuple):
    """A function of `contenders`, and what it is called with."""

    name: str
    arguments: tuple[Any, ...]
    options: dict[str, Any]


class Case(NamedTuple):
    label: str
    ours: Job
    others: Sequence[Job] = ()


class Group(NamedTuple):
    title: str
    # A heading for each of a case's `others`. The ratio is to the fastest of them.
    others: list[str]
    cases: list[Case]


def job(name: str, *arguments: Any, **options: Any) -> Job:
    return Job(name, arguments, options)


def beside(peers: list[str], shapes: list[str], sizes: list[int], **options: Any) -> Iterator[Case]:
    for shape in filter(is_available, shapes):
        for n in sizes:
            others = [job(peer, shape, n, **options) for peer in peers]
            yield Case(f"{shape}, {n:,}", job("extension", shape, n, **options), others)


def from_points(shape: str, n: int, label: str = "", **options: Any) -> Case:
    return Case(f"{shape}, {n:,}{label}", job("extension_from_points", shape, n, **options))


def beside_geoph(shape: str, n: int) -> Case:
    return Case(f"{shape}, {n:,}", job("barcode", shape, n), [job("geoph", shape, n)])


LOOPS = ["circle", "torus"]
OTHERS = ["50-D Gaussian", "square", "cyclo-octane", "image patches"]
VOIDS = ["sphere", "flat torus", "cyclo-octane", "10-D Gaussian", "cube"]

IN_PLANE = {
    "square": 10_000,
    "circle": 5000,
    "circle without noise": 2000,
    "MNIST, PCA": 5000,
    "MNIST, t-SNE": 5000,
    "MNIST, UMAP": 5000,
}

GROUPS = {
    "geoph": Group(
        "One barcode of points in the plane, beside geoph's",
        ["geoph"],
        [beside_geoph(shape, n) for shape, n in IN_PLANE.items() if is_available(shape)],
    ),
    "redzed": Group(
        "A whole fit, beside redzed-tda's two barcodes",
        ["redzed-tda"],
        [
            *beside(["redzed"], LOOPS + OTHERS, [1500, 3000]),
            *beside(["redzed"], ["random matrix"], [500]),
        ],
    ),
    "ripser": Group(
        "A whole fit, beside ripser's two barcodes",
        ["ripser"],
        [*beside(["ripser"], LOOPS, [1000])],
    ),
    "voids": Group(
        "A whole fit in dimension 2, beside the peers' two barcodes",
        ["redzed-tda", "GUDHI"],
        [*beside(["redzed", "gudhi_rips"], VOIDS, [500], dimension=2)],
    ),
    "witness": Group(
        "A witness barcode with all its cycles, beside GUDHI's barcode",
        ["GUDHI"],
        [
            Case(
                f"{shape}, 200 x 200",
                job("witness_with_cycles", shape, 200),
                [job("gudhi_witness", shape, 200)],
            )
            for shape in LOOPS
        ],
    ),
    "growth": Group(
        "A whole fit on many rows",
        [],
        [
            *(from_points("circle", n) for n in (10_000, 50_000)),
            *(from_points("torus", n) for n in (2000, 4000, 10_000)),
            *(from_points("sphere", n, ", voids", dimension=2) for n in (1000, 4000)),
            Case(
                "circle, 2,000 against 2,000, AnalogousBars", job("analogous", "circle", 2000, 2000)
            ),
            Case("circle, 5,000 against 50, AnalogousBars", job("analogous", "circle", 5000, 50)),
        ],
    ),
}
