"""What the separators share: taking turns among their starting nodes."""

from collections.abc import Callable, Iterable, Iterator
from functools import cached_property

import numpy as np

from cutscope.engine.arrays import Array, Floats
from cutscope.engine.graph.graph import Graph

#: A point must exceed a limit by this much.
LEAST_VIOLATION = 1e-5
Cut = tuple[Array, Array, float, object]


def fractional_nodes(x: Floats) -> Array:
    """Return the nodes that are neither in nor out."""
    return np.flatnonzero((x > LEAST_VIOLATION) & (x < 1 - LEAST_VIOLATION))


def rank_cut(nodes: Iterable[int], limit: float) -> Cut:
    """Return x(nodes) ≤ limit, tagged with the nodes in their order."""
    order = tuple(nodes)
    return np.array(order), np.ones(len(order)), limit, order


class Finder:
    """A separator that stops once it has enough cuts, and next time goes on where it stopped."""

    def __init__(self, graph: Graph, should_stop: Callable[[], bool]) -> None:
        self._graph, self._should_stop = graph, should_stop
        self._next = 0

    @cached_property
    def _neighbours(self) -> list[set[int]]:
        starts, neighbours, _ = self._graph.adjacency
        return [set(own.tolist()) for own in np.split(neighbours, starts[1:-1])]

    def _in_turn(self, nodes: Array, batch: int = 1) -> Iterator[list[int]]:
        """Yield batches of some sorted nodes, until all have had their turn or the run ends."""
        order = np.roll(nodes, -np.searchsorted(nodes, self._next)).tolist()
        for first in range(0, len(order), batch):
            if self._should_stop():
                return
            taken = order[first : first + batch]
            self._next = taken[-1] + 1
            yield taken
