from .._types import Ints
from .kdtree import KDTree

class FaceFiller:
    def __init__(self, tree: KDTree) -> None: ...
    def fill_faces(
        self, tails: Ints, following: Ints, outside: int
    ) -> tuple[Ints, Ints] | None: ...

def open_faces(faces: Ints, ranks: Ints) -> tuple[Ints, Ints]: ...
