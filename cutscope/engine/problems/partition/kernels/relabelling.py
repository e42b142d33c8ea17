"""Exhaustive search for the plan that moves the fewest nodes, and then cuts the fewest edges.

The nodes get their districts one by one, in breadth-first order, the cheapest choice first. A
branch ends once a district is too heavy, cannot be joined or filled through the undecided nodes,
or needs too many further moves to get into the window. The search can pause between steps.
"""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csgraph, csr_array

from cutscope.engine.arrays import Indices, Integers
from cutscope.engine.jit import kernel, subroutine
from cutscope.engine.problems.partition.kernels.board import Network
from cutscope.engine.problems.partition.kernels.enumeration import EXHAUSTED, FOUND, PAUSED

# Per depth: its node, an earlier node of the same team or -1, the number of choices tried, and
# the cost so far. Then, of the nodes from there on: the fewest moves, the weight of those with
# several cheapest districts, and the greatest weight.
_NODE, _MATE, _TRIED, _COST, _MOVES, _LOOSE, _HEAVIEST = range(7)
# Per district: its weight, its number of nodes, and the first of them.
_LOAD, _SIZE, _ROOT = range(3)


class Choices(NamedTuple):
    """The state of the search. ``district`` is -1 for undecided nodes.

    ``options[v]`` lists the districts open to v, then -1. ``ahead[depth, i]`` is the weight of
    the undecided nodes whose one cheapest district is i.
    """

    district: Indices
    moves: Integers
    options: Integers
    frames: Integers
    ahead: Integers
    totals: Integers
    queue: Indices
    reached: Integers
    depth: Integers


def make_choices(network: Network, moves: Integers, team: Indices) -> Choices:
    """Start a search in which v costs ``moves[v, i]`` in district i.

    Nodes of one team share a district, which for a team below k is its number; -1 is no team.
    """
    n, k = moves.shape
    arcs = csr_array((np.ones(len(network.neighbours)), network.neighbours, network.starts), (n, n))
    order: list[int] = []
    for root in np.argsort(np.diff(network.starts), kind="stable"):
        if root not in order:
            order += csgraph.breadth_first_order(arcs, root)[0].tolist()
    options = np.full((n, k + 1), -1, np.int64)
    options[:, :k] = np.argsort(moves, axis=1, kind="stable")
    pinned = (team >= 0) & (team < k)
    options[pinned, 0], options[pinned, 1] = team[pinned], -1

    frames, ahead = np.zeros((n + 1, 7), np.int64), np.zeros((n + 1, k), np.int64)
    for depth, node in reversed(list(enumerate(order))):
        weight, (first, second) = network.weights[node], options[node, :2]
        frames[depth], ahead[depth] = frames[depth + 1], ahead[depth + 1]
        mates = (other for other in order[:depth] if team[other] == team[node] >= 0)
        frames[depth, [_NODE, _MATE]] = node, next(mates, -1)
        frames[depth, _MOVES] += moves[node, first]
        frames[depth, _HEAVIEST] = max(frames[depth, _HEAVIEST], weight)
        if second >= 0 and moves[node, second] == moves[node, first]:
            frames[depth, _LOOSE] += weight
        else:
            ahead[depth, first] += weight
    scratch = np.zeros(n, np.int32), np.zeros(n + 1, np.int64), np.zeros(1, np.int64)
    totals = np.zeros((k, 3), np.int64)
    return Choices(np.full(n, -1, np.int32), moves, options, frames, ahead, totals, *scratch)


@subroutine
def _fewest_moves(choices: Choices, depth: int, low: int, high: int) -> int:
    """Bound the moves among the nodes from ``depth`` on."""
    frames, heaviest = choices.frames, max(choices.frames[depth, _HEAVIEST], 1)
    shed, lacking = 0, -frames[depth, _LOOSE]
    for index in range(len(choices.totals)):
        load = choices.totals[index, _LOAD] + choices.ahead[depth, index]
        shed += (max(load - high, 0) + heaviest - 1) // heaviest
        lacking += max(low - load, 0)
    return int(frames[depth, _MOVES] + max(shed, (lacking + heaviest - 1) // heaviest))


@subroutine
def _can_complete(network: Network, choices: Choices, undecided: int, low: int) -> bool:
    """Say whether each district, with all undecided nodes, could be connected and heavy enough."""
    district, reached, queue = choices.district, choices.reached, choices.queue
    for index in range(len(choices.totals)):
        if choices.totals[index, _SIZE] == 0:
            undecided -= 1
            continue
        reached[-1] += 1
        queue[0] = choices.totals[index, _ROOT]
        reached[queue[0]] = reached[-1]
        head, tail, missing, weight = 0, 1, choices.totals[index, _SIZE], 0
        while missing or weight < low:
            if head == tail:
                return False
            node = queue[head]
            head += 1
            missing -= district[node] == index
            weight += network.weights[node]
            for arc in range(network.starts[node], network.starts[node + 1]):
                other = network.neighbours[arc]
                if reached[other] != reached[-1] and (
                    district[other] < 0 or district[other] == index
                ):
                    queue[tail], reached[other] = other, reached[-1]
                    tail += 1
    return undecided >= 0


@kernel
def advance(
    network: Network, choices: Choices, window: tuple[int, int], limit: int, steps: int
) -> int:
    """Search on, for about ``steps`` steps, for a plan that costs ``limit`` or less.

    On m edges a move costs m + 1, and a cut edge 1. After FOUND, ``district`` holds the plan.
    """
    frames, totals, district = choices.frames, choices.totals, choices.district
    depth, price, outcome = choices.depth[0], len(network.ends) + 1, PAUSED
    while steps > 0 and outcome == PAUSED:
        steps -= 2 + len(totals)
        node, mate = frames[depth, _NODE], frames[depth, _MATE]
        if district[node] >= 0:
            totals[district[node], _LOAD] -= network.weights[node]
            totals[district[node], _SIZE] -= 1
            district[node] = -1
        target = choices.options[node, frames[depth, _TRIED]]
        if target < 0:
            if depth == 0:
                return EXHAUSTED
            frames[depth, _TRIED] = 0
            depth -= 1
            continue
        frames[depth, _TRIED] += 1
        district[node] = target
        if totals[target, _SIZE] == 0:
            totals[target, _ROOT] = node
        totals[target, _LOAD] += network.weights[node]
        totals[target, _SIZE] += 1
        if totals[target, _LOAD] > window[1] or (mate >= 0 and district[mate] != target):
            continue
        cost = frames[depth, _COST] + price * choices.moves[node, target]
        for arc in range(network.starts[node], network.starts[node + 1]):
            beyond = district[network.neighbours[arc]]
            cost += beyond >= 0 and beyond != target
        if cost + price * _fewest_moves(choices, depth + 1, window[0], window[1]) > limit:
            continue
        steps -= 2 * len(district)
        if not _can_complete(network, choices, len(district) - depth - 1, window[0]):
            continue
        if depth + 1 == len(district):
            outcome = FOUND
        else:
            depth += 1
            frames[depth, _COST] = cost
    choices.depth[0] = depth
    return outcome
