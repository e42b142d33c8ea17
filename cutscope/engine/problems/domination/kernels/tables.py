"""Planning and filling the tables of a dynamic program: out[k] = min(left[i] + right[j]).

A move is such a triple (k, i, j). Each node of a join has a few of its own, and those of the tables
are all their sums. Nodes are named by their places in the order of elimination.
"""

import numpy as np

from cutscope.engine.arrays import Array, Floats, Indices, Integers
from cutscope.engine.jit import kernel

#: The columns of ``tables``. Table 0 has no axes. A join's axes run from FIRST to END, and all but
#: that of a node which leaves run to KEPT. NEXT links the tables that wait for the same node.
FIRST, KEPT, END, SIZE, OFFSET, LEFT, RIGHT, NEXT, ENTRY = range(9)
#: The columns of ``axes``, which are sorted by falling NODE. The node has so many states if it is
#: not chosen, and if it is; the second number is 0 where that makes no difference to the table.
NODE, UNCHOSEN, CHOSEN, STRIDE, FIRST_MOVE, END_MOVE = range(6)
#: What `plan` returns in place of the number of tables.
TOO_LARGE, NO_ROOM = -1, -2
MOST_INNER = 2048

_INNER, _WORK_PER_JOIN = 512, 150


@kernel
def plan(
    tables: Integers,
    axes: Indices,
    moves: Indices,
    wants: Integers,
    waiting: Integers,
    given: int,
    most_entries: int,
) -> tuple[int, int]:
    """Add the joins to the ``given`` tables; return the number of tables, and that of moves.

    ``wants`` is what each node needs of others if it is not chosen, and if it is. ``waiting``
    starts as 0. Axis 0 is that of a node which a table does not know.
    """
    count, axis, move, work, filed = given, tables[given - 1, END], 0, 0, 1
    entries = tables[given - 1, OFFSET] + tables[given - 1, SIZE]
    for leaving in range(len(waiting)):
        for table in range(filed, count):  # a table waits for its first node, the smallest in front
            if tables[table, KEPT] > tables[table, FIRST]:
                node = axes[tables[table, KEPT] - 1, NODE]
                before, after = 0, waiting[node]
                while after and tables[after, SIZE] < tables[table, SIZE]:
                    before, after = after, tables[after, NEXT]
                tables[table, NEXT], tables[before, NEXT] = after, table
                waiting[node] = waiting[node] if before else table
        left = waiting[leaving]
        right, is_last = tables[left, NEXT], False
        while not is_last:
            is_last = right == 0 or tables[right, NEXT] == 0
            one, other = tables[left, FIRST], tables[right, FIRST]
            size, left_stride, right_stride, product = 1, 1, 1, 1
            tables[count, FIRST], tables[count, LEFT], tables[count, RIGHT] = axis, left, right
            while one < tables[left, KEPT]:  # both end with the leaving node
                node = max(axes[one, NODE], axes[other, NODE])
                a, b = one * (axes[one, NODE] == node), other * (axes[other, NODE] == node)
                one, other, is_leaving = one + (a > 0), other + (b > 0), is_last and node == leaving
                if axis == len(axes) or move + MOST_INNER > len(moves):
                    return NO_ROOM, 0
                axes[axis, NODE], axes[axis, STRIDE], axes[axis, FIRST_MOVE] = node, size, move
                axes[axis, CHOSEN] = states = 0
                for chosen in range(1 + (axes[a, CHOSEN] + axes[b, CHOSEN] > 0)):
                    in_a, in_b = chosen * (axes[a, CHOSEN] > 0), chosen * (axes[b, CHOSEN] > 0)
                    wanted, most = wants[chosen, node], 0
                    for i in range(axes[a, UNCHOSEN + in_a]):
                        for j in range(axes[b, UNCHOSEN + in_b]):
                            if i + j == wanted or (i + j < wanted and not is_leaving):
                                moves[move, 0] = (not is_leaving) * (states + i + j) * size
                                moves[move, 1] = (in_a * axes[a, UNCHOSEN] + i) * left_stride
                                moves[move, 2] = (in_b * axes[b, UNCHOSEN] + j) * right_stride
                                move, most = move + 1, max(most, i + j)
                    axes[axis, UNCHOSEN + chosen], states = most + 1, states + most + 1
                size *= 1 if is_leaving else states
                left_stride *= axes[a, UNCHOSEN] + axes[a, CHOSEN]
                right_stride *= axes[b, UNCHOSEN] + axes[b, CHOSEN]
                product = min(product * (move - axes[axis, FIRST_MOVE]), 1 << 40)
                axes[axis, END_MOVE], axis = move, axis + 1
                if entries + size > most_entries:
                    return TOO_LARGE, 0
            tables[count, KEPT], tables[count, END] = axis - is_last, axis
            tables[count, SIZE], tables[count, OFFSET], entries = size, entries, entries + size
            left, right, filed, count = count, tables[right, NEXT], count, count + 1
            work += product + _WORK_PER_JOIN
    return count, work


@kernel
def join(
    tables: Integers,
    axes: Indices,
    moves: Indices,
    values: Floats,
    inner: Array,
    table: int,
    outer: int,
    last: int,
    most_work: int,
) -> tuple[int, int]:
    """Go through the tables towards ``last``, from an outer move on; return where to go on.

    Upwards the tables are filled. Downwards each tells its two parts which ENTRY gave it its own.
    The sums of the moves of the first axes are listed in ``inner``, and the others are counted off.
    """
    work, is_filling = 0, table < last
    while table != last and (work < most_work or not is_filling):
        left, right, wanted = tables[table, LEFT], tables[table, RIGHT], tables[table, ENTRY]
        split, end, length, product = tables[table, FIRST], tables[table, END], 1, 1
        inner[0, 0] = inner[0, 1] = inner[0, 2] = 0
        for axis in range(split, end):
            first, count = axes[axis, FIRST_MOVE], axes[axis, END_MOVE] - axes[axis, FIRST_MOVE]
            if axis == split and (length == 1 or length * count <= _INNER):
                for move in range(count - 1, -1, -1):
                    for at in range(length):
                        for part in range(3):
                            inner[move * length + at, part] = (
                                inner[at, part] + moves[first + move, part]
                            )
                split, length = split + 1, length * count
            else:
                product *= count
        span, best = axes[split, STRIDE] if split < end else tables[table, SIZE], np.inf
        while outer < product and (work < most_work or not is_filling):
            k, i, j, rest = 0, tables[left, OFFSET], tables[right, OFFSET], outer
            for axis in range(split, end):
                count = axes[axis, END_MOVE] - axes[axis, FIRST_MOVE]
                move, rest = axes[axis, FIRST_MOVE] + rest % count, rest // count
                k, i, j = k + moves[move, 0], i + moves[move, 1], j + moves[move, 2]
            # Unsigned indices skip the test for a sign.
            out, ones, others = np.uint64(k + tables[table, OFFSET]), np.uint64(i), np.uint64(j)
            for at in range(length if is_filling else 0):
                value = values[ones + inner[at, 1]] + values[others + inner[at, 2]]
                values[out + inner[at, 0]] = min(values[out + inner[at, 0]], value)
            for at in range(length if not is_filling and k <= wanted < k + span else 0):
                value = values[ones + inner[at, 1]] + values[others + inner[at, 2]]
                if k + inner[at, 0] == wanted and value < best:
                    tables[left, ENTRY] = i + inner[at, 1] - tables[left, OFFSET]
                    tables[right, ENTRY], best = j + inner[at, 2] - tables[right, OFFSET], value
            outer, work = outer + 1, work + length + _WORK_PER_JOIN
        if outer == product:
            table, outer = table + (1 if is_filling else -1), 0
    return table, outer
