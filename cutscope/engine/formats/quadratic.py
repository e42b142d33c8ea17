"""Reading any file as the matrix Q of a QUBO, or of a quadratic program on a box.

For a QUBO the value is x'Qx for Q as given. Each edge of the file is an entry of Q, each loop and
each node weight is on its diagonal, and all else is 0. On a box the value is ½x'Qx + c'x, the node
weights are c, and an edge stands for both of its entries.
"""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from cutscope.engine.arrays import Floats, Indices, Integers
from cutscope.engine.errors import InputError
from cutscope.engine.formats import attributes, spar
from cutscope.engine.formats.content import AttributedGraph, Records
from cutscope.engine.formats.numbers import to_numbers
from cutscope.engine.formats.options import GraphOptions
from cutscope.engine.formats.source import Source
from cutscope.engine.graph.conventions import (
    BOXQP,
    DIAGONAL_COLUMN,
    ISING,
    LINEAR_COEFFICIENT,
    LINEAR_TERM,
    QUBO,
)

_BOX_NOTE = "A node weighs its entry of c, and an edge its entry of Q."
_QUBO_NOTE = "A node weighs its diagonal entry of Q, and an edge the sum of its two entries."
_SQUARE_FORMATS = ("adjacency-matrix", "plain-matrix")
_MATRIX_FORMATS = (*_SQUARE_FORMATS, "matrix-market")


class _Entries(NamedTuple):
    """A file's numbers, added up by node and by pair. ``kept`` is the first edge of each pair."""

    on_nodes: Floats | None
    on_loops: Floats | None
    kept: Integers
    sums: Floats


def matrix_of(
    source: Source, format_id: str, content: AttributedGraph, options: GraphOptions
) -> tuple[AttributedGraph, str] | None:
    """Return the file as a quadratic function and a note on its weights, if it is meant as one."""
    weight_name = content.attributes.get("weight_name")
    is_box = options.problem == BOXQP or (not options.problem and weight_name == LINEAR_COEFFICIENT)
    if is_box and format_id != "biq-mac" and weight_name != LINEAR_TERM:
        return _boxed(source, format_id, content, options), _BOX_NOTE
    if is_box:
        source.notes.append(
            "This is a QUBO. Its diagonal serves as c, since x² = x for a bit, so that it has the "
            "same optimum on the box. Like a QUBO, it is minimised unless you say otherwise."
        )
        content = replace(content, defaults={"sense": "min", **content.defaults})
    elif weight_name == LINEAR_COEFFICIENT or not _is_qubo(source, format_id, content, options):
        return None
    return _folded(source, format_id, content, options), _QUBO_NOTE


def _is_qubo(
    source: Source, format_id: str, content: AttributedGraph, options: GraphOptions
) -> bool:
    """Say whether to read a QUBO: by the format, the problem, or else a matrix's diagonal."""
    if format_id == "biq-mac" or options.problem_for(source.path) == QUBO:
        return True
    if options.problem == ISING:
        if not np.diff(content.pairs()).all():
            source.notes.append(
                "Warning: Loops and diagonal entries are not read as local fields. Give those as "
                "node weights, and set the field to 1."
            )
        return False
    if format_id not in _MATRIX_FORMATS:
        return False
    pairs, weights = content.pairs(), content.edges.columns.get("weight")
    diagonal = np.zeros(0) if weights is None else weights[pairs[:, 0] == pairs[:, 1]]
    # Laplacians, correlations and adjacency matrices have no negative entry there.
    if options.problem is None and (diagonal < 0).any():
        return True
    if diagonal.any():
        source.notes.append(
            f"A graph has no use for the diagonal. If this is a QUBO, open it for the problem "
            f"{QUBO}, or put {QUBO} in the file's name."
        )
    return False


def _folded(
    source: Source, format_id: str, content: AttributedGraph, options: GraphOptions
) -> AttributedGraph:
    """Return the simple graph with Q_ii on node i and Q_ij + Q_ji on edge ij."""
    entries = _entries(source, format_id, content, options)
    parts = [part for part in (entries.on_nodes, entries.on_loops) if part is not None]
    _explain(source, format_id, content, has_diagonal=bool(parts))
    with np.errstate(over="ignore"):
        diagonal = sum(parts, np.zeros(len(content.ids)))
        sums = (1.0 + content.mirror) * entries.sums
    return _graph(content, entries.kept, {"weight": diagonal}, sums, LINEAR_TERM)


def _boxed(
    source: Source, format_id: str, content: AttributedGraph, options: GraphOptions
) -> AttributedGraph:
    """Return the simple graph with c_i and Q_ii on node i, and Q_ij = Q_ji on edge ij."""
    entries, zeros = _entries(source, format_id, content, options), np.zeros(len(content.ids))
    columns = {"weight": zeros if entries.on_nodes is None else entries.on_nodes}
    if entries.on_loops is not None:
        given = content.nodes.columns.get(content.nodes.find(DIAGONAL_COLUMN) or "", zeros)
        listed = np.nan_to_num(to_numbers([str(value) for value in given]))
        columns[DIAGONAL_COLUMN] = entries.on_loops + listed
    sums = entries.sums
    if format_id in _MATRIX_FORMATS:
        sums = sums * ((1 + content.mirror) / 2)
        source.notes.append("Read as the Q of ½x'Qx + c'x.")
        if content.mirror != 1 and not _is_symmetric(content):
            source.notes.append(spar.ASYMMETRY_NOTE)
    elif content.attributes.get("weight_name") != LINEAR_COEFFICIENT:
        source.notes.append(
            "Read as ½x'Qx + c'x: an edge of weight w adds w·x_i·x_j, a loop ½w·x_i², and a node "
            "w·x_i."
        )
    if entries.on_nodes is None:
        source.notes.append("No node weights are given, so c is 0.")
    return _graph(content, entries.kept, columns, sums, LINEAR_COEFFICIENT)


def _is_symmetric(content: AttributedGraph) -> bool:
    pairs = content.pairs()
    weights = np.asarray(content.edges.columns.get("weight", np.ones(len(pairs))))
    by_row, by_column = np.lexsort(pairs.T[::-1]), np.lexsort(pairs.T)
    is_paired = np.array_equal(pairs[by_row], pairs[by_column, ::-1])
    return is_paired and np.array_equal(weights[by_row], weights[by_column])


def _entries(
    source: Source, format_id: str, content: AttributedGraph, options: GraphOptions
) -> _Entries:
    linear = content.nodes.find(options.node_weight or "weight")
    if linear and isinstance(given := content.nodes.columns[linear], list):
        content = replace(content, nodes=_with(content.nodes, linear, [w or 0 for w in given]))
    pairs, n = content.pairs(), len(content.ids)
    on_nodes, entries = attributes.read_weights(
        source, content, pairs, options.node_weight, options.edge_weight
    )
    is_guessed = not options.format and format_id in _SQUARE_FORMATS
    if is_guessed and not content.mirror and _may_be_three_entries(n, pairs, entries.values):
        source.notes.append(
            "Warning: Three rows of three numbers could also be entries 'i j q'. If they are, "
            "name the format: edge-table, or edge-list if blanks separate them."
        )
    if len(pairs) and entries.column is None:
        source.notes.append("Warning: No column gives the entries of Q, so each is 1.")
    is_loop = pairs[:, 0] == pairs[:, 1]
    links = np.flatnonzero(~is_loop)
    low, high = np.sort(pairs[links]).astype(np.int64).T
    _, firsts, merged = np.unique(low * n + high, return_index=True, return_inverse=True)
    loops = np.bincount(pairs[is_loop, 0], entries.values[is_loop], n).astype(np.float64)
    sums = np.bincount(merged, entries.values[links], len(firsts)).astype(np.float64)
    order = np.argsort(firsts)
    on_loops = loops if is_loop.any() else None
    return _Entries(
        on_nodes.values if linear else None, on_loops, links[firsts[order]], sums[order]
    )


def _graph(
    content: AttributedGraph,
    kept: Integers,
    node_columns: dict[str, Floats],
    edge_weights: Floats,
    weight_name: str,
) -> AttributedGraph:
    """Return the content with only some of its edges, and with other numbers."""
    if not all(np.isfinite(values).all() for values in (edge_weights, *node_columns.values())):
        raise InputError("The entries of Q are too large to add up.")
    nodes = content.nodes
    for name, values in node_columns.items():
        nodes = _with(nodes, name, values)
    columns = {name: _rows(column, kept) for name, column in content.edges.columns.items()}
    return AttributedGraph(
        content.ids,
        (),
        nodes,
        _with(Records(len(kept), columns), "weight", edge_weights),
        {**content.attributes, "weight_name": weight_name},
        defaults=content.defaults,
        numbered_ends=content.pairs()[kept],
    )


def _may_be_three_entries(order: int, pairs: Indices, values: Floats) -> bool:
    """Say whether the rows of a matrix begin with distinct pairs of small indices."""
    if order != 3:
        return False
    matrix = np.zeros((3, 3))
    matrix[tuple(pairs.T)] = values
    ends = matrix[:, :2]
    return bool(np.isin(ends, range(4)).all()) and len(np.unique(ends, axis=0)) == 3


def _explain(
    source: Source, format_id: str, content: AttributedGraph, *, has_diagonal: bool
) -> None:
    if content.attributes.get("weight_name") == LINEAR_TERM:
        return
    if format_id in _MATRIX_FORMATS:
        source.notes.append("Read as a QUBO, with the value x'Qx for the matrix as it is given.")
    elif content.mirror:
        source.notes.append("Read as a QUBO: each entry off the diagonal counts twice.")
    else:
        source.notes.append("Read as a QUBO: each listed edge is one entry of Q, and counts once.")
        if not has_diagonal:
            source.notes.append("Warning: With no loop and no node weight, the diagonal is 0.")


def _with(records: Records, name: str, values: Any) -> Records:
    """Put values in place of a column, however the file spells its name."""
    others = {key: column for key, column in records.columns.items() if key != records.find(name)}
    return replace(records, columns={**others, name: values})


def _rows(column: Any, rows: Any) -> Any:
    return column[rows] if isinstance(column, np.ndarray) else [column[row] for row in rows]
