"""The ``.in`` files of Miyazawa, Moura, Ota and Wakabayashi's connected partition instances."""

import re
from collections.abc import Iterator

import numpy as np

from cutscope.engine.errors import InputError
from cutscope.engine.formats.content import AttributedGraph, Records
from cutscope.engine.formats.coordinates import plain_positions
from cutscope.engine.formats.pairing import unfolded
from cutscope.engine.formats.source import Source
from cutscope.engine.formats.wording import counted, quoted
from cutscope.engine.graph.graph import Graph
from cutscope.engine.solving.result import plain

_SIZE_HEADING = "nnodes nedges type"
_NODE_HEADING = "nodename posx posy weight"
_EDGE_HEADING = "endpoint1 endpoint2"
_SIZE_LINE = re.compile(r"^[ \t]*nnodes\s+nedges\b", re.IGNORECASE | re.MULTILINE)
_COLUMN_NAMES = {"posx": "x", "posy": "y"}

_Lines = Iterator[tuple[int, list[str]]]


def recognises(source: Source) -> bool:
    """Say whether the file is in this format."""
    return not source.head.startswith(("{", "<")) and _SIZE_LINE.search(source.head) is not None


def read(source: Source) -> AttributedGraph:
    """Read the graph. The headings say which columns its nodes and edges have."""
    with source.text() as stream:
        lines = (
            (number, fields)
            for number, line in enumerate(stream, start=1)
            if (fields := line.replace("\0", " ").split()) and fields[0] != "#"
        )
        node_count, edge_count, directed = _sizes(lines)
        ids, nodes = _section(lines, node_count, "node", _NODE_HEADING, id_count=1)
        ends, edges = _section(lines, edge_count, "edge", _EDGE_HEADING, id_count=2)
        for number, fields in lines:
            if fields != ["\x1a"]:  # the end-of-file mark of old Windows programs
                cause = f"The file goes on after the {counted(edge_count, 'edge')} it announces."
                raise InputError(cause, line=number)
    return AttributedGraph(ids, ends, nodes, edges, directed=directed)


def _sizes(lines: _Lines) -> tuple[int, int, bool]:
    if not any(fields[0].lower() == "nnodes" for _, fields in lines):
        raise InputError(f"The line {_SIZE_HEADING!r} is missing.")
    number, fields = next(lines, (0, []))
    if not re.fullmatch(r"\d{1,18} \d{1,18}", " ".join(fields[:2])):
        cause = f"Expected the numbers of nodes and edges, but found {quoted(' '.join(fields))}."
        raise InputError(cause, line=number)
    return int(fields[0]), int(fields[1]), "digraph" in fields[2:]


def _section(
    lines: _Lines, count: int, noun: str, usual_heading: str, id_count: int
) -> tuple[list[str], Records]:
    """Read a heading and ``count`` lines, each of ``id_count`` ids and then values."""
    number, heading = next(lines, (0, usual_heading.split()))
    if heading[0].lower() != usual_heading.split()[0] or len(heading) < id_count:
        raise InputError(
            f"Expected the heading {usual_heading!r}, but found {quoted(' '.join(heading))}. "
            "Check the numbers of nodes and edges at the top.",
            line=number,
        )
    ids: list[str] = []
    cells: list[str] = []
    numbers: list[int] = []
    for _, (number, fields) in zip(range(count), lines, strict=False):
        if len(fields) != len(heading):
            raise InputError(
                f"Expected {noun} {len(numbers) + 1:,} of {count:,} as {' '.join(heading)!r}, "
                f"but found {quoted(' '.join(fields))}.",
                line=number,
            )
        ids += fields[:id_count]
        cells += fields[id_count:]
        numbers.append(number)
    if len(numbers) < count:
        cause = f"The file is cut short: it holds {len(numbers):,} of {counted(count, noun)}."
        raise InputError(cause, line=number)
    names = [_COLUMN_NAMES.get(name.lower(), name) for name in heading[id_count:]]
    columns = {name: cells[offset :: len(names)] for offset, name in enumerate(names)}
    return ids, Records(count, columns, numbers)


def write(graph: Graph) -> Iterator[str]:
    """Write ids, positions and weights. Nodes are numbered if some id is not one word."""
    ids = graph.ids
    if any(name.split() != [name] or name == "#" for name in ids):
        ids = tuple(map(str, range(graph.node_count)))
    positions = plain_positions(graph)
    if positions is None:
        positions = np.zeros((graph.node_count, 2))
    kind = "digraph" if graph.directed else "graph"
    arcs = unfolded(graph)
    yield f"{_SIZE_HEADING}\n{graph.node_count} {len(arcs.pairs)} {kind}\n{_NODE_HEADING}\n"
    for name, (x, y), weight in zip(
        ids, positions.tolist(), graph.node_weights.tolist(), strict=True
    ):
        yield f"{name} {plain(x)} {plain(y)} {plain(weight)}\n"
    weighted = (arcs.weights != 1).any()
    yield f"{_EDGE_HEADING} weight\n" if weighted else f"{_EDGE_HEADING}\n"
    for (u, v), weight in zip(arcs.pairs.tolist(), arcs.weights.tolist(), strict=True):
        yield f"{ids[u]} {ids[v]} {plain(weight)}\n" if weighted else f"{ids[u]} {ids[v]}\n"
