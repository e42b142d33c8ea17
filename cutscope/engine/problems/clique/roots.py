"""The exact search for a heaviest clique, one root at a time.

With the nodes in core order, a clique consists of its last node, the root, and earlier neighbours
of that. In a sparse graph those are few (Eppstein, Löffler and Strash 2010).
"""

import numpy as np

from cutscope.engine.arrays import Integers
from cutscope.engine.problems.clique import orders
from cutscope.engine.problems.clique.kernels import branching
from cutscope.engine.problems.clique.kernels.branching import DEPTH, FOUND, NODES, RECORD
from cutscope.engine.problems.clique.kernels.neighbourhoods import load_next
from cutscope.engine.problems.clique.weighted_graph import WeightedGraph

#: Work is counted in steps of a few nanoseconds, so that a run does not depend on the clock.
BATCH = 4_000_000
_CALL_WORK = 2000
BY_COLOURING = "a branch-and-bound search with colouring bounds has ruled out everything better"


class RootSearch:
    """A search that can be resumed, on a graph with nodes, all of positive weight.

    It keeps to ``order`` if given one, and else sorts the candidates of each root afresh.

    Attributes
    ----------
    clique, value
        The best clique that this search has found, and its weight.
    patience
        The work after which a root is put off until the others are done; 0 for no limit.
    """

    def __init__(
        self, graph: WeightedGraph, patience: int = 0, order: Integers | None = None
    ) -> None:
        self._is_sorting = order is None
        self._order = orders.cores(graph)[0] if order is None else order
        self._graph = graph = graph.induced(self._order)
        self._middles, in_turn = orders.middles(graph), np.arange(graph.size)
        colours = orders.colouring(graph, in_turn)
        self._limits = graph.weights + orders.colour_bounds(
            graph, colours, graph.starts[:-1], self._middles
        )
        most = int((self._middles - graph.starts[:-1]).max()) + 2
        words = (most + 63) // 64
        self._raw, self._joined = np.zeros((2, most, words), np.int64)
        self._sets = np.zeros((branching.LAYERS, most, words), np.int64)
        self._table = np.zeros((1 + branching.ROWS, most), np.int64)
        self._places, self._state = np.full(graph.size, -1), np.zeros(4, np.int64)
        self._root = self._size = self._spent = 0
        self.patience, self.value, self.clique = patience, 0, in_turn[:0]
        self._keep(orders.greedy_clique(graph, in_turn))
        self._keep(orders.greedy_clique(graph, np.argsort(-graph.weights, kind="stable")))

    @property
    def nodes(self) -> int:
        """The size of the search tree so far."""
        return int(self._state[NODES])

    @property
    def bound(self) -> int:
        """What no clique exceeds."""
        return int(max(self._state[RECORD], self._limits.max()))

    @property
    def open_roots(self) -> Integers:
        """The roots that might still beat the best value."""
        return self._order.compress(self._limits > self._state[RECORD])

    def open_nodes(self) -> Integers:
        """Return the nodes that a better clique might hold: open roots and their candidates."""
        is_open = self._limits > self._state[RECORD]
        tails, heads = self._graph.tails, self._graph.neighbours
        is_open[heads[is_open[tails] & (heads < tails)]] = True
        return self._order.compress(is_open)

    def position(self) -> tuple[Integers, Integers]:
        """Return the clique at hand, which begins with its root, and its candidates."""
        if not self._size:
            return self.clique[:0], self.clique[:0]
        depth, members = self._state[DEPTH], self._table[0]
        path = members[self._table[1 + branching.PATH, :depth]]
        row = self._sets[branching.CANDIDATES, depth].astype("<i8").view(np.uint8)
        candidates = members[np.flatnonzero(np.unpackbits(row, bitorder="little")[: self._size])]
        return self._order[np.append(self._root, path)], self._order[candidates]

    def demand(self, value: int) -> None:
        """Look only for cliques heavier than this from now on."""
        self._state[RECORD] = max(self._state[RECORD], value)

    def advance(self) -> int:
        """Search on for a while, and return the work done."""
        graph, state, table, work = self._graph, self._state, self._table[1:], BATCH
        while work > 0 and self._root < graph.size:
            if is_new := not self._size:
                work = self._load(work)
                if not self._size:
                    continue
            allowed = min(work, self.patience or work)
            spent = allowed - branching.branch(
                self._joined, self._sets, table, state, self._size, is_new, allowed
            )
            work, self._spent = work - spent - _CALL_WORK, self._spent + spent
            if state[FOUND]:
                found = self._table[0, table[branching.BEST, : state[FOUND]]]
                self._keep(np.append(found, self._root))
                state[FOUND] = 0
            if state[DEPTH] < 0:
                self._limits[self._root] = 0
            if state[DEPTH] < 0 or 0 < self.patience <= self._spent:
                self._root, self._size = self._root + 1, 0
        if self.patience and self._root == graph.size:
            self._root = self.patience = 0
        return BATCH - work

    def _load(self, work: int) -> int:
        starts, neighbours, weights = self._graph
        arrays = self._limits, self._places, self._raw, self._joined, self._table, self._is_sorting
        self._root, self._size, work = load_next(
            starts,
            self._middles,
            neighbours,
            weights,
            *arrays,
            self._root,
            self._state[RECORD],
            work,
        )
        if self._size:
            self._table[1 + branching.VALUE, 0], self._spent = weights[self._root], 0
        return work

    def _keep(self, clique: Integers) -> None:
        if (value := int(self._graph.weights[clique].sum())) > self.value:
            self.clique, self.value = self._order[clique], value
            self.demand(value)


def compile_roots() -> None:
    """Call every kernel once, on a cycle of five nodes."""
    ring = np.column_stack((np.arange(5), np.roll(np.arange(5), 1)))
    graph = WeightedGraph.from_edges(ring, np.ones(5))
    RootSearch(graph, order=orders.cores(graph)[0]).advance()  # sorting would leave no candidate
