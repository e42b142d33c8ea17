"""METIS: a line ``n m [fmt [ncon]]``, then each node's neighbours on a line of its own."""

from typing import NamedTuple

import numpy as np

from cutscope.engine.arrays import Array, Floats
from cutscope.engine.errors import InputError
from cutscope.engine.formats import numbered
from cutscope.engine.formats.content import AttributedGraph
from cutscope.engine.formats.pairing import one_way_arc
from cutscope.engine.formats.rows import Rows
from cutscope.engine.formats.source import Source
from cutscope.engine.formats.wording import counted

_FORMAT_CODES = (0, 1, 10, 11, 100, 101, 110, 111)
_MOST_NODE_WEIGHTS = 1000


class Header(NamedTuple):
    """``node_columns`` names the values that come before a node's neighbours."""

    node_count: int
    edge_count: int
    node_columns: list[str]
    has_edge_weights: bool


class _Arcs(NamedTuple):
    pairs: Array
    weights: Floats
    fields: Array


def find_header(rows: Rows) -> Header | None:
    """Return what the first row announces, if it can be a header."""
    counts = rows.counts(0)
    if not 2 <= len(counts) <= 4:
        return None
    node_count, edge_count, code, weight_count = (*counts, 0, 0)[:4]
    if code not in _FORMAT_CODES or weight_count > _MOST_NODE_WEIGHTS:
        return None
    columns = ["size"] if code >= 100 else []
    if code // 10 % 10:
        columns += ["weight", *(f"weight {number}" for number in range(2, weight_count + 1))]
    return Header(node_count, edge_count, columns, code % 10 == 1)


def fits(rows: Rows, header: Header, *, in_full: bool) -> bool:
    """Say whether the rows are a valid file or, unless ``in_full``, the start of one."""
    try:
        if in_full:
            _all_arcs(rows[1:], header, int(rows.lines[0]))
        else:
            _arcs(rows[1:-1], header, int(rows.lines[0]))  # the last row may be cut anywhere
    except InputError:
        return False
    return True


def read(source: Source) -> AttributedGraph:
    """Read the graph, each edge once."""
    rows = source.rows
    header, lists = find_header(rows), rows[1:]
    if header is None:
        raise rows.unexpected(0, "the numbers of nodes and edges, and perhaps a format code")
    arcs = _all_arcs(lists, header, int(rows.lines[0]))
    if (rows.widths == rows.widths[0]).all():
        source.notes.append(
            "The lines were read as METIS lists of neighbours, which agree with the first line. "
            "If they are edges, open the file as an edge list."
        )
    once = arcs.pairs[:, 0] <= arcs.pairs[:, 1]
    columns = {
        name: lists.finite_numbers(lists.first + column, f"node {name}")
        for column, name in enumerate(header.node_columns)
    }
    weights = {"weight": arcs.weights[once]} if header.has_edge_weights else {}
    return numbered.numbered_graph(header.node_count, arcs.pairs[once], weights, columns)


def _all_arcs(lists: Rows, header: Header, header_line: int) -> _Arcs:
    """Return the arcs, checking that they are the announced edges in both directions."""
    numbered.check_node_count(header.node_count, header_line)
    if header.node_columns or len(lists) > header.node_count:
        numbered.check_row_count(lists, header.node_count, "node")
    values = int(lists.widths.sum()) - len(lists) * len(header.node_columns)
    found = values // (1 + header.has_edge_weights)
    if found != 2 * header.edge_count:
        fault = "is cut short" if found < 2 * header.edge_count else "does not match its header"
        raise InputError(
            f"The file {fault}: it lists {counted(found, 'neighbour')}, and "
            f"{counted(header.edge_count, 'edge')} would make {2 * header.edge_count:,}.",
            line=lists.line_of(-1),
        )
    arcs = _arcs(lists, header, header_line)
    if (arc := one_way_arc(arcs.pairs, arcs.weights)) is not None:
        tail, head = arcs.pairs[arc] + 1
        alike = " with the same weight" if header.has_edge_weights else ""
        raise InputError(
            f"Node {tail} lists node {head}, but node {head} does not list node {tail}{alike}.",
            line=lists.line_of(arcs.fields[arc]),
        )
    return arcs


def _arcs(lists: Rows, header: Header, header_line: int) -> _Arcs:
    nodes = np.arange(len(lists))
    if len(lists) < header.node_count:  # then a blank line is a node without neighbours
        skipped = np.searchsorted(lists.comment_lines, [header_line, *lists.lines.tolist()])
        nodes = lists.lines - header_line - 1 - (skipped[1:] - skipped[0])
    if (beyond := nodes >= header.node_count).any():
        cause = f"The file goes on after the {counted(header.node_count, 'node')} it announces."
        raise InputError(cause, line=int(lists.lines[np.argmax(beyond)]))
    lead, step = len(header.node_columns), 1 + header.has_edge_weights
    lists.require_widths(lead, None, "the node's weights")
    if (odd := (lists.widths - lead) % step).any():
        raise lists.unexpected(int(np.argmax(odd)), "a weight after each neighbour")
    fields, row, column = lists.fields()
    is_neighbour = (column >= lead) & ((column - lead) % step == 0)
    fields = fields[is_neighbour]
    heads = numbered.node_indices(lists, fields, header.node_count)
    weights = lists.finite_numbers(fields + 1, "weight") if step == 2 else np.ones(len(fields))
    return _Arcs(np.column_stack((nodes[row[is_neighbour]], heads)), weights, fields)
