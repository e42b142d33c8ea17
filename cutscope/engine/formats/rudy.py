"""The rudy format of max-cut instances: a line ``n m``, then ``i j weight`` for each edge.

OR-Library's p-median instances have the first line ``n m p``. In them a repeated edge replaces the
earlier one, which is how their published optima were computed.
"""

from collections.abc import Iterator
from dataclasses import replace

from cutscope.engine.errors import InputError
from cutscope.engine.formats import numbered
from cutscope.engine.formats.content import AttributedGraph
from cutscope.engine.formats.rows import Rows, to_counts
from cutscope.engine.formats.source import Source
from cutscope.engine.formats.wording import counted
from cutscope.engine.graph.graph import Graph


def commented_sizes(rows: Rows) -> tuple[int, ...]:
    """Return the numbers of nodes and edges if a comment stands in for the first line."""
    sizes = to_counts(rows.preamble[-1]) if rows.preamble else ()
    if len(sizes) != 2 or not 0 < len(rows) <= sizes[1] or rows.counts(0) == sizes:
        return ()
    return sizes if (rows.widths[:-1] == rows.widths[0]).all() else ()


def read(source: Source) -> AttributedGraph:
    """Read the graph. The weights may be left out, but then from every line."""
    rows = source.rows
    sizes, edges, line = commented_sizes(rows), rows, None
    if not sizes:
        sizes, edges = rows.counts(0), rows[1:]
        if len(sizes) not in (2, 3):
            raise rows.unexpected(0, "the numbers of nodes and edges")
        line = int(rows.lines[0])
    node_count, edge_count = sizes[:2]
    numbered.check_node_count(node_count, line)
    width = 3 if (edges.widths > 2).any() else 2
    could_be_an_edge = line is not None and len(sizes) == width
    try:
        numbered.check_row_count(edges, edge_count)
    except InputError as error:
        if could_be_an_edge:
            error.cause += " If its first line is an edge, open it as an edge list."
            error.option, error.choices = "format", ("edge-list",)
        raise
    edges.require_widths(width, width, "two nodes and a weight" if width == 3 else "two nodes")
    if could_be_an_edge:
        source.notes.append(
            f"The first line was read as a header that announces {counted(node_count, 'node')} "
            f"and {counted(edge_count, 'edge')}. If it is an edge, open the file as an edge list."
        )
    pairs, first_id = numbered.edge_ends(source, edges, edges.columns(0, 2), node_count)
    weights = numbered.weight_column(edges, 2)
    graph = numbered.numbered_graph(node_count, pairs, weights, first_id=first_id)
    return replace(graph, defaults={"p": sizes[2]}, last_counts=True) if len(sizes) == 3 else graph


def write(graph: Graph) -> Iterator[str]:
    """Write the edges and their weights. Other programs accept nothing else, not even comments."""
    yield f"{graph.node_count} {graph.edge_count}\n"
    yield from numbered.edge_lines(graph, numbered.node_numbers(graph), "", weighted=True)
