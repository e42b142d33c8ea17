"""The independent parts of a reduced cover, each with its best solution and its bound."""

import math
from collections.abc import Callable, Iterator

import numpy as np
from scipy.sparse.csgraph import connected_components

from cutscope.engine.arrays import Bools, Integers
from cutscope.engine.problems.domination.cover import Cover

#: Components of up to so many nodes are solved together, up to so many in all.
_SMALL, _BUNDLE = 64, 1000


class Piece:
    """A part whose ``nodes`` are numbered as in the graph. It is a `Scoreboard` too.

    It counts as solved once its bound is within ``tolerance``, which is 0 for whole costs.
    """

    def __init__(self, nodes: Integers, cover: Cover, tolerance: float) -> None:
        self.nodes, self.cover, self.tolerance = nodes, cover, tolerance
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
        return self.value - (self.step or self.tolerance)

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
    if cover.size <= _SMALL:
        yield from [Piece(nodes, cover, precision / 2)] if cover.size else []
        return
    component = connected_components(cover.matrix, directed=False)[1]
    sizes, total = np.bincount(component), cover.costs[cover.is_useful].sum()
    order, first, last = np.lexsort((component, sizes[component])), 0, 0
    nodes, cover, sizes = (
        nodes[order],
        cover.among(order) if len(sizes) > 1 else cover,
        np.sort(sizes),
    )
    for size, next_size in zip(sizes.tolist(), [*sizes[1:].tolist(), math.inf], strict=True):
        last += size
        if next_size > _SMALL or last - first + next_size > _BUNDLE:
            last = cover.size if should_stop() else last
            own = cover.block(first, last)
            share = (own.size / cover.size + own.costs[own.is_useful].sum() / total) / 2
            yield Piece(nodes[first:last], own, precision / 2 * share)
            first = last
        if last == cover.size:
            return
