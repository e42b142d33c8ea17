"""The bundles that two neighbouring districts could trade, as items of a subset-sum problem.

Each edge between the districts is given a direction, and the end that receives is an *anchor*
that stays put. Each district is then peeled, bundle by bundle, down to a connected core. A set
of bundles can change sides if every one that goes touches an anchor or an earlier one that
goes, and every one that stays touches the core or a later one that stays.
"""

from typing import NamedTuple

import numpy as np

from cutscope.engine.arrays import Integers
from cutscope.engine.jit import subroutine
from cutscope.engine.problems.partition.kernels.board import (
    CUT,
    EDGE_PRICE,
    STAMP,
    WORK,
    Board,
    Leash,
    Network,
    gather,
    pick,
    shift,
    toll,
)
from cutscope.engine.problems.partition.kernels.subset_sum import (
    AMOUNT,
    COST,
    HALF_ITEMS,
    NEEDS_ALL,
    NEEDS_ANY,
    TOUCHES,
)

#: Further columns of the item table: the bundle is ``members[_FIRST:_STOP]``.
_FIRST, _STOP, FEE = 5, 6, 7
#: Roles of a node besides the number of its item.
_ANCHOR, _QUEUED = -1, -2


class Market(NamedTuple):
    """One thread's scratch space for trades. ``role`` counts only where ``dated`` is current."""

    items: Integers
    members: Integers
    role: Integers
    dated: Integers
    offers: Integers
    queue: Integers
    links: Integers
    routes: Integers


def make_market(network: Network, k: int) -> Market:
    """Allocate the scratch space."""
    n, m = len(network.weights), len(network.ends)
    return Market(
        items=np.zeros((2 * HALF_ITEMS, 8), np.int64),
        members=np.zeros(n, np.int64),
        role=np.zeros(n, np.int64),
        dated=np.zeros(n, np.int64),
        offers=np.zeros(m, np.int64),
        queue=np.zeros(2 * n, np.int64),
        links=np.zeros(2 * m, np.int64),
        routes=np.zeros((3, k), np.int64),
    )


@subroutine
def swap_sides(network: Network, board: Board, market: Market, chosen: int, pair_sum: int) -> None:
    """Move the items of a mask to the other district of the pair. Doing it twice undoes it."""
    item = 0
    while chosen >> item:
        if chosen >> item & 1:
            for place in range(market.items[item, _FIRST], market.items[item, _STOP]):
                node = market.members[place]
                shift(network, board, node, pair_sum - board.district[node])
        item += 1


@subroutine
def _direct_edges(
    network: Network, board: Board, market: Market, one: int, other: int, date: int
) -> int:
    """Choose the anchors, and list the nodes opposite them in ``offers`` in random order."""
    offers, edges = market.offers, 0
    for place in range(board.counters[CUT]):
        edge = board.border[place]
        first, second = board.district[network.ends[edge, 0]], board.district[network.ends[edge, 1]]
        if (first == one and second == other) or (first == other and second == one):
            spot = pick(edges + 1)
            offers[edges] = offers[spot]
            offers[spot] = edge
            edges += 1
    board.counters[WORK] += board.counters[CUT] + 8 * edges
    count, giver = 0, one if pick(2) else other
    for place in range(edges):
        side = int(board.district[network.ends[offers[place], 1]] == giver)
        node, anchor = network.ends[offers[place], side], network.ends[offers[place], 1 - side]
        if market.dated[node] != date and (
            market.dated[anchor] != date or market.role[anchor] == _ANCHOR
        ):
            market.dated[node] = market.dated[anchor] = date
            market.role[node], market.role[anchor] = _QUEUED, _ANCHOR
            offers[count] = node
            count += 1
            giver = one + other - giver
    return count


@subroutine
def _holds_anchor(board: Board, market: Market, size: int, date: int) -> bool:
    anchors = 0
    for place in range(size):
        node = board.bundle[place]
        anchors += market.dated[node] == date and market.role[node] == _ANCHOR
    return anchors > 0


@subroutine
def _peel(
    network: Network,
    board: Board,
    market: Market,
    leash: Leash,
    home: int,
    target: int,
    offers: int,
    first: int,
    date: int,
) -> int:
    """Move bundles from ``home`` as the items from ``first`` on; return the next free number.

    Peeling is breadth-first, so a long border yields single nodes and a short one goes deep.
    A bundle that lengthens the border waits for a second turn, queued as its node's complement.
    """
    items, queue, head, tail = market.items, market.queue, 0, 0
    for place in range(offers):
        queue[tail] = market.offers[place]
        tail += board.district[queue[tail]] == home
    is_leashed = len(leash.fixed) + len(leash.fees) > 0
    item, stored = first, items[first - 1, _STOP] if first else 0
    while head < tail and item < first + HALF_ITEMS:
        is_new, node = queue[head] >= 0, max(queue[head], ~queue[head])
        head += 1
        if board.district[node] != home:
            continue
        size, weight, change = gather(network, board, node, target)
        if size == 0 or _holds_anchor(board, market, size, date):
            continue
        may_move, fee = toll(leash, board.bundle, size, home, target) if is_leashed else (True, 0)
        if not may_move:
            continue
        if is_new and change + fee // EDGE_PRICE > pick(2):
            queue[tail] = ~node
            tail += 1
            continue
        items[item, AMOUNT], items[item, COST] = weight, EDGE_PRICE * change + fee + pick(4) - 2
        items[item, FEE] = fee
        items[item, _FIRST], items[item, _STOP], items[item, NEEDS_ALL] = stored, stored + size, 0
        for place in range(size):
            member = market.members[stored + place] = board.bundle[place]
            market.dated[member], market.role[member] = date, item
            shift(network, board, member, target)
        for arc in range(network.starts[node], network.starts[node + 1]):
            beyond = network.neighbours[arc]
            if board.district[beyond] == home and market.dated[beyond] != date:
                market.dated[beyond], market.role[beyond], queue[tail] = date, _QUEUED, beyond
                tail += 1
        item, stored = item + 1, stored + size
    return item


@subroutine
def _link_items(
    network: Network,
    board: Board,
    market: Market,
    home: int,
    target: int,
    first: int,
    stop: int,
    date: int,
) -> None:
    """Write down which of the freshly peeled items depend on which."""
    items = market.items
    for item in range(first, stop):
        touches, last, on_core, on_anchor = 0, item, False, False
        for place in range(items[item, _FIRST], items[item, _STOP]):
            node = market.members[place]
            for arc in range(network.starts[node], network.starts[node + 1]):
                beyond = network.neighbours[arc]
                role = market.role[beyond] if market.dated[beyond] == date else _QUEUED
                if board.district[beyond] == home:
                    on_core = True
                elif role == _ANCHOR and board.district[beyond] == target:
                    on_anchor = True
                elif first <= role < item:
                    touches |= 1 << role
                else:
                    last = max(last, role)
        items[item, TOUCHES], items[item, NEEDS_ANY] = touches, 0 if on_anchor else touches
        if not on_core:
            items[last, NEEDS_ALL] |= 1 << item


@subroutine
def stock_market(
    network: Network, board: Board, market: Market, leash: Leash, one: int, other: int
) -> tuple[int, int]:
    """Fill the item table, with amounts as seen by ``one``; return where each half ends."""
    board.counters[STAMP] += 1
    date = board.counters[STAMP]
    offers = _direct_edges(network, board, market, one, other, date)
    middle = count = 0
    for turn in range(2):
        home, target = (other, one) if turn else (one, other)
        middle = count
        count = _peel(network, board, market, leash, home, target, offers, middle, date)
        _link_items(network, board, market, home, target, middle, count, date)
        swap_sides(network, board, market, (1 << count) - (1 << middle), one + other)
    for item in range(middle):
        market.items[item, AMOUNT] *= -1
    return middle, count
