"""Between a file's edges, which may repeat and run both ways, and a graph's one edge per pair."""

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from cutscope.engine.arrays import Array, Floats, Indices, Integers
from cutscope.engine.formats.content import AttributedGraph
from cutscope.engine.formats.source import Source
from cutscope.engine.formats.wording import counted
from cutscope.engine.graph.arcs import REVERSE_WEIGHT, arcs_of, reverse_name
from cutscope.engine.graph.graph import EdgeGeometry, Graph, distinct_edges


class Listing(NamedTuple):
    """A graph's edges as files list them, where one that runs both ways is two arcs."""

    pairs: Array
    weights: Floats
    columns: Mapping[str, Array]
    geometry: EdgeGeometry | None


def simplify(
    source: Source, content: AttributedGraph, pairs: Indices, weights: Floats
) -> tuple[Integers, Integers, bool]:
    """Return the edges to keep, the arc against each or else -1, and whether directions matter."""
    kept = distinct_edges(pairs)
    if content.last_counts:
        kept = len(pairs) - 1 - distinct_edges(pairs[::-1])[::-1]
    if loops := int((pairs[:, 0] == pairs[:, 1]).sum()):
        source.notes.append(f"Dropped {counted(loops, 'loop')}.")
    repeats, opposite = len(pairs) - loops - len(kept), np.full(len(kept), -1)
    if repeats and repeats == len(kept) and one_way_arc(pairs, weights) is None:
        source.notes.append("Every edge is listed in both directions, and counts once.")
        return kept, opposite, False
    if repeats and content.directed:
        keys, first = np.unique(_arc_keys(pairs), return_index=True)
        wanted = _arc_keys(pairs[kept, ::-1])
        places = np.searchsorted(keys, wanted).clip(max=len(keys) - 1)
        opposite = np.where(keys[places] == wanted, first[places], -1)
    two_way = int((opposite >= 0).sum())
    if repeats > two_way:
        source.notes.append(
            f"Dropped {counted(repeats - two_way, 'repeated edge')}: between two nodes, the "
            f"{'last' if content.last_counts else 'first'} counts."
        )
    if two_way:
        source.notes.append(
            f"Opposite arcs share one edge, with the second weight in the column {REVERSE_WEIGHT}: "
            f"{counted(two_way, 'pair')}."
        )
    return kept, opposite, content.directed


def folded(
    columns: Mapping[str, Array], weights: Floats, kept: Integers, opposite: Integers
) -> dict[str, Array]:
    """Return the kept edges' columns, and one more wherever opposite arcs have other values."""
    result, has_opposite = {name: column[kept] for name, column in columns.items()}, opposite >= 0
    if not has_opposite.any():
        return result
    for name, column in columns.items():
        there, back = column[kept[has_opposite]], column[opposite[has_opposite]]
        if not np.array_equal(there, back, equal_nan=column.dtype != object):
            blank = "" if column.dtype == object else np.nan
            result[reverse_name(name)] = np.where(has_opposite, column[opposite], blank)
    return result | {REVERSE_WEIGHT: np.where(has_opposite, weights[opposite], np.nan)}


def unfolded(graph: Graph) -> Listing:
    """Undo `folded`."""
    if not graph.directed or not (arcs := arcs_of(graph)).backward.any():
        return Listing(graph.edges, graph.edge_weights, graph.edge_columns, graph.geometry)
    columns = {name: column[arcs.edges] for name, column in graph.edge_columns.items()}
    del columns[REVERSE_WEIGHT]
    for name in graph.edge_columns:
        back = columns.get(reverse_name(name))
        if name in columns and back is not None and back.dtype == columns[name].dtype:
            columns[name] = np.where(arcs.backward, columns.pop(reverse_name(name)), columns[name])
    geometry = None
    if graph.geometry:
        lines = np.split(graph.geometry.points, graph.geometry.starts[1:-1])
        turns = zip(arcs.edges.tolist(), np.where(arcs.backward, -1, 1).tolist(), strict=True)
        lines = [lines[edge][::way] for edge, way in turns]
        geometry = EdgeGeometry(np.cumsum([0, *map(len, lines)]), np.concatenate(lines))
    return Listing(np.column_stack((arcs.tails, arcs.heads)), arcs.weights, columns, geometry)


def listed_ends(graph: Graph) -> list[list[int]]:
    """Return the ends of each edge that `unfolded` lists."""
    ends: list[list[int]] = unfolded(replace(graph, geometry=None)).pairs.tolist()
    return ends


def one_way_arc(pairs: Array, weights: Floats) -> int | None:
    """Return an arc that no arc of the same weight runs against, if there is one."""
    forward, backward = _arc_keys(pairs), _arc_keys(pairs[:, ::-1])
    there, back = np.argsort(forward, kind="stable"), np.argsort(backward, kind="stable")
    differs = (forward[there] != backward[back]) | (weights[there] != weights[back])
    if not differs.any():
        return None
    arc, other = there[np.argmax(differs)], back[np.argmax(differs)]
    return int(arc if forward[arc] <= backward[other] else other)


def _arc_keys(pairs: Array) -> Integers:
    keys: Integers = pairs[:, 0].astype(np.int64) << 32 | pairs[:, 1]
    return keys
