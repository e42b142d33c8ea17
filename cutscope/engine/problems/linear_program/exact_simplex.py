"""The lexicographic dual simplex method, in exact fractions."""

import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import NamedTuple

Number = Fraction | int


class Halfspace(NamedTuple):
    """``normal``·x ≤ ``limit``, in whole numbers."""

    normal: tuple[int, ...]
    limit: int

    @classmethod
    def of(cls, normal: Sequence[Number], limit: Number) -> "Halfspace":
        """Clear the denominators."""
        *numbers, last = whole_multiple([*normal, limit])[0]
        return cls(tuple(numbers), last)


def whole_multiple(numbers: Sequence[Number]) -> tuple[list[int], int]:
    """Return fractions times their least common denominator, and that."""
    factor = math.lcm(*(number.denominator for number in numbers))
    return [number.numerator * (factor // number.denominator) for number in numbers], factor


def dot(one: Sequence[Number], other: Sequence[Number]) -> Number:
    """Return the scalar product."""
    return sum(a * b for a, b in zip(one, other, strict=True) if a)


class Simplex:
    """Finds the point of a polytope with the lexicographically greatest (c·x, x_1, …, x_n).

    It holds a cone around the polytope, whose edges all lead lexicographically down from its
    apex. Each pivot brings in a violated halfspace and lowers the apex, so none can cycle.

    Attributes
    ----------
    apex
        (c·x, x_1, …, x_n).
    """

    def __init__(
        self,
        objective: Sequence[int],
        box: Sequence[tuple[Number, Number]],
        halfspaces: Sequence[Halfspace],
    ) -> None:
        corner = [bounds[gain >= 0] for gain, bounds in zip(objective, box, strict=True)]
        self.apex = list(map(Fraction, (dot(objective, corner), *corner)))
        self.halfspaces = list(halfspaces)
        self._edges: list[list[Fraction]] = []
        for column, (gain, (lower, upper)) in enumerate(zip(objective, box, strict=True)):
            axis = [int(other == column) for other in range(len(box))]
            self.halfspaces += Halfspace.of(axis, upper), Halfspace.of([-a for a in axis], -lower)
            sign = -1 if gain >= 0 else 1
            self._edges.append([Fraction(sign * entry) for entry in (gain, *axis)])

    def solve(self, should_stop: Callable[[], bool]) -> bool:
        """Move the apex to the optimum. Return False if the polytope is empty, or if stopped."""
        while not should_stop():
            point, factor = whole_multiple(self.apex[1:])
            broken = (
                h for h in reversed(self.halfspaces) if dot(h.normal, point) > h.limit * factor
            )
            if (halfspace := next(broken, None)) is None:
                return True
            if not self._pivot(halfspace):
                break
        return False

    def _pivot(self, halfspace: Halfspace) -> bool:
        rates = [dot(halfspace.normal, edge[1:]) for edge in self._edges]
        ways = [
            ([entry / -rate for entry in edge], place)
            for place, (edge, rate) in enumerate(zip(self._edges, rates, strict=True))
            if rate < 0
        ]
        if not ways:
            return False
        way, place = max(ways)
        excess = dot(halfspace.normal, self.apex[1:]) - halfspace.limit
        self.apex = [own + excess * step for own, step in zip(self.apex, way, strict=True)]
        self._edges = [
            [own + rate * step for own, step in zip(edge, way, strict=True)] if rate else edge
            for edge, rate in zip(self._edges, rates, strict=True)
        ]
        self._edges[place] = way
        return True
