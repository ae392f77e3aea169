from .._types import Floats, Ints, Mask
from .sweep import Annotations, Sweep

class Graph:
    def __init__(self, n: int, edges: Ints, values: Floats, toll: float) -> None: ...
    def bar_loop(
        self,
        bar: int,
        root: int,
        prime: int,
        births: Floats,
        deaths: Floats,
        annotations: Annotations,
    ) -> tuple[Ints, Ints, bool]: ...
    def explore(
        self,
        root: int,
        is_listed: Ints,
        sweep: Sweep,
        first: Annotations,
        second: Annotations | None,
    ) -> tuple[Ints, Mask, Ints]: ...
    def search(
        self,
        at: float,
        bar: int,
        root: int,
        sweep: Sweep,
        first: Annotations,
        second: Annotations | None,
    ) -> tuple[Ints, Ints, bool]: ...
