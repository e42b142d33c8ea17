"""The inequalities (7.4) to (7.6) of Neto (2019), which tighten MIP2."""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from cutscope.engine.arrays import Array, Floats
from cutscope.engine.graph.graph import Graph
from cutscope.engine.problems.orientation.models import Levels
from cutscope.engine.problems.orientation.narrator import CLIQUE_IN, CLIQUE_OUT, THRESHOLD
from cutscope.engine.solving.model import Cuts

_LEAST_VIOLATION = 1e-5
#: For each direction.
_ENOUGH_CLIQUES = 150


class Separation:
    """Finds the cuts of one graph."""

    def __init__(self, graph: Graph, should_stop: Callable[[], bool]) -> None:
        self._graph, self._levels, self._should_stop = graph, Levels.of(graph), should_stop

    def thresholds(self, point: Floats) -> Cuts:
        """Return the most violated h + Σⱼ [node vⱼ has |k| ≤ j] ≤ δ, over j < δ.

        This is (7.4), whose print counts k = 0 twice. Only the j ≥ h can add 1 each.
        """
        levels, least = self._levels, int(self._levels.degrees.min())
        sizes, factors = np.abs(levels.imbalances), np.zeros(len(point))
        shares = np.zeros((len(levels.degrees), least + 1))
        np.add.at(shares, (levels.owners, np.minimum(sizes, least)), point[levels.columns])
        for size, node in enumerate(shares.cumsum(axis=1).argmax(axis=0)[:least]):
            own = levels.firsts[node] + np.arange(levels.degrees[node] + 1)
            factors[levels.columns[own]] += sizes[own] <= size
        factors[-1] = 1
        columns = np.flatnonzero(factors)
        return Cuts.of(THRESHOLD, [0, len(columns)], columns, factors[columns], [least])

    def cliques(self, point: Floats) -> Cuts:
        """Grow cliques K greedily, for Σ over K of (p − arcs in)⁺ ≤ p(p + 1)/2 and its mirror.

        These are (7.5) and (7.6). Any j nodes of a clique have j(j − 1)/2 arcs among them.
        """
        levels = self._levels
        arcs_in = (levels.degrees[levels.owners] - levels.imbalances) // 2
        sides = (CLIQUE_OUT, arcs_in), (CLIQUE_IN, arcs_in + levels.imbalances)
        return Cuts.stacked([Cuts.listed(kind, self._cliques(point, own)) for kind, own in sides])

    def _cliques(self, point: Floats, against: Array) -> list[tuple[Array, Array, float, object]]:
        levels, p, largest = self._levels, 0, 1
        found: list[tuple[Array, Array, float, object]] = []
        while (p := p + 1) <= largest:
            factors, limit = np.maximum(p - against, 0), p * (p + 1) / 2
            weights, covered = levels.totals(point, factors), set[int]()
            values = weights.tolist()
            for node in np.argsort(-weights, kind="stable").tolist():
                if len(found) >= _ENOUGH_CLIQUES or self._should_stop():
                    return found
                if node in covered or (covered and not values[node]):
                    continue
                covered.update(clique := self._grown(node, values))
                largest = max(largest, len(clique))
                if len(clique) >= p and weights[clique].sum() > limit + _LEAST_VIOLATION:
                    own = np.concatenate(
                        [levels.firsts[v] + np.arange(levels.degrees[v] + 1) for v in clique]
                    )
                    own = own[factors[own] > 0]
                    found.append((levels.columns[own], factors[own], limit, p))
        return found

    def _grown(self, node: int, values: list[float]) -> list[int]:
        clique, candidates = [node], self._neighbours[node]
        for other in sorted(candidates, key=values.__getitem__, reverse=True):
            if other in candidates:
                clique.append(other)
                candidates = candidates & self._neighbours[other]
        return sorted(clique)

    @cached_property
    def _neighbours(self) -> list[set[int]]:
        starts, neighbours, _ = self._graph.adjacency
        return [set(own.tolist()) for own in np.split(neighbours, starts[1:-1])]
