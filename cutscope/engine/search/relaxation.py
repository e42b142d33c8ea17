"""A model's linear relaxation in HiGHS, solved again from its last basis after every change."""

import math
from collections.abc import Callable
from typing import NamedTuple

import highspy
import numpy as np

from cutscope.engine.arrays import Array, Floats
from cutscope.engine.search.cuts import taken
from cutscope.engine.search.kernels.duality import dual_bound
from cutscope.engine.search.kernels.rows import scale_rows
from cutscope.engine.solving.model import NO_CUTS, Cuts, Model, Rows

_Status = highspy.HighsModelStatus
#: The rows and columns that the simplex method may visit before it is asked whether to stop.
_WORK_BETWEEN_STOPS = 20_000_000
#: Costs are scaled to about this size, which makes the dual tolerance relatively finer.
_LARGEST_COST = 1024.0


class Answer(NamedTuple):
    """What is known after solving.

    Attributes
    ----------
    bound
        No point of the relaxation costs less, whatever the tolerances; infinity if it is empty.
    point
        An optimum, unless the relaxation is empty or HiGHS has failed or been stopped.
    reduced
        The reduced costs that go with the bound.
    """

    bound: float
    point: Floats | None
    reduced: Floats


def cost_scale(costs: Floats) -> float:
    """Return the power of two by which to multiply an LP's costs."""
    largest = float(np.abs(costs).max(initial=0)) or _LARGEST_COST
    return 2.0 ** math.floor(math.log2(_LARGEST_COST / largest))


def quiet_solver() -> highspy.Highs:
    """Return a silent HiGHS for small changes to one LP."""
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("presolve", "off")
    return highs


class Relaxation:
    """The model's rows and some cuts, within bounds on the columns that must all be finite.

    HiGHS gets a copy that is scaled by powers of two. Bounds are proved on the original.

    Attributes
    ----------
    work
        An estimate of the elementary steps so far, the same on every machine.
    """

    def __init__(self, model: Model, should_stop: Callable[[], bool]) -> None:
        reach = np.maximum(np.maximum(-model.lower, model.upper), 1)
        if not np.isfinite(reach).all():
            raise ValueError("A bound from duals needs finite bounds on every column.")
        self.cuts, self.work = NO_CUTS, 0
        self._model, self._should_stop = model, should_stop
        self._lower, self._upper = model.lower.copy(), model.upper.copy()
        self._column_scale = 2.0 ** np.floor(np.log2(reach))
        costs = model.costs * self._column_scale
        self._cost_scale = cost_scale(costs)
        self._highs = highs = quiet_solver()
        highs.setOptionValue("simplex_scale_strategy", 0)
        bounds = self._lower / self._column_scale, self._upper / self._column_scale
        highs.addVars(len(costs), *bounds)
        highs.changeColsCost(
            len(costs), np.arange(len(costs), dtype=np.int32), costs * self._cost_scale
        )
        self._row_scale = self._pass_rows(model.rows, model.row_lower, model.row_upper)
        self._multipliers = np.zeros(len(self._row_scale))
        self._ages = np.zeros(0, np.int64)
        self._join_rows()

    def set_bounds(self, lower: Floats, upper: Floats) -> None:
        """Change the bounds of the columns."""
        changed = ((lower != self._lower) | (upper != self._upper)).nonzero()[0]
        if len(changed):
            self._lower, self._upper = lower.copy(), upper.copy()
            scale = self._column_scale[changed]
            self._highs.changeColsBounds(
                len(changed),
                changed.astype(np.int32),
                lower[changed] / scale,
                upper[changed] / scale,
            )

    def add(self, cuts: Cuts) -> None:
        """Add cuts as rows."""
        factors = self._pass_rows(cuts.rows, np.full(cuts.size, -np.inf), cuts.limits)
        self.cuts = Cuts.stacked([self.cuts, cuts])
        self._row_scale = np.concatenate((self._row_scale, factors))
        self._ages = np.concatenate((self._ages, np.zeros(cuts.size, np.int64)))
        self._join_rows()

    def retire(self, age: int) -> Cuts:
        """Remove and return the cuts that have been idle for so many optima, once they are many."""
        is_old = self._ages >= age
        old = is_old.nonzero()[0]
        if len(old) < 10 + len(is_old) // 5:  # each removal costs a new factorisation
            return NO_CUTS
        first = len(self._model.row_lower)
        self._highs.deleteRows(len(old), (first + old).astype(np.int32))
        retired, self.cuts = taken(self.cuts, old), taken(self.cuts, (~is_old).nonzero()[0])
        self._row_scale, self._ages = np.delete(self._row_scale, first + old), self._ages[~is_old]
        self._join_rows()
        return retired

    def solve(self) -> Answer:
        """Solve to optimality, and age the cuts that play no part."""
        size = len(self._row_scale) + len(self._lower) + len(self._rows.values) // 10
        iterations = 100 + _WORK_BETWEEN_STOPS // size
        for _ in range(2):
            while (status := self._run(iterations)) == _Status.kIterationLimit:
                if self._should_stop():
                    return self._answer(status)
            answer = self._answer(status)
            if answer.point is not None:
                self._ages += 1
                self._ages[self._multipliers[len(self._model.row_lower) :] != 0] = 0
            if answer.point is not None or answer.bound == math.inf:
                break
            self._highs.clearSolver()  # numerical trouble: once more, from scratch
        return answer

    def probe(self, iterations: int) -> float:
        """Return the bound that a few dual simplex iterations prove."""
        return self._answer(self._run(iterations), with_point=False).bound

    def _run(self, iterations: int) -> highspy.HighsModelStatus:
        highs = self._highs
        highs.setOptionValue("simplex_iteration_limit", iterations)
        highs.run()
        done = max(int(highs.getInfoValue("simplex_iteration_count")[1]), 0)
        self.work += 30_000 + (10 + done) * (len(self._rows.values) + len(self._lower)) // 4
        return highs.getModelStatus()

    def _answer(self, status: highspy.HighsModelStatus, *, with_point: bool = True) -> Answer:
        reduced = np.zeros(len(self._lower))
        if status == _Status.kInfeasible:
            # By Farkas' lemma, the ray proves it if it bounds the cost 0 from below by more.
            ray = self._highs.getDualRay()[2]  # type: ignore[attr-defined]
            is_proved = len(ray) == len(self._row_scale) and self._bound(ray, reduced) > 0
            return Answer(math.inf if is_proved else -math.inf, None, reduced)
        solution = self._highs.getSolution()
        if not solution.dual_valid:
            return Answer(-math.inf, None, reduced)
        self._multipliers = np.array(solution.row_dual) / self._cost_scale
        reduced += self._model.costs
        bound, point = self._bound(self._multipliers, reduced), None
        if with_point and status == _Status.kOptimal:
            point = np.array(solution.col_value) * self._column_scale
            point = np.minimum(np.maximum(point, self._lower), self._upper)
        return Answer(bound if math.isfinite(bound) else -math.inf, point, reduced)

    def _bound(self, multipliers: Array, reduced: Floats) -> float:
        rows = *self._rows, self._row_lower, self._row_upper
        return dual_bound(*rows, multipliers * self._row_scale, reduced, self._lower, self._upper)

    def _pass_rows(self, rows: Rows, lower: Floats, upper: Floats) -> Floats:
        values, factors = rows.values * self._column_scale[rows.columns], np.empty(len(lower))
        scale_rows(rows.starts, values, factors)
        limits = lower * factors, upper * factors
        self._highs.addRows(len(lower), *limits, len(values), rows.starts, rows.columns, values)
        return factors

    def _join_rows(self) -> None:
        model, cuts = self._model, self.cuts
        self._rows = Rows.stacked([model.rows, cuts.rows])
        self._row_lower = np.concatenate((model.row_lower, np.full(cuts.size, -np.inf)))
        self._row_upper = np.concatenate((model.row_upper, cuts.limits))
