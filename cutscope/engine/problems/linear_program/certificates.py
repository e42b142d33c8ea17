"""Turning the multipliers of a solver into bounds that do not rest on its word.

For multipliers y, c·x = y·Ax + d·x with d = c − Aᵀy (Neumaier and Shcherbina 2004). That gives a
bound only if no d_j points to a side on which x_j is unbounded, which rounding alone can spoil.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from cutscope.engine.arrays import Floats, Integers
from cutscope.engine.problems.linear_program.program import Program
from cutscope.engine.search.cuts import taken
from cutscope.engine.search.kernels.duality import dual_bound
from cutscope.engine.solving.model import Cuts, Model

_EPSILON = 2.0**-52
#: Shrinking y by this share leaves d_j the sign of c_j where it was 0.
_SHRINK = 1e-11
#: A reduced cost under this share of its terms may count as 0, if nothing stricter will do.
#: Tangents only approach a curved optimum, so they need more room.
_DUAL_TOLERANCE, _CURVED_TOLERANCE = 1e-12, 1e-8
_MOST_EXACT_COLUMNS, _MOST_EXACT_ENTRIES = 20, 2000
_PROPAGATION_PASSES = 4


class Proof(NamedTuple):
    """No point costs less than ``cost``: strictly, or if tiny reduced costs count as 0."""

    cost: float
    is_strict: bool


def proofs(
    model: Model,
    multipliers: Floats,
    point: Floats,
    box: Callable[[], tuple[Floats, Floats]],
    *,
    exactly: bool,
    is_curved: bool = False,
) -> Iterator[Proof]:
    """Yield bounds, the cheap and strict ones first. ``box`` gives bounds that the rows imply."""
    sides = np.where(multipliers > 0, model.row_lower, model.row_upper)
    used = np.flatnonzero((multipliers != 0) & np.isfinite(sides))
    model, y = restricted(model, used), multipliers[used]
    yield Proof(_in_floats(model, y), True)
    yield Proof(_in_floats(model, y * (1 - _SHRINK)), True)
    lower, upper = box()
    yield Proof(_in_floats(replace(model, lower=lower, upper=upper), y), True)
    if exactly:
        yield Proof(_in_fractions(model, y), True)
    reduced, sizes = _reduced(model, y)
    # A ray has no costs to measure noise by, so there only a column's own terms count.
    costs = np.abs(model.costs[model.costs != 0])
    least = costs.min() if len(costs) else 0.0
    tolerance = _CURVED_TOLERANCE if is_curved else _DUAL_TOLERANCE
    is_zero = np.abs(reduced) <= tolerance * np.maximum(sizes, least / 10)
    lower, upper = np.where(is_zero, point, lower), np.where(is_zero, point, upper)
    yield Proof(_in_floats(replace(model, lower=lower, upper=upper), y), False)


def restricted(model: Model, rows: Integers) -> Model:
    """Keep some of the rows."""
    kept = taken(Cuts.of(0, *model.rows, model.row_upper), rows)
    return replace(model, rows=kept.rows, row_lower=model.row_lower[rows], row_upper=kept.limits)


def _reduced(model: Model, y: Floats) -> tuple[Floats, Floats]:
    """Return d, and the sum of the sizes of each d_j's terms."""
    rows, count = model.rows, len(model.costs)
    shares = np.repeat(y, np.diff(rows.starts)) * rows.values
    sizes = np.abs(model.costs) + np.bincount(rows.columns, np.abs(shares), count)
    return model.costs - np.bincount(rows.columns, shares, count), sizes.astype(np.float64)


def _in_floats(model: Model, y: Floats) -> float:
    """Pin each column whose d_j has a sure sign to the bound that counts."""
    reduced, sizes = _reduced(model, y)
    error = (np.bincount(model.rows.columns, minlength=len(sizes)) + 3) * _EPSILON * sizes
    lower = np.where(sizes == 0, 0, np.where(reduced < -error, model.upper, model.lower))
    upper = np.where(sizes == 0, 0, np.where(reduced > error, model.lower, model.upper))
    if not (np.isfinite(lower).all() and np.isfinite(upper).all()):
        return -math.inf
    rows = *model.rows, model.row_lower, model.row_upper
    return dual_bound(*rows, y, model.costs.copy(), lower, upper)


def _in_fractions(model: Model, y: Floats) -> float:
    """Correct y so that every d_j near 0 is exactly 0, and work out the bound without rounding."""
    rough, sizes = _reduced(model, y)
    loose = np.flatnonzero((sizes > 0) & (np.abs(rough) <= 1e-12 * sizes)).tolist()
    if len(loose) > _MOST_EXACT_COLUMNS or len(model.rows.values) > _MOST_EXACT_ENTRIES:
        return -math.inf
    rows = [
        dict(zip(columns.tolist(), map(Fraction, values.tolist()), strict=True))
        for columns, values in map(model.rows.row, range(len(y)))
    ]
    weights = list(map(Fraction, y.tolist()))

    def reduced(column: int) -> Fraction:
        shares = (w * row[column] for w, row in zip(weights, rows, strict=True) if column in row)
        return Fraction(model.costs[column]) - sum(shares)

    system = [[*(row.get(j, Fraction()) for row in rows), reduced(j)] for j in loose]
    for place, change in _solved(system).items():
        weights[place] += change
    terms = [
        *zip(weights, model.row_lower, model.row_upper, strict=True),
        *((reduced(j), model.lower[j], model.upper[j]) for j in np.flatnonzero(sizes).tolist()),
    ]
    sides = [(factor, low if factor > 0 else high) for factor, low, high in terms if factor]
    if any(math.isinf(side) for _, side in sides):
        return -math.inf
    bound = sum(factor * Fraction(side) for factor, side in sides)
    return float(bound) if float(bound) <= bound else math.nextafter(float(bound), -math.inf)


def _solved(system: list[list[Fraction]]) -> dict[int, Fraction]:
    """Solve as many of some equations as Gauss-Jordan elimination can; the last entry is b."""
    pivots = {}
    for at in range(len(system)):
        equation = system[at]
        sizes = list(map(abs, equation[:-1]))
        if not any(sizes):
            continue
        pivots[at] = place = sizes.index(max(sizes))
        for other, row in enumerate(system):
            if other != at and (factor := row[place] / equation[place]):
                system[other] = [a - factor * b for a, b in zip(row, equation, strict=True)]
    return {place: system[at][-1] / system[at][place] for at, place in pivots.items()}


def implied_box(program: Program) -> tuple[Floats, Floats]:
    """Return bounds for the variables that have none, where a linear row implies them."""
    model, count = program.model, program.shape[0]
    is_linear = ~np.isin(program.owners, list(program.quadrics))
    owners, columns = program.owners[is_linear], model.rows.columns[is_linear]
    coefficients, box = model.rows.values[is_linear], np.array([model.lower, model.upper])
    for _ in range(_PROPAGATION_PASSES):
        is_open = ~np.isfinite(box)
        for values, limits in ((coefficients, model.row_upper), (-coefficients, -model.row_lower)):
            least = values * box[(values < 0).astype(np.int8), columns]
            is_endless = ~np.isfinite(least)
            least[is_endless] = 0
            # The margin dwarfs all rounding, and costs nothing: such bounds meet only tiny d_j.
            margin = 1e-6 * (np.bincount(owners, np.abs(least), count) + np.abs(limits))
            room = (limits + margin - np.bincount(owners, least, count))[owners] + least
            is_known = np.bincount(owners, is_endless, count)[owners] == is_endless
            for side, narrow in enumerate((np.maximum, np.minimum)):
                chosen = is_known & ((values > 0) == side) & is_open[side, columns]
                narrow.at(box[side], columns[chosen], room[chosen] / values[chosen])
        if (is_open == ~np.isfinite(box)).all():
            break
    return box[0], box[1]
