"""The Lagrangian bound, raised by the volume algorithm (Barahona and Anbil 2000).

With a price λ_i on serving customer i once, site j is worth ρ_j = f_j + Σ_i min(0, c_ij − λ_i),
and no plan costs less than Σ λ_i plus the p least ρ_j (Narula, Ogbu and Samuelsson 1977).
"""

import numpy as np

from cutscope.engine.arrays import Floats, Indices, Integers
from cutscope.engine.jit import kernel
from cutscope.engine.problems.p_median.kernels.lists import sink

#: The entries of ``state``.
VALUE, BOUND, STEP = range(3)
#: The limits of a new subgradient's weight in the running mean.
_LEAST_WEIGHT, _MOST_WEIGHT = 0.01, 0.1
#: What the step is multiplied by after a success and after a failure.
_LONGER, _SHORTER = 1.1, 0.96
_EPSILON = 2.0**-52


@kernel
def ascend(  # noqa: C901
    starts: Integers,
    sites: Indices,
    costs: Floats,
    fallbacks: Floats,
    opening: Floats,
    scales: Floats,
    prices: Floats,
    direction: Floats,
    shares: Floats,
    if_open: Floats,
    if_closed: Floats,
    picked: Indices,
    state: Floats,
    target: float,
    enough: float,
    steps: int,
) -> None:
    """Take steps towards the value ``target``, until the bound exceeds ``enough``.

    ``prices`` are the best so far, and ``picked`` the sites that they choose. ``direction`` and
    ``shares`` are running means of the subgradients and of the choices. ``if_open`` and
    ``if_closed`` are the best bounds on the plans with and without each site. The indices in the
    inner loops are unsigned, which spares them numba's test for negative ones.
    """
    count, site_count, p = len(fallbacks), len(opening), len(picked)
    trial, slack, ends = np.empty(count), np.empty(count), np.empty(count, np.int64)
    worth, is_picked = np.empty(site_count), np.empty(site_count, np.uint8)
    keys, heap = np.empty(p), np.empty(p, np.int32)
    for _ in range(steps):
        is_first = state[VALUE] == -np.inf
        norm = 0.0
        for customer in range(count):
            norm += scales[customer] * direction[customer] ** 2
        stride = state[STEP] * (target - state[VALUE]) / norm if norm > 0 and not is_first else 0.0
        for site in range(site_count):
            worth[site], is_picked[site] = opening[site], 0
        value = 0.0
        for customer in range(count):
            price = prices[customer] + stride * scales[customer] * direction[customer]
            price = trial[customer] = min(max(price, 0.0), fallbacks[customer])
            value += price
            slot, end = np.uint64(starts[customer]), np.uint64(starts[customer + 1])
            while slot < end and costs[slot] < price:
                worth[np.uint32(sites[slot])] += costs[slot] - price
                slot += np.uint64(1)
            ends[customer] = slot

        for site in range(p - 1, -1, -1):
            sink(keys, heap, p, site, -worth[site], site)
        first_out = np.inf
        for site in range(p, site_count):
            first_out = min(first_out, max(worth[site], -keys[0]))
            if worth[site] < -keys[0]:
                sink(keys, heap, p, 0, -worth[site], site)
        last_in, size = -keys[0], value
        for place in range(p):
            is_picked[heap[place]] = 1
            value -= keys[place]
            size += abs(keys[place]) + 2 * abs(opening[heap[place]])
        # Take off all that rounding could have added.
        bound = value - (count + p + 8) * _EPSILON * (2 * size + abs(first_out))
        state[BOUND] = max(state[BOUND], bound)

        agreement = own = 0.0
        for customer in range(count):
            served = 0
            for at in range(np.uint64(starts[customer]), np.uint64(ends[customer])):
                served += is_picked[np.uint32(sites[at])]
            slack[customer] = 1 - served if served or trial[customer] < fallbacks[customer] else 0
            agreement += scales[customer] * slack[customer] * direction[customer]
            own += scales[customer] * slack[customer] ** 2
        # The weight that makes the new direction shortest, within limits.
        weight = (norm - agreement) / max(norm - 2 * agreement + own, 1e-300)
        weight = 1.0 if norm == 0 or own == 0 else min(max(weight, _LEAST_WEIGHT), _MOST_WEIGHT)
        for site in range(site_count):
            shares[site] += weight * (is_picked[site] - shares[site])
            if is_picked[site]:
                if_closed[site] = max(if_closed[site], bound + first_out - worth[site])
            else:
                rise = (worth[site] - last_in) - (count + 8) * _EPSILON * abs(opening[site])
                if_open[site] = max(if_open[site], bound + rise * (1 - 1e-12))
        is_better = value > state[VALUE] or own == 0
        for customer in range(count):
            direction[customer] += weight * (slack[customer] - direction[customer])
            if is_better:
                prices[customer] = trial[customer]
        if is_better:
            state[VALUE] = value
            state[STEP] = min(state[STEP] * (_LONGER if agreement > 0 else 1.0), 2.0)
            for place in range(p):
                picked[place] = heap[place]
        else:
            state[STEP] *= _SHORTER
        if own == 0 or state[BOUND] > enough:
            return
