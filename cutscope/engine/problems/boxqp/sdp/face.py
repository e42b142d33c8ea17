"""A node of the search: which variables are at a bound, and which strictly between.

Some global maximum has every variable with Qᵢᵢ ≥ 0 at a bound. Each of the others is at a bound
too, or else has the slope 0, and Q is negative semidefinite on those (Hansen, Jaumard, Ruiz and
Xiong 1993). The search keeps one such maximum, and may lose any other point.
"""

import math

import numpy as np

from cutscope.engine.arrays import Array, Floats
from cutscope.engine.problems.boxqp.program import EPSILON, Program
from cutscope.engine.search.definiteness import allowance, factorise

LOWER, UPPER, BETWEEN, UNDECIDED = range(4)
#: A curvature counts as positive beyond this share of the entries that it is made of.
_CLEARLY = 1e-13


def narrowed(program: Program, states: Array) -> Array | None:
    """Fix every variable whose slope keeps one sign; return None if no maximum is left."""
    states, matrix = states.copy(), program.matrix
    between = np.flatnonzero(states == BETWEEN)
    if len(between) > 1 and _bends_upwards(matrix[np.ix_(between, between)]):
        return None
    # Between the two values of a bit, the slope is that of the chord.
    own = np.where(program.is_concave, 0.0, program.diagonal)
    slopes, linear = matrix - np.diag(own), program.linear + own / 2
    rising, falling = np.maximum(slopes, 0), np.minimum(slopes, 0)
    doubt = (len(states) + 4) * EPSILON * (np.abs(matrix).sum(axis=1) + np.abs(program.linear))
    while True:
        base, is_open = linear + slopes @ (states == UPPER), states >= BETWEEN
        least, most = base + falling @ is_open - doubt, base + rising @ is_open + doubt
        if ((least > 0) & (states != UPPER) & (states != UNDECIDED)).any():
            return None
        if ((most < 0) & (states != LOWER) & (states != UNDECIDED)).any():
            return None
        is_forced = (states == UNDECIDED) & ((least >= 0) | (most <= 0))
        if not is_forced.any():
            return states
        states[is_forced] = np.where(most[is_forced] <= 0, LOWER, UPPER)


def _bends_upwards(matrix: Floats) -> bool:
    axis = np.linalg.eigh(matrix)[1][:, -1]
    size = np.abs(axis) @ np.abs(matrix) @ np.abs(axis)
    return bool(axis @ matrix @ axis > _CLEARLY * len(axis) * size)


class Face:
    """The program on the variables that are not at a bound, in y = 2t − 1.

    With a first coordinate y₀ = 1 the gain is ``constant`` + yᵀ·``costs``·y.

    Attributes
    ----------
    variables
        The program's variable behind each further coordinate.
    is_bit
        Which coordinates are ±1.
    images
        What y₀ and each of the program's variables have become: 2k for coordinate k, 2k + 1 for
        its negative.
    equations
        For each variable that is between its bounds, a vector e with e·y = 0: its slope.
    """

    def __init__(self, program: Program, states: Array) -> None:
        self.program, self.states = program, states
        self.variables = free = np.flatnonzero(states >= BETWEEN)
        self.count = len(free) + 1
        self.centre: Floats = np.where(states >= BETWEEN, 0.5, states == UPPER)
        self.images = np.append(0, states == LOWER).astype(np.int64)
        self.images[free + 1] = 2 * np.arange(1, self.count)
        self.is_bit = np.append(True, ~self._may_lie_between()[free])
        costs = np.zeros((self.count, self.count))
        costs[1:, 1:] = program.matrix[np.ix_(free, free)] / 8
        costs[0, 1:] = costs[1:, 0] = (program.linear + program.matrix @ self.centre)[free] / 4
        self.between = np.flatnonzero(states == BETWEEN)
        rows = program.matrix[self.between]
        lengths = np.abs(np.column_stack((rows, program.linear[self.between]))).max(axis=1)
        self.equations = costs[self.images[self.between + 1] >> 1] * (8 / lengths[:, None])
        bits = np.flatnonzero(self.is_bit)
        self.constant = program.gain(self.centre) + float(costs[bits, bits].sum())
        costs[bits, bits] = 0
        self.costs = costs

    def _may_lie_between(self) -> Array:
        program, between = self.program, np.flatnonzero(self.states == BETWEEN)
        most = np.outer(*(np.sqrt(np.abs(program.diagonal[part])) for part in (between, ...)))
        fits = (np.abs(program.matrix[between]) <= most * (1 + 1e-9)).all(axis=0)
        return np.asarray((program.is_concave & fits) | (self.states == BETWEEN))

    def point(self, y: Floats) -> Floats:
        """Return the program's point at some values of the further coordinates."""
        point = self.centre.copy()
        point[self.variables] = np.clip((1 + y) / 2, 0, 1)
        return point

    def upward_curvature(self) -> float:
        """Return a number that dᵀQd does not exceed for any move |dᵢ| ≤ 1 within the face."""
        block = self.program.matrix[np.ix_(self.variables, self.variables)]
        if not block.any():
            return 0.0
        room = 8 * len(block) * EPSILON * float(np.abs(block).sum(axis=1).max())
        lift = max(float(np.linalg.eigvalsh(block)[-1]) + room, 0.0)
        slack = lift * np.eye(len(block)) - block
        proof = lift * len(block) + allowance(slack.diagonal())
        try:
            for _ in factorise(slack):
                pass
        except np.linalg.LinAlgError:
            return math.inf
        return proof
