"""What the rules leave to decide: the graph less its locked districts, with teams merged."""

from functools import cached_property

import numpy as np
from scipy.sparse import csgraph, csr_array

from cutscope.engine.arrays import Array, Floats, Indices, Integers
from cutscope.engine.graph.districts import PLAN, numbers_in
from cutscope.engine.graph.graph import adjacency_of, connected_components, distinct_edges
from cutscope.engine.problems.partition.goal import loads_of
from cutscope.engine.problems.partition.kernels.board import Network
from cutscope.engine.problems.partition.numbering import renumbered
from cutscope.engine.problems.partition.ruled.teams import Teams


class Territory:
    """The free nodes, each connected piece of a team made one. Its k districts count from 0.

    Attributes
    ----------
    network
        It keeps parallel edges, so that cuts are counted as in the graph.
    simple
        The same without them.
    team
        The district that a node is pinned to, or from k on its group if that is in several
        pieces, or -1.
    origin
        For each node, one of the graph that it stands for.
    lengths
        The length of each edge of ``simple``: metres on a map, and 1 otherwise.
    stations
        The node of each district's station, by district.
    """

    def __init__(self, teams: Teams, weights: Integers) -> None:
        graph, free = teams.graph, teams.free
        self.teams, self.k, self.graph_weights = teams, len(teams.numbers), weights
        _, first, merged = np.unique(teams.pieces()[free], return_index=True, return_inverse=True)
        self.origin, n = np.flatnonzero(free)[first], len(first)
        self._node_of = np.full(graph.node_count, -1, np.int32)
        self._node_of[free] = merged
        loads = np.zeros(n, np.int64)
        np.add.at(loads, merged, weights[free])
        ends = self._node_of[graph.edges]
        kept = np.flatnonzero((ends.min(axis=1) >= 0) & (ends[:, 0] != ends[:, 1]))
        distinct = kept[distinct_edges(ends[kept])]
        self.network, self.simple = _network(ends[kept], loads), _network(ends[distinct], loads)
        self.component = connected_components(n, self.simple.ends)[1]
        self.lengths = np.ones(len(distinct))
        if graph.is_map and graph.positions is not None:
            steps = np.diff(graph.positions[graph.edges[distinct]], axis=1)[:, 0]
            self.lengths += np.nan_to_num(np.hypot(*steps.T))

        own = teams.team[self.origin]
        self.team = np.where(own <= teams.k, self._indices(own), -1).astype(np.int32)
        is_loose = (own > teams.k) & (np.bincount(own)[own] > 1)
        self.team[is_loose] = self.k + np.unique(own[is_loose], return_inverse=True)[1]
        self.pin = np.where(self.team < self.k, self.team, -1)
        sites = np.flatnonzero(free & (teams.rules.station > 0))
        districts = self._indices(teams.rules.station[sites])
        self.stations = dict(zip(districts.tolist(), self._node_of[sites].tolist(), strict=True))

    def _indices(self, numbers: Array) -> Array:
        """Turn the numbers of districts into their indices here, and any others into -1."""
        known = self.teams.numbers
        return np.where(np.isin(numbers, known), np.searchsorted(known, numbers), -1)

    def expand(self, district: Indices) -> Indices:
        """Return the numbers that a plan gives the nodes of the graph."""
        return self.on_graph(self.teams.numbers[district], self.teams.rules.lock)

    def restrict(self, numbers: Indices) -> Indices:
        """Undo `expand`."""
        return self._indices(numbers[self.origin]).astype(np.int32)

    def on_graph(self, values: Array, otherwise: Indices) -> Indices:
        """Pass a value per node on to the graph, whose locked nodes keep theirs ``otherwise``."""
        return np.where(self.teams.free, values[self._node_of], otherwise).astype(np.int32)

    def aligned(self, district: Indices, earlier: Array | None = None) -> Indices:
        """Renumber k districts after the pins that they hold, and then after an earlier plan."""
        before = np.zeros_like(district) if earlier is None else earlier + 1
        return renumbered(district + 1, before, self.pin + 1, self.k) - np.int32(1)

    @cached_property
    def moves(self) -> Indices:
        """By node and district, how many nodes of the graph would leave the given plan."""
        before = numbers_in(self.teams.graph, PLAN)
        counts = self.teams.free & (before > 0)
        nodes, district = self._node_of[counts], self._indices(before[counts])
        assigned = np.bincount(nodes, minlength=len(self.team)).astype(np.int32)
        moves = np.repeat(assigned[:, None], self.k, axis=1)
        np.subtract.at(moves, (nodes[district >= 0], district[district >= 0]), 1)
        return moves

    def moved(self, district: Indices) -> int:
        """Count the free nodes of the graph that leave the given plan."""
        return int(self.moves[np.arange(len(district)), district].sum())

    def teams_merged(self) -> tuple[Network, Indices]:
        """Return a relaxation in which each whole team is one node, and its components."""
        n = len(self.team)
        key = np.where(self.team >= 0, n + self.team, np.arange(n))
        _, first, merged = np.unique(key, return_index=True, return_inverse=True)
        ends = merged.astype(np.int32)[self.simple.ends]
        weights = loads_of(self.simple, merged.astype(np.int32), len(first))
        return _network(ends[distinct_edges(ends)], weights), self.component[first]

    def pieces(self, label: Array) -> Indices:
        """Return the connected piece of a labelling that each node lies in."""
        ends = self.simple.ends
        return connected_components(len(label), ends[label[ends[:, 0]] == label[ends[:, 1]]])[1]

    def paths(self, arc_costs: Array, sources: Array) -> tuple[Floats, Indices, Indices]:
        """Return for each node the cost from the nearest source, the node before, and the source.

        The costs are in the order of ``simple.neighbours``.
        """
        n, simple = len(self.team), self.simple
        arcs = csr_array((arc_costs.astype(float), simple.neighbours, simple.starts), shape=(n, n))
        found = csgraph.dijkstra(arcs, indices=sources, min_only=True, return_predecessors=True)
        return found[0], found[1], found[2]

    def distances(self, sources: Array) -> Floats:
        """Return the length of the way from the nearest source to each node."""
        return self.paths(self.lengths[self.simple.edge_ids], sources)[0]


def _network(ends: Indices, weights: Integers) -> Network:
    arrays = (*adjacency_of(len(weights), ends), ends)
    for array in arrays:
        array.flags.writeable = False  # like a graph's, or every kernel would be compiled again
    return Network(*arrays, weights)
