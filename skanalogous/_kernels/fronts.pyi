from .._types import Ints

def long_cycles(
    starts: Ints, heads: Ints, most_steps: int, most_members: int, most_cycles: int
) -> tuple[Ints, Ints]: ...
