from collections.abc import Sequence

from .._types import Ints

class Complex:
    def simplices(self, dimension: int, low: int, high: int) -> tuple[Ints, Ints]: ...

class CliqueComplex(Complex):
    def __init__(self, edges: Ints) -> None: ...

class DowkerComplex(Complex):
    def __init__(self, by_landmark: Ints, by_witness: Ints, witness_of_rank: Ints) -> None: ...

class ListedComplex(Complex):
    def __init__(self, n: int, arrays: Sequence[tuple[Ints, Ints, Ints, Ints]]) -> None: ...

class IntersectionComplex(Complex):
    def __init__(self, ranked: Complex, fixed: Complex, limit: int) -> None: ...
