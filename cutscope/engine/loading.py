"""Opening a graph or a map, and weighting it by incidents."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from cutscope.engine import project
from cutscope.engine.dataset import Dataset
from cutscope.engine.errors import InputError
from cutscope.engine.formats import (
    attributes,
    detection,
    geojson,
    gis,
    layers,
    osmnx,
    quadratic,
    registry,
)
from cutscope.engine.formats.content import AttributedGraph, Streets
from cutscope.engine.formats.coordinates import WGS84, parse_crs
from cutscope.engine.formats.detection import FORMAT_IDS
from cutscope.engine.formats.features import LINES
from cutscope.engine.formats.graph_tables import reading as table_reading
from cutscope.engine.formats.graph_tables.arranging import Arrangement, arrange
from cutscope.engine.formats.graph_tables.layout import KINDS
from cutscope.engine.formats.options import DIRECTIONS, HEADER_ANSWERS, GraphOptions
from cutscope.engine.formats.source import COMPRESSION_SUFFIXES, Source, reading
from cutscope.engine.formats.table import SAMPLE_ROWS
from cutscope.engine.graph.conventions import BOXQP, QUBO
from cutscope.engine.maps import centrelines
from cutscope.engine.maps.areas import build_area_graph
from cutscope.engine.maps.incident_files import read_incidents
from cutscope.engine.maps.incidents import Incidents
from cutscope.engine.maps.networks import NETWORKS
from cutscope.engine.maps.noding import CROSSING_RULES
from cutscope.engine.maps.placing import as_map, in_metres
from cutscope.engine.maps.shaping import Shaping
from cutscope.engine.maps.site import Site
from cutscope.engine.maps.streets import LENGTH_WEIGHTING, build_street_graph, has_networks
from cutscope.engine.maps.weighing import weigh

__all__ = [
    "CHOICES",
    "FORMAT_IDS",
    "GRAPH_FILE_PATTERNS",
    "INCIDENT_FILE_PATTERNS",
    "NETWORKS",
    "Dataset",
    "Incidents",
    "InputOptions",
    "Shaping",
    "load",
    "looks_like_incidents",
    "looks_like_table",
    "reshaped",
    "table_dataset",
    "weighted_by",
    "with_incidents",
    "without_incidents",
]

_GRAPH_SUFFIXES = dict.fromkeys(
    (
        project.SUFFIX,
        *(suffix for known in registry.FORMATS for suffix in known.suffixes),
        *layers.LAYER_SUFFIXES,
    )
)
GRAPH_FILE_PATTERNS = tuple(f"*{end}" for end in (*_GRAPH_SUFFIXES, *COMPRESSION_SUFFIXES))
INCIDENT_FILE_PATTERNS = tuple(f"*{end}" for end in (*layers.LAYER_SUFFIXES, *COMPRESSION_SUFFIXES))
#: The options that take one of a few words.
CHOICES = {
    "network": NETWORKS,
    "crossings": CROSSING_RULES,
    "direction": DIRECTIONS,
    "header": HEADER_ANSWERS,
}
_NO_INCIDENTS = "There are no incidents to filter or weigh. Add a file of them."
_OF_TABLES = ("source", "target", "direction", "header", "node_table")
_OF_TABLES_AND_AREAS = ("node_id", "node_label")


@dataclass(frozen=True)
class InputOptions(GraphOptions):
    """What the user says about the files; None leaves a matter to the file.

    ``incidents_shaping`` holds values for some fields of `Shaping`. The others are as a project
    has saved them, or else at their defaults.
    """

    crs: str | None = None
    network: str = "drive"
    crossings: str | None = None
    incidents: Path | None = None
    incidents_layer: str | None = None
    incidents_crs: str | None = None
    incidents_weight: str | None = None
    incidents_x: str | None = None
    incidents_y: str | None = None
    incidents_date: str | None = None
    incidents_time: str | None = None
    incidents_category: str | None = None
    incidents_shaping: Mapping[str, Any] | None = None


def load(path: str | Path, options: InputOptions = InputOptions()) -> Dataset:
    """Open a graph or a map, weighted by ``options.incidents`` if there are any."""
    for option, choices in CHOICES.items():
        if (value := getattr(options, option)) not in (None, *choices):
            cause = f"There is no {option} {value!r}. Known: {', '.join(choices)}."
            raise InputError(cause, option=option, choices=choices)
    options = replace(options, format=options.format and options.format.strip().lower())
    if options.format in (None, project.FORMAT_ID) and project.is_project(Path(path)):
        return _warned(_project_dataset(Path(path), options), options.problem)
    with reading(gis.main_file(Path(path))) as source:
        source.layer = options.layer
        format_id = detection.format_of(source, options)
        if format_id in (detection.TABLE, *KINDS):
            dataset = table_dataset(arrange(source, layers.read_sheets(source), options), options)
        elif format_id in detection.GIS_FORMATS:
            dataset = _gis_dataset(source, format_id, options)
        else:
            dataset = _plain_dataset(source, registry.find_format(format_id), options)
    return _warned(with_incidents(dataset, options), options.problem)


def _warned(dataset: Dataset, problem: str | None) -> Dataset:
    """Point out data that a problem may read otherwise than they are meant."""
    made_for, n = dataset.suggested_problem, dataset.graph.node_count
    is_gappy = "matrix" in dataset.format and dataset.graph.edge_count < n * (n - 1) // 2
    if problem == "p-median" and is_gappy:
        warning = "Warning: A 0 in the matrix is read as no edge, and not as no distance."
        return replace(dataset, notes=(warning, *dataset.notes))
    if made_for not in (QUBO, BOXQP) or problem in (None, made_for, BOXQP):
        return dataset
    noun = "a QUBO" if made_for == QUBO else "a quadratic program on a box"
    warning = f"Warning: This is {noun}. The problem {problem} takes it for a weighted graph."
    return replace(dataset, notes=(warning, *dataset.notes))


def table_dataset(tables: Arrangement, options: InputOptions) -> Dataset:
    """Read the tables that make up a graph."""
    source, content = tables.opened.source, table_reading.read(tables, options)
    _note_unused(source, options, "crossings")
    return _graph_dataset(source, str(tables.opened.layout.kind), content, options)


def with_incidents(dataset: Dataset, options: InputOptions) -> Dataset:
    """Weight a map by ``options.incidents``, in place of any earlier ones."""
    if options.incidents is None:
        if options.incidents_shaping:
            raise InputError(_NO_INCIDENTS, option="incidents")
        return without_incidents(dataset)
    shaping = Shaping(**options.incidents_shaping or {})
    site = Site(dataset.graph, shaping.radius)
    with reading(gis.main_file(Path(options.incidents))) as source:
        incidents = read_incidents(
            source,
            site,
            layer=options.incidents_layer,
            crs=options.incidents_crs,
            weight=options.incidents_weight,
            x=options.incidents_x,
            y=options.incidents_y,
            date=options.incidents_date,
            time=options.incidents_time,
            category=options.incidents_category,
        )
        return _weighted(dataset, incidents, shaping, are_placed=True)


def weighted_by(dataset: Dataset, incidents: Incidents) -> Dataset:
    """Weight a map by incidents in its coordinate system, shaped as they are."""
    return _weighted(dataset, incidents, incidents.shaping, are_placed=False)


def reshaped(dataset: Dataset, shaping: Shaping) -> Dataset:
    """Weight a map by its incidents under another shaping, without their file."""
    if dataset.incidents is None:
        raise InputError(_NO_INCIDENTS)
    return _weighted(dataset, dataset.incidents, shaping, are_placed=bool(dataset.incidents.ledger))


def _weighted(
    dataset: Dataset, incidents: Incidents, shaping: Shaping, *, are_placed: bool
) -> Dataset:
    plain = without_incidents(dataset)
    graph, incidents, weighting = weigh(plain.graph, incidents, shaping, are_placed=are_placed)
    return replace(
        dataset,
        graph=graph,
        notes=(*plain.notes[:-1], weighting),
        incidents=incidents,
        before_incidents=plain,
    )


def without_incidents(dataset: Dataset) -> Dataset:
    """Return the dataset with the weights that it was opened with."""
    return dataset.before_incidents or dataset


def looks_like_incidents(path: str | Path) -> bool:
    """Judge by its start whether a file is points, or a table of places, and no graph."""
    with suppress(InputError), _glancing(Path(path)) as (source, format_id):
        if format_id == detection.TABLE:
            sheets = layers.read_sheets(source, SAMPLE_ROWS)
            chosen = [arrange(source, sheets, GraphOptions(layer=name)) for name in sheets]
            is_graph = any(tables.is_surely_graph for tables in chosen)
            return not is_graph and any(tables.opened.layout.holds_places for tables in chosen)
        if format_id == detection.GEOJSON:
            return geojson.holds_only_points(source)
        return format_id in detection.GIS_FORMATS and gis.holds_only_points(source)
    return False


def looks_like_table(path: str | Path) -> bool:
    """Judge by its start alone whether a file is a table, be it of a graph or of incidents."""
    with suppress(InputError), _glancing(Path(path)) as (_, format_id):
        return format_id == detection.TABLE
    return False


@contextmanager
def _glancing(path: Path) -> Iterator[tuple[Source, str | None]]:
    with reading(gis.main_file(path)) as source:
        yield source, None if project.is_project(path) else detection.detect(source, quickly=True)


def _project_dataset(path: Path, options: InputOptions) -> Dataset:
    """Open a project's data, with its saved parameters as defaults."""
    fixed = ("node_weight", "edge_weight", "layer", "crs", "crossings")
    if any(getattr(options, name) for name in (*fixed, *_OF_TABLES, *_OF_TABLES_AND_AREAS)):
        cause = "A project has its weights and its place already. Change them in the window."
        raise InputError(cause, path)
    saved = project.load_project(path)
    dataset = replace(saved.dataset, format=project.FORMAT_ID, defaults=saved.setup.values)
    changes = options.incidents_shaping
    if changes and dataset.incidents and not options.incidents:
        return reshaped(dataset, replace(dataset.incidents.shaping, **changes))
    return with_incidents(dataset, options) if options.incidents or changes else dataset


def _plain_dataset(source: Source, file_format: registry.Format, options: InputOptions) -> Dataset:
    if options.layer and not file_format.has_layers:
        raise InputError(f"{file_format.title} has no layers to choose from.")
    _note_unused(source, options, "crossings", *_OF_TABLES, *_OF_TABLES_AND_AREAS)
    content = file_format.read(source)
    if not isinstance(content, Streets):
        return _graph_dataset(source, file_format.id, content, options)
    if options.crs:
        source.notes.append("The map has its own coordinate system, which was used.")
    return _street_dataset(source, file_format.id, content, options)


def _gis_dataset(source: Source, format_id: str, options: InputOptions) -> Dataset:
    _note_unused(source, options, *_OF_TABLES)
    content = geojson.read(source) if format_id == detection.GEOJSON else gis.read(source)
    if isinstance(content, AttributedGraph):
        return _graph_dataset(source, format_id, content, options)
    features, dimension = in_metres(content, options.crs, source.notes)
    if dimension == LINES:
        _note_unused(source, options, *_OF_TABLES_AND_AREAS)
        streets = centrelines.to_streets(features, options.crossings, source.notes)
        return _street_dataset(source, format_id, streets, options)
    _note_unused(source, options, "crossings")
    graph, weighting = build_area_graph(source, features, options)
    return Dataset(graph, format_id, (*source.notes, weighting))


def _note_unused(source: Source, options: InputOptions, *names: str) -> None:
    source.notes += [
        f"The choice of {name.replace('_', ' ')} does not apply to this file."
        for name in names
        if getattr(options, name)
    ]


def _wants_columns(options: InputOptions) -> bool:
    return bool(options.node_weight) or (options.edge_weight or "length").lower() != "length"


def _street_dataset(
    source: Source, format_id: str, streets: Streets, options: InputOptions
) -> Dataset:
    if _wants_columns(options):
        raise InputError(
            "This map has no columns to take weights from. It is weighted by street length, or "
            "by incidents, which can have a count or severity column."
        )
    graph = build_street_graph(source, streets, options.network)
    notes = (*source.notes, LENGTH_WEIGHTING)
    return Dataset(graph, format_id, notes, is_street_network=has_networks(streets))


def _graph_dataset(
    source: Source, format_id: str, content: AttributedGraph, options: InputOptions
) -> Dataset:
    crs = options.crs or str(content.attributes.get("crs") or "")
    if crs:
        parse_crs(crs, "crs")
    if osmnx.is_street_network(content) and not _wants_columns(options):
        positions = attributes.read_positions(source, content)
        if positions is not None:
            if not crs:
                source.notes.append("The file names no coordinate system; degrees were assumed.")
            streets = osmnx.to_streets(content, positions, crs or WGS84)
            return _street_dataset(source, format_id, streets, options)
    if matrix := quadratic.matrix_of(source, format_id, content, options):
        content, weighting = matrix
        graph = attributes.to_graph(source, content, None, None)[0]
    else:
        graph, weighting = attributes.to_graph(
            source, content, options.node_weight, options.edge_weight
        )
    if options.crs or (crs and graph.positions is not None):
        graph = as_map(graph, crs)
    return Dataset(graph, format_id, (*source.notes, weighting), content.defaults)
