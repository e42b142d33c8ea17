"""Opening a graph or a map, and weighting it by incidents."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path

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
from cutscope.engine.loading.datasets import (
    gis_dataset,
    memory_dataset,
    plain_dataset,
    table_dataset,
)
from cutscope.engine.loading.options import CHOICES, OF_TABLES, OF_TABLES_AND_AREAS, InputOptions
from cutscope.engine.loading.workload import (
    reshaped,
    weighted_by,
    with_incidents,
    without_incidents,
)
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
    "CROSSING_RULES",
    "DIRECTIONS",
    "FORMAT_IDS",
    "GRAPH_FILE_PATTERNS",
    "HEADER_ANSWERS",
    "INCIDENT_FILE_PATTERNS",
    "LENGTH_WEIGHTING",
    "LINES",
    "NETWORKS",
    "WGS84",
    "Arrangement",
    "Dataset",
    "Incidents",
    "InputOptions",
    "Shaping",
    "Site",
    "Streets",
    "as_map",
    "attributes",
    "build_area_graph",
    "build_street_graph",
    "centrelines",
    "has_networks",
    "in_metres",
    "load",
    "looks_like_incidents",
    "looks_like_table",
    "osmnx",
    "parse_crs",
    "quadratic",
    "read_incidents",
    "reshaped",
    "table_dataset",
    "table_reading",
    "weigh",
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
_NO_OPTIONS = InputOptions()


def load(path: str | Path | AttributedGraph, options: InputOptions = _NO_OPTIONS) -> Dataset:
    """Open a graph or a map, weighted by ``options.incidents`` if there are any."""
    for option, choices in CHOICES.items():
        if (value := getattr(options, option)) not in (None, *choices):
            cause = f"There is no {option} {value!r}. Known: {', '.join(choices)}."
            raise InputError(cause, option=option, choices=choices)
    if isinstance(path, AttributedGraph):
        return _warned(with_incidents(memory_dataset(path, options), options), options.problem)
    options = replace(options, format=options.format and options.format.strip().lower())
    if options.format in (None, project.FORMAT_ID) and project.is_project(Path(path)):
        return _warned(_project_dataset(Path(path), options), options.problem)
    with reading(gis.main_file(Path(path))) as source:
        source.layer = options.layer
        format_id = detection.format_of(source, options)
        if format_id in (detection.TABLE, *KINDS):
            dataset = table_dataset(arrange(source, layers.read_sheets(source), options), options)
        elif format_id in detection.GIS_FORMATS:
            dataset = gis_dataset(source, format_id, options)
        else:
            dataset = plain_dataset(source, registry.find_format(format_id), options)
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
    if any(getattr(options, name) for name in (*fixed, *OF_TABLES, *OF_TABLES_AND_AREAS)):
        cause = "A project has its weights and its place already. Change them in the window."
        raise InputError(cause, path)
    saved = project.load_project(path)
    dataset = replace(saved.dataset, format=project.FORMAT_ID, defaults=saved.setup.values)
    changes = options.incidents_shaping
    if changes and dataset.incidents and not options.incidents:
        return reshaped(dataset, replace(dataset.incidents.shaping, **changes))
    return with_incidents(dataset, options) if options.incidents or changes else dataset
