"""An order of elimination by least fill: next is the node whose neighbours lack fewest edges."""

from cutscope.engine.arrays import Indices, Integers
from cutscope.engine.jit import kernel

#: The rows of ``nodes``. A node's neighbours lie in the pool from FIRST to END.
FIRST, END, TIE, MARK, ORDER = range(5)
#: A key holds the fill, a number that breaks ties, and the node.
_FILL_SHIFT, _TIE_SHIFT = 48, 32
NEVER = 1 << 62


@kernel
def order_by_fill(pool: Indices, nodes: Integers, keys: Integers, most_later: int) -> int:
    """Fill the row ORDER; return the work, negated if a node has too many neighbours left.

    The pool starts with all nodes and then their lists, and a changed list is written anew after
    the last. ``keys`` is a tournament with node v at leaf n + v, and starts as `NEVER`.
    """
    count, first, mark, work = nodes.shape[1], 0, 0, 1
    end, used, gone = count, nodes[END, count - 1], -1
    for done in range(count):
        # The nodes whose lists have changed are ranked again, and with them the one that is gone.
        for at in range(first, end + (gone >= 0)):
            node = pool[at] if at < end else gone
            degree, mark, key = nodes[END, node] - nodes[FIRST, node], mark + 1, NEVER
            if degree <= most_later and node != gone:
                lacking = degree * (degree - 1)
                for slot in range(nodes[FIRST, node], nodes[END, node]):
                    nodes[MARK, pool[slot]] = mark
                for slot in range(nodes[FIRST, node], nodes[END, node]):
                    for place in range(nodes[FIRST, pool[slot]], nodes[END, pool[slot]]):
                        lacking -= nodes[MARK, pool[place]] == mark
                        work += 2
                key = lacking << _FILL_SHIFT | nodes[TIE, node] << _TIE_SHIFT | node
            match = count + node
            while match and keys[match] != key:
                keys[match], key = key, min(key, keys[match ^ 1])
                match, work = match >> 1, work + 3
        if keys[1] == NEVER or work > 100 * len(pool):
            return -work
        gone = nodes[ORDER, done] = keys[1] & ((1 << _TIE_SHIFT) - 1)
        first, end = nodes[FIRST, gone], nodes[END, gone]
        for at in range(first, end):
            node, begin, mark = pool[at], used, mark + 1
            length = nodes[END, node] - nodes[FIRST, node]
            if used + length + most_later > len(pool):
                return -work
            nodes[MARK, node] = nodes[MARK, gone] = mark
            for step in range(length + end - first):
                other = pool[nodes[FIRST, node] + step if step < length else first + step - length]
                pool[used] = other
                used += nodes[MARK, other] != mark
                nodes[MARK, other] = mark
            nodes[FIRST, node], nodes[END, node], work = begin, used, work + 50 + 3 * length
    return work
