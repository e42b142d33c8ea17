"""The augmented Lagrangian of a semidefinite program whose diagonal is at most 1, in low rank.

With Y = VVᵀ and the slacks s(Y), it is ⟨C, Y⟩ + Σ min over g of g·s + (g − γ)²/2ρ (Rockafellar
1973; Burer and Monteiro 2003). Each row of V, with one more coordinate for the slack of Yᵢᵢ ≤ 1,
is a free vector divided by its length. So L-BFGS (Liu and Nocedal 1989) needs no constraints,
and the lengths precondition it. A row whose extra coordinate is 0 keeps it so, and has Yᵢᵢ = 1.

Constraint c owns the terms ``starts[c]:starts[c + 1]``. Its slack is ``offsets[c]`` plus the sum of
``factors`` times the ``entries`` of the flattened Y, and its multiplier is at least ``floors[c]``:
0 for an inequality, −∞ for an equation.
"""

import math

import numpy as np

from cutscope.engine.arrays import Array, Floats
from cutscope.engine.jit import kernel, subroutine

#: starts, entries, factors, offsets, floors and penalties.
Constraints = tuple[Array, Array, Floats, Floats, Floats, Floats]

_MEMORY = 5
_ARMIJO, _SHORTEN, _MOST_TRIALS = 1e-4, 0.3, 10


@subroutine
def _blend(target: Floats, kept: float, factor: float, source: Floats) -> None:
    for place in range(len(target)):
        target[place] = kept * target[place] + factor * source[place]


@subroutine
def _price(
    constraints: Constraints, multipliers: Floats, flat: Floats, updated: Floats, halves: Floats
) -> float:
    """Find the multipliers that Y calls for, add their terms to a matrix, return their share."""
    starts, entries, factors, offsets, floors, penalties = constraints
    share = 0.0
    for row in range(len(offsets)):
        slack, old = offsets[row], multipliers[row]
        for term in range(starts[row], starts[row + 1]):
            slack += factors[term] * flat[entries[term]]
        updated[row] = new = max(old - penalties[row] * slack, floors[row])
        share += new * slack + (new - old) ** 2 / (2 * penalties[row])
        if new != 0:
            for term in range(starts[row], starts[row + 1]):
                halves[entries[term]] += 0.5 * new * factors[term]
    return share


@subroutine
def _lagrangian(
    costs: Floats,
    constraints: Constraints,
    multipliers: Floats,
    point: Floats,
    gradient: Floats,
    updated: Floats,
    vectors: Floats,
    gram: Floats,
    matrix: Floats,
    scratch: tuple[Floats, Floats, Floats, Floats],
) -> float:
    """Return the value at a point, which lists the rows and then their extra coordinates."""
    columns, pulls, lengths, halves = scratch
    count, rank = vectors.shape
    extras = count * rank
    for row in range(count):
        free = point[row * rank : (row + 1) * rank]
        square = point[extras + row] ** 2
        for axis in range(rank):
            square += free[axis] ** 2
        lengths[row] = math.sqrt(square)
        inverse = 1 / lengths[row]
        for axis in range(rank):
            vectors[row, axis] = columns[axis, row] = inverse * free[axis]
    np.dot(vectors, columns, gram)
    flat = gram.reshape(count * count)
    _blend(halves, 0.0, 0.5, costs)
    value = np.dot(costs, flat) + _price(constraints, multipliers, flat, updated, halves)
    for row in range(count):
        for other in range(row + 1):
            entry = halves[np.uint64(row * count + other)] + halves[np.uint64(other * count + row)]
            matrix[row, other] = matrix[other, row] = entry
    np.dot(matrix, vectors, pulls)
    for row in range(count):
        outward, twice = 0.0, 2 / lengths[row]
        for axis in range(rank):
            outward += pulls[row, axis] * vectors[row, axis]
        slopes = gradient[row * rank : (row + 1) * rank]
        for axis in range(rank):
            slopes[axis] = twice * (pulls[row, axis] - outward * vectors[row, axis])
        gradient[extras + row] = -twice * outward * point[extras + row] / lengths[row]
    return float(value)


@kernel
def maximise(
    costs: Floats,
    constraints: Constraints,
    multipliers: Floats,
    point: Floats,
    vectors: Floats,
    gram: Floats,
    matrix: Floats,
    updates: int,
    steps: int,
) -> float:
    """Update the multipliers so many times, each after so many steps; return the last value.

    ``vectors`` and ``gram`` become V and Y, and ``matrix`` becomes the flattened ``costs`` plus the
    constraints' matrices times the new multipliers.
    """
    (count, rank), size = vectors.shape, len(point)
    scratch = np.empty((rank, count)), np.empty((count, rank)), np.empty(count), np.zeros(count**2)
    updated, gradient, way = np.empty(len(multipliers)), np.empty(size), np.zeros(size)
    strides, changes = np.zeros((_MEMORY, size)), np.zeros((_MEMORY, size))
    products, weights = np.empty(_MEMORY), np.empty(_MEMORY)
    state = costs, constraints, multipliers, point, gradient, updated, vectors, gram, matrix
    # The curvature changes little with the multipliers, so the memory outlives their updates.
    first, last, scale, value = 0, 0, 0.5, 0.0
    for _ in range(updates):
        value = _lagrangian(*state, scratch)
        for _ in range(steps):
            _blend(way, 0.0, 1.0, gradient)
            for pair in range(last - 1, first - 1, -1):
                slot = pair % _MEMORY
                weights[slot] = np.dot(strides[slot], way) / products[slot]
                _blend(way, 1.0, -weights[slot], changes[slot])
            _blend(way, 0.0, scale, way)
            for pair in range(first, last):
                slot = pair % _MEMORY
                back = np.dot(changes[slot], way) / products[slot]
                _blend(way, 1.0, weights[slot] - back, strides[slot])
            promise, start, gone = np.dot(gradient, way), value, 0.0
            if not promise > 1e-26:
                break
            slot, first = last % _MEMORY, max(first, last + 1 - _MEMORY)
            _blend(changes[slot], 0.0, 1.0, gradient)
            for trial in range(_MOST_TRIALS):
                length = _SHORTEN**trial
                _blend(point, 1.0, length - gone, way)
                value, gone = _lagrangian(*state, scratch), length
                if value - start >= _ARMIJO * length * promise - 1e-14 * abs(start):
                    break
            _blend(strides[slot], 0.0, gone, way)
            _blend(changes[slot], 1.0, -1.0, gradient)
            products[slot] = np.dot(strides[slot], changes[slot])
            if products[slot] > 1e-8 * gone * promise:
                scale, last = products[slot] / np.dot(changes[slot], changes[slot]), last + 1
        for row in range(len(updated)):
            multipliers[row] = updated[row]
    return value
