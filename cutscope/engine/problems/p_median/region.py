"""An instance as arrays: who needs serving, from where, and how far that is."""

import math
from functools import cached_property, lru_cache
from typing import Any, NamedTuple

import numpy as np

from cutscope.engine.arrays import Array, Floats, Indices, Integers
from cutscope.engine.graph.arcs import Arcs, arcs_of
from cutscope.engine.graph.graph import Graph
from cutscope.engine.graph.lengths import street_lengths
from cutscope.engine.problems.p_median.sites import (
    ONE_ARC,
    MedianParameters,
    named_nodes,
    opening_costs,
)
from cutscope.engine.solving.problem import Instance, Solution

MedianInstance = Instance[MedianParameters]


class Service(NamedTuple):
    """Each node's centre, how far that is, and the next node on the way.

    A node that is not served has a negative centre. It has, like a centre, a negative next node.
    """

    centres: Indices
    distances: Floats
    next_nodes: Indices


class Region:
    """The demands, the sites and the arcs. A node travels along the arcs to its centre."""

    def __init__(self, instance: MedianInstance) -> None:
        self.instance = instance
        self.graph = graph = instance.graph
        given, self.size = instance.parameters, graph.node_count
        self.p, self.is_one_arc = given.p, given.model == ONE_ARC
        self.demands = graph.node_weights if given.weighted else np.ones(self.size)
        self.is_fixed = named_nodes(graph, given.fixed, "fixed")
        listed = named_nodes(graph, given.candidates, "candidates")
        self.is_site = listed | self.is_fixed | (not listed.any())
        self.opening = opening_costs(graph, given.opening_costs, self.is_site)
        self.arcs, self.is_in_metres = _measured_arcs(graph)

    def matrix(self, *, reverse: bool = False, among: Array | slice = slice(None)) -> Any:
        """Return some arcs as a sparse matrix, in which a stored 0 is an arc of no length."""
        from scipy.sparse import csr_array  # slow to import, and the window starts without

        ends = self.arcs.tails[among], self.arcs.heads[among]
        entries = self.arcs.weights[among], ends[::-1] if reverse else ends
        return csr_array(entries, shape=(self.size, self.size))

    @cached_property
    def inward(self) -> Any:
        """The arcs turned round, for searches that start at the centres."""
        return self.matrix(reverse=True)

    def serve(self, centres: Array, within: Array | None = None) -> Service:
        """Send each node to its nearest centre; with ``within``, on arcs inside those classes."""
        tails, heads = self.arcs.tails, self.arcs.heads
        is_usable = np.ones(len(tails), bool) if within is None else within[tails] == within[heads]
        if not self.is_one_arc:
            inward = self.inward if within is None else self.matrix(reverse=True, among=is_usable)
            return nearest(inward, centres)
        is_centre = np.zeros(self.size, bool)
        is_centre[centres] = True
        usable = np.flatnonzero(is_usable & is_centre[heads] & ~is_centre[tails])
        usable = usable[np.argsort(self.arcs.weights[usable], kind="stable")]
        served, first = np.unique(tails[usable], return_index=True)
        next_nodes, distances = np.full(self.size, -1, np.int32), np.where(is_centre, 0, np.inf)
        next_nodes[served] = heads[usable[first]]
        distances[served] = self.arcs.weights[usable[first]]
        own = np.arange(self.size, dtype=np.int32)
        return Service(np.where(is_centre, own, next_nodes), distances, next_nodes)

    def cost(self, centres: Array, service: Service) -> float:
        """Return the value of a plan that serves every node."""
        return math.fsum(np.append(self.demands * service.distances, self.opening[centres]))

    def solution(self, service: Service) -> Solution:
        """Name each node's centre by its id."""
        return Solution(self._ids[service.centres])

    def numbers_of(self, solution: Solution) -> Indices:
        """Return each node's centre by number, or -1 for a name that is no id."""
        return np.array([self._numbers.get(name, -1) for name in solution.nodes.tolist()], np.int32)

    def arcs_between(self, tails: Array, heads: Array) -> Integers:
        """Return the arcs that have these ends. They must exist."""
        keys, order = self._arc_keys
        found: Integers = order[np.searchsorted(keys, tails.astype(np.int64) * self.size + heads)]
        return found

    @cached_property
    def traps(self) -> Indices:
        """Number the sets of nodes that no trip leaves, each of which needs a centre; -1 elsewhere.

        For paths they are the strong components without a way out, and every node reaches one.
        """
        from scipy.sparse import csgraph

        tails, heads, part = self.arcs.tails, self.arcs.heads, np.arange(self.size)
        if not self.is_one_arc:
            part = csgraph.connected_components(self.inward, connection="strong")[1]
        is_trap = np.ones(part.max() + 1, bool)
        is_trap[part[tails[part[tails] != part[heads]]]] = False
        return np.where(is_trap, np.cumsum(is_trap) - 1, -1).astype(np.int32)[part]

    @cached_property
    def reaches(self) -> Floats:
        """For each node, a length that its trip cannot exceed in size."""
        lengths = np.zeros(self.size)
        np.maximum.at(lengths, self.arcs.tails, np.abs(self.arcs.weights))
        if self.is_one_arc:
            return lengths
        # A path leaves each node once at most, and is no longer than a detour through any node.
        there, back = (nearest(way, [0]).distances for way in (self.inward, self.matrix()))
        return np.asarray(np.minimum(there + back.max(), lengths.sum()))

    @cached_property
    def ceiling(self) -> float:
        """No plan's value exceeds this in size."""
        return float(self.demands @ self.reaches + np.sort(np.abs(self.opening))[-self.p :].sum())

    @cached_property
    def low_estimate(self) -> float:
        """The order of the best value, from below: all but p nodes take their cheapest step."""
        sizes, steps = np.abs(self.arcs.weights), np.full(self.size, np.inf)
        np.minimum.at(steps, self.arcs.tails[sizes > 0], sizes[sizes > 0])
        trips = np.sort(self.demands * np.where(steps < np.inf, steps, 0))
        terms = np.append(trips, np.abs(self.opening))
        least = terms[terms > 0].min(initial=self.ceiling)
        return float(max(trips[: self.size - self.p].sum(), least))

    @cached_property
    def _ids(self) -> Array:
        return np.array(self.graph.ids, dtype=object)

    @cached_property
    def _numbers(self) -> dict[str, int]:
        return {name: node for node, name in enumerate(self.graph.ids)}

    @cached_property
    def _arc_keys(self) -> tuple[Integers, Integers]:
        keys = self.arcs.tails.astype(np.int64) * self.size + self.arcs.heads
        order = np.argsort(keys)
        return keys[order], order


@lru_cache(2)
def region_of(instance: MedianInstance) -> Region:
    """Return an instance's region, which is worked out once."""
    return Region(instance)


def nearest(matrix: Any, sources: Any) -> Service:
    """Find for each node the source from which a matrix's arcs reach it soonest."""
    from scipy.sparse.csgraph import dijkstra

    found = dijkstra(matrix, indices=sources, min_only=True, return_predecessors=True)
    return Service(found[2], found[0], found[1])


def _measured_arcs(graph: Graph) -> tuple[Arcs, bool]:
    """Return the arcs, and whether they are in metres. A map without weights is measured."""
    arcs = arcs_of(graph)
    if not graph.is_map or graph.positions is None or not graph.edge_count:
        return arcs, False
    lengths = street_lengths(graph)
    if (arcs.weights == 1).all():
        return arcs._replace(weights=lengths[arcs.edges]), True
    return arcs, lengths is graph.edge_weights
