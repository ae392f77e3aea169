from .._types import Floats, Ints
from .sweep import Annotations

class Surfaces:
    def __init__(
        self, triangles: Ints, values: Floats, annotations: Annotations, deaths: Floats, prime: int
    ) -> None: ...
    def cycle(self, position: int) -> tuple[Ints, Ints]: ...
