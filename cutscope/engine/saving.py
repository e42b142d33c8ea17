"""Saving graphs, results, plans and models, in the format that the extension names."""

import json
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path

import numpy as np

from cutscope.engine import project
from cutscope.engine.arrays import Array
from cutscope.engine.dataset import Dataset
from cutscope.engine.errors import InputError
from cutscope.engine.formats import geojson_export, model_files, node_csv
from cutscope.engine.formats.atomic import atomic_write
from cutscope.engine.formats.graph_tables import writing as table_writing
from cutscope.engine.formats.graph_tables.companions import node_table_path
from cutscope.engine.formats.registry import FORMATS
from cutscope.engine.graph.graph import Graph
from cutscope.engine.planning.comparison import compare
from cutscope.engine.planning.handover import gis, kml, layers, workbook
from cutscope.engine.planning.handover.account import credit_of, title_of
from cutscope.engine.planning.plan import Plan
from cutscope.engine.planning.scores import Scorecard, score
from cutscope.engine.solving import registry
from cutscope.engine.solving.model import NO_CUTS, Cuts
from cutscope.engine.solving.request import Request
from cutscope.engine.solving.result import Result

_NODE_LINK = ".graph.json"  # for a result, a plain .json is the record
_WRITTEN = {known.suffixes[0]: known for known in FORMATS if known.write}
_WRITERS: dict[str, Callable[[Graph], Iterator[str]]] = {
    **{suffix: known.write for suffix, known in _WRITTEN.items() if known.write},
    ".geojson": geojson_export.write,
}
_GIS_WRITERS = {".gpkg": gis.write_geopackage, ".shp": gis.write_shapefiles, ".zip": gis.write_zip}
_LACKS = {
    ".dimacs": ("positions", "directions"),
    ".in": ("labels",),
    ".sparse": ("labels", "positions", "directions"),
    ".spar": ("labels", "positions", "directions"),
    ".rudy": ("labels", "node weights", "positions", "directions"),
}
_TITLES = {suffix: known.title for suffix, known in _WRITTEN.items()}

#: These hold a result's graph, but have no place for its solution.
BARE_SUFFIXES = tuple(suffix for suffix, known in _WRITTEN.items() if not known.holds_columns)
#: The title of each ending that is worth a place in a menu, in order.
GRAPH_FORMATS = {".csv": "CSV edge and node tables", ".geojson": "GeoJSON", **_TITLES}
RESULT_FORMATS = {".csv": "CSV", ".geojson": "GeoJSON", ".json": "JSON"} | {
    _NODE_LINK if suffix == ".json" else suffix: title
    for suffix, title in _TITLES.items()
    if suffix not in BARE_SUFFIXES
}
PLAN_FORMATS = {
    ".gpkg": "GeoPackage",
    ".geojson": "GeoJSON",
    ".shp": "Shapefile",
    ".zip": "Zipped Shapefile",
    ".kml": "KML",
    ".xlsx": "Excel workbook",
}
MODEL_FORMATS = model_files.MODEL_FORMATS
GRAPH_SUFFIXES = tuple(GRAPH_FORMATS)
RESULT_SUFFIXES = (*RESULT_FORMATS, *BARE_SUFFIXES)


def save_graph(path: str | Path, graph: Graph) -> tuple[Path, ...]:
    """Save a graph so that it opens again, as far as the format can hold it; list the files."""
    path = Path(path)
    suffix = _suffix(path, GRAPH_SUFFIXES, "graph")
    if suffix != ".csv":
        return _write_texts({path: _WRITERS[suffix](graph)})
    nodes_path = node_table_path(path)
    if nodes_path.exists() and not path.exists():
        cause = f"Its nodes would overwrite {nodes_path.name}. Choose another name."
        raise InputError(cause, path)
    edges, nodes = table_writing.write(graph)
    return _write_texts({path: [edges], nodes_path: [nodes]})


def left_out(path: Path, graph: Graph) -> list[str]:
    """Name what a graph has and the format of this file cannot hold."""
    has = {
        "labels": bool(graph.labels),
        "node weights": bool((graph.node_weights != 1).any()),
        "edge weights": bool((graph.edge_weights != 1).any()),
        "positions": graph.positions is not None,
        "directions": graph.directed,
    }
    return [name for name in _LACKS.get(path.suffix.lower(), ()) if has[name]]


def save_result(path: str | Path, result: Result) -> None:
    """Save a result: as JSON the whole record, otherwise the graph with its solution."""
    path = Path(path)
    suffix = _suffix(path, RESULT_SUFFIXES, "result")
    if suffix == ".json":
        _write_texts({path: (json.dumps(result.as_json(), indent=2), "\n")})
        return
    if result.incumbent is None:
        raise InputError(f"There is no solution to save. {result.reason}", path)
    graph, name = solved_graph(result), result.request.problem.node_value_name
    if suffix == ".csv":
        names = _node_values(result)
        _write_texts(
            {path: node_csv.write(graph, *names) if name else table_writing.write(graph)[:1]}
        )
    elif suffix == ".geojson":
        _write_texts({path: geojson_export.write(graph, name or None)})
    else:
        save_graph(path, graph)


def save_plan(path: str | Path, plan: Plan, reference: Plan | None = None) -> tuple[Path, ...]:
    """Save a plan with its measures, and what moved since ``reference``; list the files."""
    path, graph = Path(path), plan.graph
    check_plan_file(path, graph)
    suffix, card = path.suffix.lower(), score(plan)
    comparison = compare(reference, plan) if reference else None
    if suffix == ".xlsx":
        workbook.write(path, card, comparison)
        return (path,)
    if suffix == ".geojson":
        return _write_texts({path: _plan_geojson(card)})
    assert graph.crs
    content, credit = layers.layers_of(card, comparison), credit_of(plan)
    if suffix == ".kml":
        return _write_texts({path: kml.write(content, graph.crs, title_of(plan), credit)})
    return _GIS_WRITERS[suffix](path, content, graph.crs, credit)


def check_plan_file(path: Path, graph: Graph) -> None:
    """Refuse a file that cannot take a plan of this graph."""
    suffix = path.suffix.lower()
    if suffix not in PLAN_FORMATS:
        raise InputError(f"To save a plan, end the name in one of {', '.join(PLAN_FORMATS)}.", path)
    if suffix == ".xlsx":
        workbook.check_size(path, graph)
    elif not graph.is_map or graph.positions is None or not graph.node_count:
        cause = f"{PLAN_FORMATS[suffix]} needs a map, and this graph has no place."
        raise InputError(cause, path, option="crs")
    else:
        gis.check_room(path, graph.areas is not None)


def plan_paths(path: Path) -> list[Path]:
    """List the files that saving a plan under this name may replace."""
    return [path, *gis.sibling_paths(path)] if path.suffix.lower() == ".shp" else [path]


def _plan_geojson(card: Scorecard) -> Iterator[str]:
    plan, lands = card.plan, layers.district_layer(card)
    graph = solved_graph(plan.result) if plan.result else plan.graph
    assert card.tiling
    assert graph.crs
    shapes = layers.on_globe(lands.shapes, graph.crs)
    numbers = np.where(plan.district > 0, plan.district, np.nan)
    columns = {**graph.node_columns, "district": numbers}
    graph = replace(
        graph, positions=card.tiling.places, node_columns=columns, credit=credit_of(plan)
    )
    return geojson_export.write(graph, "district", zip(shapes, lands.records(), strict=True))


def save_model(path: str | Path, request: Request, cuts: Cuts = NO_CUTS) -> None:
    """Save the model that the request's method starts from, with cuts as further rows."""
    formulate = request.method.formulate
    if formulate is None:
        others = [method.id for method in registry.methods(request.problem_id) if method.formulate]
        way_out = f"These have one: {', '.join(others)}." if others else "Nor has any other."
        raise InputError(f"The method {request.method_id} has no model to save. {way_out}", path)
    model = formulate(request.instance, request.method_parameters)
    model_files.write_model(path, model.with_cuts(cuts))


def solved_graph(result: Result) -> Graph:
    """Return the graph with the solution, if there is one, as a node or edge column."""
    graph, problem = result.request.instance.graph, result.request.problem
    if columns := _node_values(result):
        graph = replace(graph, node_columns={**graph.node_columns, **columns})
    if result.incumbent and (name := problem.edge_value_name):
        values = result.incumbent.solution.edges.astype(np.float64)
        graph = replace(graph, edge_columns={**graph.edge_columns, name: values})
    return graph


def _node_values(result: Result) -> dict[str, Array]:
    problem = result.request.problem
    if not (result.incumbent and problem.node_value_name):
        return {}
    solution = result.incumbent.solution
    values = solution.nodes.astype(object if solution.nodes.dtype == object else np.float64)
    further = problem.further_columns(result.request.instance, solution)
    return {problem.node_value_name: values, **further}


def save_as_project(path: Path, dataset: Dataset, result: Result | None = None) -> None:
    """Save data as a new project, set up to repeat the result if there is one."""
    if result is None:
        values = {n: v for n, v in dataset.defaults.items() if isinstance(v, int | float | str)}
        project.save_project(path, project.Project(dataset, project.Setup(values=values)))
        return
    setup = project.Setup.of(result.request)
    project.save_project(path, project.Project(dataset, setup, (result,)))


def suffix_among(path: Path, known: Iterable[str]) -> str | None:
    """Return the longest of the known endings that a name has."""
    fitting = (suffix for suffix in known if path.name.lower().endswith(suffix))
    return max(fitting, key=len, default=None)


def _suffix(path: Path, known: tuple[str, ...], noun: str) -> str:
    if suffix := suffix_among(path, known):
        return suffix
    raise InputError(f"To save a {noun}, end the name in one of {', '.join(known)}.", path)


def _write_texts(texts: Mapping[Path, Iterable[str]]) -> tuple[Path, ...]:
    """Replace no file until all are written."""
    with ExitStack() as stack:
        for path, pieces in texts.items():
            temporary = stack.enter_context(atomic_write(path))
            with temporary.open("w", encoding="utf-8", errors="replace", newline="") as stream:
                stream.writelines(pieces)
    return tuple(texts)
