"""Exact balancing: two neighbouring districts trade a set of bundles of just the right weight.

The bundles along their border are the items of a subset-sum problem, priced by the edges that
they cut. An imbalance that a neighbour cannot absorb is passed on towards a district that can.
"""

import numpy as np

from cutscope.engine.arrays import Integers
from cutscope.engine.jit import kernel, subroutine
from cutscope.engine.problems.partition.kernels.board import (
    BATCH_WORK,
    CUT,
    EDGE_PRICE,
    WORK,
    Board,
    Leash,
    Network,
    excess,
    pick,
)
from cutscope.engine.problems.partition.kernels.market import (
    FEE,
    Market,
    stock_market,
    swap_sides,
)
from cutscope.engine.problems.partition.kernels.subset_sum import cheapest_subset

#: As the number of edges that a trade may cut: whatever it takes.
ANY_CUT = 1000
#: From this number on, any gain and any detour is worth a longer border.
_DESPERATE = 3
#: How often an imbalance is passed to any neighbour, which gets it round a stubborn border.
_DETOUR_SHARE = 0.2


@subroutine
def _wanted_inflow(own: int, other: int, low: int, high: int) -> tuple[int, int]:
    """Return the range of transfers into a load that leave the least total excess.

    If the other load cannot absorb the imbalance, most or all of it is to be passed on.
    """
    least, most = max(low - own, other - high), min(high - own, other - low)
    if least <= most:
        return least, most
    if own < low:
        return max(most, (low - own) * pick(2) // 2 + (low - own + 1) // 2), low - own
    return high - own, min(least, (high - own) // 2 - (own - high) * pick(2) // 2)


@subroutine
def _trade(
    network: Network,
    board: Board,
    market: Market,
    leash: Leash,
    lists: Integers,
    one: int,
    other: int,
    window: tuple[int, int],
    extra_cut: int,
) -> int:
    """Make the best trade between two districts, if it does no harm; return the excess removed."""
    low, high = window
    load, cut = board.load, board.counters[CUT]
    own_before = excess(load[one], low, high)
    before = own_before + excess(load[other], low, high)
    middle, count = stock_market(network, board, market, leash, one, other)
    least, most = _wanted_inflow(load[one], load[other], low, high)
    budget = EDGE_PRICE * extra_cut + EDGE_PRICE // 2
    chosen, listed = cheapest_subset(market.items, middle, count, least, most, budget, lists)
    board.counters[WORK] += 12 * listed + 60 * count

    swap_sides(network, board, market, chosen, one + other)
    own_after = excess(load[one], low, high)
    after = own_after + excess(load[other], low, high)
    # A longer border must buy real progress, or small remainders would fray every border.
    price = EDGE_PRICE * (board.counters[CUT] - cut)
    for item in range(count if len(leash.fees) else 0):
        price += (chosen >> item & 1) * market.items[item, FEE]
    is_free, is_done = price <= 0, own_after == 0 < own_before
    is_progress = after < before if extra_cut >= _DESPERATE else 2 * after < before
    if after <= before and (is_free or is_done or is_progress):
        return before - after
    swap_sides(network, board, market, chosen, one + other)
    return 0


@subroutine
def _next_hop(
    network: Network,
    board: Board,
    market: Market,
    start: int,
    window: tuple[int, int],
    detour: bool,
) -> int:
    """Return the neighbour of a district on a shortest way to one that can help it, or -1."""
    low, high = window
    routes, cut = market.routes, board.counters[CUT]
    heads, via, queue = 0, 1, 2
    for index in range(len(board.load)):
        routes[heads, index] = routes[via, index] = -1
    offset = pick(cut)
    for turn in range(2 * cut):
        arc = (turn + 2 * offset) % (2 * cut)
        tail = board.district[network.ends[board.border[arc >> 1], arc & 1]]
        market.links[arc] = routes[heads, tail]
        routes[heads, tail] = arc
    board.counters[WORK] += 4 * cut
    short = board.load[start] < low
    routes[queue, 0] = routes[via, start] = start
    head, length = 0, 1
    while head < length:
        current = routes[queue, head]
        head += 1
        arc = routes[heads, current]
        while arc >= 0:
            beyond = board.district[network.ends[board.border[arc >> 1], 1 - (arc & 1)]]
            arc = market.links[arc]
            if routes[via, beyond] < 0:
                routes[via, beyond] = beyond if current == start else routes[via, current]
                routes[queue, length] = beyond
                length += 1
                if detour or (board.load[beyond] > low if short else board.load[beyond] < high):
                    return int(routes[via, beyond])
    return -1


@subroutine
def _pick_outside(load: Integers, low: int, high: int) -> int:
    """Return a random district outside the window, or -1."""
    chosen, candidates = -1, 0
    for index in range(len(load)):
        if excess(load[index], low, high):
            candidates += 1
            if pick(candidates) == 0:
                chosen = index
    return chosen


@kernel
def trade(
    network: Network,
    board: Board,
    market: Market,
    leash: Leash,
    window: tuple[int, int],
    steps: int,
    lists: Integers,
    extra_cut: int,
    polish: bool,
) -> int:
    """Try up to ``steps`` trades towards the window, and return by how much they lowered Σ excess.

    Once every district is inside, it stops, or with ``polish`` trades on for shorter borders.
    A trade compares as many subsets as ``lists`` allows, and may cut ``extra_cut`` more edges,
    or pay as much in fees.
    """
    gain = 0
    deadline = board.counters[WORK] + BATCH_WORK
    for _ in range(steps if board.counters[CUT] else 0):
        board.counters[WORK] += len(board.load)
        detour = False
        one = _pick_outside(board.load, window[0], window[1])
        if one >= 0:
            detour = np.random.random() < _DETOUR_SHARE
            other = _next_hop(network, board, market, one, window, detour)
        elif polish:
            edge = board.border[pick(board.counters[CUT])]
            one = board.district[network.ends[edge, 0]]
            other = board.district[network.ends[edge, 1]]
        else:
            break
        if other >= 0:
            allowance = 0 if detour and extra_cut < _DESPERATE else extra_cut
            gain += _trade(network, board, market, leash, lists, one, other, window, allowance)
        if board.counters[WORK] > deadline:
            break
    return gain
