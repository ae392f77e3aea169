"""What to tell a user whose data shows no loop."""

from collections.abc import Collection, Mapping, Sequence

import numpy as np
from scipy import sparse
from sklearn.exceptions import UndefinedMetricWarning

from .._checks.recordings.values import TO_CENTRE
from .._graphs.space import cloud_of
from .._persistence.module import PersistenceModule
from .._runtime.alerts import warn_user
from .._spaces.base import Space
from .._spaces.clouds import PointCloud
from .._spaces.series import TimeSeries
from .._types import Floats
from .constants import LONG, ROWS_PER_LOOP, UNEVEN_COLUMNS
from .noise import graph_space
from .prominence import bar_lives

# Principal components are known by so many columns, within so many standard errors.
N_LEADING, STANDARD_ERRORS = 10, 3
# For rows that may be a fold of a search.
FOLD_CAUSES = (
    "In a search, a fold of ordered rows may hold part of a loop: use cv=KFold(shuffle=True).",
    "A fold may also be too small: use fewer folds, or all rows with cv=[(rows, rows)].",
)


def feature_name(dimension: int) -> str:
    """What a bar of that dimension stands for."""
    return {0: "cluster gap", 1: "loop"}.get(dimension, "void")


def unusual_settings(dimensions: Collection[int], prime: int) -> str:
    """For a title, those that `feature_name` does not tell, such as " (coeff=3)"."""
    settings = [f"dimension={dimension}" for dimension in sorted(dimensions) if dimension > 2]
    settings += [f"coeff={prime}"] * (prime != 2)
    return f" ({', '.join(settings)})" if settings else ""


def _are_principal_components(points: Floats, spreads: Floats) -> bool:
    """Whether the leading columns are uncorrelated and fall in spread, as far as a fold's are."""
    with np.errstate(all="ignore"):
        correlations = np.corrcoef(points[:, :N_LEADING].astype(float), rowvar=False)
    by_chance = STANDARD_ERRORS / np.sqrt(len(points))
    widest_from = np.maximum.accumulate(spreads[::-1])[::-1]
    is_falling = widest_from[:N_LEADING] <= (1 + by_chance) * spreads[:N_LEADING]
    return bool(is_falling.all() and (np.abs(np.triu(correlations, 1)) <= by_chance).all())


def _unevenness(space: Space | None) -> float:
    """The largest spread of a column, as a multiple of the median; 1 where that cannot be told.

    Principal components are uneven by design, and scaling them would blow up their noise.
    """
    cloud = cloud_of(space)
    if cloud is None or cloud.is_series:
        return 1.0
    if sparse.issparse(cloud.points) or min(cloud.points.shape) < 3:
        return 1.0
    with np.errstate(all="ignore"):
        spreads = np.std(cloud.points, axis=0, dtype=float)
    if _are_principal_components(cloud.points, spreads):
        return 1.0
    spreads = spreads[(spreads > 0) & (spreads < np.inf)]
    return float(spreads.max() / np.median(spreads)) if len(spreads) else 1.0


def is_of_series(module: PersistenceModule) -> bool:
    """Their values can all lie near 1, so that a bar is not prominent however real it is."""
    return module.complex.space is not None and module.complex.space.is_series


def hints_on_series(spaces: Mapping[str, Space | None], n_rows: Sequence[int] = ()) -> list[str]:
    """For a result that shows nothing: mistakes in recordings of which the data has no sure sign.

    The spaces go by name. `n_rows` has the sizes of their data sets, if they are only landmarks.
    """
    tall, raised = [], []
    for place, (name, space) in enumerate(spaces.items()):
        if isinstance(cloud := cloud_of(space), TimeSeries):
            tall += [name] * ((n_rows[place] if n_rows else cloud.n) > cloud.points.shape[1])
            raised += [name] * cloud.may_have_baseline()
    hints = []
    if tall:
        hints.append(
            f"There are more rows than columns in {' and '.join(tall)}. If time runs along the "
            f"rows, transpose: give {' and '.join(f'{name}.T' for name in tall)}."
        )
    if raised:
        hints.append(
            f"A baseline in {' and '.join(raised)} would make all rows alike. To remove each "
            f"row's mean, {TO_CENTRE}."
        )
    return hints


def hints_on_bars(modules: Mapping[str, PersistenceModule]) -> list[str]:
    """`hints_on_series`, for barcodes. A data set reaches at least to its last landmark."""
    complexes = {name: module.complex for name, module in modules.items() if name != "cross"}
    n_rows = [c.n_vertices if c.rows is None else int(c.rows.max()) + 1 for c in complexes.values()]
    return hints_on_series({name: c.space for name, c in complexes.items()}, n_rows)


def likely_causes(
    module: PersistenceModule, metric_argument: str = "metric", further: Sequence[str] = ()
) -> list[str]:
    """Why no bar is prominent, a sentence for each cause with its remedy.

    The `further` causes are those that only the caller can know of.
    """
    complex, feature = module.complex, feature_name(module.dimension)
    n_rows = complex.n_vertices
    n_long = np.count_nonzero(bar_lives(module) >= LONG) if len(module.bars) else 0
    # Distances give at most about two long bars a row, even geodesics on noise.
    if module.dimension == 1 and n_long > ROWS_PER_LOOP * n_rows:
        return [
            f"{n_long:,} long bars on {n_rows:,} rows suggest similarities that are read as "
            "distances: subtract them from their maximum."
        ]
    causes = []
    if is_of_series(module):
        causes.append(
            f"Weak correlations make even a real {feature} short: metrics.shuffle_test tells it "
            "from noise."
        )
    # Only points can be given a neighbour graph, and under a graph metric they are no PointCloud.
    elif isinstance(complex.space, PointCloud):
        causes.append(
            f"Noise may hide a {feature}, above all in many columns: try "
            f'{metric_argument}="resistance".'
        )
    elif cloud_of(graph_space(module)) is not None:
        causes.append(
            f"The graph may miss a {feature}: raise its n_neighbors, or try "
            f'{metric_argument}="euclidean".'
        )
    if (ratio := _unevenness(complex.space)) >= UNEVEN_COLUMNS:
        causes.append(
            f"One column has {ratio:.0f} times the spread of a typical one: scale the columns."
        )
    if complex.threshold < np.inf:
        causes.append("max_edge_length may cut it short: raise that.")
    if complex.rows is not None:
        causes.append(
            f'{n_rows:,} landmarks may miss it: raise n_landmarks, and prefer landmarks="dense".'
        )
    causes += further
    return [
        *causes,
        f"The data may have no {feature}, or too few rows to show one.",
    ]


def warn_of_undefined_score(
    module: PersistenceModule,
    side: str,
    has_invented: bool,
    further_causes: Sequence[str] = (),
    cluster_score: float | None = None,
) -> None:
    """For an original with nothing prominent, of which nothing was revealed either.

    A `cluster_score` says that clusters were judged too, and that the original is in one piece,
    with no layout that counts.
    """
    feature = feature_name(module.dimension)
    meaning = f"tells only of invented {feature}s" if has_invented else "says next to nothing"
    if cluster_score is not None and cluster_score < 1:
        invented = f"{feature}s and clusters" if has_invented else "clusters"
        meaning = f"tells only of invented {invented}, and of scrambled rows"
    causes = hints_on_bars({side: module})
    causes += likely_causes(module, "metric" if side == "X" else "metric_y", further_causes)
    lacking = feature if cluster_score is None else f"{feature} and is one cluster"
    message = f"{side} shows no prominent {lacking}, so the topology score {meaning}."
    other_measure = "Without one, sklearn.manifold.trustworthiness is the better measure."
    if cluster_score is None:
        other_measure = "Without one, topology_preservation_score with its defaults tells more."
    warn_user(" ".join([message, *causes, other_measure]), UndefinedMetricWarning)
