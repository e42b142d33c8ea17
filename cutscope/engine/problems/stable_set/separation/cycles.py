"""Odd cycles: x(C) ≤ (|C| − 1)/2, which with w_ij = 1 − x_i − x_j reads w(C) ≥ 1.

They are shortest paths in the double cover (Gerards and Schrijver 1986; Perscheid 2020, 3.2). A
cycle through a node at 0 or 1 follows from the edge rows, so only fractional nodes are sources.
"""

import numpy as np

from cutscope.engine.arrays import Floats
from cutscope.engine.problems.stable_set.families import CYCLE
from cutscope.engine.problems.stable_set.separation.finder import (
    LEAST_VIOLATION,
    Finder,
    fractional_nodes,
    rank_cut,
)
from cutscope.engine.search.odd_cycles import lightest_odd_cycles
from cutscope.engine.solving.model import Cuts

_BATCH, _ENOUGH = 100, 300


class CycleFinder(Finder):
    """Finds a violated odd cycle whenever there is one."""

    def separate(self, x: Floats) -> Cuts:
        """Return violated cycles, each tagged with its nodes in order."""
        graph, limit = self._graph, 1 - 2 * LEAST_VIOLATION
        weights, found = 1 - x[graph.edges].sum(axis=1), []
        for sources in self._in_turn(fractional_nodes(x), _BATCH):
            cycles = lightest_odd_cycles(graph.adjacency, weights, limit, np.array(sources))
            found += [rank_cut(nodes.tolist(), len(nodes) // 2) for nodes, _ in cycles]
            if len(found) >= _ENOUGH:
                break
        return Cuts.listed(CYCLE, found)
