"""Finding the cycle, triangle and clique inequalities of the edge model that a point violates."""

import numpy as np
from scipy.sparse import csgraph, csr_array

from cutscope.engine.arrays import Array, Floats, Indices
from cutscope.engine.graph.chordal import Completion
from cutscope.engine.problems.max_k_cut.edge_model import most_cut_pairs
from cutscope.engine.problems.max_k_cut.narrator import CLIQUE, CYCLE, TRIANGLE
from cutscope.engine.solving.model import NO_CUTS, Cuts

_VIOLATION = 1e-4
#: Added to each edge's length, so that of equal paths the one with the fewest edges is taken.
_HOP = 1e-7
_MOST_CYCLES, _MOST_CLIQUES = 2000, 300


class Separation:
    """The cliques of a completion.

    Attributes
    ----------
    columns
        The column of each pair of nodes, or −1. An extra last node has none, and pads short lists.
    """

    def __init__(self, completion: Completion, pairs: Indices, edge_count: int, k: int) -> None:
        n, self._k, self._ends = len(completion.order), k, pairs[:edge_count]
        self._is_sparse = len(pairs) > 2 * edge_count
        self.columns = np.full((n + 1, n + 1), -1, np.int32)
        self.columns[pairs[:, 0], pairs[:, 1]] = np.arange(len(pairs))
        self.columns = np.maximum(self.columns, self.columns.T)
        later = np.full((n, max(map(len, completion.later))), n)
        triangles = []
        for node, others in enumerate(completion.later):
            later[node, : len(others)] = others
            second, third = later[node][np.array(np.triu_indices(len(others), 1))]
            sides = (node, second), (node, third), (second, third)
            triangles.append(np.array([self.columns[side] for side in sides]))
        self._triangles = np.hstack(triangles)
        # A clique is grown from its first node and any other, among the first's later neighbours.
        firsts, places = np.nonzero((later < n) & ((later < n).sum(axis=1) >= k)[:, None])
        self._seeds = np.column_stack((firsts, later[firsts, places]))
        self._candidates = later[firsts]

    @property
    def work(self) -> int:
        """An estimate of the nanoseconds that both kinds of separation take."""
        return 10 * self._triangles.size + 30 * self._k * self._candidates.size + 1_000_000

    def cycles(self, point: Floats) -> Cuts:
        """Return cycles with one pair more cut than all the others together.

        Triangles imply the rest, but through many chords and many rounds. So where most pairs are
        chords, the cycles of the graph itself come first.
        """
        if self._is_sparse and (cuts := self._graph_cycles(point)).size:
            return cuts
        return self._chordal_triangles(point)

    def _graph_cycles(self, point: Floats) -> Cuts:
        (firsts, seconds), n = self._ends.T, len(self.columns) - 1
        values, found = point[: len(firsts)].clip(0), []
        lengths = csr_array((values + _HOP, (firsts, seconds)), shape=(n, n))
        distances, before = csgraph.dijkstra(lengths, False, limit=1, return_predecessors=True)
        for edge in _greatest(values - distances[firsts, seconds], _MOST_CYCLES):
            (root, node), cycle = self._ends[edge], [edge]
            while node != root:
                cycle.append(self.columns[node, before[root, node]])
                node = before[root, node]
            found.append(Cuts.of(CYCLE, [0, len(cycle)], cycle, [1] + [-1] * (len(cycle) - 1), [0]))
        return Cuts.stacked(found)

    def _chordal_triangles(self, point: Floats) -> Cuts:
        values = point[self._triangles]
        chosen = _greatest(2 * values.max(axis=0) - values.sum(axis=0), _MOST_CYCLES)
        signs = np.where(values[:, chosen].argmax(axis=0)[:, None] == np.arange(3), 1, -1)
        starts, columns = 3 * np.arange(len(chosen) + 1), self._triangles[:, chosen].T.ravel()
        return Cuts.of(TRIANGLE, starts, columns, signs.ravel(), np.zeros(len(chosen)))

    def cliques(self, point: Floats) -> Cuts:
        """Grow cliques greedily by the node that is most apart from them, to 2k + 1 nodes or so.

        At a whole point that keeps the triangles, this finds k + 1 nodes apart if there are any.
        """
        members, candidates, k = self._seeds, self._candidates, self._k
        if not len(members):
            return NO_CUTS
        values, rows = np.append(point, -np.inf), np.arange(len(members))
        totals = values[self.columns[members[:, 0], members[:, 1]]]
        links, found = values[self.columns[members[:, :1], candidates]], []
        for size in range(3, min(2 * k + 2, candidates.shape[1] + 1) + 1):
            links += values[self.columns[members[:, -1:], candidates]]
            places = links.argmax(axis=1)
            totals = totals + links[rows, places]
            members = np.column_stack((members, candidates[rows, places]))
            if size > k and size % k:  # the others are sums of smaller ones
                limit = most_cut_pairs(size, k)
                found.append(self._rows(members[_greatest(totals - limit, _MOST_CLIQUES)], limit))
        return Cuts.stacked(found)

    def _rows(self, members: Array, limit: int) -> Cuts:
        members = np.unique(np.sort(members, axis=1), axis=0)
        first, second = np.triu_indices(members.shape[1], 1)
        columns = self.columns[members[:, first], members[:, second]].ravel()
        starts, limits = len(first) * np.arange(len(members) + 1), np.full(len(members), limit)
        return Cuts.of(CLIQUE, starts, columns, np.ones(len(columns)), limits)


def _greatest(violations: Floats, most: int) -> Array:
    chosen = np.flatnonzero(violations > _VIOLATION)
    return chosen[np.argsort(-violations[chosen], kind="stable")[:most]]
