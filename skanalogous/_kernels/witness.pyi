from .._types import Floats, Ints
from .generators import Generators

class WitnessGraph:
    n_edges: int
    def __init__(self, n: int, m: int) -> None: ...
    def edges(
        self, entries: Ints, values: Floats, enough: int, most: int
    ) -> tuple[Ints, Floats, int]: ...

class WitnessReduction(WitnessGraph):
    generators: Generators
    annotation_ids: Ints
    def __init__(self, n: int, m: int, prime: int) -> None: ...
    def feed(self, entries: Ints, values: Floats) -> bool: ...
