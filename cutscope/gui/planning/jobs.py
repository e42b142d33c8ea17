"""What the workbench asks of the worker processes. They import this module, so it has no Qt."""

from collections.abc import Mapping
from pathlib import Path

from cutscope.engine.graph.graph import Graph
from cutscope.engine.maps.boundary import read_boundary
from cutscope.engine.planning import importing, questions
from cutscope.engine.planning.plan import Plan
from cutscope.engine.saving import save_plan
from cutscope.engine.solving.request import RunSettings
from cutscope.engine.solving.worker import Channel


def trade_off(
    graph: Graph, values: Mapping[str, object], settings: RunSettings, channel: Channel
) -> None:
    """Emit the outcome at each tolerance."""
    for stop in questions.trade_off(graph, values, settings, channel.stop_requested):
        channel.emit(stop)


def read_plan(
    path: Path, graph: Graph, options: Mapping[str, str], _channel: Channel
) -> importing.Imported:
    """Read a plan, with options by the names under which errors ask for them."""
    plain = {name.removeprefix("plan_"): value for name, value in options.items()}
    return importing.read_plan(path, graph, importing.PlanOptions(**plain))


def read_area(path: Path, crs: str, options: Mapping[str, str], _channel: Channel) -> object:
    """Read a boundary."""
    return read_boundary(path, crs, layer=options.get("layer"), file_crs=options.get("crs"))


def write_plan(
    path: Path, plan: Plan, reference: Plan | None, _channel: Channel
) -> tuple[Path, ...]:
    """Write a plan, and list the files."""
    return save_plan(path, plan, reference)
