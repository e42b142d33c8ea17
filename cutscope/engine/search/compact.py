"""Solving a compact model with the MIP solver of HiGHS, and believing no more than is safe.

HiGHS accepts rows and integrality within a tolerance, so a point can claim a cost that its
solution does not have. Only the scoreboard's own valuation counts here. If HiGHS finishes and
the scoreboard is not settled, the points that it found are cut off and it solves again: whatever
is better than the best solution is still in the model, so its bounds stay valid.
"""

import math
from collections.abc import Callable
from enum import Enum, auto
from typing import Any

import numpy as np
from highspy import Highs, HighsModelStatus, HighsStatus, MatrixFormat, ObjSense

from cutscope.engine.arrays import Floats
from cutscope.engine.search.scheduler import own_scheduler
from cutscope.engine.search.scoreboard import Scoreboard
from cutscope.engine.search.size import Size
from cutscope.engine.solving.events import Effort
from cutscope.engine.solving.model import Cuts, Model
from cutscope.engine.solving.run import Run

_TOLERANCE = 1e-7
#: Costs are scaled to about this, where the absolute tolerances of HiGHS hide least.
_LARGEST_COST = 2**20
_ROUNDING_NOISE = 1e-12
#: More solves than this mean a crowd of solutions that the model cannot tell apart.
_MOST_SOLVES = 200
_ACCOUNT_SECONDS = 0.25
_REASON = "the branch-and-bound search of HiGHS has ruled out anything better"


class Ending(Enum):
    """Why `solve_compact` returned."""

    SETTLED = auto()
    STOPPED = auto()
    INFEASIBLE = auto()  # with and without presolve, and the scoreboard has no solution either
    UNRESOLVED = auto()  # HiGHS has failed, or cannot tell the best solutions apart


def solve_compact(
    model: Model,
    scoreboard: Scoreboard,
    run: Run,
    offer: Callable[[Floats], Cuts | None],
    start: Floats | None = None,
) -> Ending:
    """Solve a model with integer columns until the scoreboard is settled or the run ends.

    Parameters
    ----------
    offer
        Decodes a point, whose integer columns are rounded, and hands its solution to the
        scoreboard. It may return cuts that remove the point and leave every other solution at
        least one point. Otherwise the binary columns must determine the solution, and the
        point is removed by requiring one of them to differ.
    start
        A feasible point to begin with, whose solution the scoreboard already has.
    """
    with own_scheduler():
        return _Search(model, scoreboard, run, offer).solve(start)


class _Search:
    """A sequence of solves, each without the points that the earlier ones found."""

    def __init__(
        self,
        model: Model,
        scoreboard: Scoreboard,
        run: Run,
        offer: Callable[[Floats], Cuts | None],
    ) -> None:
        self._model, self._scoreboard, self._run, self._offer = model, scoreboard, run, offer
        largest = float(abs(model.costs).max(initial=0)) or 1.0
        self._scale = 2.0 ** math.floor(math.log2(_LARGEST_COST / largest))
        if scoreboard.step:
            self._scale = min(self._scale, 1.0)
        self._hidden = _TOLERANCE * (1 + np.count_nonzero(model.costs)) / self._scale
        self._exclusions: list[Cuts] = []
        self._is_restricted = False
        self._proved = -math.inf
        self._nodes = 0
        self._began = self._accounted = run.seconds
        self._failure: BaseException | None = None

    def solve(self, start: Floats | None) -> Ending:
        presolve = True
        for _ in range(_MOST_SOLVES):
            if self._is_over():
                break
            status = self._solve_once(start, presolve)
            if self._is_over() or status == HighsModelStatus.kTimeLimit:
                continue
            if status == HighsModelStatus.kOptimal and self._exclusions:
                self._model = self._model.with_cuts(Cuts.stacked(self._exclusions))
                self._exclusions, self._is_restricted, start, presolve = [], True, None, True
            elif presolve:  # false claims of infeasibility, and most failures, come from there
                presolve = False
            else:
                return self._conclude(status)
        if self._scoreboard.is_settled():
            return Ending.SETTLED
        return Ending.STOPPED if self._run.should_stop() else Ending.UNRESOLVED

    def _is_over(self) -> bool:
        return self._scoreboard.is_settled() or self._run.should_stop()

    def _conclude(self, status: HighsModelStatus) -> Ending:
        if status == HighsModelStatus.kInfeasible:
            if self._scoreboard.cutoff() == math.inf:
                return Ending.INFEASIBLE
            if self._is_restricted:
                self._prove(self._scoreboard.cutoff() + self._scoreboard.step)
        return Ending.SETTLED if self._scoreboard.is_settled() else Ending.UNRESOLVED

    def _solve_once(self, start: Floats | None, presolve: bool) -> HighsModelStatus:
        if not self._is_restricted:
            self._run.phase(Size.of(self._model).phase("Solving"))
        highs = self._configured(presolve)
        if load_model(highs, self._model, self._scale) == HighsStatus.kError:
            return HighsModelStatus.kModelError
        if start is not None:
            highs.setSolution(len(start), np.arange(len(start), dtype=np.int32), start)
        highs.cbMipImprovingSolution.subscribe(self._guarded(self._on_solution))
        highs.cbMipInterrupt.subscribe(self._guarded(self._on_interrupt), highs)
        self._allow_time(highs)
        highs.run()
        highs.clearCallbacks()
        if self._failure:
            raise self._failure
        status, info, solution = highs.getModelStatus(), highs.getInfo(), highs.getSolution()
        if solution.value_valid and not self._exclusions:  # presolve alone calls nobody back
            self._take(np.array(solution.col_value))
        if status == HighsModelStatus.kOptimal:
            self._believe(info.mip_dual_bound)
        self._nodes += max(info.mip_node_count, 0)
        self._account(self._nodes)
        return status

    def _configured(self, presolve: bool) -> Highs:
        step, settings = self._scoreboard.step, self._run.settings
        options: dict[str, Any] = {
            "output_flag": False,
            "random_seed": settings.seed,
            "threads": settings.threads,
            "presolve": "on" if presolve else "off",
            "mip_feasibility_tolerance": _TOLERANCE,
            "mip_rel_gap": 0.0,
            "mip_abs_gap": self._scale * step / 2,
        }
        if self._is_restricted:
            cutoff = self._scoreboard.cutoff()
            options["objective_bound"] = self._scale * (cutoff + 2 * self._doubt(cutoff))
        highs = Highs()
        for name, value in options.items():
            highs.setOptionValue(name, value)
        return highs

    def _allow_time(self, highs: Highs) -> None:
        """Set the limit by the run's clock, which unlike that of HiGHS stands still in a pause.

        The interrupt callback would do, but HiGHS does not call it while it solves one LP.
        """
        left = max(self._run.settings.time_limit - self._run.seconds, 0.0)
        highs.setOptionValue("time_limit", highs.getRunTime() + left)

    def _guarded(self, handle: Callable[[Any], None]) -> Callable[[Any], None]:
        """Keep an exception out of the C++ stack, to be raised once HiGHS has returned."""

        def callback(event: Any) -> None:
            try:
                handle(event)
            except BaseException as error:  # noqa: BLE001
                self._failure = self._failure or error

        return callback

    def _on_solution(self, event: Any) -> None:
        self._take(np.array(event.data_out.mip_solution))

    def _on_interrupt(self, event: Any) -> None:
        self._believe(event.data_out.mip_dual_bound)
        if self._run.seconds >= self._accounted + _ACCOUNT_SECONDS:
            self._account(self._nodes + event.data_out.mip_node_count)
        event.interrupt(self._failure is not None or self._is_over())
        if self._run.can_pause:
            self._allow_time(event.user_data)

    def _take(self, point: Floats) -> None:
        point = np.where(self._model.is_integer, np.rint(point), point)
        cuts = self._offer(point)
        self._exclusions.append(_no_good(self._model, point) if cuts is None else cuts)

    def _doubt(self, cost: float) -> float:
        """Return by how much a bound of this size might be too high."""
        return max(self._hidden + _ROUNDING_NOISE * abs(cost), self._scoreboard.step / 4)

    def _believe(self, scaled_bound: float) -> None:
        if not math.isfinite(scaled_bound):  # infeasibility needs a second opinion
            return
        step, bound = self._scoreboard.step, scaled_bound / self._scale
        bound -= self._doubt(bound)
        if step:
            bound = step * math.ceil(bound / step)
        if self._is_restricted:  # HiGHS speaks only for what is left of the model
            bound = min(bound, self._scoreboard.cutoff() + step)
        self._prove(bound)

    def _prove(self, bound: float) -> None:
        if bound > self._proved:
            self._proved = bound
            self._scoreboard.prove(bound, _REASON)

    def _account(self, nodes: int) -> None:
        self._accounted = now = self._run.seconds
        self._run.account(Effort(now, nodes, 0, 0, {}, {"HiGHS": now - self._began}))


def load_model(
    highs: Highs, model: Model, scale: float, *, is_relaxed: bool = False
) -> HighsStatus:
    """Hand a model to HiGHS, with its costs scaled."""
    return highs.passModel(
        *Size.of(model),
        int(MatrixFormat.kRowwise),
        int(ObjSense.kMinimize),
        0.0,
        scale * model.costs,
        model.lower,
        model.upper,
        model.row_lower,
        model.row_upper,
        *model.rows,
        (model.is_integer & (not is_relaxed)).astype(np.int32),
    )


def _no_good(model: Model, point: Floats) -> Cuts:
    """Require some binary column to differ from the point (Balas and Jeroslow 1972)."""
    binary = np.flatnonzero(model.is_integer & (model.lower == 0) & (model.upper == 1))
    ones = point[binary]
    return Cuts.of(0, [0, len(binary)], binary, 2 * ones - 1, [ones.sum() - 1])
