"""The relaxation that the cuts are added to.

Unlike that of the branch-and-cut, it takes unbounded variables. They get a fence, which moves out
whenever it is in the way, and which no proof relies on.
"""

import math
from dataclasses import replace
from typing import Any

import numpy as np
from highspy import Highs, HighsModelStatus, kHighsIInf

from cutscope.engine.arrays import Bools, Floats
from cutscope.engine.problems.linear_program.certificates import restricted
from cutscope.engine.problems.linear_program.ledger import Ledger
from cutscope.engine.problems.linear_program.oracle import ROW
from cutscope.engine.problems.linear_program.program import usual
from cutscope.engine.search.cuts import taken
from cutscope.engine.search.relaxation import quiet_solver
from cutscope.engine.solving.model import Cuts, Model, Rows
from cutscope.engine.solving.run import Run

_FIRST_FENCE, _FENCE_GROWTH, _LAST_FENCE = 100.0, 100.0, 1e17
_SOLVER_TOLERANCE = 1e-9
_LARGE, _HOPEFUL_PIVOTS = 1_500, 1_500
#: The entries that the simplex method may visit before it is asked whether to stop.
_WORK_BETWEEN_STOPS = 40_000_000


def careful_solver() -> Highs:
    """Return a silent HiGHS with tolerances well within those of the check."""
    highs = quiet_solver()
    for kind in ("primal", "dual"):
        highs.setOptionValue(f"{kind}_feasibility_tolerance", _SOLVER_TOLERANCE)
    highs.setOptionValue("small_matrix_value", 1e-12)
    return highs


def run_until_stopped(highs: Highs, run: Run) -> HighsModelStatus:
    """Solve an LP from scratch, with presolve.

    A large one that takes the simplex method many pivots goes to the interior-point method, with
    crossover to a vertex, and back only if that fails.
    """

    def on_iteration(event: Any) -> None:
        event.interrupt(run.should_stop())

    highs.setOptionValue("presolve", "on")
    highs.cbSimplexInterrupt.subscribe(on_iteration)
    highs.cbIpmInterrupt.subscribe(on_iteration)
    is_large = min(highs.getNumRow(), highs.getNumCol()) >= _LARGE
    attempts = [("simplex", _HOPEFUL_PIVOTS), ("ipm", kHighsIInf)] * is_large
    for solver, pivots in [*attempts, ("simplex", kHighsIInf)]:
        highs.clearSolver()
        highs.setOptionValue("solver", solver)
        highs.setOptionValue("simplex_iteration_limit", pivots)
        highs.run()
        status = highs.getModelStatus()
        goes_on = status == HighsModelStatus.kIterationLimit or solver == "ipm"
        if status == HighsModelStatus.kOptimal or not goes_on or run.should_stop():
            break
    return status


def cost_scale(model: Model) -> float:
    """Return a power of two that brings the usual cost near 1."""
    return 2.0 ** -round(math.log2(usual(model.costs) or 1.0))


def row_scales(rows: Rows) -> Floats:
    """Return powers of two that lift rows of tiny coefficients, which tolerances would swamp."""
    count = len(rows.starts) - 1
    largest = np.zeros(count)
    np.maximum.at(largest, np.repeat(np.arange(count), np.diff(rows.starts)), np.abs(rows.values))
    return np.ldexp(1.0, np.maximum(-np.frexp(largest)[1], 0))


def scaled(model: Model, factors: Floats) -> Model:
    """Multiply the rows."""
    rows = model.rows._replace(
        values=model.rows.values * factors.repeat(np.diff(model.rows.starts))
    )
    limits = model.row_lower * factors, model.row_upper * factors
    return replace(model, rows=rows, row_lower=limits[0], row_upper=limits[1])


class Master:
    """The bounds of the variables, the ``first`` rows of the program, and the cuts so far.

    With ``centring`` it looks for the centre of the largest ball within its cuts instead.

    Attributes
    ----------
    reach
        The largest size that each variable can take within the fence.
    is_empty
        Whether the program has been proved infeasible.
    """

    def __init__(self, ledger: Ledger, first: Bools, *, centring: bool = False) -> None:
        program = ledger.program
        self._ledger, self._centring, self._count = ledger, centring, program.shape[1]
        self._model = model = program.model
        self.cuts: list[Cuts] = []
        self.reach, self.radius, self.is_empty = np.zeros(self._count), 0.0, False
        self._held: set[int] = set()
        self._factors, self._is_exact = [np.zeros(0)], True
        self._highs, self._scale = careful_solver(), cost_scale(model)
        self._highs.addVars(self._count, model.lower, model.upper)
        self._columns = np.arange(self._count, dtype=np.int32)
        if centring:
            self._highs.addCol(-1.0, 0.0, program.usual_size, 0, [], [])
        else:
            self._highs.changeColsCost(self._count, self._columns, model.costs * self._scale)
        self._base = restricted(model, np.flatnonzero(first))
        self._pass(self._base)
        self._fence = _FIRST_FENCE * program.usual_size / _FENCE_GROWTH
        self.widen()

    def widen(self) -> bool:
        """Move the fence out, and say whether there is one that could move."""
        model, self._fence = self._model, self._fence * _FENCE_GROWTH
        lower = np.where(model.lower > -np.inf, model.lower, model.upper.clip(max=0) - self._fence)
        upper = np.where(model.upper < np.inf, model.upper, model.lower.clip(min=0) + self._fence)
        self._highs.changeColsBounds(self._count, self._columns, lower, upper)
        self.box, self.reach[:] = (lower, upper), np.maximum(-lower, upper)
        is_fenced = (lower > model.lower) | (upper < model.upper)
        return bool(is_fenced.any()) and self._fence < _LAST_FENCE

    def is_at_fence(self, point: Floats) -> bool:
        """Say whether a point touches the fence."""
        sides = zip(self.box, (self._model.lower, self._model.upper), strict=True)
        return any(((point == fence) & (fence != own)).any() for fence, own in sides)

    def add(self, cuts: Cuts) -> Cuts:
        """Add those cuts that are new, and return them."""
        pairs = zip(cuts.families.tolist(), cuts.tags.tolist(), strict=True)
        is_new = [family != ROW or tag not in self._held for family, tag in pairs]
        if not all(is_new):
            cuts = taken(cuts, np.flatnonzero(is_new))
        self._held.update(cuts.tags[cuts.families == ROW].tolist())
        self._is_exact &= bool((cuts.families == ROW).all())
        self.cuts.append(cuts)
        rows, lower = cuts.rows, np.full(cuts.size, -np.inf)
        if self._centring:
            norms = [np.linalg.norm(rows.row(row)[1]) for row in range(cuts.size)]
            rows = Rows(
                (rows.starts + np.arange(cuts.size + 1)).astype(np.int32),
                np.insert(rows.columns, rows.starts[1:], self._count),
                np.insert(rows.values, rows.starts[1:], norms),
            )
        self._pass(replace(self._model, rows=rows, row_lower=lower, row_upper=cuts.limits))
        return cuts

    def solve(self) -> Floats | None:
        """Return the optimum; None if there is none, if stopped, or if HiGHS fails twice."""
        highs, is_afresh = self._highs, False
        iterations = 200 + _WORK_BETWEEN_STOPS // (highs.getNumNz() + 10 * self._count)
        highs.setOptionValue("simplex_iteration_limit", iterations)
        while not self._ledger.run.should_stop():
            highs.run()
            status = highs.getModelStatus()
            if status == HighsModelStatus.kOptimal:
                self._solution = highs.getSolution()
                values = np.array(self._solution.col_value)
                self.radius = float(values[-1]) if self._centring else 0.0
                point: Floats = np.clip(values[: self._count], *self.box)
                return point
            if status == HighsModelStatus.kIterationLimit:
                continue
            if status == HighsModelStatus.kInfeasible:
                ray = np.array(highs.getDualRay()[2])  # type: ignore[attr-defined]
                if len(ray) == len(factors := np.concatenate(self._factors)):
                    relaxation, ray = self._relaxation(), ray * factors
                    self.is_empty = self._ledger.refute(relaxation, ray, is_exact=self._is_exact)
                if not self.is_empty and self.widen():
                    continue
            if self.is_empty or is_afresh:
                break
            highs.clearSolver()
            is_afresh = True
        return None

    def prove(self, point: Floats, *, is_final: bool = False) -> None:
        """Report the bound that the last optimum's duals give. No cut may have come since."""
        duals = np.array(self._solution.row_dual) * np.concatenate(self._factors) / self._scale
        relaxation = self._relaxation()
        families = self.cuts[0].families if self.cuts else np.zeros(0)
        is_exact = not duals[len(self._base.row_lower) :][families != ROW].any()
        self._ledger.prove_by_duals(relaxation, duals, point, is_exact=is_exact, is_final=is_final)

    def _relaxation(self) -> Model:
        self.cuts[:] = [Cuts.stacked(self.cuts)]
        return self._base.with_cuts(self.cuts[0])

    def _pass(self, part: Model) -> None:
        self._factors.append(row_scales(part.rows))
        part = scaled(part, self._factors[-1])
        lower, upper, (starts, columns, values) = part.row_lower, part.row_upper, part.rows
        self._highs.addRows(len(lower), lower, upper, len(values), starts, columns, values)
