"""Copying a root's earlier neighbours into a matrix of bits, densest first."""

from cutscope.engine.arrays import Indices, Integers
from cutscope.engine.jit import kernel, subroutine
from cutscope.engine.problems.clique.kernels.bits import trailing_zeros

_GONE = 1 << 62


@subroutine
def _link(
    starts: Integers,
    middles: Integers,
    neighbours: Indices,
    weights: Integers,
    root: int,
    places: Integers,
    raw: Integers,
    loads: Integers,
) -> int:
    """Fill the matrix, weigh each node with its neighbours, and return the work done."""
    first, size, work = starts[root], middles[root] - starts[root], 0
    for row in range(size):
        node = neighbours[first + row]
        places[node], loads[row] = row, weights[node]
        for word in range((size + 63) >> 6):
            raw[row, word] = 0
        for arc in range(starts[node], middles[node]):
            column = places[neighbours[arc]]
            if column >= 0:
                raw[row, column >> 6] |= 1 << (column & 63)
                raw[column, row >> 6] |= 1 << (row & 63)
                loads[row] += weights[neighbours[arc]]
                loads[column] += weights[node]
        work += 1 + middles[node] - starts[node]
    for row in range(size):
        places[neighbours[first + row]] = -1
    return work


@subroutine
def _rank(
    own: Indices, weights: Integers, budget: int, raw: Integers, loads: Integers, ranks: Integers
) -> int:
    """Remove the lightest neighbourhood again and again; return how many nodes are of use.

    Nodes are ranked from the last removed. Until one exceeds the budget, they are of no use.
    """
    size, kept = len(own), 0
    for rank in range(size - 1, -1, -1):
        least = _GONE
        for row in range(size):
            least = min(least, loads[row])
        row = size - 1
        while loads[row] != least:
            row -= 1
        if least > budget:
            kept = max(kept, rank + 1)
        ranks[row], loads[row] = rank, _GONE
        for word in range((size + 63) >> 6):
            bits = raw[row, word]
            while bits:
                loads[(word << 6) + trailing_zeros(bits)] -= weights[own[row]]
                bits &= bits - 1
    return kept


@kernel
def load_next(
    starts: Integers,
    middles: Integers,
    neighbours: Indices,
    weights: Integers,
    limits: Integers,
    places: Integers,
    raw: Integers,
    joined: Integers,
    table: Integers,
    is_sorting: bool,
    root: int,
    best: int,
    work: int,
) -> tuple[int, int, int]:
    """Pass over the roots that cannot beat ``best``, and load the first that might.

    Returns that root, the number of its candidates and the work left. Without candidates, the
    work or the roots have run out before the root returned. Its earlier neighbours end at a
    root's middle, its limit is set to 0 when it is ruled out, and no root alone beats ``best``.
    The rows of ``table`` receive the candidates and their weights; two more are scratch.
    """
    loads, ranks = table[2], table[3]
    while root < len(limits) and work > 0:
        work -= 1
        if limits[root] > best:
            own, budget = neighbours[starts[root] : middles[root]], best - weights[root]
            work -= _link(starts, middles, neighbours, weights, root, places, raw, loads)
            size = len(own)
            for row in range(size):
                ranks[row] = row
            if is_sorting:
                size = _rank(own, weights, budget, raw, loads, ranks)
            work -= len(own) ** 2 >> 2
            for row in range(len(own)):
                rank = ranks[row]
                if rank >= size:
                    continue
                table[0, rank], table[1, rank] = own[row], weights[own[row]]
                for word in range((len(own) + 63) >> 6):
                    joined[rank, word] = 0
                joined[rank, rank >> 6] = 1 << (rank & 63)
                for word in range((len(own) + 63) >> 6):
                    bits = raw[row, word]
                    while bits:
                        other = ranks[(word << 6) + trailing_zeros(bits)]
                        joined[rank, other >> 6] |= 1 << (other & 63)
                        bits &= bits - 1
            if size:
                return root, size, work
        limits[root] = 0
        root += 1
    return root, 0, work
