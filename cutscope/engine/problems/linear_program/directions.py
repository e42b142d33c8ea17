"""Telling whether a feasible program is unbounded."""

from dataclasses import replace

import numpy as np
from highspy import HighsModelStatus

from cutscope.engine.arrays import Floats
from cutscope.engine.problems.linear_program.master import (
    careful_solver,
    cost_scale,
    row_scales,
    run_until_stopped,
    scaled,
)
from cutscope.engine.problems.linear_program.program import Program
from cutscope.engine.search.compact import load_model
from cutscope.engine.solving.model import Rows
from cutscope.engine.solving.run import Run

#: Along a direction, a row may grow by this share of its terms, and the cost must fall by more.
_TOLERANCE = 1e-11


def endless_direction(program: Program, run: Run) -> Floats | None:
    """Return a direction that lowers the cost and that no constraint ever stops, if there is one.

    A convex quadratic constraint lets it pass if Qd = 0 and its linear part does not grow.
    """
    model, parts = program.model, [program.model.rows]
    for columns, matrix in program.quadrics.values():
        starts = np.arange(0, matrix.size + 1, len(columns), dtype=np.int32)
        parts.append(Rows(starts, np.tile(columns, len(columns)).astype(np.int32), matrix.ravel()))
    rows = Rows.stacked(parts)
    zeros = np.zeros(len(rows.starts) - 1 - program.shape[0])
    cone = replace(
        model,
        lower=np.where(model.lower > -np.inf, 0.0, -1.0),
        upper=np.where(model.upper < np.inf, 0.0, 1.0),
        rows=rows,
        row_lower=np.append(np.where(model.row_lower > -np.inf, 0, -np.inf), zeros),
        row_upper=np.append(np.where(model.row_upper < np.inf, 0, np.inf), zeros),
    )
    if (cone.lower == cone.upper).all():
        return None
    highs = careful_solver()
    load_model(highs, scaled(cone, row_scales(rows)), cost_scale(model), is_relaxed=True)
    if run_until_stopped(highs, run) != HighsModelStatus.kOptimal:
        return None
    direction: Floats = np.clip(highs.getSolution().col_value, cone.lower, cone.upper)
    direction[np.abs(direction) < 1e-14] = 0
    sides = rows.times(direction)
    allowed = _TOLERANCE * rows._replace(values=np.abs(rows.values)).times(np.abs(direction))
    is_free = (np.maximum(sides - cone.row_upper, cone.row_lower - sides) <= allowed).all()
    falls = model.costs @ direction < -100 * _TOLERANCE * (np.abs(model.costs) @ np.abs(direction))
    return direction if is_free and falls else None
