"""Local search with row weighting (Gao, Yao, Weise and Li 2015), for any costs and demands.

The set is kept cheaper than the best cover. It takes a node for a random row that is short, and
gives up the nodes that lose least for their cost. Rows gain weight for as long as they are short.
A node's score is the weighted shortfall that it would remove, or that its leaving would cause.
"""

from typing import NamedTuple

import numpy as np

from cutscope.engine.arrays import Floats, Indices, Integers
from cutscope.engine.jit import kernel, subroutine

#: The columns of `Walk.rows`. A row's SERVERS are the exclusive or of its chosen nodes.
NEED, RECEIVED, WEIGHT, SERVERS, PLACE, SHORT = range(6)
#: The columns of `Walk.nodes`. CHANGED lists those that may differ from the best cover.
CHOSEN, SCORE, AGE, RESTS, BEST, IS_CHANGED, CHANGED = range(7)
#: The entries of `Walk.counts` and of `Walk.totals`.
SHORT_COUNT, CHANGED_COUNT, STEP, NEWEST, RANDOM = range(5)
COST, BEST_COST = range(2)


class Walk(NamedTuple):
    """The matrix by rows and by columns, and the state of a search.

    ``winners`` is a tournament with node v at leaf n + v, won by the least of the ``keys``.
    """

    row_starts: Indices
    row_nodes: Indices
    row_amounts: Indices
    node_starts: Indices
    node_rows: Indices
    node_amounts: Indices
    costs: Floats
    rows: Integers
    nodes: Integers
    keys: Floats
    winners: Indices
    counts: Integers
    totals: Floats


@kernel
def search(walk: Walk, least_gain: float, most_work: int) -> int:
    """Go on for about so much work, and return how much it was."""
    rows, nodes, counts, totals = walk.rows, walk.nodes, walk.counts, walk.totals
    work = 0
    while work < most_work:
        if counts[SHORT_COUNT] == 0 and totals[COST] < totals[BEST_COST] - least_gain:
            totals[BEST_COST] = totals[COST]
            for place in range(counts[CHANGED_COUNT]):
                node = nodes[place, CHANGED]
                nodes[node, BEST], nodes[node, IS_CHANGED] = nodes[node, CHOSEN], 0
            counts[CHANGED_COUNT] = 0
        released = -1
        if counts[SHORT_COUNT] == 0 or totals[COST] >= totals[BEST_COST] - least_gain:
            node = walk.winners[1] if walk.keys[walk.winners[1]] < np.inf else counts[NEWEST]
        else:
            for place in range(counts[SHORT_COUNT] if totals[BEST_COST] < np.inf else 0):
                row = rows[place, SHORT]
                rows[row, WEIGHT] += 1
                work += _reweigh(walk, row)
            node, released = _entering(walk), counts[NEWEST]
            counts[NEWEST] = node
        work += _flip(walk, node, released)
    return work


@subroutine
def _entering(walk: Walk) -> int:
    """Choose the best node for a random short row, if possible not one that has just left."""
    nodes, counts = walk.nodes, walk.counts
    counts[RANDOM] = counts[RANDOM] * 6364136223846793005 + 1442695040888963407
    row = walk.rows[(counts[RANDOM] >> 33 & 0x7FFFFFFF) % counts[SHORT_COUNT], SHORT]
    best, best_merit = -1, -1.0
    for slot in range(walk.row_starts[row], walk.row_starts[row + 1]):
        node = walk.row_nodes[slot]
        if not nodes[node, CHOSEN]:
            merit = 0.0 if nodes[node, RESTS] else nodes[node, SCORE] / walk.costs[node]
            if merit > best_merit or (merit == best_merit and nodes[node, AGE] < nodes[best, AGE]):
                best, best_merit = node, merit
    return best


@subroutine
def _reweigh(walk: Walk, row: int) -> int:
    """Add a short row's new unit of weight to the scores. The tournament learns of it later."""
    lack = walk.rows[row, NEED] - walk.rows[row, RECEIVED]
    for slot in range(walk.row_starts[row], walk.row_starts[row + 1]):
        node, amount = walk.row_nodes[slot], walk.row_amounts[slot]
        walk.nodes[node, SCORE] += amount if walk.nodes[node, CHOSEN] else min(amount, lack)
    return int(walk.row_starts[row + 1] - walk.row_starts[row]) + 4


@subroutine
def _flip(walk: Walk, node: int, released: int) -> int:
    """Take a node or give it up, which leaves its own score as it is; return the work."""
    rows, nodes, counts = walk.rows, walk.nodes, walk.counts
    sign = 1 - 2 * nodes[node, CHOSEN]
    counts[STEP] += 1
    nodes[node, CHOSEN], nodes[node, AGE] = sign > 0, counts[STEP]
    walk.totals[COST] += sign * walk.costs[node]
    if not nodes[node, IS_CHANGED]:
        nodes[node, IS_CHANGED], nodes[counts[CHANGED_COUNT], CHANGED] = 1, node
        counts[CHANGED_COUNT] += 1
    score, work = nodes[node, SCORE], 60
    for slot in range(walk.node_starts[node], walk.node_starts[node + 1]):
        row = walk.node_rows[slot]
        need, weight, servers = rows[row, NEED], rows[row, WEIGHT], rows[row, SERVERS]
        before = need - rows[row, RECEIVED]
        after = before - sign * walk.node_amounts[slot]
        rows[row, RECEIVED], rows[row, SERVERS] = need - after, servers ^ node
        work += 2
        if max(before, after) <= -need:
            continue
        if need == 1 and max(before, after) == 0:
            other = servers if sign > 0 else servers ^ node
            nodes[other, SCORE] -= sign * weight
            _enter_tournament(walk.keys, walk.winners, nodes, walk.costs, other, counts[NEWEST])
            work += 20
            continue
        for place in range(walk.row_starts[row], walk.row_starts[row + 1]):
            other, amount = walk.row_nodes[place], walk.row_amounts[place]
            own = amount * nodes[other, CHOSEN]
            change = min(max(after + own, 0), amount) - min(max(before + own, 0), amount)
            nodes[other, SCORE] += weight * change
            nodes[other, RESTS] = 0
            if own and other != node:
                _enter_tournament(walk.keys, walk.winners, nodes, walk.costs, other, counts[NEWEST])
                work += 20
        work += 2 * (walk.row_starts[row + 1] - walk.row_starts[row])
        if before <= 0 < after:
            rows[row, PLACE], rows[counts[SHORT_COUNT], SHORT] = counts[SHORT_COUNT], row
            counts[SHORT_COUNT] += 1
        elif after <= 0 < before:
            counts[SHORT_COUNT] -= 1
            last = rows[counts[SHORT_COUNT], SHORT]
            rows[last, PLACE], rows[rows[row, PLACE], SHORT] = rows[row, PLACE], last
    nodes[node, SCORE], nodes[node, RESTS] = score, sign < 0
    _enter_tournament(walk.keys, walk.winners, nodes, walk.costs, node, counts[NEWEST])
    if released >= 0:
        _enter_tournament(walk.keys, walk.winners, nodes, walk.costs, released, counts[NEWEST])
    return work


@subroutine
def _enter_tournament(
    keys: Floats, winners: Indices, nodes: Integers, costs: Floats, node: int, newest: int
) -> None:
    """Rank a node by what its leaving would lose for its cost, and then by its age."""
    can_leave = nodes[node, CHOSEN] and node != newest
    keys[node] = nodes[node, SCORE] / costs[node] if can_leave else np.inf
    match = (len(keys) + node) >> 1
    while match:
        left, right = winners[2 * match], winners[2 * match + 1]
        is_older = keys[left] == keys[right] and nodes[left, AGE] < nodes[right, AGE]
        winner = left if keys[left] < keys[right] or is_older else right
        if winner == winners[match] and winner != node:
            break
        winners[match] = winner
        match >>= 1
