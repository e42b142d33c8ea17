"""DIMACS text and binary, and the PACE challenges' variant, whose edges have no letter."""

import json
import re
from collections.abc import Iterator
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np

from cutscope.engine.arrays import Indices
from cutscope.engine.errors import InputError
from cutscope.engine.formats import numbered
from cutscope.engine.formats.attribute_export import with_columns
from cutscope.engine.formats.content import AttributedGraph, Records
from cutscope.engine.formats.rows import Rows, split_rows, to_counts
from cutscope.engine.formats.source import Source
from cutscope.engine.formats.wording import counted
from cutscope.engine.graph.graph import Graph, distinct_edges
from cutscope.engine.solving.result import plain

_PROBLEM_LINE = re.compile(r"^[ \t]*p[ \t]+([a-z]\S*)[ \t]+\d+[ \t]+\d", re.I | re.MULTILINE)
_FIRST_IS_EDGE = re.compile(r"(?:c\b.*\s+)*+e[ \t]+\d+[ \t]+\d+\s+e\s")
_BINARY_START = re.compile(rb"[ \t]*(\d{1,9})[ \t]*\r?\n(?=[cp]\s)")
_PACE_PROBLEMS = ("ds", "tw", "td", "tdp", "tww", "vc", "cep", "ocr")
_NOT_GRAPHS = {"cnf": "a formula", "wcnf": "a formula", "hs": "a hypergraph", "htd": "a hypergraph"}
_FLOW_PROBLEMS = ("max", "min", "asn")
_NODE_COMMENT = re.compile(r"c node (\d{1,9}) (\{.*\})")


class _Problem(NamedTuple):
    name: str
    node_count: int
    edge_count: int


def recognises(source: Source) -> bool:
    """Say whether the file is DIMACS text."""
    if source.head.startswith(("{", "<")) or recognises_binary(source) or recognises_pace(source):
        return False
    return bool(_PROBLEM_LINE.search(source.head) or _FIRST_IS_EDGE.match(source.head))


def recognises_pace(source: Source) -> bool:
    """Say whether the file names one of the PACE challenges' problems."""
    problem = _PROBLEM_LINE.search(source.head)
    return problem is not None and problem[1].lower() in _PACE_PROBLEMS


def recognises_binary(source: Source) -> bool:
    """Say whether the file is binary DIMACS."""
    return _BINARY_START.match(source.start) is not None


def read(source: Source) -> AttributedGraph:
    """Read DIMACS text or PACE."""
    rows = source.rows
    problem = _problem(rows)
    letters = rows.initials(rows.first)
    is_bare = (letters >= ord("0")) & (letters <= ord("9"))
    if (unknown := ~is_bare & ~np.isin(letters, list(b"cpeanvdx"))).any():
        raise rows.unexpected(int(np.argmax(unknown)), "a line that begins with c, p, n, e or a")
    is_lettered = np.isin(letters, list(b"ea"))
    lead = int(is_lettered.any())
    if lead and is_bare.any():
        raise rows.unexpected(int(np.argmax(is_bare)), "an edge that begins with e or a")
    edges = rows[is_lettered | is_bare]
    # Some colouring instances list both directions and announce the number of edges.
    if len(edges) != 2 * problem.edge_count:
        numbered.check_row_count(edges, problem.edge_count)
    pairs, first_id, columns = _edges(source, edges, lead, problem)
    if len(edges) > problem.edge_count and len(distinct_edges(pairs)) > problem.edge_count:
        numbered.check_row_count(edges, problem.edge_count)
    return numbered.numbered_graph(
        problem.node_count,
        pairs,
        columns,
        _node_columns(source, rows, problem, first_id),
        first_id,
        directed=bool((letters == ord("a")).any()),
    )


def read_binary(source: Source) -> AttributedGraph:
    """Read the length of a preamble, the preamble, and the lower triangle as bits."""
    start = _BINARY_START.match(source.data)
    if start is None:
        raise InputError("Expected the length of the preamble, and then the preamble.", line=1)
    end = start.end() + int(start[1])
    preamble = split_rows(b"\n" + source.data[start.end() : end])
    problem = _problem(preamble)
    row_starts = np.concatenate(([0], np.cumsum(np.arange(problem.node_count) // 8 + 1)))
    size, needed = len(source.data), end + int(row_starts[-1])
    if size < needed or source.data[needed:].strip():
        fault = "is cut short" if size < needed else "does not match its header"
        nodes = counted(problem.node_count, "node")
        raise InputError(f"The file {fault}: it has {size:,} bytes, and {nodes} take {needed:,}.")
    bits = numbered.set_bits(np.frombuffer(source.data, np.uint8)[end:needed])
    row = np.searchsorted(8 * row_starts, bits, side="right") - 1
    column = bits - 8 * row_starts[row]
    # Some colouring instances count each edge twice.
    if (column > row).any() or problem.edge_count not in (len(bits), 2 * len(bits)):
        raise InputError(
            f"The file is damaged: it announces {counted(problem.edge_count, 'edge')}, "
            f"and its matrix has {len(bits):,}."
        )
    columns = _node_columns(source, preamble, problem, 1)
    return numbered.numbered_graph(problem.node_count, np.column_stack((row, column)), {}, columns)


def _lettered(rows: Rows, letter: str) -> Rows:
    return rows[rows.initials(rows.first) == ord(letter)]


def _problem(rows: Rows) -> _Problem:
    lines = _lettered(rows, "p")
    if not len(lines):
        raise InputError("The line 'p edge NODES EDGES' is missing.")
    if len(lines) > 1:
        raise lines.unexpected(1, "only one line that begins with p")
    _, name, *words = (*lines.words(0), "")
    name, sizes, line = name.lower(), to_counts(" ".join(words).strip()), int(lines.lines[0])
    if name in _NOT_GRAPHS:
        raise InputError(f"The file holds {_NOT_GRAPHS[name]}, not a graph.", line=line)
    if name == "qubo":
        cause = "This is a QUBO for qbsolv. Remove the lines that begin with c or p, and open the "
        raise InputError(f"{cause}rest as an edge list for the problem qubo.", line=line)
    if name == "ocr" and len(sizes) == 3:  # the two sides of a bipartite graph
        sizes = (sizes[0] + sizes[1], sizes[2])
    if len(sizes) < 2:
        raise lines.unexpected(0, "'p edge NODES EDGES'")
    numbered.check_node_count(sizes[0], line)
    return _Problem(name, *sizes[:2])


def _edges(
    source: Source, edges: Rows, lead: int, problem: _Problem
) -> tuple[Indices, int, dict[str, Any]]:
    """Return the pairs, the id of the first node, and the columns."""
    if problem.name == "min":
        edges.require_widths(6, 6, "'a FROM TO LOWER CAPACITY COST'")
        named = enumerate(("lower", "capacity", "weight"), start=3)
        columns = {name: edges.finite_numbers(edges.first + at, name) for at, name in named}
    else:
        # An edge that alone lacks its weight is the end of a file that is cut short.
        all_weighted = len(edges) > 2 and (edges.widths[:-1] == lead + 3).all()
        expected = "two nodes and a weight" if all_weighted else "two nodes and perhaps a weight"
        edges.require_widths(lead + 2 + int(all_weighted), lead + 3, expected)
        columns = numbered.weight_column(edges, lead + 2)
    fields = edges.columns(lead, lead + 2)
    return *numbered.edge_ends(source, edges, fields, problem.node_count), columns


def _node_columns(source: Source, rows: Rows, problem: _Problem, first_id: int) -> dict[str, Any]:
    """Read weights from the lines n, positions from the lines v, and the comments of `write`."""
    count = problem.node_count
    columns = _commented_columns(rows, count, first_id)
    weights, vertices = _lettered(rows, "n"), _lettered(rows, "v")
    if problem.name in _FLOW_PROBLEMS and len(weights):
        source.notes.append("The sources and sinks of the flow problem were left out.")
        weights = weights[:0]
    weights.require_widths(3, 3, "'n NODE WEIGHT'")
    vertices.require_widths(3, None, "'v NODE X Y'")
    if not len(weights):  # some collections give the weights under v
        weights = vertices[vertices.widths == 3]
    placed = vertices[vertices.widths > 3]
    for name, lines, at in (("weight", weights, 2), ("x", placed, 2), ("y", placed, 3)):
        if len(lines):
            columns[name] = np.full(count, 1.0 if name == "weight" else np.nan)
            nodes = numbered.node_indices(lines, lines.first + 1, count, first_id)
            columns[name][nodes] = lines.finite_numbers(lines.first + at, name)
    return columns


def _commented_columns(rows: Rows, node_count: int, first_id: int) -> dict[str, Any]:
    given: dict[int, Any] = {}
    for comment in filter(None, map(_NODE_COMMENT.match, _lettered(rows, "c").tails(0))):
        with suppress(ValueError, RecursionError):  # then it is a comment like any other
            given[int(comment[1])] = json.loads(comment[2])
    nodes = Records()
    for node in range(first_id, first_id + node_count) if given else ():
        nodes.add(given.get(node, {}))
    return nodes.finish().columns


def write(graph: Graph) -> Iterator[str]:
    """Write edges and weights; ids that are not the numbers, labels and columns are comments."""
    numbers = numbered.node_numbers(graph)
    own: dict[str, list[Any]] = {}
    if graph.ids != tuple(map(str, numbers.tolist())):
        own["id"] = list(graph.ids)
    if graph.labels:
        own["label"] = list(graph.labels)
    columns = with_columns(own, graph.node_columns, reserved=("weight", "label"))
    if columns:
        records = Records(graph.node_count, columns)
        for number, values in zip(numbers.tolist(), records.rows(), strict=True):
            text = json.dumps(values).replace("#", "\\u0023")  # which would begin a comment
            yield f"c node {number} {text}\n"
    yield f"p edge {graph.node_count} {graph.edge_count}\n"
    if (graph.node_weights != 1).any():
        for number, weight in zip(numbers.tolist(), graph.node_weights.tolist(), strict=True):
            yield f"n {number} {plain(weight)}\n"
    weighted = bool((graph.edge_weights != 1).any())
    yield from numbered.edge_lines(graph, numbers, "e ", weighted)
