"""A recorded run as JSON Lines. The keys are listed in ``docs/formats/exports.md``."""

import dataclasses
import json
import math
from collections.abc import Callable, Iterator
from enum import Enum
from pathlib import Path
from typing import Any

import numpy as np

from cutscope.engine.arrays import Array
from cutscope.engine.formats.atomic import atomic_write
from cutscope.engine.solving.events import (
    Bound,
    Effort,
    Event,
    Formulation,
    Illustration,
    Incumbent,
    NodeState,
    Phase,
    Round,
    Visit,
)
from cutscope.engine.solving.moment import Cut, Search
from cutscope.engine.solving.narration import Narrator
from cutscope.engine.solving.request import Request
from cutscope.engine.solving.result import Result, plain
from cutscope.engine.solving.trace import Trace

SUFFIX = ".jsonl"
_VERSION = 1
_NODES_AT_ONCE = 10_000

Record = dict[str, Any]


def save_trace(
    path: Path,
    trace: Trace,
    request: Request,
    result: Result | None,
    on_progress: Callable[[float], None] = lambda _share: None,
) -> None:
    """Write a run, which may be unfinished. An exception from ``on_progress`` leaves no file."""
    total = trace.step_count + sum(len(search.tree.nodes) for search in trace.searches)
    with atomic_write(path) as temporary, temporary.open("w", encoding="utf-8") as stream:
        for done, record in enumerate(records(trace, request, result)):
            on_progress(min(done / max(total, 1), 1.0))
            line = json.dumps(record, ensure_ascii=False, allow_nan=False)
            # Escapes for a lone surrogate in a label, and for what some readers take as a line end.
            line = line.encode("utf-8", "backslashreplace").decode()
            stream.write(line.replace("\u2028", "\\u2028").replace("\u2029", "\\u2029") + "\n")


def records(trace: Trace, request: Request, result: Result | None) -> Iterator[Record]:
    """Yield a header, the events in order, the nodes of each search tree, and the result."""
    yield {
        "type": "run",
        "version": _VERSION,
        "graph": request.instance.graph.name,
        "problem": request.problem_id,
        "method": request.method_id,
        "parameters": request.values,
        "seed": request.settings.seed,
        "sampled": trace.is_sampled,
        "dropped": trace.dropped,
    }
    narrator: Narrator | None = None
    for step, event in trace.events():
        if isinstance(event, Formulation):
            narrator = event.narrator
        place = {"step": step + 1, "seconds": round(event.seconds, 6)}
        yield {"type": type(event).__name__.lower(), **place, **_fields(event, request, narrator)}
        if isinstance(event, Round) and narrator:
            for index in range(event.cuts.size):
                details = _cut_fields(Cut(narrator, event, index))
                yield {"type": "cut", **place, "step": step + index + 1, **details}
    for search in trace.searches:
        yield from _tree_records(search)
    if result:
        yield {"type": "result", **result.as_json()}


def _fields(event: Event, request: Request, narrator: Narrator | None) -> Record:
    match event:
        case Phase():
            return {"text": event.text}
        case Bound():
            return {"value": _number(event.value), "reason": event.reason}
        case Incumbent():
            solution = event.solution.as_json(request.instance.graph)
            return {"value": _number(event.value), "solution": solution}
        case Illustration():
            return {"caption": event.caption, "plots": _plot_data(event.plots)}
        case Formulation():
            return {"families": [family.title for family in event.narrator.families]}
        case Round() if narrator:
            bounds = {"before": _number(event.before), "after": _number(event.after)}
            point = _point(narrator, event.point)
            return {"round": event.number, "node": event.node, **bounds, "point": point}
        case Visit() if narrator:
            fixed = zip(
                *(p.tolist() for p in (event.columns, event.lower, event.upper)), strict=True
            )
            return {
                "node": event.node,
                "state": NodeState(event.state).name.lower(),
                "bound": _number(event.bound),
                "fixings": [narrator.write_fixing(*fixing) for fixing in fixed],
                "point": None if event.point is None else _point(narrator, event.point),
            }
        case Effort():
            counts = {"nodes": event.nodes, "open_nodes": event.open_nodes, "rounds": event.rounds}
            return {**counts, "cuts": dict(event.cuts), "components": dict(event.components)}
    return {}


def _plot_data(value: Any) -> Any:
    """Spell out plots, or any piece of them, under the names of their fields."""
    if dataclasses.is_dataclass(value):
        fields = {name: _plot_data(field) for name, field in vars(value).items()}
        return {"type": type(value).__name__.lower(), **fields}
    if isinstance(value, np.ndarray):
        return _plot_data(value.tolist())
    if isinstance(value, tuple | list):
        return [_plot_data(item) for item in value]
    if isinstance(value, Enum):
        return value.name.lower()
    return _number(value) if isinstance(value, float) else value


def _cut_fields(cut: Cut) -> Record:
    row, narrator = cut.inequality, cut.narrator
    explanation = narrator.explain(row)
    return {
        "round": cut.round.number,
        "family": cut.family,
        "text": cut.text(),
        "terms": _terms(narrator, row.columns, row.values),
        "limit": _number(row.limit),
        "violation": _number(cut.violation),
        "reason": explanation.reason,
        "note": explanation.note,
    }


def _tree_records(search: Search) -> Iterator[Record]:
    nodes = search.tree.nodes
    for first in range(0, len(nodes), _NODES_AT_ONCE):
        rows = nodes[first : first + _NODES_AT_ONCE].tolist()
        for node, (opened, closed, bound, parent, _, *fixing, state) in enumerate(rows, first):
            yield {
                "type": "node",
                "formulation": search.step + 1,
                "node": node,
                "parent": parent if node else None,
                "branching": search.narrator.write_fixing(*fixing) if node else None,
                "state": NodeState(state).name.lower(),
                "bound": _number(bound),
                "opened": _number(opened),
                "closed": _number(closed),
            }


def _point(narrator: Narrator, point: Array) -> list[list[Any]]:
    columns = np.flatnonzero(np.abs(point) > 1e-9)
    return _terms(narrator, columns, point[columns])


def _terms(narrator: Narrator, columns: Array, values: Array) -> list[list[Any]]:
    """Return pairs and no mapping, since two nodes may have one label."""
    pairs = zip(columns.tolist(), values.tolist(), strict=True)
    return [[narrator.column_name(column), _number(value)] for column, value in pairs]


def _number(value: float | None) -> Any:
    return plain(round(float(value), 9)) if value is not None and math.isfinite(value) else None
