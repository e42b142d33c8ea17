"""The two exact separators of 1-wheels (Perscheid 2020, 3.3), for points that keep all odd cycles.

Both begin with the lightest odd and even walks between all nodes, f and g. Spokes are measured by
d = f for type A and by d = g for type B, where g_hh = 0.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from itertools import islice, pairwise

import numpy as np
from scipy.sparse import csgraph, csr_array

from cutscope.engine.arrays import Array, Floats
from cutscope.engine.graph.graph import Graph
from cutscope.engine.problems.stable_set.families import WHEEL_A, WHEEL_B
from cutscope.engine.problems.stable_set.products import (
    SIX_LAYER_FACTORS,
    SIX_LAYERS,
    TWO_LAYERS,
    both_ways,
    product_arcs,
)
from cutscope.engine.problems.stable_set.separation.finder import LEAST_VIOLATION, Finder
from cutscope.engine.problems.stable_set.wheels import Walk, Wheel
from cutscope.engine.search.odd_cycles import arcs_leaving, lightest_odd_cycles
from cutscope.engine.solving.model import Cuts

#: No violated wheel has a spoke or a rim walk this heavy, so it can stand for any heavier one.
_FAR = 4.0
#: Added for every arc, so that among equal walks the one with fewest edges wins.
_HOP = 1e-10
#: Odd cycles hold only within a tolerance, which leaves cycles of the product slightly negative.
_SETTLED = 10 * LEAST_VIOLATION
_ENOUGH, _PER_HUB = 60, 4


def _shortest_paths(
    node_count: int, arcs: Array, weights: Floats, sources: Array, limit: float
) -> tuple[Floats, Array]:
    """Return the distances from some sources, up to a limit, and the predecessors."""
    near = weights < limit
    matrix = csr_array((weights[near].clip(0) + _HOP, arcs[near].T), shape=(node_count,) * 2)
    distances, before = csgraph.dijkstra(matrix, True, sources, True, limit=limit)
    return distances, before


def _path_to(node: int, before: Array) -> list[int]:
    path = [node]
    while (node := int(before[node])) >= 0:
        path.append(node)
    return path[::-1]


class ParityWalks:
    """``weights[u, v, r]`` is the least w of a walk from u to v whose length is r modulo 2."""

    def __init__(self, graph: Graph, x: Floats) -> None:
        n, arcs = graph.node_count, product_arcs(both_ways(graph), TWO_LAYERS)
        lengths = 1 - x[arcs // 2].sum(axis=1)
        distances, self._before = _shortest_paths(2 * n, arcs, lengths, 2 * np.arange(n), _FAR)
        self.weights = np.minimum(distances, _FAR).reshape(n, n, 2)

    def walk(self, start: int, end: int, parity: int) -> Walk:
        """Return the nodes of a lightest walk."""
        return tuple(copy // 2 for copy in _path_to(2 * end + parity, self._before[start]))


class _WheelFinder(Finder, ABC):
    def __init__(self, graph: Graph, should_stop: Callable[[], bool], types: str) -> None:
        super().__init__(graph, should_stop)
        self._parities = [int(kind == "a") for kind in types]

    def separate(self, x: Floats) -> Cuts:
        """Return violated wheels, each tagged with its `Wheel`."""
        walks, found = ParityWalks(self._graph, x), []
        for (hub,) in self._in_turn(np.arange(len(x))):
            for parity in self._parities:
                limit = (1 - x[hub] if parity else x[hub]) - 2 * LEAST_VIOLATION
                spokes = walks.weights[hub, :, parity]
                rims = self._rims(x, hub, spokes, walks, limit) if limit > 0 else iter(())
                for rim in islice(rims, _PER_HUB):
                    wheel = Wheel(tuple(walks.walk(hub, walk[0], parity) for walk in rim), rim)
                    family = WHEEL_A if parity else WHEEL_B
                    found.append(Cuts.listed(family, [(*wheel.inequality(), wheel)]))
            if len(found) >= _ENOUGH:
                break
        return Cuts.stacked(found)

    @abstractmethod
    def _rims(
        self, x: Floats, hub: int, spokes: Floats, walks: ParityWalks, limit: float
    ) -> Iterator[tuple[Walk, ...]]:
        """Yield the rims of wheels for which the sum that must reach τ is below a limit."""


class ChengCunningham(_WheelFinder):
    """Spoke ends form an odd cycle in the complete graph, found in O(n⁴).

    Its weights are w_ij = (d_hi + d_hj + x_i + x_j)/2 + f_ij − 1 ≥ 0.
    """

    def _rims(
        self, x: Floats, hub: int, spokes: Floats, walks: ParityWalks, limit: float
    ) -> Iterator[tuple[Walk, ...]]:
        halves = (spokes + x) / 2
        weights = halves[:, None] + halves + walks.weights[:, :, 1] - 1
        arcs = np.argwhere(weights < limit)
        if not len(arcs):
            return
        adjacency, light = arcs_leaving(len(x), arcs), weights[tuple(arcs.T)]
        cycles = lightest_odd_cycles(adjacency, light, limit, np.unique(arcs[:, 0]))
        for ends, _ in sorted(cycles, key=lambda cycle: light[cycle[1]].sum()):
            yield tuple(walks.walk(u, v, 1) for u, v in pairwise([*ends.tolist(), int(ends[0])]))


class DeVries(_WheelFinder):
    """A rim is a walk from (v, 0) to (v, 3) in a product of six layers, in O(n²m + n³ log n).

    Arcs can be negative and cycles cannot, so potentials make them fit for Dijkstra (Johnson 1977).
    """

    def _rims(
        self, x: Floats, hub: int, spokes: Floats, walks: ParityWalks, limit: float
    ) -> Iterator[tuple[Walk, ...]]:
        n, ends = len(x), both_ways(self._graph)
        arcs, ones = product_arcs(ends, SIX_LAYERS), np.ones(len(ends))
        terms = np.vstack((ones, spokes[ends].T, x[ends].T, x[hub] * ones))
        weights, (tails, heads) = (SIX_LAYER_FACTORS @ terms).ravel(), arcs.T
        potentials = np.zeros(6 * n)
        for _ in range(6 * n):
            earlier = potentials.copy()
            np.minimum.at(potentials, heads, earlier[tails] + weights)
            if (earlier - potentials).max() < _SETTLED:
                break
        reduced, sources = weights + potentials[tails] - potentials[heads], 6 * np.arange(n)
        shifts = potentials[sources + 3] - potentials[sources]
        reach = 2 * limit - min(shifts.min(), 0)
        distances, before = _shortest_paths(6 * n, arcs, reduced, sources, reach)
        totals = distances[np.arange(n), sources + 3] + shifts
        for start in np.argsort(totals)[: np.count_nonzero(totals < 2 * limit)].tolist():
            nodes, layers = np.divmod(_path_to(6 * start + 3, before[start]), 6)
            stops = np.flatnonzero(layers % 3 == 0).tolist()
            yield tuple(tuple(nodes[first : last + 1].tolist()) for first, last in pairwise(stops))
