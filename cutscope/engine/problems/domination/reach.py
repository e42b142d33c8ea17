"""Who can serve whom: the neighbours, or all nodes within a radius. Directions are ignored."""

from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np

from cutscope.engine.arrays import Array, Floats
from cutscope.engine.errors import InputError
from cutscope.engine.graph.graph import Graph
from cutscope.engine.problems.p_median.region import Region
from cutscope.engine.problems.p_median.sites import MedianParameters
from cutscope.engine.solving.problem import Instance

MOST_PAIRS = 30_000_000
_BATCH = 128
#: A path whose length is the radius must not fall out by the rounding of its sum.
_SLACK = 1 + 1e-12


@lru_cache(2)
def length_matrix(graph: Graph) -> Any:
    """Return the symmetric matrix of the edges' lengths, which on a map are metres."""
    lengths = graph.edge_weights
    if graph.is_map:
        streets = Region(Instance(replace(graph, directed=False), MedianParameters()))
        if not streets.is_in_metres:  # such as travel times
            unweighted = replace(streets.graph, edge_weights=np.ones(graph.edge_count))
            streets = Region(Instance(unweighted, MedianParameters()))
        lengths = streets.arcs.weights[::2]
    return _both_ways(graph, lengths)


@lru_cache(2)
def neighbour_matrix(graph: Graph, radius: float) -> Any:
    """Return the matrix that is 1 where two different nodes are within reach of each other."""
    from scipy.sparse import csgraph, csr_array  # slow to import, and the window starts without

    if not radius:
        return _both_ways(graph, np.ones(graph.edge_count, np.int32))
    lengths, limit, size = length_matrix(graph), radius * _SLACK, graph.node_count
    order = csgraph.reverse_cuthill_mckee(lengths, symmetric_mode=True)
    rows, columns, pairs = [], [], 0
    for first in range(0, size, _BATCH):
        # Sources that lie together reach a small part of the graph, and only that is searched.
        sources = order[first : first + _BATCH]
        nearest = csgraph.dijkstra(lengths, indices=sources, limit=limit, min_only=True)
        ball = np.flatnonzero(nearest <= limit).astype(np.int32)
        places = np.searchsorted(ball, sources)
        is_near = csgraph.dijkstra(lengths[ball][:, ball], indices=places, limit=limit) <= limit
        is_near[np.arange(len(sources)), places] = False
        own, other = is_near.nonzero()
        pairs += len(own)
        if pairs > MOST_PAIRS:
            raise InputError(
                f"More than {MOST_PAIRS:,} ordered pairs of nodes are within {radius:g} of each "
                "other, which is the limit. Choose a smaller radius, or a part of the graph."
            )
        rows.append(sources[own])
        columns.append(ball[other])
    ends = np.concatenate(rows), np.concatenate(columns)
    return csr_array((np.ones(pairs, np.int32), ends), shape=(size, size))


def nearest_chosen(graph: Graph, chosen: Array) -> tuple[Floats, Array]:
    """Return how far each node is from the nearest chosen one, and which that is, or below 0."""
    from scipy.sparse.csgraph import dijkstra

    found = dijkstra(length_matrix(graph), indices=chosen, min_only=True, return_predecessors=True)
    return found[0], found[2]


def _both_ways(graph: Graph, values: Array) -> Any:
    from scipy.sparse import csr_array

    ends = graph.edges.ravel(), graph.edges[:, ::-1].ravel()
    return csr_array((np.repeat(values, 2), ends), shape=(graph.node_count,) * 2)
