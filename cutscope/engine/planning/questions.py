"""The questions that a planner puts to the solver, as parameters of the problem of districts."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from cutscope.engine.graph.districts import LEAST_CHANGE
from cutscope.engine.graph.graph import Graph
from cutscope.engine.parameters import Value
from cutscope.engine.solving import registry
from cutscope.engine.solving.request import RunSettings, make_request
from cutscope.engine.solving.result import Result
from cutscope.engine.solving.run import solve

_PROBLEM = next(problem for problem in registry.problems() if problem.makes_districts)
PROBLEM_ID = _PROBLEM.id
COUNT, TOLERANCE, _OBJECTIVE = "k", "tolerance", "objective"
#: The stops between perfect balance and short borders.
TOLERANCES = (0.0, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2)
USUAL_TOLERANCE = 0.02
#: With few nodes to a district, perfect balance would take all the time that it is given.
SECONDS_PER_STOP = 5.0

Values = Mapping[str, Value]


def rebalancing(values: Values) -> dict[str, Value]:
    """Return the parameters that mend the plan at hand with the least change."""
    return {TOLERANCE: values.get(TOLERANCE) or USUAL_TOLERANCE, _OBJECTIVE: LEAST_CHANGE}


def is_rebalancing(values: Mapping[str, object]) -> bool:
    """Say whether parameters ask for that."""
    return values.get(_OBJECTIVE) == LEAST_CHANGE


def afresh(values: Mapping[str, object]) -> dict[str, object]:
    """Return the parameters that draw districts anew."""
    asked = {name: values[name] for name in (COUNT, TOLERANCE, _OBJECTIVE) if name in values}
    if is_rebalancing(asked):
        asked[_OBJECTIVE] = getattr(_PROBLEM.parameters, _OBJECTIVE)
    return asked


class Compromise(NamedTuple):
    """The outcome at one tolerance: how uneven its plan is, and how many edges it cuts."""

    tolerance: float
    result: Result
    deviation: float | None
    cut: int | None


def trade_off(
    graph: Graph,
    values: Mapping[str, object],
    settings: RunSettings,
    stop_requested: Callable[[], bool] = lambda: False,
) -> Iterator[Compromise]:
    """Solve at each of the `TOLERANCES`, each time with the whole of the time limit."""
    for tolerance in TOLERANCES:
        asked = {**values, TOLERANCE: tolerance}
        result = solve(
            make_request(graph, PROBLEM_ID, asked, settings=settings), None, stop_requested
        )
        if stop_requested():
            return
        if result.incumbent is None:
            yield Compromise(tolerance, result, None, None)
            continue
        district = result.incumbent.solution.nodes
        loads = np.bincount(district, graph.node_weights)[1:]
        deviation = float(np.abs(loads - loads.mean()).max() / (loads.mean() or 1))
        ends = district[graph.edges]
        yield Compromise(tolerance, result, deviation, int((ends[:, 0] != ends[:, 1]).sum()))


def briefly(settings: RunSettings) -> RunSettings:
    """Return settings for one of many runs."""
    return replace(settings, time_limit=min(settings.time_limit, SECONDS_PER_STOP))
