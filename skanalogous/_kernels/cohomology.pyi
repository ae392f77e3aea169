from .._types import Ints
from .complexes import Complex

def cocycles(
    complex: Complex, dimension: int, prime: int, limit: int
) -> tuple[Ints, Ints, Ints, Ints, Ints]: ...
