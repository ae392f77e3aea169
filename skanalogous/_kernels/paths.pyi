from .._types import Floats, Ints
from .sweep import Annotations, Sweep

class Graph:
    def __init__(self, n: int, edges: Ints, lengths: Floats) -> None: ...
    def search(
        self,
        root: int,
        n_edges: int,
        toll: float,
        sweep: Sweep,
        first: Annotations,
        second: Annotations | None,
    ) -> Ints: ...
