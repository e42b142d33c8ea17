"""Covering a graph by cliques, of which a stable set meets each at most once."""

from cutscope.engine.arrays import Bools, Floats, Indices, Integers
from cutscope.engine.jit import kernel, subroutine


@subroutine
def _narrow(starts: Integers, neighbours: Indices, node: int, slots: Integers, size: int) -> int:
    """Keep the slots, in ascending order, that hold a neighbour of a node; return their number."""
    kept, low = 0, starts[node]
    for place in range(size):
        wanted, high = neighbours[slots[place]], starts[node + 1]
        while high - low > 8:
            middle = (low + high) >> 1
            low, high = (middle, high) if neighbours[middle] <= wanted else (low, middle)
        while low < high and neighbours[low] < wanted:
            low += 1
        if low < high and neighbours[low] == wanted:
            slots[kept] = slots[place]
            kept += 1
    return kept


@kernel
def cover_weights(
    starts: Integers, neighbours: Indices, order: Integers, unpaid: Integers, slots: Integers
) -> int:
    """Pay off each node in turn by greedy cliques of unpaid nodes, and return their price."""
    total = 0
    for node in order:
        while unpaid[node]:
            size, price, count = 0, unpaid[node], 0
            for slot in range(starts[node], starts[node + 1]):
                slots[0, size] = slot
                size += unpaid[neighbours[slot]] > 0
            while size:
                member = slots[1, count] = neighbours[slots[0, 0]]
                price, count = min(price, unpaid[member]), count + 1
                size = _narrow(starts, neighbours, member, slots[0], size)
            for place in range(count):
                unpaid[slots[1, place]] -= price
            unpaid[node] -= price
            total += price
    return total


@kernel
def grow_cliques(
    starts: Integers,
    neighbours: Indices,
    tails: Indices,
    seeds: Integers,
    values: Floats,
    limit: float,
    is_covered: Bools,
    slots: Integers,
    firsts: Indices,
    members: Indices,
) -> int:
    """Grow a maximal clique of large values from each arc that none covers yet.

    Writes the cliques whose values exceed the limit, as far as there is room, and counts them.
    ``slots`` has two rows of scratch, with an entry for each node; the second begins below 1.
    """
    count = 0
    for seed in seeds:
        node, end = tails[seed], firsts[count]
        size = starts[node + 1] - starts[node]
        if is_covered[seed] or end + size >= len(members) or count + 1 == len(firsts):
            continue
        for place in range(size):
            slots[0, place] = starts[node] + place
        members[end], total, slot = node, values[node], seed
        while size:
            end += 1
            members[end], total = neighbours[slot], total + values[neighbours[slot]]
            size = _narrow(starts, neighbours, neighbours[slot], slots[0], size)
            slot = slots[0, 0]
            for place in range(1, size):
                if values[neighbours[slots[0, place]]] > values[neighbours[slot]]:
                    slot = slots[0, place]
        if total > limit:
            count += 1
            firsts[count] = end + 1
            for place in range(firsts[count - 1], end + 1):
                slots[1, members[place]] = count
            for place in range(firsts[count - 1], end + 1):
                for arc in range(starts[members[place]], starts[members[place] + 1]):
                    is_covered[arc] |= slots[1, neighbours[arc]] == count
    return count
