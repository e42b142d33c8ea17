"""Who can serve whom: the neighbours, or all nodes within a radius. Directions are ignored."""

from collections.abc import Callable
from functools import lru_cache
from typing import Any

import numpy as np

from cutscope.engine.arrays import Array, Floats
from cutscope.engine.errors import InputError
from cutscope.engine.graph.graph import Graph
from cutscope.engine.graph.lengths import street_lengths

MOST_PAIRS = 30_000_000
_MOST_SOURCES, _PAIRS_PER_BATCH = 128, 200_000
#: A path whose length is the radius must not fall out by the rounding of its sum.
SLACK = 1 + 1e-12


@lru_cache(2)
def length_matrix(graph: Graph) -> Any:
    """Return the symmetric matrix of the edges' lengths, which on a map are metres."""
    return _both_ways(graph, street_lengths(graph))


def neighbour_matrix(
    graph: Graph, radius: float, should_stop: Callable[[], bool] = lambda: False
) -> Any:
    """Return the matrix that is 1 where different nodes are within reach, or None if stopped."""
    found = _found_for(graph, radius)
    if not found and not radius:
        found.append(_both_ways(graph, np.ones(graph.edge_count, np.int32)))
    elif not found and (matrix := _within(graph, radius, should_stop)) is not None:
        found.append(matrix)
    return found[0] if found else None


@lru_cache(2)
def _found_for(graph: Graph, radius: float) -> list[Any]:
    """Return the place in which a matrix is kept once it is complete."""
    return []


def _within(graph: Graph, radius: float, should_stop: Callable[[], bool]) -> Any:
    from scipy.sparse import csgraph, csr_array  # slow to import, and the window starts without

    lengths, limit, size = length_matrix(graph), radius * SLACK, graph.node_count
    order = csgraph.reverse_cuthill_mckee(lengths, symmetric_mode=True)
    counts, columns, pairs, first, batch = [np.zeros(1, int)], [], 0, 0, 1
    while first < size:
        if should_stop():
            return None
        # Sources that lie together reach a small part of the graph, and only that is searched.
        sources, first = order[first : first + batch], first + batch
        nearest = csgraph.dijkstra(lengths, indices=sources, limit=limit, min_only=True)
        ball = np.flatnonzero(nearest <= limit).astype(np.int32)
        places = np.searchsorted(ball, sources)
        is_near = csgraph.dijkstra(lengths[ball][:, ball], indices=places, limit=limit) <= limit
        is_near[np.arange(len(sources)), places] = False
        counts.append(is_near.sum(axis=1))
        columns.append(np.broadcast_to(ball, is_near.shape)[is_near])
        pairs += len(columns[-1])
        if pairs > MOST_PAIRS:
            raise InputError(
                f"More than {MOST_PAIRS:,} ordered pairs of nodes are within {radius:g} of each "
                "other, which is the limit. Choose a smaller radius, or a part of the graph."
            )
        batch = min(_MOST_SOURCES, 1 + _PAIRS_PER_BATCH // int(1 + counts[-1].max()))
    starts = np.concatenate(counts).cumsum(dtype=np.int32)
    entries = np.ones(pairs, np.int32), np.concatenate(columns), starts
    return csr_array(entries, shape=(size, size))[np.argsort(order)]


def nearest_chosen(graph: Graph, chosen: Array) -> tuple[Floats, Array]:
    """Return how far each node is from the nearest chosen one, and which that is, or below 0."""
    from scipy.sparse.csgraph import dijkstra

    found = dijkstra(length_matrix(graph), indices=chosen, min_only=True, return_predecessors=True)
    return found[0], found[2]


def _both_ways(graph: Graph, values: Array) -> Any:
    from scipy.sparse import csr_array

    ends = graph.edges.ravel(), graph.edges[:, ::-1].ravel()
    return csr_array((np.repeat(values, 2), ends), shape=(graph.node_count,) * 2)
