"""Reading an edge table or a matrix, and joining its node table."""

from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace

import numpy as np

from cutscope.engine.arrays import Indices
from cutscope.engine.errors import InputError
from cutscope.engine.formats.attributes import all_directed
from cutscope.engine.formats.content import AttributedGraph, Records, find_name
from cutscope.engine.formats.graph_tables import headings, matrix, rows
from cutscope.engine.formats.graph_tables.arranging import Arrangement, Part
from cutscope.engine.formats.graph_tables.layout import Layout
from cutscope.engine.formats.options import NO_NODE_TABLE, GraphOptions
from cutscope.engine.formats.place_columns import numeric_columns
from cutscope.engine.formats.table import Cells, Table, name_words
from cutscope.engine.formats.wording import counted, quoted
from cutscope.engine.graph.conventions import QUBO

_DIRECTED = {"directed", "true", "yes", "1"}
_TYPES = {"directed", "undirected", "mutual"}
_UNDIRECTED = {"undirected", "mutual", "false", "no", "0"}


def read(arrangement: Arrangement, options: GraphOptions) -> AttributedGraph:
    """Read the tables as one graph, with notes on the source that was opened."""
    opened, edges, nodes = arrangement.opened, arrangement.edges, arrangement.nodes
    content = AttributedGraph([], [], Records(), Records())
    if edges:
        with _reading(edges, opened) as notes:
            content = _read_edges(edges, options, notes)
    else:
        opened.source.notes.append("This is a table of nodes, and no edge table goes with it.")
    if nodes:
        with _reading(nodes, opened) as notes:
            content = _with_nodes(content, nodes.layout.table, options, notes)
    elif options.node_id or options.node_label:
        raise InputError("There is no node table to take that column from.", option="node_table")
    if not content.ids:
        raise InputError(" ".join(["The table has no rows of data.", *opened.source.notes]))
    if edges and nodes:
        other, noun = (nodes, "nodes") if opened is edges else (edges, "edges")
        opened.source.notes.append(f"The {noun} come from {other.name}.")
        if other.source is not opened.source:  # its lines would be blamed on the wrong file
            getattr(content, noun).lines = []
    return content


def node_columns(
    table: Table, ends: Sequence[str], options: GraphOptions
) -> tuple[str, str | None]:
    """Return the columns of ids and labels: those named so, unless another holds the ``ends``."""
    known = set(ends)
    matches = {name: len(known & {*rows.texts(table.sample[name])}) for name in table.names}
    key = headings.id_column(table.names)
    if options.node_id:
        key = table.column_named(options.node_id, "node_id")
    elif key is None or (not matches[key] and any(matches.values())):
        key = max(matches, key=matches.__getitem__)
    if options.node_label:
        return key, table.column_named(options.node_label, "node_label")
    return key, headings.label_column(name for name in table.names if name != key)


@contextmanager
def _reading(part: Part, opened: Part) -> Iterator[list[str]]:
    """Collect notes on a table, and name it in them and in errors if it is the second."""
    notes: list[str] = []
    if part.layout.titles:
        notes.append(f"Skipped {counted(part.layout.titles, 'title row')} above the table.")
    try:
        if part.layout.doubt:
            raise part.layout.doubt
        yield notes
    except InputError as error:
        error.path = error.path or part.source.path
        if part is not opened and part.source is opened.source:
            error.cause = f"Sheet {part.name}: {error.cause}"
        raise
    if part.source is not opened.source:
        notes += part.source.notes
    opened.source.notes += notes if part is opened else [f"{part.name}: {note}" for note in notes]


def _read_edges(part: Part, options: GraphOptions, notes: list[str]) -> AttributedGraph:
    layout = part.layout
    directed = options.direction == "directed" if options.direction else None
    if layout.matrix:
        return matrix.read(layout.matrix, notes, directed)
    assert layout.ends is not None
    table, (source, target) = layout.table, layout.ends
    if not layout.has_header:
        notes.append("The table has no header, so its first row is an edge too.")
    if layout.ends != headings.named_ends(table.names, surely=True):
        notes.append(f"Each row is an edge from {quoted(source)} to {quoted(target)}.")
    cells = rows.read_rows(table, layout.ends, notes)
    direction, arc_count = _arcs(cells)
    weight = find_name(table.names, options.edge_weight or "weight")
    unnamed_weight = None
    if not (options.edge_weight or weight):
        is_qubo = options.problem_for(part.source.path) == QUBO
        unnamed_weight = _entry_column(layout) if is_qubo else _unnamed_weight(layout)
    edges = rows.to_records(table, cells, (source, target, direction), weight or unnamed_weight)
    if unnamed_weight:
        edges.columns["weight"] = edges.columns.pop(unnamed_weight)
        notes.append(f"Edge weights come from {quoted(unnamed_weight)}.")
    sources, targets = cells.columns[source], cells.columns[target]
    ids, pairs = _numbered(_like(sources, targets), _like(targets, sources))
    _note_lookalikes(ids, notes)
    _note_lists(ids, notes)
    if directed is None:
        directed = all_directed(part.source, arc_count, edges.count)
    return AttributedGraph(
        ids,
        (),
        Records(len(ids)),
        edges,
        numbered_ends=pairs,
        directed=directed,
        likely_weights=() if weight or unnamed_weight else _likely_weights(table, edges),
    )


def _like(ids: list[str], others: Sequence[str]) -> list[str]:
    """Undo what pandas does to a column of whole numbers that has a blank: 7 becomes 7.0."""
    if all(name.endswith(".0") for name in ids) and all(map(str.isdigit, others)):
        return [name.removesuffix(".0") for name in ids]
    return ids


def _numbered(sources: list[str], targets: list[str]) -> tuple[list[str], Indices]:
    """Return the ids in the order in which they appear, and each edge's ends by number."""
    # Sorting 64-bit hashes takes a third of the time that a dictionary of the names would.
    hashes = np.column_stack(
        [np.fromiter(map(hash, ends), np.int64) for ends in (sources, targets)]
    )
    distinct, ranks = np.unique(hashes, return_inverse=True)
    firsts = np.full(len(distinct), hashes.size)
    np.minimum.at(firsts, ranks.ravel(), np.arange(hashes.size))
    ids = [(targets if end & 1 else sources)[end >> 1] for end in np.sort(firsts).tolist()]
    return ids, np.argsort(np.argsort(firsts)).astype(np.int32)[ranks]


def _entry_column(layout: Layout) -> str:
    """Return the column beside a QUBO's row and column. A damaged matrix ends up here too."""
    others = tuple(name for name in layout.table.names if name not in (layout.ends or ()))
    if len(others) != 1:
        raise InputError(
            "A QUBO is a square table of numbers, or has three columns: row, column and entry. "
            "This table is neither. Look for a missing row or for a cell that is no number.",
            option="edge_weight" if others else None,
            choices=others,
        )
    return others[0]


def _unnamed_weight(layout: Layout) -> str | None:
    """By custom, the third column of a table without a header is the weight."""
    names = layout.table.names
    if layout.has_header or len(names) < 3 or names[2] in (layout.ends or ()):
        return None
    return names[2] if names[2] in numeric_columns(layout.table) else None


def _likely_weights(table: Table, edges: Records) -> list[str]:
    """List the columns named as amounts, and those of numbers, as a weight may be called w or J."""
    numeric = numeric_columns(table)
    return [
        name
        for name in edges.columns
        if headings.is_amount(name) or (name in numeric and not headings.id_column([name]))
    ]


def _arcs(cells: Cells) -> tuple[str | None, int]:
    """Return the column that states each edge's direction, and how many it calls directed."""
    name = headings.direction_column(cells.columns)
    if name is None:
        return None, 0
    counts: Counter[str] = Counter()
    for cell, count in Counter(cells.columns[name]).items():
        counts["".join(name_words(cell.lower()))] += count
    words = counts.keys() - {""}
    if not words or not words <= (
        _DIRECTED | _UNDIRECTED if name.lower() == "directed" else _TYPES
    ):
        return None, 0
    return name, sum(counts[word] for word in _DIRECTED)


def _note_lookalikes(ids: list[str], notes: list[str]) -> None:
    """Point out ids such as Ann and ann, or 7 and 7.0, which were probably meant as one."""
    spellings: dict[str, str] = {}
    for name in ids:
        if (other := spellings.setdefault(name.lower().removesuffix(".0"), name)) is not name:
            notes.append(f"Ids that look alike, such as {other!r} and {name!r}, are kept apart.")
            return


def _note_lists(ids: list[str], notes: list[str]) -> None:
    """Point out a cell such as "Bob, Cy", which was probably meant as several nodes."""
    lists = [name for name in ids if "," in name or ";" in name]
    known = set(ids) if lists else set()
    for name in lists:
        if known.issuperset(map(str.strip, name.replace(";", ",").split(","))):
            notes.append(f"{quoted(name)} was read as one node. Give each edge a row of its own.")
            return


def _with_nodes(
    content: AttributedGraph, table: Table, options: GraphOptions, notes: list[str]
) -> AttributedGraph:
    key, label = node_columns(table, content.ids, options)
    cells = rows.read_rows(table, [key], notes)
    ids = _like(cells.columns[key], content.ids) if content.ids else cells.columns[key]
    weight = find_name(table.names, options.node_weight or "weight")
    nodes = rows.to_records(table, cells, (key, label), weight)
    if label and label != key:
        nodes.columns["label"] = rows.texts(cells.columns[label])
    if ids:  # a repeated id is refused here, where its file is known
        AttributedGraph(ids, [], nodes, Records()).pairs()

    given = set(ids)
    unlisted = [name for name in content.ids if name not in given]
    if unlisted and len(unlisted) == len(content.ids):
        raise InputError(
            f"No end of an edge, such as {quoted(unlisted[0])}, is in the column {key} of this "
            f"node table. Choose the column that holds them, or {NO_NODE_TABLE} as the node table.",
            option="node_id",
            choices=table.names,
        )
    linked = set(content.ids)
    if linked and (alone := [name for name in ids if name not in linked]):
        notes.append(f"No edge ends at {counted(len(alone), 'node')}, such as {quoted(alone[-1])}.")
    if unlisted:
        notes.append(
            f"Added {counted(len(unlisted), 'node')} that only the edges name, "
            f"such as {quoted(unlisted[0])}."
        )
        blanks = [None] * len(unlisted)
        columns = {
            name: (column.tolist() if isinstance(column, np.ndarray) else column) + blanks
            for name, column in nodes.columns.items()
        }
        nodes = Records(nodes.count + len(blanks), columns, nodes.lines + [0] * len(blanks))
    number = {name: node for node, name in enumerate(ids + unlisted)}
    renumbered = np.array([number[name] for name in content.ids], dtype=np.int32)
    ends = renumbered[content.pairs()] if content.ids else None
    return replace(content, ids=list(number), numbered_ends=ends, nodes=nodes)
