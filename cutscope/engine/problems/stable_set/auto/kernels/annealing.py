"""Simulated annealing on stable sets: a node enters, and its chosen neighbours leave."""

import math

from cutscope.engine.arrays import Bools, Indices, Integers
from cutscope.engine.jit import kernel

#: The entries of ``state``.
VALUE, RECORD, RANDOM = range(3)
#: A loss of more than this many temperatures is never accepted.
_HOPELESS = 14.0


@kernel
def sweep(
    starts: Integers,
    neighbours: Indices,
    weights: Integers,
    gains: Integers,
    is_chosen: Bools,
    is_best: Bools,
    state: Integers,
    temperature: float,
    sweeps: int,
) -> int:
    """Offer every node entry so many times, and return the work done.

    ``gains`` holds each node's weight less that of its chosen neighbours.
    """
    value, random, work = state[VALUE], state[RANDOM], 2 * sweeps * len(weights)
    floor = -int(_HOPELESS * temperature)
    for _ in range(sweeps):
        for node in range(len(weights)):
            gain = gains[node]
            if gain < floor or is_chosen[node]:
                continue
            random = random * 6364136223846793005 + 1442695040888963407
            chance = (random >> 11 & (1 << 53) - 1) / (1 << 53)
            cost = -gain / temperature
            # The first test spares most exponentials, and keeps even swaps from going in circles.
            if gain <= 0 and (chance * (1.25 + cost**3 / 6) > 1 or chance > math.exp(-cost)):
                continue
            is_chosen[node], value = True, value + gain
            for slot in range(starts[node], starts[node + 1]):
                other = neighbours[slot]
                gains[other] -= weights[node]
                if is_chosen[other]:
                    is_chosen[other] = False
                    for arc in range(starts[other], starts[other + 1]):
                        gains[neighbours[arc]] += weights[other]
            work += 10 + 2 * (starts[node + 1] - starts[node])
        if value > state[RECORD]:
            state[RECORD] = value
            for node in range(len(weights)):
                is_best[node] = is_chosen[node]
    state[VALUE], state[RANDOM] = value, random
    return work
