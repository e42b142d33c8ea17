"""Exact coordinate ascent, with noise on the slopes to anneal it."""

import math

import numpy as np

from cutscope.engine.arrays import Floats, Indices
from cutscope.engine.jit import kernel

_STILL = 1e-13


@kernel
def sweep(
    starts: Indices,
    neighbours: Indices,
    couplings: Floats,
    diagonal: Floats,
    point: Floats,
    slopes: Floats,
    temperatures: Floats,
    seed: int,
) -> bool:
    """Move each variable to its best value, once for each temperature; say if it came to rest.

    ``slopes`` is the gradient less each variable's own share, and is kept so. Logistic noise on a
    slope is the heat bath for a bit, and jiggles a variable that lies between its bounds.
    """
    state = np.uint64(seed)
    for temperature in temperatures:
        farthest = 0.0
        for node in range(len(point)):
            slope, curvature = slopes[node], diagonal[node]
            if temperature > 0:
                state = state * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
                chance = ((state >> np.uint64(32)) + 0.5) / 2.0**32
                slope += temperature * math.log(chance / (1 - chance))
            if curvature < 0:
                best = min(max(slope, 0.0), -curvature) / -curvature
            else:
                best = 1.0 if slope + curvature / 2 > 0 else 0.0
            move = best - point[node]
            if move != 0:
                point[node], farthest = best, max(farthest, abs(move))
                for arc in range(starts[node], starts[node + 1]):
                    slopes[neighbours[arc]] += couplings[arc] * move
        if temperature == 0 and farthest < _STILL:
            return True
    return False
