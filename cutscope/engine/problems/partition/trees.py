"""The best thresholds at which a forest can be cut into k parts, by bisection."""

from collections.abc import Callable

import numpy as np

from cutscope.engine.arrays import Integers
from cutscope.engine.problems.partition.kernels.carving import fewest_parts, most_parts
from cutscope.engine.problems.partition.kernels.forests import Forest


def bisect(works: Callable[[int], bool], hope: int, fallback: int, resolution: int = 1) -> int:
    """Return the working threshold nearest to ``hope``, given that ``fallback`` works."""
    if hope == fallback or works(hope):
        return hope
    while abs(hope - fallback) > resolution:
        middle = (hope + fallback) // 2
        hope, fallback = (hope, middle) if works(middle) else (middle, fallback)
    return fallback


def highest_floor(
    forest: Forest, weights: Integers, k: int, at_most: int, resolution: int = 1
) -> tuple[int, Integers]:
    """Return the greatest weight that k parts can all reach, and the parts' topmost members."""
    closed = np.zeros(len(forest.parent), np.int64)
    floor = bisect(
        lambda least: most_parts(forest, weights, least, closed) >= k, at_most, 0, resolution
    )
    most_parts(forest, weights, max(floor, 1), closed)
    return floor, closed


def lowest_ceiling(
    forest: Forest, weights: Integers, k: int, at_least: int, resolution: int = 1
) -> tuple[int, Integers]:
    """Return the least weight that k parts can all stay within, and their topmost members.

    ``at_least`` must be no less than any node's weight, and the forest has at most k trees.
    """
    closed = np.zeros(len(forest.parent), np.int64)
    total = int(weights.sum())
    ceiling = bisect(
        lambda most: fewest_parts(forest, weights, most, closed) <= k, at_least, total, resolution
    )
    fewest_parts(forest, weights, max(ceiling, 1), closed)
    return ceiling, closed
