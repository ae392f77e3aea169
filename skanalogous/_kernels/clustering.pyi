from .._types import Floats, Ints

def laplacian_product(
    tails: Ints, heads: Ints, weights: Floats, degrees: Floats, function: Floats
) -> Floats: ...
def row_products(
    starts: Ints, columns: Ints, values: Floats, edge_starts: Ints, heads: Ints
) -> Floats: ...
def merge_tree(starts: Ints, heads: Ints, weights: Floats) -> tuple[Ints, Ints, Floats]: ...
def linkage_tree(tails: Ints, heads: Ints, n: int) -> tuple[Ints, Ints, Ints]: ...
def cuts(
    starts: Ints,
    heads: Ints,
    weights: Floats,
    plain: Floats,
    members: Ints,
    ranges: Ints,
    n_steps: int,
    low: float,
    high: float,
) -> Floats: ...
