"""From what a reader has found to a dataset, as the options say."""

from pathlib import Path

from cutscope.engine.dataset import Dataset
from cutscope.engine.errors import InputError
from cutscope.engine.formats import (
    attributes,
    detection,
    geojson,
    gis,
    osmnx,
    quadratic,
    registry,
)
from cutscope.engine.formats.content import AttributedGraph, Streets
from cutscope.engine.formats.coordinates import WGS84, parse_crs
from cutscope.engine.formats.features import LINES
from cutscope.engine.formats.graph_tables import reading as table_reading
from cutscope.engine.formats.graph_tables.arranging import Arrangement
from cutscope.engine.formats.source import Source
from cutscope.engine.loading.options import OF_TABLES, OF_TABLES_AND_AREAS, InputOptions
from cutscope.engine.maps import centrelines
from cutscope.engine.maps.areas import build_area_graph
from cutscope.engine.maps.placing import as_map, in_metres
from cutscope.engine.maps.streets import LENGTH_WEIGHTING, build_street_graph, has_networks

_IN_MEMORY = "networkx"


def table_dataset(tables: Arrangement, options: InputOptions) -> Dataset:
    """Read the tables that make up a graph."""
    source, content = tables.opened.source, table_reading.read(tables, options)
    _note_unused(source, options, "crossings")
    return _graph_dataset(source, str(tables.opened.layout.kind), content, options)


def memory_dataset(content: AttributedGraph, options: InputOptions) -> Dataset:
    """Take a graph that came from no file by the rules for one that did."""
    source = Source(Path("graph"))
    _note_unused(source, options, "format", "layer", "crossings", *OF_TABLES, *OF_TABLES_AND_AREAS)
    return _graph_dataset(source, _IN_MEMORY, content, options)


def plain_dataset(source: Source, file_format: registry.Format, options: InputOptions) -> Dataset:
    """Read a file in one of the registry's formats."""
    if options.layer and not file_format.has_layers:
        raise InputError(f"{file_format.title} has no layers to choose from.")
    _note_unused(source, options, "crossings", *OF_TABLES, *OF_TABLES_AND_AREAS)
    content = file_format.read(source)
    if not isinstance(content, Streets):
        return _graph_dataset(source, file_format.id, content, options)
    if options.crs:
        source.notes.append("The map has its own coordinate system, which was used.")
    return _street_dataset(source, file_format.id, content, options)


def gis_dataset(source: Source, format_id: str, options: InputOptions) -> Dataset:
    """Read a layer of lines or of polygons."""
    _note_unused(source, options, *OF_TABLES)
    content = geojson.read(source) if format_id == detection.GEOJSON else gis.read(source)
    if isinstance(content, AttributedGraph):
        return _graph_dataset(source, format_id, content, options)
    features, dimension = in_metres(content, options.crs, source.notes)
    if dimension == LINES:
        _note_unused(source, options, *OF_TABLES_AND_AREAS)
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
