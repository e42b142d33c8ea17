"""Branch-and-bound for the heaviest clique, on sets of bits (San Segundo et al. 2011).

A node of the tree has a budget: what its candidates must exceed to beat the best clique. It spends
the budget on stable sets, among which a candidate's weight may be split (Babel 1994). A clique
meets each set at most once, so the candidates that are paid for cannot exceed the budget. Unit
propagation then pays for more of them (Li and Quan 2010): if a clique with v must miss one of
certain sets, then v can be charged to those. The search branches on the rest.

``joined`` has a row of bits for each node, with the node's own bit set. Indices are unsigned in
the inner loops, where numba would otherwise test each for being negative.
"""

from cutscope.engine.arrays import Integers
from cutscope.engine.jit import kernel, subroutine
from cutscope.engine.problems.clique.kernels.bits import (
    int64,
    leading_zeros,
    trailing_zeros,
    uint64,
)

#: The rows of ``table``.
WEIGHT, BEST, PATH, VALUE, _UNPAID, _CREDIT, _LIST, _TRAIL, ROWS = range(9)
#: The layers of ``sets``. The first two have a row for each depth.
CANDIDATES, BRANCHES, _CLASSES, _ALIVE, _SPARE, LAYERS = range(6)
#: The entries of ``state``. A depth of -1 is the end, and ``FOUND`` the size of the best clique.
DEPTH, RECORD, FOUND, NODES = range(4)


@subroutine
def _spend(
    joined: Integers, sets: Integers, table: Integers, words: int, depth: int, budget: int
) -> int:
    """Leave the unpaid candidates as the branches; return the number of classes, -1 if none is."""
    level, count = uint64(depth), 0
    for word in range(uint64(words)):
        bits = sets[BRANCHES, level, word] = sets[CANDIDATES, level, word]
        while bits:
            node = uint64(word * uint64(64) + uint64(trailing_zeros(bits)))
            table[_UNPAID, node] = table[WEIGHT, node]
            bits &= bits - 1
    while budget > 0:
        price, size = budget, 0
        for word in range(uint64(words)):
            bits, members = sets[BRANCHES, level, word], 0
            for member in range(uint64(size)):
                bits &= ~joined[uint64(table[_LIST, member]), word]
            while bits:
                node = uint64(word * uint64(64) + uint64(trailing_zeros(bits)))
                members |= bits & -bits
                bits &= ~joined[node, word]
                price = min(price, table[_UNPAID, node])
                table[_LIST, uint64(size)] = node
                size += 1
            sets[_CLASSES, uint64(count), word] = members
        if not size:
            return -1
        for member in range(uint64(size)):
            node = uint64(table[_LIST, member])
            table[_UNPAID, node] -= price
            sets[BRANCHES, level, node >> uint64(6)] ^= (table[_UNPAID, node] == 0) << (node & 63)
        table[_CREDIT, uint64(count)] = price
        budget -= price
        count += 1
    return count


@subroutine
def _propagate(joined: Integers, sets: Integers, table: Integers, words: int, count: int) -> int:
    """Take the last live node of a class again and again, until a class has none.

    Returns the place of that class on the trail, or -1.
    """
    waiting, steps = 0, 0
    for index in range(uint64(count)):
        table[_LIST, uint64(waiting)] = index
        waiting += table[_CREDIT, index] > 0
    while True:
        before, kept, step = steps, 0, uint64(steps)
        for place in range(uint64(waiting)):
            index = uint64(table[_LIST, place])
            live = last = 0
            for word in range(uint64(words)):
                bits = sets[_CLASSES, index, word] & sets[_ALIVE, step, word]
                live += (bits != 0) + ((bits & bits - 1) != 0)
                last = int64(word) * 64 + trailing_zeros(bits) if bits else last
                if live > 1:
                    break
            if live > 1:
                table[_LIST, uint64(kept)] = index
                kept += 1
                continue
            table[_TRAIL, step] = index
            if not live:
                return steps
            steps += 1
            for word in range(uint64(words)):
                bits = sets[_ALIVE, step, word] & joined[uint64(last), word]
                sets[_ALIVE, uint64(steps), word] = bits
            step = uint64(steps)
        if steps == before:
            return -1
        waiting = kept


@subroutine
def _charge(sets: Integers, table: Integers, words: int, last: int, unpaid: int) -> int:
    """Charge the classes that caused a conflict as much as all can pay, and return that."""
    price, size = unpaid, 0
    for word in range(uint64(words)):
        sets[_SPARE, 0, word] = 0
    for step in range(last, -1, -1):
        is_cause = step == last
        for word in range(uint64(words)):
            killed = sets[_ALIVE, uint64(step), word] & ~sets[_ALIVE, uint64(step + 1), word]
            is_cause |= (killed & sets[_SPARE, 0, word]) != 0
        if is_cause:
            index = uint64(table[_TRAIL, uint64(step)])
            for word in range(uint64(words)):
                sets[_SPARE, 0, word] |= sets[_CLASSES, index, word]
            price = min(price, table[_CREDIT, index])
            table[_LIST, uint64(size)] = index
            size += 1
    for place in range(uint64(size)):
        table[_CREDIT, uint64(table[_LIST, place])] -= price
    return price


@subroutine
def _absorb(
    joined: Integers, sets: Integers, table: Integers, words: int, depth: int, count: int
) -> int:
    """Strike off the branches that conflicts pay for, and return the number of attempts."""
    attempts = 0
    for place in range(uint64(words)):
        bits = sets[BRANCHES, uint64(depth), place]
        while bits:
            node = uint64(place * uint64(64) + uint64(trailing_zeros(bits)))
            unpaid = table[_UNPAID, node]
            for word in range(uint64(words)):
                sets[_ALIVE, 0, word] = joined[node, word]
            while unpaid:
                attempts += 1
                last = _propagate(joined, sets, table, words, count)
                if last < 0:
                    return attempts
                unpaid -= _charge(sets, table, words, last, unpaid)
            bits &= bits - 1
            sets[BRANCHES, uint64(depth), place] = bits
    return attempts


@subroutine
def _record(table: Integers, state: Integers, size: int, value: int) -> None:
    if value > state[RECORD]:
        state[RECORD], state[FOUND] = value, size
        for place in range(size):
            table[BEST, place] = table[PATH, place]


@subroutine
def _begin(joined: Integers, sets: Integers, table: Integers, state: Integers, size: int) -> None:
    """Make every node a candidate, and try the greedy clique."""
    words, taken, value = (size + 63) >> 6, 0, table[VALUE, 0]
    for word in range(words):
        bits = -1 if size >= (word + 1) << 6 else (1 << (size & 63)) - 1
        sets[CANDIDATES, 0, word] = sets[_SPARE, 0, word] = bits
    for node in range(size):
        if sets[_SPARE, 0, node >> 6] >> (node & 63) & 1:
            table[PATH, taken] = node
            taken, value = taken + 1, value + table[WEIGHT, node]
            for word in range(words):
                sets[_SPARE, 0, word] &= joined[node, word]
    _record(table, state, taken, value)


@kernel
def branch(
    joined: Integers,
    sets: Integers,
    table: Integers,
    state: Integers,
    size: int,
    is_new: bool,
    work: int,
) -> int:
    """Begin or resume the search among ``size`` nodes, and return the work left."""
    words, depth = (size + 63) >> 6, state[DEPTH]
    if is_new:
        _begin(joined, sets, table, state, size)
        depth = 0
    while depth >= 0 and (is_new or work > 0):
        if is_new:
            is_new = False
            state[NODES] += 1
            count = _spend(joined, sets, table, words, depth, state[RECORD] - table[VALUE, depth])
            work -= 20 + size
            if count < 0:
                depth -= 1
                continue
            work -= (2 + _absorb(joined, sets, table, words, depth, count)) * count * words
        place = words - 1
        while place >= 0 and not sets[BRANCHES, depth, place]:
            place -= 1
        if place < 0:
            depth -= 1
            continue
        bit = 63 - leading_zeros(sets[BRANCHES, depth, place])
        node = (place << 6) + bit
        sets[BRANCHES, depth, place] ^= 1 << bit
        sets[CANDIDATES, depth, place] ^= 1 << bit
        for word in range(words):
            sets[CANDIDATES, depth + 1, word] = sets[CANDIDATES, depth, word] & joined[node, word]
        table[PATH, depth] = node
        table[VALUE, depth + 1] = table[VALUE, depth] + table[WEIGHT, node]
        depth, is_new = depth + 1, True
        _record(table, state, depth, table[VALUE, depth])
    state[DEPTH] = depth
    return work
