from .._types import Floats, Ints, Mask

class EntrySorter:
    def __init__(
        self,
        matrix: Floats,
        n_rows: int,
        n_columns: int,
        condensed: bool,
        after: float,
        reach: float,
    ) -> None: ...
    def next_band(self, next_reach: float) -> tuple[Ints, Floats]: ...

def merging_edges(parent: Ints, edges: Ints) -> Mask: ...
def component_labels(edges: Ints, n: int) -> Ints: ...
def growing_components(edges: Ints, values: Floats, n: int) -> tuple[Ints, Ints, Ints]: ...
