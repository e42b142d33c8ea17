"""The graph formats on offer, and how a file's format is recognised."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from cutscope.engine.errors import InputError
from cutscope.engine.formats import (
    bare_lists,
    bcp,
    biq_mac,
    dimacs,
    dot,
    edge_list,
    gexf,
    gml,
    graph6,
    graphml,
    lp,
    matrix_market,
    metis,
    mps,
    networkx_json,
    osm_pbf,
    osm_xml,
    overpass_json,
    pajek,
    plain_matrix,
    routing,
    rudy,
    spar,
)
from cutscope.engine.formats.content import Content
from cutscope.engine.formats.source import Source
from cutscope.engine.graph.conventions import LINEAR_COEFFICIENT
from cutscope.engine.graph.graph import Graph

_VAGUE_SUFFIXES = (".xml", ".txt", ".dat")


@dataclass(frozen=True)
class Format:
    """A file format. ``recognises`` judges by content; ``write`` yields pieces of text.

    Attributes
    ----------
    has_layers
        Whether a file can hold several graphs.
    holds_columns
        Whether what is written keeps the nodes' columns, and so a solution.
    is_bare
        Whether nothing in a file names the format, so that it is tried last.
    """

    id: str
    title: str
    suffixes: tuple[str, ...]
    recognises: Callable[[Source], bool]
    read: Callable[[Source], Content]
    write: Callable[[Graph], Iterator[str]] | None = None
    has_layers: bool = False
    holds_columns: bool = True
    is_bare: bool = False


def _bare(
    format_id: str,
    title: str,
    suffixes: tuple[str, ...],
    read: Callable[[Source], Content],
    write: Callable[[Graph], Iterator[str]] | None = None,
) -> Format:
    recognises = bare_lists.recogniser(format_id)
    return Format(
        format_id, title, suffixes, recognises, read, write, holds_columns=False, is_bare=True
    )


def _write_instance(graph: Graph) -> Iterator[str]:
    """Write whichever of the two formats that end in ``.in`` the graph was made for."""
    return spar.write(graph) if graph.weight_name == LINEAR_COEFFICIENT else bcp.write(graph)


FORMATS = (
    Format("osm-xml", "OpenStreetMap XML", (".osm", ".xml"), osm_xml.recognises, osm_xml.read),
    Format("osm-pbf", "OpenStreetMap PBF", (".pbf",), osm_pbf.recognises, osm_pbf.read),
    Format(
        "graphml",
        "GraphML",
        (".graphml",),
        graphml.recognises,
        graphml.read,
        graphml.write,
        has_layers=True,
    ),
    Format(
        "networkx-json",
        "networkx JSON",
        (".json",),
        networkx_json.recognises,
        networkx_json.read,
        networkx_json.write,
    ),
    Format(
        "overpass-json", "Overpass JSON", (".json",), overpass_json.recognises, overpass_json.read
    ),
    Format("gml", "GML", (".gml",), gml.recognises, gml.read, gml.write, has_layers=True),
    Format("gexf", "GEXF", (".gexf",), gexf.recognises, gexf.read, gexf.write),
    Format("dot", "DOT", (".dot", ".gv"), dot.recognises, dot.read, dot.write, has_layers=True),
    Format("pajek", "Pajek", (".net", ".paj"), pajek.recognises, pajek.read, has_layers=True),
    Format(
        "bcp",
        "partition instances (.in)",
        (".in",),
        bcp.recognises,
        bcp.read,
        _write_instance,
        holds_columns=False,
    ),
    Format(
        "dimacs",
        "DIMACS",
        (".dimacs", ".clq", ".col", ".gph", ".mis"),
        dimacs.recognises,
        dimacs.read,
        dimacs.write,
    ),
    Format("dimacs-binary", "binary DIMACS", (".b",), dimacs.recognises_binary, dimacs.read_binary),
    Format("pace", "PACE", (".gr",), dimacs.recognises_pace, dimacs.read),
    Format("graph6", "graph6", (".g6", ".d6"), graph6.recognises, graph6.read, has_layers=True),
    Format("sparse6", "sparse6", (".s6",), graph6.recognises_sparse, graph6.read, has_layers=True),
    Format(
        "matrix-market", "Matrix Market", (".mtx",), matrix_market.recognises, matrix_market.read
    ),
    Format("lp", "CPLEX LP", (".lp",), lp.recognises, lp.read),
    Format("mps", "MPS", (".mps", ".qps"), mps.recognises, mps.read),
    Format("routing", "routing", (".routing",), routing.recognises, routing.read),
    Format(
        spar.FORMAT_ID,
        "spar BoxQP",
        (spar.SUFFIX,),
        spar.recognises,
        spar.read,
        spar.write,
        holds_columns=False,
    ),
    _bare("metis", "METIS", bare_lists.METIS_SUFFIXES, metis.read),
    _bare("rudy", "rudy", (".rudy", ".mc", ".wel", ".dat"), rudy.read, rudy.write),
    _bare(biq_mac.FORMAT_ID, "Biq Mac QUBO", (biq_mac.SUFFIX,), biq_mac.read, biq_mac.write),
    _bare(plain_matrix.FORMAT_ID, "plain matrix", (), plain_matrix.read),
    _bare("or-library", "OR-Library p-median", (), rudy.read),
    _bare("edge-list", "edge list", (*bare_lists.EDGE_LIST_SUFFIXES, ".txt"), edge_list.read),
)
FORMAT_IDS = tuple(known.id for known in FORMATS)


def find_format(format_id: str) -> Format:
    """Return the format with this id."""
    for known in FORMATS:
        if known.id == format_id.strip().lower():
            return known
    cause = f"There is no format {format_id!r}. Known: {', '.join(FORMAT_IDS)}."
    raise InputError(cause, option="format", choices=FORMAT_IDS)


def recognise(source: Source) -> Format | None:
    """Return the format that the content is in; the extension says which to try first."""
    likely_first = sorted(
        FORMATS, key=lambda known: (known.is_bare, source.suffix not in known.suffixes)
    )
    return next((known for known in likely_first if known.recognises(source)), None)


def suggested_by_suffix(source: Source) -> Format | None:
    """Return the one format that the extension stands for, whose reader can say what is wrong."""
    named = [known for known in FORMATS if source.suffix in known.suffixes]
    return named[0] if len(named) == 1 and source.suffix not in _VAGUE_SUFFIXES else None
