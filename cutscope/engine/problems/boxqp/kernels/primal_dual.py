"""The primal-dual hybrid gradient method for min c·x + ½Σhᵢxᵢ² with Ax ≤ b and 0 ≤ x ≤ 1.

It takes the reflected Halpern steps of Lu and Yang (2024), which pull towards the point at which
a call began. Every call is thus a restart.
"""

import numpy as np

from cutscope.engine.arrays import Array, Floats
from cutscope.engine.jit import kernel


@kernel
def iterate(
    starts: Array,
    columns: Array,
    values: Floats,
    limits: Floats,
    costs: Floats,
    curvatures: Floats,
    column_steps: Floats,
    row_steps: Floats,
    point: Floats,
    multipliers: Floats,
    count: int,
) -> None:
    """Improve a point and the rows' multipliers in place, by so many iterations."""
    x, y = point.copy(), multipliers.copy()
    reduced, mirrored = costs.copy(), np.empty(len(x))
    for row in range(len(y)):
        for slot in range(starts[row], starts[row + 1]):
            reduced[columns[slot]] += y[row] * values[slot]
    for done in range(count):
        pull, is_last = 1 / (done + 2), done == count - 1
        for column in range(len(x)):
            step = column_steps[column]
            moved = (x[column] - step * reduced[column]) / (1 + step * curvatures[column])
            moved = min(max(moved, 0.0), 1.0)
            mirrored[column], reduced[column] = 2 * moved - x[column], costs[column]
            x[column] = (1 - pull) * mirrored[column] + pull * point[column]
            if is_last:
                point[column] = moved
        for row in range(len(y)):
            excess = -limits[row]
            for slot in range(starts[row], starts[row + 1]):
                excess += values[slot] * mirrored[columns[slot]]
            moved = max(y[row] + row_steps[row] * excess, 0.0)
            y[row] = weight = (1 - pull) * (2 * moved - y[row]) + pull * multipliers[row]
            if is_last:
                multipliers[row] = moved
            if weight != 0:
                for slot in range(starts[row], starts[row + 1]):
                    reduced[columns[slot]] += weight * values[slot]
