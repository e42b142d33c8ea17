"""Solving one large linear program, such as an extended formulation, for a safe bound."""

from typing import Any

import numpy as np
from highspy import Highs, HighsModelStatus

from cutscope.engine.arrays import Array
from cutscope.engine.search.compact import load_model
from cutscope.engine.search.cutting_planes import Outcome
from cutscope.engine.search.kernels.duality import dual_bound
from cutscope.engine.search.options import LinearOptions
from cutscope.engine.search.relaxation import cost_scale
from cutscope.engine.search.scheduler import own_scheduler
from cutscope.engine.search.size import Size
from cutscope.engine.solving.events import Effort
from cutscope.engine.solving.model import Model
from cutscope.engine.solving.run import Run

_SECONDS_BETWEEN_NEWS = 0.5


def solve_linear(
    model: Model, options: LinearOptions, run: Run, name: str, reach: float
) -> Outcome:
    """Solve a model without its integrality, and report its value as the bound of ``name``.

    Columns may be free. The bound comes from the duals, and holds if every solution of the problem
    has a point of the model in which no free column exceeds ``reach`` in size. The iterates of an
    interior point method are no bounds, so one that is stopped reports nothing. The caller shows
    the outcome, and tells the run if the model is empty.
    """
    run.phase(Size.of(model).linear_phase("Solving"))
    began, scale = run.seconds, cost_scale(model.costs)
    with own_scheduler():
        highs = _configured(options, run)
        load_model(highs, model, scale, is_relaxed=True)
        highs.run()
        outcome = _read(highs, model, scale, reach)
    run.account(Effort(run.seconds, 0, 0, 0, {}, {"HiGHS": run.seconds - began}))
    if outcome.value is not None:
        run.bound(outcome.value, f"{name} allows nothing better")
    elif not (outcome.is_empty or run.should_stop()):
        run.remark(f"HiGHS could not solve {name}")
    return outcome


def _configured(options: LinearOptions, run: Run) -> Highs:
    highs, told = Highs(), run.seconds
    is_interior = options.algorithm == "interior-point"
    settings: dict[str, Any] = {
        "output_flag": False,
        "solver": "ipx" if is_interior else "simplex",
        "threads": run.settings.threads,
        "random_seed": run.settings.seed,
    }
    if not run.can_pause:  # presolve calls nobody back, but the clock of HiGHS runs on in a pause
        settings["time_limit"] = max(run.settings.time_limit - run.seconds, 0.0)
    for setting, value in settings.items():
        highs.setOptionValue(setting, value)

    def on_iteration(event: Any) -> None:
        nonlocal told
        event.interrupt(run.should_stop())
        if run.is_watched and run.seconds > told + _SECONDS_BETWEEN_NEWS:
            told, progress = run.seconds, event.data_out
            count = (
                progress.ipm_iteration_count if is_interior else progress.simplex_iteration_count
            )
            step = f"Iteration {count:,}" if count > 0 else "The last steps"
            run.phase(f"{step} of the {options.algorithm.replace('-', ' ')} method")

    highs.cbIpmInterrupt.subscribe(on_iteration)
    highs.cbSimplexInterrupt.subscribe(on_iteration)
    return highs


def _read(highs: Highs, model: Model, scale: float, reach: float) -> Outcome:
    def bound_by(multipliers: Array, costs: Array) -> float:
        lower = np.where(np.isfinite(model.lower), model.lower, -reach)
        upper = np.where(np.isfinite(model.upper), model.upper, reach)
        rows = *model.rows, model.row_lower, model.row_upper
        return dual_bound(*rows, np.array(multipliers, float), costs, lower, upper)

    status = highs.getModelStatus()
    if status in (HighsModelStatus.kInfeasible, HighsModelStatus.kUnboundedOrInfeasible):
        highs.setOptionValue("solver", "simplex")  # only it leaves a ray to verify
        highs.setOptionValue("presolve", "off")
        highs.run()
        ray = highs.getDualRay()[2]  # type: ignore[attr-defined]
        is_proved = len(ray) == len(model.row_lower) and bound_by(ray, 0 * model.costs) > 0
        return Outcome(None, None, is_proved, is_proved)
    solution = highs.getSolution()
    if status != HighsModelStatus.kOptimal or not solution.dual_valid:
        return Outcome(None, None, is_final=False)
    bound = bound_by(np.array(solution.row_dual) / scale, model.costs.copy())
    point = np.clip(solution.col_value, model.lower, model.upper)
    return Outcome(model.value(bound), point, is_final=True)
