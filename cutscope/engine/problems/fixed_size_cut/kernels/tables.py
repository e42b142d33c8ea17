"""The tables of the dynamic program: a row per placement of some nodes, a column per size."""

import numpy as np

from cutscope.engine.arrays import Integers
from cutscope.engine.jit import kernel

#: Marks an entry that leads to no better cut. Two of them add up without overflow.
DEAD = -(2**61)


@kernel
def fill_rows(  # noqa: C901
    pool: Integers,
    tables: Integers,
    flips: Integers,
    weights: Integers,
    floor: int,
    first: int,
    last: int,
) -> None:
    """Eliminate a node, for the placements from ``first`` to ``last`` in Gray's order.

    ``tables`` has the start in the pool and the number of sizes of each child's table, and lastly
    of the node's own. A row ends with its greatest entry. Bit 0 of a placement is the node, and the
    others are its later neighbours: bit b toggles ``flips[b]`` in the children's row numbers, and
    has an edge of ``weights[b]`` to the node. Entries of at most ``floor`` are dropped.
    """
    children = len(tables) - 1
    start, sizes = tables[children, 0], tables[children, 1]
    rows, merged = np.zeros(children, np.int64), np.empty(sizes, np.int64)
    placement, to_chosen, to_all = 0, 0, 0
    for bit in range(len(weights)):
        to_all += weights[bit]
    for step in range(first, last):
        changed, bit = placement ^ step ^ (step >> 1), 1
        placement ^= changed
        while changed:
            if changed & 1:
                to_chosen += weights[bit] if placement >> (bit - 1) & 1 else -weights[bit]
                for child in range(children):
                    rows[child] ^= flips[bit, child]
            changed, bit = changed >> 1, bit + 1
        own, greatest = start + placement * (sizes + 1), DEAD
        for size in range(sizes):
            pool[own + size] = DEAD
        for side in range(2):
            cut, hope = to_all - to_chosen if side else to_chosen, 0
            for child in range(children):
                at, count = tables[child, 0], tables[child, 1]
                at += (rows[child] ^ side * flips[0, child]) * (count + 1)
                hope = max(hope + pool[at + count], DEAD)
            if cut + hope <= floor:
                continue
            merged[0], top = cut, 0
            for child in range(children):
                at, count = tables[child, 0], tables[child, 1]
                at += (rows[child] ^ side * flips[0, child]) * (count + 1)
                hope -= pool[at + count]
                new_top = min(top + count - 1, sizes - 1 - side)
                for size in range(top + 1, new_top + 1):
                    merged[size] = DEAD
                for size in range(top, -1, -1):  # downwards, so as to merge in place
                    value, merged[size] = merged[size], DEAD
                    if value + pool[at + count] + hope > floor:
                        for more in range(min(count, new_top + 1 - size)):
                            # Unsigned indices let the compiler vectorise this loop.
                            to, entry = np.uint64(size + more), pool[np.uint64(at + more)]
                            merged[to] = max(merged[to], value + entry)
                top = new_top
            for size in range(top + 1):
                if merged[size] > max(floor, pool[own + side + size]):
                    pool[own + side + size] = merged[size]
                    greatest = max(greatest, merged[size])
        pool[own + sizes] = greatest
