"""A networkx graph in memory, as the content that a file of it would have."""

from collections.abc import Hashable, Iterable, Mapping
from decimal import Decimal
from itertools import count
from numbers import Real
from typing import Any

import numpy as np

from cutscope.engine.errors import InputError
from cutscope.engine.formats.content import AttributedGraph, Records
from cutscope.engine.formats.numbers import to_number
from cutscope.engine.formats.wording import quoted

_PLAIN_TYPES = (int, float, str, bool, type(None))


def node_ids(nodes: Iterable[Hashable]) -> dict[Hashable, str]:
    """Give each node its text as an id. Where texts meet, as of 1 and "1", a string keeps it."""
    ids = {node: str(node) for node in nodes}
    texts = set(ids.values())
    if len(texts) == len(ids):
        return ids
    taken, numbers = set(), count(2)
    for node in sorted(ids, key=lambda node: not isinstance(node, str)):
        if (text := ids[node]) in taken:
            ids[node] = next(name for n in numbers if (name := f"{text} ({n})") not in texts)
        taken.add(text)
    return ids


def read(
    graph: Any, ids: Mapping[Hashable, str], pos: str | Mapping[Any, Any] | None = None
) -> AttributedGraph:
    """Copy a graph. ``pos`` names the attribute with the positions, or else holds them."""
    nodes, edges = Records(), Records()
    for node, given in graph.nodes(data=True):
        values = _attributes(given)
        if pos is not None:
            place = given.get(pos) if isinstance(pos, str) else pos.get(node)
            values["x"], values["y"] = _position(place, ids[node])
        nodes.add(values)
    ends: list[str] = []
    for u, v, given in graph.edges(data=True):
        ends += ids[u], ids[v]
        edges.add(_attributes(given))
    records = nodes.finish(), edges.finish()
    return AttributedGraph(
        list(ids.values()), ends, *records, _attributes(graph.graph), graph.is_directed()
    )


def _position(place: object, name: str) -> list[float]:
    parts = _plain(place)
    numbers = list(map(to_number, parts[:2])) if isinstance(parts, list) else []
    if len(numbers) < 2 or not np.isfinite(numbers).all():
        raise InputError(f"pos gives node {quoted(name)} no pair of finite numbers.")
    return numbers


def _attributes(given: Mapping[Any, Any]) -> dict[str, Any]:
    return {str(name): _plain(value) for name, value in given.items()}


def _plain(value: Any) -> Any:
    """Return what JSON could hold. The text of a shapely line is its WKT, as in files."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if type(value) in _PLAIN_TYPES:
        return value
    if isinstance(value, list | tuple):
        return list(map(_plain, value))
    return to_number(value) if isinstance(value, Real | Decimal) else str(value)
