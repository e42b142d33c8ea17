"""Simulated annealing that shortens borders while it evens out the districts."""

import math

import numpy as np

from cutscope.engine.arrays import Bools
from cutscope.engine.jit import kernel, subroutine
from cutscope.engine.problems.partition.kernels.board import (
    CUT,
    EDGE_PRICE,
    WORK,
    Board,
    Leash,
    Network,
    excess,
    gather,
    pick,
    shift,
    toll,
)

#: One proposal in this many is weighed with its bundle even if the node alone looks bad.
_THOROUGH_EVERY = 8


@subroutine
def _strain(giver: int, taker: int, amount: int, low: int, high: int) -> float:
    """Return the change in Σ excess² when ``amount`` passes between two loads."""
    before = float(excess(giver, low, high)) ** 2 + float(excess(taker, low, high)) ** 2
    after = float(excess(giver - amount, low, high)) ** 2
    return after + float(excess(taker + amount, low, high)) ** 2 - before


@kernel
def anneal(
    network: Network,
    board: Board,
    leash: Leash,
    active: Bools,
    window: tuple[int, int],
    steps: int,
    deadline: int,
    temperature: float,
    stiffness: float,
) -> int:
    """Make Metropolis steps between ``active`` districts at one temperature.

    The energy is the number of cut edges and the fees, plus ``stiffness`` times the sum over the
    districts of their squared distance from the window. The square makes weight diffuse through
    districts that are already balanced. Returns the steps left when the work reaches ``deadline``.
    """
    low, high = window
    district, load = board.district, board.load
    fixed, fees = leash
    has_fixed, has_fees = len(fixed) > 0, len(fees) > 0
    for step in range(steps if board.counters[CUT] else 0):
        if board.counters[WORK] > deadline:
            return steps - step
        board.counters[WORK] += 2
        choice = pick(2 * board.counters[CUT])
        edge, side = board.border[choice >> 1], choice & 1
        node = network.ends[edge, side]
        source, target = district[node], district[network.ends[edge, 1 - side]]
        if not (active[source] and active[target]) or (has_fixed and fixed[node]):
            continue
        board.counters[WORK] += 8 + network.starts[node + 1] - network.starts[node]
        allowance = -temperature * math.log(1.0 - np.random.random())
        if step % _THOROUGH_EVERY:
            change = 0
            for arc in range(network.starts[node], network.starts[node + 1]):
                beyond = district[network.neighbours[arc]]
                change += int(beyond == source) - int(beyond == target)
            strain = _strain(load[source], load[target], network.weights[node], low, high)
            fee = fees[node, target] - fees[node, source] if has_fees else 0
            if change + stiffness * strain + fee / EDGE_PRICE > allowance:
                continue
        size, weight, change = gather(network, board, node, target)
        strain = _strain(load[source], load[target], weight, low, high)
        if has_fixed or has_fees:
            may_move, fee = toll(leash, board.bundle, size, source, target)
            allowance = allowance - fee / EDGE_PRICE if may_move else -math.inf
        if change + stiffness * strain <= allowance:
            for place in range(size):
                shift(network, board, board.bundle[place], target)
    return 0
