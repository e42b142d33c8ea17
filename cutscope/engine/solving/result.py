"""The outcome of a run, and the one place that decides whether it is optimal."""

import platform
from dataclasses import asdict, dataclass, replace
from functools import cache
from importlib import metadata
from typing import Any, Literal, NamedTuple

from cutscope import __version__
from cutscope.engine.arrays import Floats
from cutscope.engine.graph.graph import Graph
from cutscope.engine.solving.events import Bound, Effort, Incumbent
from cutscope.engine.solving.marks import Figure, number_text, percent_text
from cutscope.engine.solving.model import NO_CUTS, Cuts
from cutscope.engine.solving.problem import Objective
from cutscope.engine.solving.request import Request

Status = Literal["optimal", "feasible", "infeasible", "bound", "unknown"]

STOPPED = "Stopped on request"


class Curves(NamedTuple):
    """How the best value and the bound went: rows of seconds and value."""

    best: Floats
    bound: Floats


@dataclass(frozen=True, eq=False)
class Result:
    """What a run found. ``reason`` says in one sentence why it is optimal or why it ended.

    ``cuts`` are those that its search held at the end, for the model that the method formulates.
    ``findings`` measure the method's work, and not the solution. Only a run that was recorded
    has ``curves``.
    """

    request: Request
    status: Status
    reason: str
    seconds: float
    incumbent: Incumbent | None
    bound: float | None
    versions: dict[str, str]
    effort: Effort | None = None
    cuts: Cuts = NO_CUTS
    findings: tuple[Figure, ...] = ()
    curves: Curves | None = None

    @property
    def figures(self) -> tuple[Figure, ...]:
        """The measures of the solution, and then the findings."""
        return (self.incumbent.summary.figures if self.incumbent else ()) + self.findings

    @property
    def value(self) -> float | None:
        """The checked value of the best solution."""
        return self.incumbent.value if self.incumbent else None

    def on(self, graph: Graph) -> "Result":
        """Return the same result on a graph that differs from its own in its looks alone."""
        instance = replace(self.request.instance, graph=graph)
        return replace(self, request=replace(self.request, instance=instance))

    def as_json(self) -> dict[str, Any]:
        """Return the object that ``solve --json`` prints."""
        request, best = self.request, self.incumbent
        solution = best.solution.as_json(request.instance.graph) if best else None
        details = {figure.key: plain(figure.value) for figure in self.figures}
        return {
            "problem": request.problem_id,
            "method": request.method_id,
            "status": self.status,
            "value": plain(self.value),
            "bound": plain(self.bound),
            "seconds": round(self.seconds, 4),
            "reason": self.reason,
            "parameters": request.values,
            "settings": asdict(request.settings),
            "versions": self.versions,
            "details": details,
            "effort": self.effort and _effort_json(self.effort),
            "solution": solution,
        }


def _effort_json(effort: Effort) -> dict[str, Any]:
    seconds = {name: round(spent, 4) for name, spent in effort.components.items()}
    return {"nodes": effort.nodes, "rounds": effort.rounds, "cuts": effort.cuts, "seconds": seconds}


def plain(value: Any) -> Any:
    """Turn whole floats into integers, so that files show 7 and not 7.0."""
    if isinstance(value, list):
        return [plain(item) for item in value]
    if isinstance(value, float) and value.is_integer() and abs(value) <= 2**53:
        return int(value)
    return value


def gap(objective: Objective, value: float, bound: float) -> float:
    """Return how much better than ``value`` the bound still allows."""
    return bound - value if objective.sense == "max" else value - bound


def conclude(
    request: Request, incumbent: Incumbent | None, bound: Bound | None, seconds: float, ending: str
) -> Result:
    """Judge a run by its last incumbent and bound; ``ending`` is a clause on why it ended.

    A run whose process was lost is judged here too, from the events that it had sent.
    """
    status: Status = "feasible" if incumbent else "unknown"
    reason, best_bound = f"{ending}.", bound.value if bound else None
    if incumbent is None and bound and request.method.kind == "bound":
        status = "bound"
    elif incumbent is None:
        reason += f" No {'bound' if request.method.kind == 'bound' else 'solution'} was found."
    elif incumbent and bound and incumbent.evaluation.value_first:
        objective = request.problem.objective(request.instance)
        distance = gap(objective, incumbent.value, bound.value)
        limit = "more" if objective.sense == "max" else "less"
        claim = f"the {objective.name} cannot be {limit} than {number_text(bound.value)}"
        if distance <= (tolerance := objective.tolerance(incumbent.value)):
            status = "optimal"
            if distance < 0:  # by rounding alone, or `Run` would have objected
                best_bound = incumbent.value
            within = f" to within {tolerance:.1g}" if tolerance else ""
            reason = f"Optimal{within}: {claim}, because {bound.reason}."
        else:
            scale = objective.scale or max(abs(bound.value), abs(incumbent.value))
            reason = (
                f"{ending}, with a gap of {number_text(distance)} "
                f"({percent_text(distance / scale)}): {claim}."
            )
    return Result(request, status, reason, seconds, incumbent, best_bound, _versions())


def conclude_infeasible(request: Request, seconds: float, cause: str) -> Result:
    """Record a proof that no solution exists; ``cause`` is a clause."""
    reason = f"No solution exists: {cause}."
    return Result(request, "infeasible", reason, seconds, None, None, _versions())


@cache
def _versions() -> dict[str, str]:
    libraries = {name: metadata.version(name) for name in ("numpy", "numba", "pymetis", "highspy")}
    return {"cutscope": __version__, "python": platform.python_version(), **libraries}
