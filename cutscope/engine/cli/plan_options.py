"""The options that crop a map, put a plan on it, and lay down rules."""

import argparse
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import numpy as np

from cutscope.engine import project
from cutscope.engine.arrays import Integers
from cutscope.engine.cli.console import Console
from cutscope.engine.dataset import Dataset
from cutscope.engine.editing import districting
from cutscope.engine.editing.changes import Edit
from cutscope.engine.editing.cropping import crop
from cutscope.engine.editing.steps import Steps
from cutscope.engine.errors import InputError
from cutscope.engine.formats.content import find_name
from cutscope.engine.formats.coordinates import WGS84, transform
from cutscope.engine.formats.numbers import to_numbers
from cutscope.engine.formats.wording import distance_text, listed, quoted
from cutscope.engine.graph import districts
from cutscope.engine.graph.graph import Graph
from cutscope.engine.maps.boundary import read_boundary, read_polygons
from cutscope.engine.maps.pointing import node_for, nodes_inside
from cutscope.engine.planning.comparison import renumbered
from cutscope.engine.planning.importing import PlanOptions, plan_in_column, read_plan
from cutscope.engine.planning.plan import Plan
from cutscope.engine.planning.questions import COUNT

_FARTHEST_PLACE = 500.0
_MOST_DISTRICTS = 100_000
_FILES = (
    ("boundary", "FILE", "crop the map to these polygons"),
    ("boundary_layer", "NAME", "their layer"),
    ("boundary_crs", "CRS", "their coordinate system"),
    ("plan", "FILE", "the districts at hand: polygons, a table of nodes, or a result in JSON"),
    ("plan_column", "COLUMN", "the column that tells them apart; alone, an attribute of FILE"),
    ("plan_layer", "NAME", "their layer or sheet"),
    ("plan_crs", "CRS", "their coordinate system"),
    ("compare", "FILE", "a plan to compare with, in place of the one at hand"),
    ("compare_column", "COLUMN", "the column that tells its districts apart"),
)
_RULES = (
    ("name", "DISTRICT=TEXT", "name a district; elsewhere DISTRICT is its number or its name"),
    ("station", "DISTRICT=PLACE", "put its station on a node, or at LATITUDE,LONGITUDE"),
    ("pin", "DISTRICT=NODES", "keep in it: node ids with commas, a PLACE, or a file's polygons"),
    ("together", "NODES", "keep these in one district; of a file, each polygon"),
    ("lock", "DISTRICT", "keep a district of the plan at hand as it is"),
)


def add_planning(parser: argparse.ArgumentParser) -> None:
    """Add the options."""
    group = parser.add_argument_group("study area, plan and rules (a rule may be repeated)")
    for option, metavar, help_text in _FILES:
        kind, flag = Path if metavar == "FILE" else str, f"--{option.replace('_', '-')}"
        group.add_argument(flag, metavar=metavar, type=kind, help=help_text)
    for option, metavar, help_text in _RULES:
        group.add_argument(f"--{option}", metavar=metavar, action="append", help=help_text)


def planned(dataset: Dataset, arguments: argparse.Namespace, console: Console) -> Dataset:
    """Return the dataset as the options would have it."""
    for option, _, _ in _FILES:
        main = option.partition("_")[0]
        is_alone = getattr(arguments, option) and not getattr(arguments, main)
        if is_alone and option != "plan_column":
            raise InputError(f"--{option.replace('_', '-')} has no effect without --{main}.")
    if arguments.boundary:
        dataset = _cropped(dataset, arguments, console)
    options = PlanOptions(arguments.plan_column, arguments.plan_layer, arguments.plan_crs)
    if arguments.plan or arguments.plan_column:
        graph = dataset.graph
        imported = (
            read_plan(arguments.plan, graph, options)
            if arguments.plan
            else plan_in_column(graph, arguments.plan_column)
        )
        console.remark(imported.report + districting.lost_by_taking_over(graph, imported.district))
        dataset = _edited(dataset, districting.take_over(graph, imported.district, imported.names))
        dataset = replace(
            dataset, defaults={**dataset.defaults, COUNT: int(imported.district.max())}
        )
    if arguments.compare:
        dataset = _with_reference(dataset, arguments, console)
    for option, rule in _RULE_MAKERS.items():
        for text in getattr(arguments, option) or ():
            try:
                dataset = rule(dataset, text)
            except InputError as error:
                raise InputError(f"--{option} {quoted(text)}: {error.cause}") from error
    return dataset


def with_saved_plan(dataset: Dataset, path: Path) -> Dataset:
    """Make a project's last districts the plan at hand, unless they were changed afterwards."""
    if dataset.format == project.FORMAT_ID:
        saved = project.load_project(path)
        if saved.shown and (plan := Plan.after(saved.dataset, saved.shown)):
            return _edited(dataset, districting.adopt(dataset.graph, plan.district))
    return dataset


def _edited(dataset: Dataset, steps: Steps) -> Dataset:
    return Edit(steps).apply(dataset).dataset


def _crs(graph: Graph) -> str:
    if graph.crs is None:
        raise InputError("Polygons need a map, and this graph has no place.", option="crs")
    return graph.crs


def _cropped(dataset: Dataset, arguments: argparse.Namespace, console: Console) -> Dataset:
    crs, layer, file_crs = _crs(dataset.graph), arguments.boundary_layer, arguments.boundary_crs
    try:
        area = read_boundary(arguments.boundary, crs, layer=layer, file_crs=file_crs)
        change, note = crop(dataset, area)
    except InputError as error:
        error.option, error.path = error.option and f"boundary_{error.option}", arguments.boundary
        raise
    console.remark(note)
    return change.apply(dataset).dataset


def _with_reference(dataset: Dataset, arguments: argparse.Namespace, console: Console) -> Dataset:
    try:
        read = read_plan(arguments.compare, dataset.graph, PlanOptions(arguments.compare_column))
    except InputError as error:
        error.option = "compare_column" if error.option == "plan_column" else None
        raise
    console.remark(f"{arguments.compare}: {read.report}")
    other, plan = Plan.named(dataset, read.district, read.names), Plan.in_column(dataset)
    district = renumbered(other, plan) if plan else other.district
    return _edited(dataset, districting.keep_as_reference(dataset.graph, district))


def _district(graph: Graph, text: str) -> int:
    """Names come first, since a beat may be called 1411."""
    if name := text.strip() and find_name(graph.district_names, text):
        return graph.district_names.index(name) + 1
    if text.strip().isdecimal() and len(text) < 10 and 1 <= int(text) <= _MOST_DISTRICTS:
        return int(text)
    names = listed(filter(None, graph.district_names))
    way_out = f"Give its number from 1{f', or one of: {names}' if names else ''}."
    raise InputError(f"There is no district {quoted(text)}. {way_out}")


def _halves(graph: Graph, text: str) -> tuple[int, str]:
    district, equals, rest = text.partition("=")
    if not equals:
        raise InputError("Write the district first, and then an equals sign.")
    return _district(graph, district), rest


def _areas(graph: Graph, text: str) -> list[Integers]:
    """Return the nodes that a text names; of a file, those in each polygon that has any."""
    numbers = dict(zip(graph.labels or (), range(graph.node_count), strict=False))
    numbers |= dict(zip(graph.ids, range(graph.node_count), strict=True))
    names = [text] if text in numbers else [name.strip() for name in text.split(",")]
    if all(name in numbers for name in names):
        return [np.unique([numbers[name] for name in names])]
    if len(text) < 255 and Path(text).is_file():
        areas = [nodes_inside(graph, shape) for shape in read_polygons(text, _crs(graph)).shapes]
        if not any(map(len, areas)):
            raise InputError("No node of the map lies in these polygons.")
        return [nodes for nodes in areas if len(nodes)]
    degrees = to_numbers(names)
    if graph.crs and len(names) == 2 and (np.abs(degrees) <= 180).all():
        node, distance = node_for(graph, transform(degrees[None, ::-1], WGS84, graph.crs)[0])
        if distance <= _FARTHEST_PLACE:
            return [np.array([node])]
        far = f"{distance_text(distance)} from" if np.isfinite(distance) else "not on"
        raise InputError(f"That place is {far} the map. Write the latitude first.")
    unknown = next(name for name in names if name not in numbers)
    raise InputError(f"There is no node or file {quoted(unknown)}.")


def _name(dataset: Dataset, text: str) -> Dataset:
    return _edited(dataset, districting.rename(dataset.graph, *_halves(dataset.graph, text)))


def _station(dataset: Dataset, text: str) -> Dataset:
    graph = dataset.graph
    district, place = _halves(graph, text)
    if len(nodes := np.concatenate(_areas(graph, place))) != 1:
        raise InputError(f"A station is on one node, and this names {len(nodes):,}.")
    _refuse_taken(graph, districts.STATION, nodes, district, "the station of")
    return _edited(dataset, districting.set_station(graph, int(nodes[0]), district))


def _pin(dataset: Dataset, text: str) -> Dataset:
    graph = dataset.graph
    district, where = _halves(graph, text)
    nodes = np.concatenate(_areas(graph, where))
    _refuse_taken(graph, districts.PIN, nodes, district, "pinned to")
    return _edited(dataset, districting.pin(graph, nodes, district))


def _refuse_taken(graph: Graph, column: str, nodes: Integers, district: int, role: str) -> None:
    """In the window the later rule wins, in plain sight. Here nobody would notice."""
    held = districts.numbers_in(graph, column)
    for node in nodes[~np.isin(held[nodes], (0, district))][:1].tolist():
        other = districts.district_name(graph, int(held[node]))
        raise InputError(f"Node {graph.label(node)} is {role} {other} already.")


def _together(dataset: Dataset, text: str) -> Dataset:
    areas = _areas(dataset.graph, text)
    for nodes in [nodes for nodes in areas if len(nodes) > 1] or areas:
        dataset = _edited(dataset, districting.keep_together(dataset.graph, nodes))
    return dataset


def _lock(dataset: Dataset, text: str) -> Dataset:
    if Plan.in_column(dataset) is None:
        raise InputError("There is no plan to lock a district of. Give one with --plan.")
    return _edited(dataset, districting.lock(dataset.graph, _district(dataset.graph, text)))


_RULE_MAKERS: dict[str, Callable[[Dataset, str], Dataset]] = {
    "name": _name,
    "station": _station,
    "pin": _pin,
    "together": _together,
    "lock": _lock,
}
