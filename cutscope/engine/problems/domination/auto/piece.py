"""The independent parts of a reduced cover, each with its best solution and its bound."""

import math
from collections.abc import Callable, Iterator

import numpy as np

from cutscope.engine.arrays import Bools, Integers
from cutscope.engine.graph.graph import connected_components
from cutscope.engine.problems.domination.cover import Cover

#: Small components are solved together, up to about so many nodes.
_BUNDLE = 200


class Piece:
    """A part whose ``nodes`` are numbered as in the graph. It is a `Scoreboard` too.

    It counts as solved once its bound is within ``tolerance``, which is 0 for whole costs.
    """

    def __init__(self, nodes: Integers, cover: Cover, tolerance: float) -> None:
        self.nodes, self.cover, self._tolerance = nodes, cover, tolerance
        self.step = int(tolerance == 0)
        self.is_chosen = cover.is_useful
        self.value, self.bound, self.reason = cover.cost(self.is_chosen), 0.0, ""

    def offer(self, is_chosen: Bools) -> bool:
        """Keep a cover if it is the best so far, and say whether it is."""
        value = self.cover.cost(is_chosen)
        if value >= self.value or (self.cover.received(is_chosen) < self.cover.needs).any():
            return False
        self.is_chosen, self.value = is_chosen, value
        return True

    def cutoff(self) -> float:
        """Return the greatest cost that is still worth finding."""
        return self.value - (self.step or self._tolerance)

    def prove(self, cost: float, reason: str) -> None:
        """Take note that no cover costs less."""
        if cost > self.bound:
            self.bound, self.reason = math.ceil(cost) if self.step else cost, reason

    def is_settled(self) -> bool:
        """Say whether the bound meets the best cover."""
        return self.bound >= self.cutoff() + self.step


def split(
    nodes: Integers, cover: Cover, precision: float, should_stop: Callable[[], bool]
) -> Iterator[Piece]:
    """Yield the pieces, smallest first. Their tolerances add up to half the precision."""
    if not cover.size:
        return
    ends = np.column_stack((cover.entry_rows, cover.matrix.indices))
    component = connected_components(cover.size, ends)[1]
    sizes, total = np.bincount(component), cover.cost(cover.is_useful)
    order, first, last = np.lexsort((component, sizes[component])), 0, 0
    for size, next_size in zip(np.sort(sizes), [*np.sort(sizes)[1:], math.inf], strict=True):
        last = cover.size if should_stop() else last + size
        if last == cover.size or last - first + next_size > _BUNDLE:
            members, first = np.sort(order[first:last]), last
            own = cover.among(members)
            share = (own.size / cover.size + own.cost(own.is_useful) / total) / 2
            yield Piece(nodes[members], own, precision / 2 * share)
        if last == cover.size:
            return
