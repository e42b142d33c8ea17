"""Results as entries of a project's manifest."""

import math
from dataclasses import asdict, replace
from types import NoneType
from typing import get_args

from cutscope.engine.errors import CheckError, InputError
from cutscope.engine.graph.graph import Graph
from cutscope.engine.parameters import build
from cutscope.engine.project.graphs import Entry
from cutscope.engine.project.store import Store, typed
from cutscope.engine.solving import registry
from cutscope.engine.solving.events import Effort
from cutscope.engine.solving.marks import Figure
from cutscope.engine.solving.problem import Solution
from cutscope.engine.solving.request import RunSettings, make_request
from cutscope.engine.solving.result import Curves, Result, Status, gap
from cutscope.engine.solving.run import checked_incumbent


def result_entry(result: Result, store: Store) -> Entry:
    """Store a result, without its graph."""
    request, best = result.request, result.incumbent
    return {
        "problem": request.problem_id,
        "method": request.method_id,
        "parameters": request.values,
        "settings": asdict(request.settings),
        **{key: getattr(result, key) for key in ("status", "reason", "seconds", "versions")},
        "bound": result.bound,
        "value": result.value,
        "findings": [asdict(figure) for figure in result.findings],
        "effort": result.effort and _effort_entry(result.effort),
        "curves": result.curves and [store.put_array(curve) for curve in result.curves],
        "solution": best and {"seconds": best.seconds, **_value_entries(best.solution, store)},
    }


def _effort_entry(effort: Effort) -> Entry:
    counts = {key: int(getattr(effort, key)) for key in ("nodes", "open_nodes", "rounds")}
    cuts = {family: int(count) for family, count in effort.cuts.items()}
    return {
        "seconds": effort.seconds,
        **counts,
        "cuts": cuts,
        "components": dict(effort.components),
    }


def _value_entries(solution: Solution, store: Store) -> Entry:
    return {key: store.put_array(values) for key, values in vars(solution).items() if len(values)}


def read_result(entry: Entry, graph: Graph, store: Store) -> Result:
    """Rebuild a result. Its solution is checked afresh; its bound is taken on trust."""
    request = make_request(
        graph,
        typed(entry, "problem", str),
        typed(entry, "parameters", dict),
        method_id=typed(entry, "method", str),
        settings=build(RunSettings, typed(entry, "settings", dict)),
    )
    status, bound = entry["status"], typed(entry, "bound", int, float, NoneType)
    has_solution = status in ("optimal", "feasible")
    if status not in get_args(Status) or has_solution != bool(entry["solution"]):
        raise ValueError("a result's status does not fit it")
    incumbent = None
    if has_solution:
        found = entry["solution"]
        lengths = {"nodes": graph.node_count, "edges": graph.edge_count, "witness": -1}
        stored = lengths.keys() & found.keys()
        solution = Solution(**{k: store.array(found[k], lengths[k], kinds="ifO") for k in stored})
        evaluation = request.problem.check(request.instance, solution)
        objective = request.problem.objective(request.instance)
        if not abs(evaluation.value - entry["value"]) <= objective.precision:
            raise CheckError("A solution does not have the value on record.")
        distance = math.inf if bound is None else gap(objective, evaluation.value, bound)
        is_met = abs(distance) <= objective.tolerance(evaluation.value)
        if not is_met and (status == "optimal" or distance < 0):
            raise CheckError("A bound contradicts its solution or its status.")
        seconds = typed(found, "seconds", int, float)
        incumbent = checked_incumbent(request, solution, evaluation, seconds)
    reason, seconds = typed(entry, "reason", str), typed(entry, "seconds", int, float)
    versions, findings = (
        typed(entry, "versions", dict),
        tuple(map(_figure, entry.get("findings", ()))),
    )
    result = Result(request, status, reason, seconds, incumbent, bound, versions, findings=findings)
    if curves := entry.get("curves"):
        result = replace(result, curves=Curves(*(store.finite(part, -1, 2) for part in curves)))
    return replace(result, effort=_effort(entry["effort"])) if entry.get("effort") else result


def missing_solver(entry: Entry) -> str | None:
    """Name the problem or method of a result if it is not installed, being a plug-in's."""
    problem_id, method_id = (typed(entry, key, str) for key in ("problem", "method"))
    try:
        registry.find_method(problem_id, method_id)
    except InputError:
        return f"{problem_id} by {method_id}"
    return None


def _effort(entry: Entry) -> Effort:
    nodes, open_nodes, rounds = (
        typed(entry, key, int) for key in ("nodes", "open_nodes", "rounds")
    )
    cuts, spent = typed(entry, "cuts", dict), typed(entry, "components", dict)
    return Effort(
        typed(entry, "seconds", int, float),
        nodes,
        open_nodes,
        rounds,
        {family: typed(cuts, family, int) for family in cuts},
        {component: typed(spent, component, int, float) for component in spent},
    )


def _figure(entry: Entry) -> Figure:
    key, label, text = (typed(entry, name, str) for name in ("key", "label", "text"))
    return Figure(key, typed(entry, "value", int, float, list, str), label, text)
