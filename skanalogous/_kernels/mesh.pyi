from .._types import Ints

class Mesh:
    def __init__(
        self,
        n: int,
        triangles: Ints,
        coefficients: Ints,
        prime: int,
        graph: Ints | None,
        sees: Ints | None,
    ) -> None: ...
    def simplify(self, coarsen: bool) -> None: ...
    def chain(self) -> Ints: ...
