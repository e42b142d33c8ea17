"""Every format that opens as a graph, and which of them a file is in.

The registry's formats are read without help. Tables and GIS layers, which may also hold
incidents, take the user's options, and are told apart from the others here.
"""

from cutscope.engine.errors import InputError
from cutscope.engine.formats import (
    biq_mac,
    delimited,
    geojson,
    gis,
    layers,
    plain_matrix,
    registry,
    spar,
)
from cutscope.engine.formats.graph_tables.headings import named_ends
from cutscope.engine.formats.graph_tables.layout import KINDS
from cutscope.engine.formats.options import GraphOptions
from cutscope.engine.formats.source import Source
from cutscope.engine.graph.conventions import BOXQP, QUBO

GEOJSON, SHAPEFILE, GEOPACKAGE = "geojson", "shapefile", "geopackage"
GIS_FORMATS = (GEOJSON, SHAPEFILE, GEOPACKAGE)
FORMAT_IDS = (*registry.FORMAT_IDS, *KINDS, *GIS_FORMATS)
#: Stands for all of `KINDS` until the rows have been looked at.
TABLE = "table"
_WIDEST_HEADER = 100
_OF_BARE_NUMBERS = (None, TABLE, "matrix-market", *(f.id for f in registry.FORMATS if f.is_bare))


def detect(source: Source, *, quickly: bool = False) -> str | None:
    """Return the id of the file's format, or `TABLE`. ``quickly`` tells only tables and layers."""
    if gis.recognises(source):
        return SHAPEFILE if gis.holds(".shp", source) else GEOPACKAGE
    if geojson.recognises(source):
        return GEOJSON
    is_table = layers.is_table(source)
    is_named_so = source.suffix in layers.DELIMITED_SUFFIXES
    if is_table and (source.members or (is_named_so and delimited.is_delimited(source))):
        return TABLE
    if quickly and not is_table:
        return None
    found = registry.recognise(source) or registry.suggested_by_suffix(source)
    if found:
        return found.id
    if is_table or named_ends(source.head.partition("\n")[0].split()[:_WIDEST_HEADER], surely=True):
        return TABLE
    return GEOJSON if source.suffix == ".geojson" else None


def _detect_for(source: Source, problem: str | None) -> str | None:
    """Let the problem settle what bare numbers leave open."""
    found = detect(source)
    if found in _OF_BARE_NUMBERS and not source.members:
        if problem == BOXQP and _is_spar_after_all(source, found):
            return spar.FORMAT_ID
        if problem in (QUBO, BOXQP):
            # A damaged matrix is for its own reader to refuse.
            is_damaged = found == "edge-list" and plain_matrix.is_wider_than_entries(source)
            is_matrix = is_damaged or plain_matrix.fits(source)
        else:  # a table has more to offer: labels, a node table, the import dialog
            is_matrix = found != TABLE and plain_matrix.is_evident(source)
        if is_matrix:
            return plain_matrix.FORMAT_ID
    if found in ("rudy", biq_mac.FORMAT_ID):
        return biq_mac.rudy_or_biq_mac(source, None if problem == BOXQP else problem)
    return found


def _is_spar_after_all(source: Source, found: str | None) -> bool:
    """Say whether numbers that could be something else are a program, or nothing else at all."""
    if found == TABLE or not source.is_text or not source.head[:1].isdigit():
        return False
    if found in (None, "edge-list", "metis") and spar.is_complete(source):
        return True
    return found is None and not plain_matrix.fits(source)


def format_of(source: Source, options: GraphOptions) -> str:
    """Return the format that the user names or else the detected one, which may be `TABLE`."""
    wanted = options.format
    # A list with tabs is read either way, but only a table has columns to choose from.
    speaks_of_table = options.source or options.target or options.header or options.node_table
    if not wanted and speaks_of_table and layers.is_table(source):
        return TABLE
    if wanted in FORMAT_IDS:
        return wanted
    if not wanted and (found := _detect_for(source, options.problem_for(source.path))):
        return found
    cause = f"There is no format {wanted!r}." if wanted else "The format is not recognised."
    raise InputError(
        f"{cause} Known: {', '.join(FORMAT_IDS)}.", option="format", choices=FORMAT_IDS
    )
