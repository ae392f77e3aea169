from typing import TypeVar

from .._types import Floats, Ints
from .generators import Generators

Entries = TypeVar("Entries", Floats, Ints)

def largest_entries(condensed: Entries, simplices: Ints, n: int) -> Entries: ...

class RipsReduction:
    generators: Generators
    annotation_ids: Ints
    def __init__(self, n: int, prime: int) -> None: ...
    def feed(self, edges: Ints, values: Floats) -> None: ...
    def last_birth(self, matrix: Floats, reached: float, stop: float) -> float: ...
