"""Small linear algebra on sparse vectors over a prime field."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from heapq import heapify, heappop, heappush

from .._types import Ints, Mask, Vector


def add_multiple(total: Vector, vector: Vector, factor: int, prime: int) -> None:
    """total += factor * vector"""
    for key, value in vector.items():
        if value := (total.get(key, 0) + factor * value) % prime:
            total[key] = value
        else:
            total.pop(key, None)


def combination(vectors: Iterable[Vector], factors: Iterable[int], prime: int) -> Vector:
    total: Vector = {}
    for vector, factor in zip(vectors, factors, strict=True):
        if factor:
            add_multiple(total, vector, factor, prime)
    return total


def scaled(vector: Vector, factor: int, prime: int) -> Vector:
    return combination([vector], [factor], prime)


def shifted(vector: Vector, shift: int) -> Vector:
    return {key + shift: value for key, value in vector.items()}


def window(vector: Vector, start: int, stop: float) -> Vector:
    """The coordinates in [start, stop), counted from `start`."""
    return {key - start: value for key, value in vector.items() if start <= key < stop}


def restricted(vector: Vector, kept: Mask) -> Vector:
    return {key: value for key, value in vector.items() if kept[key]}


def unpacked(starts: Ints, terms: Ints, rows: Iterable[int]) -> Iterator[Vector]:
    """Rows of a kernel's table."""
    return (dict(terms[starts[row] : starts[row + 1]].tolist()) for row in rows)


class Span:
    """A subspace in echelon form. A row's pivot is its highest key, with coefficient 1."""

    def __init__(self, prime: int, vectors: Iterable[Vector] = ()) -> None:
        self.prime = prime
        self.rows: dict[int, Vector] = {}
        for vector in vectors:
            self.add(vector)

    def __len__(self) -> int:
        return len(self.rows)

    def __iter__(self) -> Iterator[Vector]:
        """The rows, from the highest pivot down."""
        return (self.rows[pivot] for pivot in sorted(self.rows, reverse=True))

    def add(self, vector: Vector) -> Vector:
        """Include a vector. Returns its new row, which is empty if it was there already."""
        vector = dict(vector)
        while vector:
            pivot = max(vector)
            if pivot not in self.rows:
                if vector[pivot] != 1:
                    vector = scaled(vector, pow(vector[pivot], -1, self.prime), self.prime)
                self.rows[pivot] = vector
                break
            add_multiple(vector, self.rows[pivot], -vector[pivot], self.prime)
        return vector

    def add_all(self, vectors: Iterable[Vector]) -> bool:
        """Include every vector. Returns whether each one enlarged the subspace."""
        new_rows = [self.add(vector) for vector in vectors]
        return all(new_rows)

    def reduce(self, vector: Vector) -> Vector:
        """The one vector of its coset that has no pivot in its support."""
        vector = dict(vector)
        waiting = [-key for key in vector if key in self.rows]
        heapify(waiting)
        while waiting:
            if (pivot := -heappop(waiting)) in vector:
                add_multiple(vector, self.rows[pivot], -vector[pivot], self.prime)
                for key in self.rows[pivot]:
                    if key in self.rows and key in vector:
                        heappush(waiting, -key)
        return vector

    def canonical(self) -> list[Vector]:
        """The reduced echelon basis, from the highest pivot down."""
        done = Span(self.prime)
        for pivot in sorted(self.rows):
            done.rows[pivot] = done.reduce(self.rows[pivot])
        return list(done)


def linear_map(pairs: Sequence[tuple[Vector, Vector]], prime: int) -> Callable[[Vector], Vector]:
    """The map that takes the first of each pair to the second, on the span of the firsts."""
    width = 1 + max((key for _, image in pairs for key in image), default=0)
    # Modulo the rows (vector, -image), a vector in the upper coordinates equals its image.
    graph = Span(
        prime, (shifted(vector, width) | scaled(image, -1, prime) for vector, image in pairs)
    )
    return lambda vector: graph.reduce(shifted(vector, width))
