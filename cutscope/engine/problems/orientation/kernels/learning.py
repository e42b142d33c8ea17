"""An exact search over signs that learns clauses from its conflicts (Marques-Silva, Sakallah 1999).

The literal 2v + s says that node v is on side s. An edge that nobody can pay for shows a set of
nodes that cannot all be on one side. The nodes of recent conflicts are decided first, so the search
stays within a small core of the graph for as long as that has no solution.

Clause c is ``literals[firsts[c]:firsts[c + 1]]``. Its first two literals are watched, and the
watches 2c and 2c + 1 are chained by literal through ``heads`` and ``links``.
"""

import numpy as np

from cutscope.engine.arrays import Bools, Indices, Integers
from cutscope.engine.jit import kernel, subroutine
from cutscope.engine.problems.orientation.kernels.payments import UNSEEN, charge

OPEN, SOLVED, REFUTED = 0, 1, 2


@kernel
def descend(  # noqa: C901
    starts: Indices,
    neighbours: Indices,
    edge_ids: Indices,
    ends: Indices,
    spare: Integers,
    sides: Bools,
    order: Indices,
    stamps: Integers,
    is_involved: Bools,
    literals: Indices,
    firsts: Indices,
    clauses: int,
    budget: int,
) -> tuple[int, int, int]:
    """Search from the top until the budget or the room for clauses is used up.

    ``order`` sorts the nodes by their ``stamps``, and the latest is decided first, as ``sides``
    last had it. Return the outcome, the number of clauses, and the number of conflicts.
    """
    n = len(sides)
    # A node's place on the trail is n while it is open. The last of the others closes the queue.
    place, level, reason = np.empty(n, np.int32), np.empty(n, np.int32), np.empty(n, np.int32)
    trail, via, queue = np.empty(n, np.int32), np.empty(n, np.int32), np.empty(n, np.int32)
    earlier, later = np.empty(n + 1, np.int32), np.empty(n + 1, np.int32)
    heads, links = np.empty(2 * n, np.int32), np.empty(2 * len(firsts), np.int32)
    payers, met = np.empty(len(ends), np.int32), np.empty(n, np.int32)
    last = n
    for rank in range(n):
        node = order[rank]
        place[node], via[node], heads[2 * node], heads[2 * node + 1] = n, UNSEEN, -1, -1
        earlier[node], later[last], last = last, node, node
    earlier[n], later[last] = last, n
    for edge in range(len(ends)):
        payers[edge] = -1
    for watch in range(2 * clauses):
        literal = literals[firsts[watch >> 1] + (watch & 1)]
        links[watch], heads[literal] = heads[literal], watch
    length = done = depth = conflicts = work = 0
    cursor, clock = last, stamps[last]

    while work < budget and clauses + 1 < len(firsts) and firsts[clauses] + n < len(literals):
        if done == length:
            if length == n:
                return SOLVED, clauses, conflicts
            while place[cursor] < n:
                cursor = earlier[cursor]
            depth += 1
            place[cursor], level[cursor], trail[length] = length, depth, cursor
            length += 1
        node = trail[done]
        done += 1
        length, count, spent = _propagate(
            literals, firsts, heads, links, sides, place, level, reason, trail, queue, node, length
        )
        work += spent + starts[node + 1] - starts[node]
        for slot in range(starts[node], starts[node + 1]):
            if (
                count == 0
                and place[neighbours[slot]] < done
                and sides[neighbours[slot]] == sides[node]
            ):
                count, spent = charge(
                    starts, neighbours, edge_ids, ends, payers, spare, via, queue, edge_ids[slot]
                )
                work += spent
                for index in range(count):
                    is_involved[queue[index]] = True
        if count == 0:
            continue

        conflicts += 1
        size, count, depth = _learn(
            literals, firsts, clauses, sides, level, reason, trail, length, queue, count, via, met
        )
        if size == 1:  # swapping the sides changes nothing, so the opposite follows as well
            return REFUTED, clauses, conflicts
        for index in range(count - 1, -1, -1):
            node = met[index]
            later[earlier[node]], earlier[later[node]] = later[node], earlier[node]
            earlier[node], later[node] = earlier[n], n
            later[earlier[n]] = node
            earlier[n] = node
            clock += 1
            stamps[node] = clock
        while level[trail[length - 1]] > depth:
            length -= 1
            node = trail[length]
            place[node] = n
            work += starts[node + 1] - starts[node]
            for slot in range(starts[node], starts[node + 1]):
                if payers[edge_ids[slot]] >= 0:
                    spare[payers[edge_ids[slot]]] += 1
                    payers[edge_ids[slot]] = -1
        for end in range(2):
            literal = literals[firsts[clauses] + end]
            links[2 * clauses + end], heads[literal] = heads[literal], 2 * clauses + end
        node = literals[firsts[clauses]] >> 1
        sides[node] = not sides[node]
        place[node], level[node], reason[node], trail[length] = length, depth, clauses, node
        firsts[clauses + 1] = firsts[clauses] + size
        done, length, clauses, cursor = length, length + 1, clauses + 1, earlier[n]
        work += 8 * count
    return OPEN, clauses, conflicts


@subroutine
def _propagate(
    literals: Indices,
    firsts: Indices,
    heads: Indices,
    links: Indices,
    sides: Bools,
    place: Indices,
    level: Indices,
    reason: Indices,
    trail: Indices,
    conflict: Indices,
    node: int,
    length: int,
) -> tuple[int, int, int]:
    """Visit the clauses that watch a node's false literal, and extend the trail by what they force.

    Return the trail's length, the number of nodes in ``conflict``, and the work done.
    """
    n, false, work = len(sides), 2 * node + 1 - sides[node], 8
    before, watch = -1, heads[false]
    while watch >= 0:
        following, first, last = links[watch], firsts[watch >> 1], firsts[(watch >> 1) + 1]
        other = literals[first + 1 - (watch & 1)]
        work += 4
        if place[other >> 1] == n or sides[other >> 1] != other & 1:
            slot = first + 2
            while slot < last and place[literals[slot] >> 1] < n:
                if sides[literals[slot] >> 1] == literals[slot] & 1:
                    break
                slot += 1
            work += slot - first
            if slot < last:
                literal = literals[slot]
                literals[first + (watch & 1)], literals[slot] = literal, false
                if before < 0:
                    heads[false] = following
                else:
                    links[before] = following
                links[watch], heads[literal] = heads[literal], watch
                watch = following
                continue
            forced = other >> 1
            if place[forced] < n:
                for slot in range(first, last):
                    conflict[slot - first] = literals[slot] >> 1
                return length, last - first, work
            sides[forced], place[forced], trail[length] = other & 1 == 1, length, forced
            level[forced], reason[forced] = level[node], watch >> 1
            length += 1
        before, watch = watch, following
    return length, 0, work


@subroutine
def _learn(
    literals: Indices,
    firsts: Indices,
    clause: int,
    sides: Bools,
    level: Indices,
    reason: Indices,
    trail: Indices,
    length: int,
    conflict: Indices,
    count: int,
    marks: Indices,
    met: Indices,
) -> tuple[int, int, int]:
    """Resolve a conflict until one literal of the last level is left, and write the clause.

    Return its size, the number of nodes ``met`` on the way, and the level at which it forces that
    literal. ``marks`` are ``UNSEEN`` before and after.
    """
    first, depth = firsts[clause], level[trail[length - 1]]
    size, seen, pending, back = 1, 0, 0, 0
    while True:
        for index in range(count):
            node = conflict[index]
            if marks[node] != UNSEEN:
                continue
            marks[node], met[seen] = 0, node
            seen += 1
            if level[node] == depth:
                pending += 1
                continue
            literals[first + size] = literal = 2 * node + 1 - sides[node]
            if level[node] > back:
                literals[first + size] = literals[first + 1]
                literals[first + 1], back = literal, level[node]
            size += 1
        length -= 1
        while marks[trail[length]] == UNSEEN:
            length -= 1
        node = trail[length]
        pending -= 1
        if pending == 0:
            break
        count = firsts[reason[node] + 1] - firsts[reason[node]]
        for index in range(count):
            conflict[index] = literals[firsts[reason[node]] + index] >> 1
    literals[first] = 2 * node + 1 - sides[node]
    for index in range(seen):
        marks[met[index]] = UNSEEN
    return size, seen, back
