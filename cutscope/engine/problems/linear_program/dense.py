"""A guess at the rows that matter in a tall, dense program. No proof rests on it.

HiGHS is made for sparse matrices. On dense ones, the dual simplex method of `exact_simplex` is
far quicker in floating point, on a tableau of the rows that are violated most or were tight
of late.
"""

from collections.abc import Callable

import numpy as np
from scipy.linalg.blas import dger

from cutscope.engine.arrays import Bools, Floats
from cutscope.engine.problems.linear_program.program import Program

_FENCE = 1e4
_TOLERANCE, _LEAST_PIVOT = 1e-9, 1e-9
_MOST_BATCHES = 400


def tight_rows(program: Program, should_stop: Callable[[], bool]) -> Bools:
    """Return the rows that meet in the last vertex that the method reaches."""
    model, (m, n), far = program.model, program.shape, _FENCE * program.usual_size
    # The bounds of the variables are the last n rows.
    matrix = np.eye(m + n, n, -m)
    matrix[program.owners, model.rows.columns] = model.rows.values
    lower = np.append(model.row_lower, np.maximum(model.lower, model.upper.clip(max=0) - far))
    upper = np.append(model.row_upper, np.minimum(model.upper, model.lower.clip(min=0) + far))
    norms = np.maximum(np.sqrt(np.einsum("ij,ij->i", matrix, matrix)), 1e-300)
    point = np.where(model.costs >= 0, lower[m:], upper[m:])
    edges, tight = np.diag(np.where(model.costs >= 0, 1.0, -1.0)), np.arange(m, m + n)
    last_tight = np.zeros(m + n)
    for batch in range(1, _MOST_BATCHES):
        last_tight[tight] = batch
        sides = matrix @ point
        depths = np.maximum(sides - upper, lower - sides) / norms
        if should_stop() or not depths.max() > _TOLERANCE * program.usual_size:
            break
        recent = np.lexsort((-depths, -last_tight))[: 2 * n]
        rows = np.union1d(np.argpartition(-depths, n // 2)[: n // 2 + 1], recent)
        signs = np.where(sides[rows] - upper[rows] > lower[rows] - sides[rows], 1, -1) / norms[rows]
        tableau = np.vstack((signs[:, None] * matrix[rows] @ edges, edges, model.costs @ edges))
        values = np.concatenate((depths[rows], point, [0]))
        if not (pivots := _pivot(tableau, values, len(rows), should_stop)):
            break
        for row, edge in pivots:
            tight[edge], last_tight[rows[row]] = rows[row], batch
        point, edges = values[-n - 1 : -1], tableau[-n - 1 : -1]
    return np.isin(np.arange(m), tight)


def _pivot(
    tableau: Floats, values: Floats, count: int, should_stop: Callable[[], bool]
) -> list[tuple[int, int]]:
    """Bring in violated rows by steepest edges, in place, and list each with its edge.

    The tableau says how ``count`` rows, the variables and the cost change along each edge.
    """
    pivots, least = [], _TOLERANCE * values[:count].max()
    for _ in range(count):
        lengths = np.sqrt(np.einsum("ij,ij->i", tableau[:count], tableau[:count]) + 1e-12)
        row = int((values[:count] / lengths).argmax())
        rates = tableau[row].copy()
        ways = np.flatnonzero(rates < -_LEAST_PIVOT * lengths[row])
        if values[row] <= least or not len(ways) or should_stop():
            break
        edge = int(ways[(tableau[-1, ways] / -rates[ways]).argmin()])
        way = tableau[:, edge] / -rates[edge]
        values += values[row] * way
        dger(1.0, rates, way, a=tableau.T, overwrite_a=True)
        tableau[:, edge] = way
        pivots.append((row, edge))
    return pivots
