"""Cheap odd cycles, by shortest paths in the doubled graph (Barahona and Mahjoub 1986).

An edge is passed plainly, at ``costs[edge, 0]``, or as a *flip*, at ``costs[edge, 1]``. A cycle is
odd if it has an odd number of flips. Node v has the copies 2v and 2v + 1, and flips change copy.
"""

from typing import NamedTuple

import numpy as np

from cutscope.engine.arrays import Array, Floats, Indices
from cutscope.engine.jit import kernel, subroutine

#: Added for every edge, so that among free paths the one with fewest edges wins.
_HOP = 1e-10
#: A search takes the first walk that is cheap enough, the cheapest, or the cheapest along arcs.
FIRST, CHEAPEST, DIRECTED = range(3)


class Cycles(NamedTuple):
    """Cycle c owns the slots ``starts[c]:starts[c + 1]``. Each leaves a node along an edge."""

    starts: Indices
    nodes: Indices
    edges: Indices
    flips: Array


@subroutine
def _push(keys: Floats, items: Indices, place: int, key: float, item: int) -> None:
    while place and keys[(place - 1) >> 1] > key:
        keys[place], items[place] = keys[(place - 1) >> 1], items[(place - 1) >> 1]
        place = (place - 1) >> 1
    keys[place], items[place] = key, item


@subroutine
def _drop_least(keys: Floats, items: Indices, size: int) -> None:
    """Remove the top of a heap, which leaves ``size`` entries."""
    place = 0
    while 2 * place + 1 < size:
        child = 2 * place + 1
        child += child + 1 < size and keys[child + 1] < keys[child]
        if keys[child] >= keys[size]:
            break
        keys[place], items[place], place = keys[child], items[child], child
    keys[place], items[place] = keys[size], items[size]


@subroutine
def _write(out: Cycles, count: int, copy: int, before: Indices, via: Indices, work: Indices) -> int:
    """Write a simple odd cycle of the walk to one copy of a node and back from the other.

    Even loops are erased as they close, and the first odd one is the cycle. Return the new count.
    """
    walk, along, stack, taken, place = work[0], work[1], work[2], work[3], work[4]
    length, here = 0, copy
    while before[here] >= 0:
        length, here = length + 1, before[here]
    walk[0], here = here, copy
    for step in range(length, 0, -1):
        walk[step], along[step - 1], here = here, via[here], before[here]
    here = copy ^ 1
    while before[here] >= 0:  # mirrored, so that it goes on from where the first path ends
        along[length], here = via[here], before[here]
        length += 1
        walk[length] = here ^ 1
    size = first = 0
    for step in range(length + 1):
        first = place[walk[step] >> 1]
        if 0 <= first < size and stack[first] >> 1 == walk[step] >> 1:
            if stack[first] != walk[step]:
                stack[size] = walk[step]
                break
            size = first
        stack[size], taken[size], place[walk[step] >> 1] = walk[step], along[step], size
        size += 1
    slot = out.starts[count]
    if slot + size - first > len(out.edges):
        return count
    for step in range(first, size):
        out.nodes[slot], out.edges[slot] = stack[step] >> 1, taken[step]
        out.flips[slot] = (stack[step] ^ stack[step + 1]) & 1
        slot += 1
    out.starts[count + 1] = slot
    return count + 1


@kernel
def find_cycles(
    starts: Indices,
    neighbours: Indices,
    edge_ids: Indices,
    costs: Floats,
    limit: float,
    sources: Indices,
    out: Cycles,
    mode: int,
) -> int:
    """Write odd cycles that cost less than ``limit``: one for each source that has one.

    Unless the graph is directed, the search need only go half way, by symmetry: to a node that is
    reached in both copies.
    """
    share = 1.0 if mode == DIRECTED else 0.5
    n, count = len(starts) - 1, 0
    distance, keys = np.empty(2 * n), np.empty(4 * len(neighbours) + 1)
    items, work = np.empty(len(keys), np.int32), np.empty((8, 4 * n + 2), np.int32)
    before, via, touched = work[5], work[6], work[7]
    for copy in range(2 * n):
        distance[copy] = limit
    for source in sources:
        distance[2 * source], before[2 * source], touched[0] = 0.0, -1, 2 * source
        keys[0], items[0] = 0.0, 2 * source
        size, length, enough = 1, 1, min(count + 1, len(out.starts) - 1)
        best, meeting = limit, -1
        while size and keys[0] < best * share and count < enough:
            key, copy, size = keys[0], items[0], size - 1
            _drop_least(keys, items, size)
            if key > distance[copy]:
                continue
            for arc in range(starts[copy >> 1], starts[(copy >> 1) + 1]):
                for flip in range(2):
                    other = 2 * neighbours[arc] + ((copy ^ flip) & 1)
                    reach = key + costs[edge_ids[arc], flip] + _HOP
                    if reach >= distance[other]:
                        continue
                    touched[length], length = other, length + (distance[other] == limit)
                    distance[other], before[other], via[other] = reach, copy, edge_ids[arc]
                    _push(keys, items, size, reach, other)
                    size += 1
                    is_closed = mode != DIRECTED or other == 2 * source + 1
                    if is_closed and reach + distance[other ^ 1] < best and count < enough:
                        if mode == FIRST:
                            count = _write(out, count, other, before, via, work)
                        else:
                            best, meeting = reach + distance[other ^ 1], other
        if meeting >= 0:
            count = _write(out, count, meeting, before, via, work)
        for place in range(length):
            distance[touched[place]] = limit
    return count
