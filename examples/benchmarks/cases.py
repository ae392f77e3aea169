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


def beside_default(label: str, shape: str, n: int, **options: Any) -> Case:
    default = job("extension", shape, n)
    return Case(f"{shape}, {n:,}, {label}", job("extension", shape, n, **options), [default])


def beside_geoph(shape: str, n: int) -> Case:
    return Case(f"{shape}, {n:,}", job("barcode", shape, n), [job("geoph", shape, n)])


def beside_matrix(shape: str, n: int) -> Case:
    return Case(f"{shape}, {n:,}", job("barcode", shape, n), [job("barcode_of_matrix", shape, n)])


LOOPS = ["circle", "torus"]
OTHERS = ["50-D Gaussian", "square", "cyclo-octane", "image patches"]
VOIDS = ["sphere", "flat torus", "cyclo-octane", "10-D Gaussian", "cube"]
METHODS = ["similarity", "feature"]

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
    "planar": Group(
        "Growth in the plane",
        [],
        [
            *(
                Case(f"square, {n:,}, one barcode", job("barcode", "square", n))
                for n in (10_000, 100_000, 1_000_000)
            ),
            *(
                Case(f"{shape}, {n:,}, one barcode", job("barcode", shape, n))
                for shape, n in [("circle", 100_000), ("circle without noise", 20_000)]
            ),
            *(
                Case(f"circle, {n:,}, a whole fit", job("extension_from_points", "circle", n))
                for n in (1000, 10_000, 50_000)
            ),
        ],
    ),
    "space": Group(
        "One barcode of points in three columns, beside that of their distance matrix",
        ["matrix"],
        [beside_matrix(shape, 5000) for shape in ("cube", "sphere", "circle in space")],
    ),
    "redzed": Group(
        "A whole fit, beside redzed-tda's two barcodes",
        ["redzed-tda"],
        [*beside(["redzed"], LOOPS + OTHERS, [1500, 3000])],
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
    "spheres": Group(
        "2,000 points of a sphere in dimension 2, beside the same fit in dimension 1",
        ["dimension 1"],
        [
            Case(
                view,
                job("sphere_against", view, 2000, dimension=2),
                [job("sphere_against", view, 2000)],
            )
            for view in ("ellipsoid", "projection", "shuffled")
        ],
    ),
    "centres": Group(
        "The same sphere against 50 k-means centres, beside its fit against the ellipsoid",
        ["ellipsoid"],
        [
            Case(
                f"AnalogousBars, {method}",
                job("sphere_against_centres", 2000, 50, dimension=2, method=method),
                [job("sphere_against", "ellipsoid", 2000, dimension=2)],
            )
            for method in METHODS
        ],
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
    "options": Group(
        "Other fits, beside the default PersistentExtension on the larger side",
        ["default"],
        [
            beside_default('bars="all"', "torus", 1000, bars="all"),
            *(beside_default("n_jobs=2", shape, 4000, n_jobs=2) for shape in LOOPS),
            *(
                Case(
                    f"{shape}, {n:,} x {m:,}, {method}",
                    job("analogous", shape, n, m, method=method),
                    [job("extension", shape, n)],
                )
                for shape in LOOPS
                for n, m in [(2000, 2000), (5000, 50)]
                for method in METHODS
            ),
        ],
    ),
    "growth": Group(
        "Growth, from points where there are any",
        [],
        [
            *(
                Case(f"torus, {n:,}", job("extension_from_points", "torus", n))
                for n in (1000, 2000, 4000, 7000, 10_000)
            ),
            *(
                Case(
                    f"circle, {n:,}, n_landmarks=1000",
                    job("extension_from_points", "circle", n, n_landmarks=1000),
                )
                for n in (250_000, 500_000, 1_000_000)
            ),
            *(
                Case(f"sphere, {n:,}, H2", job("extension_from_points", "sphere", n, dimension=2))
                for n in (1000, 2000, 4000)
            ),
            *(
                Case(
                    f"{shape}, 6,040, one H2 barcode and its two voids' cycles",
                    job("voids_with_cycles", shape, 6040, 2),
                )
                for shape in filter(is_available, ["cyclo-octane"])
            ),
            Case("random matrix, 1,000", job("extension", "random matrix", 1000)),
            Case("random matrix, 250, H2", job("extension", "random matrix", 250, dimension=2)),
        ],
    ),
    "worst": Group(
        "Worst cases, beside redzed-tda's two barcodes",
        ["redzed-tda"],
        [
            *beside(["redzed"], ["random matrix"], [250, 500]),
            *beside(["redzed"], ["all tied", "500-D loop"], [1000]),
        ],
    ),
}
