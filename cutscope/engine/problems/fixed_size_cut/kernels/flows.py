"""Depth-first search for a lightest cut, with bounds from one flow that is never undone."""

from typing import NamedTuple

from cutscope.engine.arrays import Indices, Integers
from cutscope.engine.jit import kernel, subroutine

OTHER, CHOSEN, FREE = 0, 1, 2
#: More than all capacities together, with room to add one for every node.
ENDLESS = 2**50
_ROUNDS = 8
_SOURCE, _UNSEEN = -1, -2


class State(NamedTuple):
    """Arcs with their reverses, a flow, the path of the search, and space to work in.

    ``room`` is what an arc can still take, and ``out`` a node's net outflow. ``path`` has the node
    that is fixed at each depth, and ``ranking`` breaks the ties in choosing it.
    """

    starts: Indices
    heads: Indices
    reverses: Integers
    capacities: Integers
    room: Integers
    out: Integers
    sides: Integers
    best_sides: Integers
    path: Integers
    ranking: Integers
    queue: Integers
    via: Integers
    wants: Integers


@subroutine
def _saturate(  # noqa: C901
    starts: Indices,
    heads: Indices,
    reverses: Integers,
    room: Integers,
    out: Integers,
    sides: Integers,
    queue: Integers,
    via: Integers,
    wants: Integers,
    level: int,
) -> tuple[int, int]:
    """Send flow from nodes that are chosen or below a level of outflow to their opposites.

    Return the work and the number of nodes that can still be reached, which head the queue. They
    are a shore S of least weight − level·|S|.
    """
    n, work = len(sides), 0
    while True:
        count, place, is_done = 0, 0, True
        for node in range(n):
            via[node], wants[node] = _UNSEEN, 0
            if sides[node] == CHOSEN or (sides[node] == FREE and out[node] < level):
                via[node], queue[count] = _SOURCE, node
                count += 1
        while place < count:
            node = queue[place]
            place += 1
            if sides[node] == OTHER:
                wants[node], is_done = ENDLESS, False
                continue
            if sides[node] == FREE and out[node] > level:
                wants[node], is_done = out[node] - level, False
            for arc in range(starts[node], starts[node + 1]):
                if room[arc] > 0 and via[heads[arc]] == _UNSEEN:
                    via[heads[arc]], queue[count] = arc, heads[arc]
                    count += 1
        work += n + 3 * count
        if is_done:
            return work, count
        # Wants go up the tree of the search and then supplies down, as far as there is room.
        for place in range(count - 1, -1, -1):
            node = queue[place]
            if wants[node] and via[node] != _SOURCE:
                wants[node] = min(wants[node], room[via[node]])
                wants[heads[reverses[via[node]]]] += wants[node]
        for place in range(count):
            node = queue[place]
            arc = via[node]
            if arc == _SOURCE:
                if sides[node] == FREE:
                    wants[node] = min(wants[node], level - out[node])
            elif wants[node]:
                parent = heads[reverses[arc]]
                amount = wants[node] = min(wants[node], wants[parent])
                wants[parent] -= amount
                room[arc] -= amount
                room[reverses[arc]] += amount
                out[parent] += amount
                out[node] -= amount


@subroutine
def _branching_node(
    starts: Indices, heads: Indices, capacities: Integers, sides: Integers, ranking: Integers
) -> int:
    """Return the free node with the heaviest edges to free nodes."""
    chosen, most = -1, -1
    for place in range(len(sides)):
        node, weight = ranking[place], 0
        if sides[node] == FREE:
            for arc in range(starts[node], starts[node + 1]):
                weight += capacities[arc] * (sides[heads[arc]] == FREE)
            if weight > most:
                chosen, most = node, weight
    return chosen


@kernel
def search(state: State, k: int, limit: int, depth: int, budget: int) -> tuple[int, int, bool]:  # noqa: C901
    """Go on from a depth, in search of a shore of size k that weighs at most ``limit``.

    Return the new depth, which is −1 at the end, the work, and whether ``best_sides`` got one.
    """
    (
        starts,
        heads,
        reverses,
        capacities,
        room,
        out,
        sides,
        best_sides,
        path,
        ranking,
        queue,
        via,
        wants,
    ) = state
    n, work = len(sides), 0
    while depth >= 0 and work < budget:
        # The smallest and the largest shore that remain are the first two for Newton's method.
        small, large, small_weight, large_weight = 0, n, 0, 0
        for place in range(depth):
            node = path[place]
            small += sides[node] == CHOSEN
            large -= sides[node] == OTHER
            for arc in range(starts[node], starts[node + 1]):
                if sides[heads[arc]] != sides[node]:
                    small_weight += capacities[arc] * (sides[node] == CHOSEN)
                    large_weight += capacities[arc] * (sides[node] == OTHER)
        is_open = small < k < large
        if not is_open and (small_weight if small == k else large_weight) <= limit:
            for node in range(n):
                best_sides[node] = sides[node] == CHOSEN or (sides[node] == FREE and small < k)
            return depth, work, True
        work += n
        for _ in range(_ROUNDS if is_open else 0):
            # No multiplier closes the branch if a mixture of the two shores is light enough.
            if small_weight * (large - k) + large_weight * (k - small) <= limit * (large - small):
                break
            level = (large_weight - small_weight) // (large - small)
            effort, size = _saturate(
                starts, heads, reverses, room, out, sides, queue, via, wants, level
            )
            work, weight = work + effort, 0
            for place in range(size):
                weight += out[queue[place]]
            if weight + level * (k - size) > limit:
                is_open = False
                break
            if size == k:
                for node in range(n):
                    best_sides[node] = via[node] != _UNSEEN
                return depth, work, True
            if size <= small or size >= large:
                break
            if size < k:
                small, small_weight = size, weight
            else:
                large, large_weight = size, weight
        if is_open:
            path[depth] = _branching_node(starts, heads, capacities, sides, ranking)
            sides[path[depth]], work = CHOSEN, work + 6 * n
            depth += 1
            continue
        # The two shores of a bisection are alike, so that its first node is tried on one only.
        while depth and (sides[path[depth - 1]] == OTHER or (depth == 1 and 2 * k == n)):
            depth -= 1
            sides[path[depth]] = FREE
        if depth:
            sides[path[depth - 1]] = OTHER
        else:
            depth = -1
    return depth, work, False
