"""From a file's attributes to a `Graph`: weights, positions, labels and columns."""

import json
from collections.abc import Callable, Collection, Sequence
from typing import Any, NamedTuple

import numpy as np

from cutscope.engine.arrays import Array, Floats, Indices
from cutscope.engine.errors import InputError
from cutscope.engine.formats import curves, pairing
from cutscope.engine.formats.content import OSM_CREDIT, AttributedGraph, Records
from cutscope.engine.formats.numbers import to_numbers
from cutscope.engine.formats.source import Source
from cutscope.engine.formats.wording import counted, listed, quoted
from cutscope.engine.graph.conventions import LOOP_COLUMN
from cutscope.engine.graph.graph import Graph
from cutscope.engine.solving.result import plain

_POSITION_COLUMNS = (
    ("x", "y"),
    ("lon", "lat"),
    ("lng", "lat"),
    ("longitude", "latitude"),
    ("c_x", "c_y"),
    ("posx", "posy"),
)
_LARGEST_EXACT_INTEGER = 2**53


class _Weights(NamedTuple):
    values: Floats
    column: str | None


def to_graph(
    source: Source, content: AttributedGraph, node_weight: str | None, edge_weight: str | None
) -> tuple[Graph, str]:
    """Return the simple graph, in the file's coordinates, and a sentence on its node weights."""
    nodes, edges, ids = content.nodes, content.edges, content.ids
    pairs = content.pairs()
    node_weights, edge_weights = read_weights(source, content, pairs, node_weight, edge_weight)
    kept, opposite, directed = pairing.simplify(source, content, pairs, edge_weights.values)
    positions = read_positions(source, content)
    areas = None if positions is None else curves.read_areas(nodes)
    geometry = None
    if positions is not None and curves.has_curves(edges):
        courses = curves.read_curves(edges, pairs, positions)
        geometry = curves.to_geometry([courses[edge] for edge in kept.tolist()])
    labels, label_column = None, nodes.find("label")
    if label_column:
        given = zip(nodes.columns[label_column], ids, strict=True)
        labels = tuple(name if label is None else _text(label) for label, name in given)

    # What the graph holds in fields of its own is not repeated among its columns.
    taken = [label_column, _if_default(node_weights), *(() if positions is None else "xy")]
    node_columns = _columns(nodes, [*taken, "outline" if areas else None])
    if len(looped := pairs[pairs[:, 0] == pairs[:, 1], 0]):
        node_columns[LOOP_COLUMN] = np.bincount(looped, minlength=len(ids)).clip(max=1) * 1.0
    edge_columns = _columns(edges, [_if_default(edge_weights), "geometry" if geometry else None])
    weight_name = node_weights.column or "weight"
    if _if_default(node_weights):
        weight_name = str(content.attributes.get("weight_name") or "weight")
    graph = Graph(
        tuple(ids),
        pairs[kept],
        node_weights.values,
        edge_weights.values[kept],
        positions,
        labels,
        node_columns,
        pairing.folded(edge_columns, edge_weights.values, kept, opposite),
        geometry,
        directed=directed,
        name=str(content.attributes.get("name") or source.name),
        weight_name=weight_name,
        credit=read_credit(content),
        areas=areas,
    )
    if node_weights.column:
        return graph, f"Node weights come from the column {node_weights.column}."
    return graph, _unit_weights_note("node", _numeric_columns(nodes))


def read_weights(
    source: Source,
    content: AttributedGraph,
    pairs: Indices,
    node_weight: str | None,
    edge_weight: str | None,
) -> tuple[_Weights, _Weights]:
    """Return the weights of the nodes and of the edges, from the chosen or the usual columns."""
    nodes, edges, ids = content.nodes, content.edges, content.ids
    node_column = _weight_column(nodes, "node", node_weight, "weight")
    edge_column = _weight_column(edges, "edge", edge_weight, content.edge_weight)
    node_weights = _weights(source, nodes, "node", node_column, lambda node: quoted(ids[node]))
    edge_weights = _weights(
        source, edges, "edge", edge_column, lambda e: " – ".join(quoted(ids[v]) for v in pairs[e])
    )
    if edge_column is None and (likely := _likely_edge_weights(content)):
        source.notes.append(_unit_weights_note("edge", likely))
    return node_weights, edge_weights


def read_positions(source: Source, content: AttributedGraph) -> Floats | None:
    """Return the positions that the nodes carry, if all carry one."""
    nodes = content.nodes
    for names in _POSITION_COLUMNS:
        x, y = map(nodes.find, names)
        if x and y:
            xs, ys = nodes.columns[x], nodes.columns[y]
            break
    else:
        places = nodes.columns.get("pos", [None])
        if not all(isinstance(place, list) and len(place) > 1 for place in places):
            return None
        xs, ys = [place[0] for place in places], [place[1] for place in places]
    positions = np.column_stack((_numbers(xs), _numbers(ys)))
    unplaced = np.flatnonzero(~np.isfinite(positions).all(axis=1))
    if len(unplaced):
        node = int(unplaced[0])
        cause = f"Node {quoted(content.ids[node])} has no valid position"
        if content.attributes.get("crs"):
            raise InputError(f"{cause}, which a map needs.", line=nodes.line(node))
        source.notes.append(f"{cause}, so the file's positions are not used.")
        return None
    # Formats that must give a position give every node the same when there is none.
    return positions if positions.any() else None


def read_credit(content: AttributedGraph) -> str:
    """Return the attribution that the file states or, coming from OSMnx, implies."""
    from_osm = (
        "osmid" in content.edges.columns
        or "highway" in content.edges.columns
        or "osmnx" in str(content.attributes.get("created_with")).lower()
    )
    return str(content.attributes.get("credit") or (OSM_CREDIT if from_osm else ""))


def all_directed(source: Source, arc_count: int, edge_count: int) -> bool:
    """Say whether a graph is directed, given how many of its edges are."""
    if 0 < arc_count < edge_count:
        source.notes.append("Only some edges have a direction, so the graph is read as undirected.")
    return 0 < arc_count == edge_count


def drop_labels_that_are_ids(nodes: Records, ids: Sequence[str]) -> None:
    """Undo what formats do that give every node a label."""
    if nodes.columns.get("label") == list(ids):
        del nodes.columns["label"]


def _weight_column(
    records: Records, noun: str, chosen: str | None, usual: str | None
) -> str | None:
    if not chosen:
        return records.find(usual) if usual else None
    if column := records.find(chosen):
        return column
    choices = _numeric_columns(records)
    known = f"Numeric columns: {listed(choices)}." if choices else "None holds numbers."
    cause = f"The {noun}s have no column {quoted(chosen)}. {known}"
    raise InputError(cause, option=f"{noun}_weight", choices=choices)


def _weights(
    source: Source, records: Records, noun: str, column: str | None, name: Callable[[int], str]
) -> _Weights:
    if column is None:
        return _Weights(np.ones(records.count), None)
    given = records.columns[column]
    values = _numbers(given)
    is_missing = np.isnan(values)
    if not isinstance(given, np.ndarray) and is_missing.any():
        is_missing = np.array([value is None for value in given])
    # Files often leave out an edge weight of 1. A node without its weight is a gap in the data.
    if noun == "edge" and (missing := int(is_missing.sum())):
        values = np.where(is_missing, 1.0, values)
        source.notes.append(f"Gave the weight 1 to {counted(missing, 'edge')} without {column}.")
    if not np.isfinite(values).all():
        record = int(np.argmin(np.isfinite(values)))
        fault = f"has no value for {column}"
        if not is_missing[record]:
            fault = f"has {quoted(given[record])} for {column}, which is not a finite number"
        choices = _numeric_columns(records)
        raise InputError(
            f"{noun.title()} {name(record)} {fault}.",
            line=records.line(record),
            option=f"{noun}_weight" if choices else None,
            choices=choices,
        )
    with np.errstate(over="ignore"):
        if not np.isfinite(np.abs(values).sum()):
            raise InputError(f"The values of {column} are too large to add up.")
    return _Weights(values, column)


def _numbers(column: Sequence[Any] | Floats) -> Floats:
    return column if isinstance(column, np.ndarray) else to_numbers(column)


def _if_default(weights: _Weights) -> str | None:
    return weights.column if (weights.column or "").lower() == "weight" else None


def _numeric_columns(records: Records) -> tuple[str, ...]:
    """List the columns that could serve as weights."""
    coordinates = {name for names in _POSITION_COLUMNS for name in names}
    return tuple(
        name
        for name, values in records.columns.items()
        if name.lower() not in coordinates
        and _holds_numbers(values)
        and np.isfinite(_numbers(values)).all()
    )


def _likely_edge_weights(content: AttributedGraph) -> Sequence[str]:
    """List the columns that the reader suggests, or else numbers where DOT and D3 keep weights."""
    edges = content.edges
    if content.likely_weights or not edges.count:
        return content.likely_weights
    usual = filter(None, map(edges.find, ("label", "value")))
    return [name for name in usual if np.isfinite(_numbers(edges.columns[name])).all()]


def _unit_weights_note(noun: str, likely: Sequence[str]) -> str:
    hint = f" Columns that could serve as weights: {listed(likely)}." if likely else ""
    return f"Every {noun} weighs 1.{hint}"


def _holds_numbers(values: Sequence[Any] | Floats) -> bool:
    """Say whether floats can hold a column; long ids would lose digits."""
    return isinstance(values, np.ndarray) or all(
        value is None
        or type(value) is float
        or (type(value) is int and abs(value) <= _LARGEST_EXACT_INTEGER)
        for value in values
    )


def _columns(records: Records, taken: Collection[str | None]) -> dict[str, Array]:
    return {
        name: _numbers(values)
        if _holds_numbers(values)
        else np.array([_text(value) for value in values], dtype=object)
        for name, values in records.columns.items()
        if name not in taken
    }


def _text(value: Any) -> str:
    if value is None or isinstance(value, str):
        return value or ""
    return json.dumps(plain(value), ensure_ascii=False)
