"""The slow modes of a graph: the functions of its vertices that change least along its edges."""

import numpy as np

from .._runtime.parallel import checkpoint
from .._types import Floats, Ints, Sparse
from .constants import N_MODES, SMOOTHING_STEPS, SPARE_MODES
from .patches import between

# Below this share of the largest, a variance or a difference of two smoothnesses is rounding.
ROUNDING = 1e-9
# A step of smoothing moves a value so far towards its neighbours' mean. A whole step could swing.
STEP = 2 / 3


def smoothness(graph: Sparse, functions: Floats) -> Floats:
    """The matrix whose quadratic form gives it for any unit combination of standardised functions.

    That is 1 less the mean squared step along the edges, as a share of that between any two
    vertices. A graph with no edges shows no step.
    """
    degrees = np.ravel(graph.sum(axis=1))
    steps = functions.T @ (degrees[:, None] * functions - graph @ functions)
    return np.eye(len(steps)) - steps / (degrees.sum() or 1)


def _standardised(functions: Floats) -> Floats:
    """Uncorrelated combinations, each with the mean 0 and the variance 1."""
    centred = functions - functions.mean(axis=0)
    variances, axes = np.linalg.eigh(centred.T @ centred / len(centred))
    is_used = variances > ROUNDING * variances.max(initial=0)
    return centred @ (axes[:, is_used] / np.sqrt(variances[is_used]))


def slow_modes(graph: Sparse, patches: Ints) -> Floats:
    """A standardised column for each, the slowest first.

    They are found exactly between the patches, and then smoothed along the graph's own edges. That
    takes linear time, where an eigensolver needs more steps the longer the data is.
    """
    coarse = between(graph, patches)
    sizes = np.sqrt(np.bincount(patches))[:, None]
    laplacian = (np.diag(coarse.sum(axis=1)) - coarse) / sizes / sizes.T
    # This moves the constant function to the far end.
    laplacian += (1 + np.trace(laplacian)) * (sizes @ sizes.T) / len(patches)
    count = min(N_MODES + SPARE_MODES, len(sizes) - 1)
    functions = (np.linalg.eigh(laplacian)[1][:, :count] / sizes)[patches]
    degrees = np.ravel(graph.sum(axis=1))[:, None]
    rates = np.divide(STEP, degrees, out=np.zeros_like(degrees), where=degrees > 0)
    for _ in range(SMOOTHING_STEPS):
        checkpoint()
        functions += rates * (graph @ functions - degrees * functions)
    functions = _standardised(functions)
    values, axes = np.linalg.eigh(smoothness(graph, functions))
    # Of symmetric data, modes that are tied with the first one left out are left out too.
    least = values[-N_MODES - 1] + ROUNDING if len(values) > N_MODES else -np.inf
    return functions @ axes[:, values > least][:, ::-1]
