from .._types import Floats, Ints

class Skeleton:
    def triangles(self, pairs: Ints, values: Floats, enough: int) -> tuple[Ints, Floats, int]: ...

class CliqueSkeleton(Skeleton):
    def __init__(self, n: int, sees: Ints | None) -> None: ...

class WitnessSkeleton(Skeleton):
    def __init__(self, n: int, m: int, graph: Ints | None) -> None: ...
