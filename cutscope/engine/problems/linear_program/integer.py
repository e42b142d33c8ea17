"""Integer programs by the branch-and-bound of HiGHS, with tangents for curved constraints.

Those are added to the model until its optimum meets them: outer approximation, after Westerlund
and Pettersson (1995).
"""

from dataclasses import replace
from typing import Any

import numpy as np
from highspy import Highs, HighsModelStatus

from cutscope.engine.arrays import Bools, Floats
from cutscope.engine.problems.linear_program import master
from cutscope.engine.problems.linear_program.directions import endless_direction
from cutscope.engine.problems.linear_program.ledger import SOLVER, Ledger
from cutscope.engine.problems.linear_program.oracle import Oracle
from cutscope.engine.search.compact import load_model
from cutscope.engine.search.scheduler import own_scheduler
from cutscope.engine.search.size import Size
from cutscope.engine.solving.events import Effort
from cutscope.engine.solving.model import Cuts, Model

_Status = HighsModelStatus
_REASON = "the branch-and-bound search of HiGHS has ruled out anything better"
#: The tolerance of a search, and whether it presolves. The second is for a second opinion.
_ATTEMPTS = (1e-7, "on"), (1e-9, "off")
_MOST_ROOT_ROUNDS = 300


def solve_integer(ledger: Ledger, is_linear: Bools) -> None:
    """Search, and search again with more care if the outcome is no checked optimum."""
    program, run = ledger.program, ledger.run
    model = program.model
    model = replace(model, row_upper=np.where(is_linear, model.row_upper, np.inf))
    run.phase(Size.of(model).phase("Solving"))
    # With rational data, a feasible integer program is unbounded just if its relaxation is.
    if (direction := endless_direction(program, run)) is not None:
        model = replace(model, costs=0 * model.costs)
    search = _Search(ledger, model, is_bounded=direction is None)
    if program.quadrics and not search.wrap(is_linear):
        return
    for tolerance, presolve in _ATTEMPTS:
        status = search.solve(tolerance, presolve)
        if direction is not None and ledger.point is not None:
            ledger.unbounded(direction)
            return
        if ledger.is_settled or run.should_stop():
            return
    if status == _Status.kInfeasible and ledger.point is None:
        ledger.infeasible("the search of HiGHS has ruled out every whole point", SOLVER)
    else:
        ledger.give_up()


class _Search:
    """A sequence of solves, each with the tangents that cut off the points of the earlier ones."""

    def __init__(self, ledger: Ledger, model: Model, *, is_bounded: bool) -> None:
        self._ledger, self._run, self._model = ledger, ledger.run, model
        self._is_bounded, self._nodes = is_bounded, 0
        self._scale = master.cost_scale(model) if ledger.run.precision else 1.0
        self._refused: list[Floats] = []
        self._failure: BaseException | None = None

    def wrap(self, is_linear: Bools) -> bool:
        """Begin with the tangents that the relaxation calls for; say whether it has a point."""
        relaxation = master.Master(self._ledger, is_linear)
        self._oracle = Oracle(self._ledger.program, len(self._ledger.program.quadrics))
        for _ in range(_MOST_ROOT_ROUNDS):
            if (point := relaxation.solve()) is None:
                break
            is_cut = relaxation.add(self._oracle(point)).size
            if not (is_cut or (relaxation.is_at_fence(point) and relaxation.widen())):
                break
        self._model = self._model.with_cuts(Cuts.stacked(relaxation.cuts))
        return not relaxation.is_empty

    def solve(self, tolerance: float, presolve: str) -> HighsModelStatus:
        seen: set[bytes] = set()
        while True:
            self._refused.clear()
            status, ledger = self._solve_once(tolerance, presolve), self._ledger
            fresh = [point for point in self._refused if point.tobytes() not in seen]
            if (
                ledger.is_settled
                or self._run.should_stop()
                or not (ledger.program.quadrics and fresh)
            ):
                return status
            seen.update(point.tobytes() for point in fresh)
            self._model = self._model.with_cuts(Cuts.stacked(list(map(self._oracle, fresh))))

    def _solve_once(self, tolerance: float, presolve: str) -> HighsModelStatus:
        run, highs = self._run, Highs()
        options: dict[str, Any] = {
            "output_flag": False,
            "random_seed": run.settings.seed,
            "threads": run.settings.threads,
            "presolve": presolve,
            "small_matrix_value": 1e-12,
            "mip_feasibility_tolerance": tolerance,
            "mip_rel_gap": 0.0,
            "mip_abs_gap": self._scale * run.precision / 4,
        }
        if not run.can_pause:  # the clock of HiGHS runs on in a pause
            options["time_limit"] = max(run.settings.time_limit - run.seconds, 0.0)
        for name, value in options.items():
            highs.setOptionValue(name, value)
        model = master.scaled(self._model, master.row_scales(self._model.rows))
        load_model(highs, model, self._scale)
        highs.cbMipImprovingSolution.subscribe(self._on_event, True)
        highs.cbMipInterrupt.subscribe(self._on_event, False)
        with own_scheduler():  # the LPs before it have run with another number of threads
            highs.run()
        highs.clearCallbacks()
        if self._failure:
            raise self._failure
        status, info, solution = highs.getModelStatus(), highs.getInfo(), highs.getSolution()
        if solution.value_valid:  # presolve alone calls nobody back
            self._take(np.array(solution.col_value))
        if status == _Status.kOptimal:
            self._believe(info.mip_dual_bound, is_final=True)
        self._nodes += max(info.mip_node_count, 0)
        run.account(Effort(run.seconds, self._nodes, 0, 0, {}, {"HiGHS": run.seconds}))
        return status

    def _on_event(self, event: Any) -> None:
        """Take a solution or a bound. An exception must wait until HiGHS has returned."""
        try:
            if event.user_data:
                self._take(np.array(event.data_out.mip_solution))
                return
            self._believe(event.data_out.mip_dual_bound, is_final=False)
        except BaseException as error:  # noqa: BLE001
            self._failure = self._failure or error
        if not event.user_data:
            event.interrupt(self._failure is not None or self._run.should_stop())

    def _take(self, point: Floats) -> None:
        if not self._ledger.offer(point):
            self._refused.append(point)

    def _believe(self, bound: float, *, is_final: bool) -> None:
        if self._is_bounded:
            cost = min(bound / self._scale, self._ledger.best) if np.isfinite(bound) else -np.inf
            self._ledger.prove(cost, _REASON, SOLVER, is_final=is_final)
