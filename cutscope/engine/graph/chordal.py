"""A chordal graph that contains a given one, by eliminating nodes of least degree."""

import heapq
from typing import NamedTuple

from cutscope.engine.arrays import Array

#: A completion with more triangles is of no use to any method.
MOST_TRIANGLES = 500_000


class Completion(NamedTuple):
    """The nodes in their order of elimination, and for each node its later neighbours in order.

    A node and its later neighbours are a clique, and every clique lies within one of those.
    """

    order: list[int]
    later: list[list[int]]


def complete(node_count: int, ends: Array) -> Completion | None:
    """Return a completion, unless it would have too many triangles."""
    around: list[set[int]] = [set() for _ in range(node_count)]
    for first, second in ends.tolist():
        around[first].add(second)
        around[second].add(first)
    queue = sorted((len(others), node) for node, others in enumerate(around))
    places: dict[int, int] = {}
    triangles = 0
    while queue:
        degree, node = heapq.heappop(queue)
        if node in places or degree != len(around[node]):
            continue
        places[node] = len(places)
        triangles += degree * (degree - 1) // 2
        if triangles > MOST_TRIANGLES:
            return None
        for other in around[node]:
            around[other] |= around[node]
            around[other] -= {node, other}
            heapq.heappush(queue, (len(around[other]), other))
    return Completion(list(places), [sorted(others, key=places.__getitem__) for others in around])
