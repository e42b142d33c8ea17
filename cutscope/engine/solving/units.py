"""Weights as whole numbers of one unit, so that the solver's arithmetic is exact."""

import math
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from cutscope.engine.arrays import Floats, Integers

_MOST_DECIMALS = 9
#: Unless weights are whole, "optimal" holds to within this share of their total size.
_PRECISION = 1e-9
#: Keeps sums exact in floating point too.
_LARGEST_TOTAL = 2**52


@dataclass(frozen=True, eq=False)
class Units:
    """``counts``·``size`` are the weights, up to ``error`` in any signed sum of distinct ones.

    Solutions whose values differ by ``margin`` units or less count as equally good.
    """

    counts: Integers
    size: Fraction
    error: Fraction
    margin: int


def has_decimals(weights: Floats, decimals: int) -> bool:
    """Say whether all weights, and their total, are exact to this many decimals."""
    scaled = abs(weights) * 10**decimals
    noise = 1e-15 * scaled if decimals else 0
    return bool(scaled.sum() < 2**53 and (abs(scaled - np.rint(scaled)) <= noise).all())


def precision_of_sums(weights: Floats) -> float:
    """Return how near a bound must come to a sum of weights: 0 if they are whole."""
    return 0.0 if has_decimals(weights, 0) else _PRECISION * float(np.abs(weights).sum())


def to_units(weights: Floats, precision: float) -> Units:
    """Choose a unit for weights whose sums matter to within ``precision``.

    Whole numbers and short decimals are divided by their greatest common divisor, which rounds
    every bound to a sum that the weights can have. Other weights go on a fine binary grid.
    """
    for decimals in range(_MOST_DECIMALS + 1):
        if has_decimals(weights, decimals):
            counts = np.rint(weights * 10**decimals).astype(np.int64)
            divisor = int(np.gcd.reduce(counts)) or 1
            counts //= divisor
            size, error = Fraction(divisor, 10**decimals), Fraction(0)
            break
    else:
        finest = max(precision / (8 * len(weights)), abs(weights).sum() / _LARGEST_TOTAL, 1e-300)
        step = 2.0 ** math.ceil(math.log2(finest))
        counts = np.rint(weights / step).astype(np.int64)
        size, error = Fraction(step), Fraction(math.fsum(abs(weights - counts * step)))
    margin = max(math.floor((Fraction(precision) / 2 - 2 * error) / size), 0)
    return Units(counts, size, error, margin)
