"""A component of the core, with its best separator and its bound."""

import math
from collections.abc import Callable

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import breadth_first_order, maximum_flow

from cutscope.engine.arrays import Bools, Floats
from cutscope.engine.problems.clique.weighted_graph import WeightedGraph
from cutscope.engine.problems.k_separator.problem import remainder

#: scipy's flows are 32-bit integers.
_MOST_FLOW = 2**29


class Piece:
    """The score of one component. It is also a `Scoreboard`.

    Attributes
    ----------
    shares
        How far the latest relaxation deletes each node, once there is one.
    is_priced
        Whether a search of all components has given a bound.
    report
        Tells the run, for a proof that cannot yield.
    """

    step = 1

    def __init__(self, graph: WeightedGraph, k: int, is_deleted: Bools, margin: int = 0) -> None:
        self.graph, self.edges, self.k, self.margin = graph, graph.edges, k, margin
        self.is_deleted, self.value = is_deleted, int(graph.weights[is_deleted].sum())
        self.bound, self.reason = 0, "no weight is left to save"
        self.shares: Floats | None = None
        self.is_priced = False
        self.report: Callable[[], None] = lambda: None

    @property
    def unit(self) -> float:
        """The mean weight of the best separator's nodes."""
        return self.value / max(int(self.is_deleted.sum()), 1)

    def offer(self, is_deleted: Bools) -> None:
        """Keep a separator unless it is heavier than the best."""
        if (value := int(self.graph.weights[is_deleted].sum())) <= self.value:
            self.is_deleted, self.value = is_deleted.copy(), value

    def merge(self, is_deleted: Bools) -> None:
        """Keep the best choice among the components that another separator and the best leave.

        Components that meet or touch exclude each other. These conflicts form a bipartite graph,
        whose heaviest stable set is a minimum cut.
        """
        n, weights = self.graph.size, self.graph.weights
        ours, theirs = (
            remainder(self.edges, self.is_deleted)[0],
            remainder(self.edges, is_deleted)[0] + n,
        )
        tails = np.append(self.graph.tails, np.arange(n)).astype(np.int64)
        heads = np.append(self.graph.neighbours, np.arange(n)).astype(np.int64)
        clashes = ~self.is_deleted[tails] & ~is_deleted[heads]
        keys = np.unique(ours[tails[clashes]].astype(np.int64) << 32 | theirs[heads[clashes]])
        scaled = np.ceil(weights * min(1, _MOST_FLOW / max(int(weights.sum()), 1)))
        source, sink = 2 * n, 2 * n + 1
        amounts = (
            scaled * ~self.is_deleted,
            scaled * ~is_deleted,
            np.full(len(keys), 2 * _MOST_FLOW),
        )
        ends = (
            np.concatenate((np.full(n, source), theirs, keys >> 32), dtype=np.int32),
            np.concatenate((ours, np.full(n, sink), keys & 0xFFFFFFFF), dtype=np.int32),
        )
        network = csr_array((np.concatenate(amounts).astype(np.int32), ends), (sink + 1, sink + 1))
        residual = (network - maximum_flow(network, source, sink).flow) > 0
        is_reached = np.zeros(sink + 1, bool)
        is_reached[breadth_first_order(residual, source, return_predecessors=False)] = True
        self.offer((self.is_deleted | ~is_reached[ours]) & (is_deleted | is_reached[theirs]))
        self.offer(is_deleted)  # the cut saw rounded weights

    def cutoff(self) -> float:
        """Return the greatest weight that is still worth finding."""
        return self.value - self.margin - 1

    def prove(self, cost: float, reason: str) -> None:
        """Take note that no separator that is worth finding is lighter."""
        if (cost := min(cost, self.cutoff() + 1)) > self.bound:
            self.bound, self.reason = math.ceil(cost), reason

    def is_settled(self) -> bool:
        """Say whether the bound meets the best separator."""
        return self.bound >= self.value - self.margin
