"""The parameters of the p-median problem, and the nodes and columns that they name."""

import csv
from dataclasses import dataclass

import numpy as np

from cutscope.engine.arrays import Array, Bools, Floats
from cutscope.engine.errors import InputError
from cutscope.engine.formats.content import find_name
from cutscope.engine.formats.wording import listed, quoted
from cutscope.engine.graph.graph import Graph
from cutscope.engine.parameters import parameter

PATHS, ONE_ARC = "paths", "one-arc"
_NO = {"", "0", "0.0", "no", "n", "false"}
_NAMING = "node ids or labels with commas between, or a node column that marks them"


@dataclass(frozen=True)
class MedianParameters:
    """What to place, and where it may go."""

    p: int = parameter(5, "Centres", "How many centres to place, the fixed ones too.", minimum=1)
    model: str = parameter(
        PATHS,
        "Travel",
        "A node reaches its centre by a shortest path (paths), or over a single arc (one-arc).",
        choices={PATHS: "By shortest paths", ONE_ARC: "Over one arc"},
    )
    candidates: str = parameter(
        "",
        "Candidate sites",
        f"Where centres may go: {_NAMING}. Empty for anywhere.",
        names_nodes=True,
    )
    fixed: str = parameter(
        "", "Fixed sites", f"Centres that exist already: {_NAMING}.", names_nodes=True
    )
    weighted: bool = parameter(
        True,
        "Weights are demand",
        "Count each node's distance as often as the node weighs, or else once.",
        advanced=True,
    )
    opening_costs: str = parameter(
        "", "Opening costs", "The node column that says what a centre costs there.", advanced=True
    )


def named_nodes(graph: Graph, text: str, parameter_name: str) -> Bools:
    """Mark the nodes that a list names. Each entry is an id, or else a label, or else a column."""
    is_named = np.zeros(graph.node_count, bool)
    if not text.strip():
        return is_named
    by_label: dict[str, list[int]] = {}
    for node, label in enumerate(graph.labels or ()):
        by_label.setdefault(label, []).append(node)
    by_name = by_label | {name: [node] for node, name in enumerate(graph.ids)}
    for name in [text] if text in by_name else _entries(text, parameter_name):
        if len(nodes := by_name.get(name, [])) > 1:
            raise InputError(
                f"{parameter_name}: {len(nodes):,} nodes have the label {quoted(name)}. "
                f"Name one by its id: {listed(graph.ids[node] for node in nodes)}."
            )
        if nodes:
            is_named[nodes] = True
        elif column := find_name(graph.node_columns, name):
            if not (marked := _marked(graph.node_columns[column])).any():
                raise InputError(f"{parameter_name}: the column {quoted(column)} marks no node.")
            is_named |= marked
        else:
            raise InputError(
                f"{parameter_name}: {quoted(name)} is no node's id or label, and no node column. "
                f"List nodes with commas between, such as {', '.join(graph.ids[:2])}."
                f"{_known_columns(graph)}"
            )
    return is_named


def opening_costs(graph: Graph, name: str, is_site: Bools) -> Floats:
    """Return a column's values at the sites, and 0 elsewhere."""
    if not name:
        return np.zeros(graph.node_count)
    if (found := find_name(graph.node_columns, name)) is None:
        cause = f"opening_costs: there is no node column {quoted(name)}.{_known_columns(graph)}"
        raise InputError(cause)
    if (column := graph.node_columns[found]).dtype == object:
        raise InputError(f"opening_costs: the column {quoted(found)} holds text, not numbers.")
    if len(lacking := np.flatnonzero(is_site & ~np.isfinite(column))):
        raise InputError(
            f"opening_costs: the column {quoted(found)} has no value for "
            f"{listed(map(graph.label, lacking.tolist()))}. Fill it in, or list the candidates."
        )
    return np.where(is_site, column, 0.0)


def _entries(text: str, parameter_name: str) -> list[str]:
    try:
        rows = list(csv.reader(text.splitlines(), skipinitialspace=True))
    except csv.Error as error:
        raise InputError(f"{parameter_name} cannot be read as a list: {error}.") from error
    return [name for row in rows for cell in row if (name := cell.strip())]


def _marked(column: Array) -> Bools:
    if column.dtype == object:
        return np.array([cell.strip().lower() not in _NO for cell in column.tolist()], bool)
    return np.asarray(np.nan_to_num(column) != 0)


def _known_columns(graph: Graph) -> str:
    return f" Columns: {listed(graph.node_columns)}." if graph.node_columns else ""
