from .._types import Floats, Ints, Mask, Vector

class Annotations:
    def __init__(self, starts: Ints, terms: Ints, ids: Ints, columns: Ints) -> None: ...
    def first_at_births(self, values: Floats, births: Floats) -> Ints: ...

class Sweep:
    n_reached: int
    def __init__(
        self,
        prime: int,
        n_vertices: int,
        n_tracked: int,
        n_classes: int,
        first_goal: int,
        n_kept: int,
    ) -> None: ...
    def impose(self, terms: Vector) -> None: ...
    def reduce(self, terms: Vector) -> Vector: ...
    def feed(
        self,
        simplices: Ints,
        values: Floats,
        first: Annotations,
        second: Annotations | None,
        enough: int,
    ) -> Mask: ...
    def goal_chain(self, independent: Ints) -> tuple[Ints, Ints]: ...
    def recorded(self) -> tuple[Ints, Ints, Ints, Floats]: ...
