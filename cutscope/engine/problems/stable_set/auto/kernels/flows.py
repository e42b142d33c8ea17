"""A maximum flow across the bipartite double cover, by push and relabel (Goldberg and Tarjan).

Each node has a left copy, which begins with its weight as excess, and a right copy, which can
absorb as much. ``flows[slot]`` runs from the left copy of the slot's owner to the right copy of the
neighbour there, and ``twins[slot]`` is the slot of the opposite arc. Only left copies hold excess:
a right copy that is full sends back what it got from elsewhere.
"""

from cutscope.engine.arrays import Indices, Integers
from cutscope.engine.jit import kernel, subroutine

#: The rows of ``table``. A level counts the right copies on the way to free room.
EXCESS, ROOM, LEFT_LEVEL, RIGHT_LEVEL, _LEFTS, _RIGHTS, ROWS = range(7)
FAR = 1 << 40


@subroutine
def _measure(starts: Integers, neighbours: Indices, flows: Integers, table: Integers) -> int:
    """Search backwards from the free room, and return how many left copies can reach it."""
    head = tail = 0
    for node in range(table.shape[1]):
        table[LEFT_LEVEL, node] = table[RIGHT_LEVEL, node] = FAR
        if table[ROOM, node]:
            table[RIGHT_LEVEL, node], table[_RIGHTS, tail] = 0, node
            tail += 1
    reached = 0
    while head < tail:
        right = table[_RIGHTS, head]
        head += 1
        for slot in range(starts[right], starts[right + 1]):
            left = neighbours[slot]
            if table[LEFT_LEVEL, left] < FAR:
                continue
            table[LEFT_LEVEL, left], table[_LEFTS, reached] = table[RIGHT_LEVEL, right], left
            reached += 1
            for arc in range(starts[left], starts[left + 1]):
                if flows[arc] and table[RIGHT_LEVEL, neighbours[arc]] == FAR:
                    table[RIGHT_LEVEL, neighbours[arc]] = table[LEFT_LEVEL, left] + 1
                    table[_RIGHTS, tail] = neighbours[arc]
                    tail += 1
    return reached


@kernel
def push_round(
    starts: Integers, neighbours: Indices, twins: Integers, flows: Integers, table: Integers
) -> bool:
    """Measure the levels, and push all excess down them; say whether there was any to push."""
    has_pushed = False
    for place in range(_measure(starts, neighbours, flows, table) - 1, -1, -1):
        left = table[_LEFTS, place]
        for arc in range(starts[left], starts[left + 1]):
            if not table[EXCESS, left]:
                break
            has_pushed, right = True, neighbours[arc]
            if table[RIGHT_LEVEL, right] != table[LEFT_LEVEL, left]:
                continue
            amount = min(table[EXCESS, left], table[ROOM, right])
            table[ROOM, right] -= amount
            for slot in range(starts[right], starts[right + 1] if table[LEFT_LEVEL, left] else 0):
                other = neighbours[slot]
                if table[LEFT_LEVEL, other] < table[LEFT_LEVEL, left]:
                    back = min(flows[twins[slot]], table[EXCESS, left] - amount)
                    flows[twins[slot]] -= back
                    table[EXCESS, other] += back
                    amount += back
            flows[arc] += amount
            table[EXCESS, left] -= amount
    return has_pushed
