"""Listing the connected sets of few nodes that are profitable, in exact arithmetic.

A set earns its nodes' weights. It pays for each clique that it meets, and for each triple of
cliques of which it meets two. Sets grow from a root, each once (Redelmeier 1981). A node's hope
is its weight less its shares of the cliques that are not paid yet: adding nodes earns at most
their hopes. Roots come by falling hope, so no node away from the set has more than the root.
"""

from typing import NamedTuple

from cutscope.engine.arrays import Bools, Indices, Integers
from cutscope.engine.jit import kernel, subroutine

#: The optimism with which no profitable set is missed.
EXACT = 8
#: Keep all sets, or the best of each root, or also tax each set's nodes until it has no profit.
ALL, BEST, TAXED = range(3)


class Market(NamedTuple):
    """Three lists of lists, and the prices. A clique costs its share once for each member."""

    clique_starts: Indices
    cliques: Indices
    member_starts: Indices
    members: Indices
    triple_starts: Indices
    triples: Indices
    weights: Integers
    shares: Integers
    triple_prices: Integers


class Walk(NamedTuple):
    """Where a listing stands.

    Attributes
    ----------
    levels
        Shape (4, k + 1). For each size of the set: the next candidate's place in the queue, the
        end of the queue, the profit, and the node that was added last, or for size 0 the
        root's hope.
    counters
        The number of roots finished, the size of the set, and the number of sets found.
    found, profits
        The sets, padded with -1, and what they earn.
    """

    roots: Integers
    first_hopes: Integers
    hopes: Integers
    is_seen: Bools
    queue: Indices
    clique_hits: Indices
    triple_hits: Indices
    levels: Integers
    counters: Integers
    found: Indices
    profits: Integers


@kernel
def list_sets(  # noqa: C901 (a call would count references to every array)
    market: Market, walk: Walk, floor: int, mode: int, optimism: int, most_work: int
) -> int:
    """Go on finding the sets that earn more than ``floor``. Taxes lower the market's weights.

    Return the work done. It ends early when there is no more room for sets.
    """
    clique_starts, cliques, member_starts, members, triple_starts, triples = market[:6]
    weights, shares, triple_prices = market[6:]
    roots, first_hopes, hopes, is_seen, queue, clique_hits, triple_hits = walk[:7]
    levels, counters, found, profits = walk[7:]
    place, size, count = counters[0], counters[1], counters[2]
    k, work = found.shape[1], 0
    while place < len(roots) and work < most_work and count < len(found):
        if size == 0:
            queue[0], is_seen[roots[place]] = roots[place], True
            levels[0, 0], levels[1, 0], profits[count] = 0, 1, floor
            levels[3, 0] = max(first_hopes[roots[place]], 0)
        first, end, profit = levels[0, size], levels[1, size], levels[2, size]
        needed = (profits[count] if mode == BEST else floor) - profit
        if size == k - 1:
            while first < end and hopes[queue[first]] <= needed:
                first += 1
        work += 4 + end - first
        goes_on = size == 0
        if 0 < size < k and first < end:
            hope = _hope(hopes, queue, first, end, k - size, levels[3, 0])
            goes_on = hope * (EXACT if size == k - 1 else optimism) > needed * EXACT
        if goes_on:
            node = queue[first]
            profit += weights[node]
            for slot in range(clique_starts[node], clique_starts[node + 1]):
                clique = cliques[slot]
                clique_hits[clique] += 1
                work += 2
                if clique_hits[clique] > 1:
                    continue
                for entry in range(member_starts[clique], member_starts[clique + 1]):
                    other = members[entry]
                    hopes[other] += shares[clique]
                    profit -= shares[clique]
                    work += 2
                    if not is_seen[other]:
                        is_seen[other], queue[end] = True, other
                        end += 1
                for entry in range(triple_starts[clique], triple_starts[clique + 1]):
                    triple_hits[triples[entry]] += 1
                    profit -= triple_prices[triples[entry]] * (triple_hits[triples[entry]] == 2)
                    work += 1
            levels[0, size] = first + 1
            size += 1
            levels[0, size], levels[1, size] = first + 1, end
            levels[2, size], levels[3, size] = profit, node
            if mode == TAXED and profit > floor:
                tax = (profit - floor + size - 1) // size
                for index in range(1, size + 1):
                    weights[levels[3, index]] -= tax
                    hopes[levels[3, index]] -= tax
                    levels[2, index] -= index * tax
            if profit > (floor if mode == ALL else profits[count]):
                for index in range(k):
                    found[count, index] = levels[3, index + 1] if index < size else -1
                profits[count] = profit
                count += mode == ALL
                work += k
            continue
        node = levels[3, size]
        for slot in range(clique_starts[node], clique_starts[node + 1]):
            clique = cliques[slot]
            clique_hits[clique] -= 1
            if clique_hits[clique] == 0:
                for entry in range(member_starts[clique], member_starts[clique + 1]):
                    hopes[members[entry]] -= shares[clique]
                for entry in range(triple_starts[clique], triple_starts[clique + 1]):
                    triple_hits[triples[entry]] -= 1
        size -= 1
        for index in range(levels[1, size], end):
            is_seen[queue[index]] = False
        if size == 0:  # the root stays seen, so that no later set has it
            place += 1
            count += mode != ALL and profits[count] > floor
    counters[0], counters[1], counters[2] = place, size, count
    return work


@subroutine
def _hope(hopes: Integers, queue: Indices, first: int, end: int, room: int, usual: int) -> int:
    """Bound what ``room`` more nodes earn, if all but the candidates earn at most ``usual``."""
    total = most = 0
    for place in range(first, end):
        excess = max(hopes[queue[place]] - usual, 0)
        total += excess
        most = max(most, excess)
    return room * usual + min(total, room * most)
