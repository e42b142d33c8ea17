"""Runs as rows of text, for the table and for its export."""

from collections.abc import Sequence
from dataclasses import asdict

from cutscope.engine.formats.cells import csv_text
from cutscope.engine.project import Setup
from cutscope.engine.solving import registry
from cutscope.engine.solving.commentary import seconds_text
from cutscope.engine.solving.marks import number_text
from cutscope.engine.solving.result import STOPPED, Result, plain

HEADINGS = ("Run", "Method", "Settings", "Status", "Value", "Bound", "Time", "Nodes", "Cuts")
_LONGEST_VALUE = 24


def _values(setup: Setup) -> dict[str, object]:
    return {**setup.values, **asdict(setup.settings)}


def describe(setups: Sequence[Setup]) -> list[tuple[str, str]]:
    """Return each run's method, and those of its settings in which the runs differ."""
    seen: dict[tuple[str, str], set[object]] = {}
    for setup in setups:
        for name, value in _values(setup).items():
            seen.setdefault((setup.problem_id, name), set()).add(value)
    is_mixed = len({setup.problem_id for setup in setups}) > 1

    def texts(setup: Setup) -> tuple[str, str]:
        method = registry.find_method(setup.problem_id, setup.method_id).title
        problem = f"{registry.find_problem(setup.problem_id).title}: " * is_mixed
        differing = (
            f"{name}={_short(value)}"
            for name, value in _values(setup).items()
            if len(seen[setup.problem_id, name]) > 1
        )
        return problem + method, ", ".join(differing)

    return [texts(setup) for setup in setups]


def _short(value: object) -> str:
    text = ("off", "on")[value] if isinstance(value, bool) else str(plain(value))
    return text if len(text) <= _LONGEST_VALUE else f"{text[:_LONGEST_VALUE]}…"


def _counts(result: Result) -> tuple[int | None, int | None]:
    effort = result.effort
    return (effort.nodes, sum(effort.cuts.values())) if effort else (None, None)


def status_text(result: Result) -> str:
    """Write the status, and whether the run was cut short."""
    is_stopped = result.reason.startswith(STOPPED)
    is_late = result.status != "optimal" and result.seconds >= result.request.settings.time_limit
    return result.status + (" (stopped)" if is_stopped else " (time limit)" if is_late else "")


def figures(result: Result) -> list[str]:
    """Return the cells from the value on."""
    value, bound, nodes, cuts = (
        "" if number is None else number_text(number)
        for number in (result.value, result.bound, *_counts(result))
    )
    return [value, bound, seconds_text(result.seconds), nodes, cuts]


def as_csv(numbers: Sequence[int], results: Sequence[Result]) -> str:
    """Write the runs with all their settings, and their figures in full."""
    rows = [
        {"run": number, "problem": result.request.problem_id, "method": result.request.method_id}
        | {"status": result.status, "value": plain(result.value), "bound": plain(result.bound)}
        | dict(zip(("seconds", "nodes", "cuts"), (result.seconds, *_counts(result)), strict=True))
        | {"reason": result.reason}
        | {f"set_{name}": value for name, value in _values(Setup.of(result.request)).items()}
        for number, result in zip(numbers, results, strict=True)
    ]
    names = dict.fromkeys(name for row in rows for name in row)
    return csv_text({name: [row.get(name) for row in rows] for name in names})
