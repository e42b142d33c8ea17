"""Charging each edge within a side to one of its ends, by augmenting paths."""

import numpy as np

from cutscope.engine.arrays import Bools, Indices, Integers
from cutscope.engine.jit import kernel, subroutine

#: In ``via``: not reached; an end of the edge itself; known to lead to no allowance.
UNSEEN, _SOURCE, STUCK = -1, -2, -3


@subroutine
def charge(
    starts: Indices,
    neighbours: Indices,
    edge_ids: Indices,
    ends: Indices,
    payers: Indices,
    spare: Integers,
    via: Indices,
    queue: Indices,
    edge: int,
) -> tuple[int, int]:
    """Find a payer for an edge, who may pass another edge on to its other end, and so on.

    Return 0 on success, or else how many nodes were reached, which ``queue`` lists: the edges
    among them have used up their allowances. Also return the work done.
    """
    count, done, work, found = 0, 0, 8, -1
    for end in range(2):
        node = ends[edge, end]
        if via[node] == UNSEEN:
            via[node], queue[count] = _SOURCE, node
            count += 1
            if spare[node] > (spare[found] if found >= 0 else 0):
                found = node
    while found < 0 and done < count:
        node = queue[done]
        done += 1
        for slot in range(starts[node], starts[node + 1]):
            work += 1
            other = neighbours[slot]
            if via[other] == UNSEEN and payers[edge_ids[slot]] == node:
                via[other], queue[count] = edge_ids[slot], other
                count += 1
                if spare[other] > 0:
                    found = other
                    break
    if found >= 0:
        spare[found] -= 1
        while via[found] != _SOURCE:
            former = payers[via[found]]
            payers[via[found]] = found
            found = former
        payers[edge] = found
    for place in range(count):
        via[queue[place]] = UNSEEN
    return (count if found < 0 else 0), work


@kernel
def charge_all(
    starts: Indices,
    neighbours: Indices,
    edge_ids: Indices,
    ends: Indices,
    payers: Indices,
    spare: Integers,
    via: Indices,
    sides: Bools,
    first: int,
    budget: int,
) -> tuple[int, int, int]:
    """Bring the payers up to date with the sides, from one edge on, and mark what is ``STUCK``.

    Return the edge to go on from, how many edges nobody could pay for, and the work done.
    """
    unpaid, work, queue = 0, 0, np.empty(len(sides), np.int32)
    if first == 0:
        for node in range(len(sides)):
            via[node] = UNSEEN
        for edge in range(len(ends)):
            if payers[edge] >= 0 and sides[ends[edge, 0]] != sides[ends[edge, 1]]:
                spare[payers[edge]] += 1
                payers[edge] = -1
    for edge in range(first, len(ends)):
        if work > budget:
            return edge, unpaid, work
        work += 2
        if payers[edge] < 0 and sides[ends[edge, 0]] == sides[ends[edge, 1]]:
            if via[ends[edge, 0]] != STUCK or via[ends[edge, 1]] != STUCK:
                count, spent = charge(
                    starts, neighbours, edge_ids, ends, payers, spare, via, queue, edge
                )
                work += spent
                for place in range(count):
                    via[queue[place]] = STUCK
            unpaid += payers[edge] < 0
    return len(ends), unpaid, work
