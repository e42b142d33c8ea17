"""Sweeps of the method of multipliers on paths and capacities.

A unit on edge e in state r pays max(0, ν[r, e] + ρ[e]·(load[r, e] − x[e])). Flow moves to each
demand's cheapest path, as in traffic assignment (Jayakrishnan, Tsai, Prashker and Rajadhyaksha
1994). Then x[e] is set so that those payments add up to the edge's cost, and its ν move to them.
"""

import numpy as np

from cutscope.engine.arrays import Bools, Floats, Integers
from cutscope.engine.jit import kernel, subroutine


@kernel
def sweep(
    groups: Integers,
    states: Integers,
    starts: Integers,
    edges: Integers,
    flows: Floats,
    loads: Floats,
    tolls: Floats,
    is_open: Bools,
    capacities: Floats,
    costs: Floats,
    stiffness: Floats,
    used: Integers,
    count: int,
    pace: float,
) -> None:
    """Sweep so many times. The paths ``groups[g]:groups[g + 1]`` serve one demand in one state.

    ``loads``, ``tolls`` and ``is_open`` are indexed by edge and state. Only ``used`` edges change.
    """
    signs = np.zeros(len(costs), np.int64)
    for _ in range(count):
        for group in range(len(groups) - 1):
            first, end = groups[group], groups[group + 1]
            state, best, least = states[first], first, np.inf
            for path in range(first, end if end - first > 1 else first):
                length = 0.0
                for slot in range(starts[path], starts[path + 1]):
                    e = edges[slot]
                    excess = loads[e, state] - capacities[e]
                    length += max(tolls[e, state] + stiffness[e] * excess, 0.0)
                if length < least:
                    best, least = path, length
            for path in range(first, end):
                if path != best and flows[path] > 0:
                    _shift(
                        path,
                        best,
                        state,
                        starts,
                        edges,
                        flows,
                        loads,
                        tolls,
                        capacities,
                        stiffness,
                        signs,
                    )
        for e in used:
            capacities[e] = _settle(e, costs[e], stiffness[e], loads, tolls, is_open, pace)


@subroutine
def _shift(
    path: int,
    best: int,
    state: int,
    starts: Integers,
    edges: Integers,
    flows: Floats,
    loads: Floats,
    tolls: Floats,
    capacities: Floats,
    stiffness: Floats,
    signs: Integers,
) -> None:
    """Move flow from a path to the best one, by a Newton step on the edges where they differ."""
    gain, curvature = 0.0, 1e-300
    for own, step in ((path, 1), (best, -1)):
        for slot in range(starts[own], starts[own + 1]):
            signs[edges[slot]] += step
    for own in (path, best):
        for slot in range(starts[own], starts[own + 1]):
            e = edges[slot]
            if signs[e]:
                excess = loads[e, state] - capacities[e]
                gain += signs[e] * max(tolls[e, state] + stiffness[e] * excess, 0.0)
                curvature += stiffness[e]
    moved = min(max(gain / curvature, 0.0), flows[path])
    flows[path] -= moved
    flows[best] += moved
    for own in (path, best):
        for slot in range(starts[own], starts[own + 1]):
            e = edges[slot]
            loads[e, state] -= signs[e] * moved
            signs[e] = 0


@subroutine
def _settle(
    e: int, cost: float, stiffness: float, loads: Floats, tolls: Floats, is_open: Bools, pace: float
) -> float:
    """Return an edge's capacity, and update its tolls, by Michelot's projection on a simplex."""
    level, payers = -np.inf, loads.shape[1] + 1
    while True:
        total, found = -cost, 0
        for state in range(loads.shape[1]):
            bid = tolls[e, state] + stiffness * loads[e, state]
            if is_open[e, state] and bid > level:
                total += bid
                found += 1
        if found == 0 or found >= payers:
            break
        level, payers = total / found, found
    for state in range(loads.shape[1]):
        if is_open[e, state]:
            bid = tolls[e, state] + stiffness * loads[e, state]
            tolls[e, state] += pace * (max(bid - level, 0.0) - tolls[e, state])
    return level / stiffness
