"""The node-link and adjacency JSON of networkx."""

import json
import re
from collections.abc import Iterable, Iterator
from typing import Any

from cutscope.engine.errors import InputError
from cutscope.engine.formats.attribute_export import from_graph
from cutscope.engine.formats.content import AttributedGraph, Records, find_name
from cutscope.engine.formats.json_text import json_list
from cutscope.engine.formats.pairing import listed_ends
from cutscope.engine.formats.source import Source
from cutscope.engine.formats.wording import quoted
from cutscope.engine.graph.graph import Graph

_Edge = tuple[str, str, dict[str, Any]]

_PARTS = ("nodes", "edges", "links", "adjacency", "directed", "graph")
_NODE_LIST = re.compile(r'"nodes"\s*:\s*\[', re.IGNORECASE)


def recognises(source: Source) -> bool:
    """Say whether the file is in this format."""
    if not source.head.startswith("{"):  # then reading says what stands in the way
        return source.suffix == ".json" and _NODE_LIST.search(source.head) is not None
    return isinstance(_with_keys(source.json, _PARTS).get("nodes"), list)


def read(source: Source) -> AttributedGraph:
    """Read the graph with its attributes."""
    document = _with_keys(source.json, _PARTS) if isinstance(source.json, dict) else {}
    if not isinstance(document.get("nodes"), list):
        raise InputError('This JSON is not a networkx graph: it has no list of "nodes".')
    nodes, edges = Records(), Records()
    ids: list[str] = []
    ends: list[str] = []
    for number, node in enumerate(document["nodes"]):
        values = _with_keys(node, ("id",)) if isinstance(node, dict) else {"id": node}
        if "name" in values and values.keys().isdisjoint(("id", "label")):  # as D3 has it
            values["label"] = values.pop("name")
        ids.append(_id_text(values.pop("id", number)))
        nodes.add(values)
    directed = document.get("directed") is True
    found = _adjacency(document, ids, directed) if "adjacency" in document else _links(document)
    for u, v, values in found:
        ends += u, v
        edges.add(values)
    # networkx 1 and D3 give an edge's ends by their place in the list of nodes.
    if ends and set(ends).isdisjoint(ids) and set(ends) <= set(map(str, range(len(ids)))):
        ends = [ids[int(end)] for end in ends]
    attributes = _graph_attributes(document.get("graph"))
    return AttributedGraph(ids, ends, nodes.finish(), edges.finish(), attributes, directed)


def _with_keys(item: dict[str, Any], keys: Iterable[str]) -> dict[str, Any]:
    """Copy an object, spelling ``keys`` as given if it has them in another letter case."""
    copy = dict(item)
    for key in keys:
        if key not in copy and (spelled := find_name(copy, key)):
            copy[key] = copy.pop(spelled)
    return copy


def _id_text(value: Any) -> str:
    return value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)


def _graph_attributes(given: Any) -> dict[str, Any]:
    try:
        return dict(given)  # the adjacency form writes a list of pairs
    except (TypeError, ValueError):
        return {}


def _objects(items: Any, *keys: str) -> Iterator[dict[str, Any]]:
    """Yield a copy of each edge in a list, checking that it has the ``keys``."""
    if not isinstance(items, list):
        raise InputError(f"Expected a list of edges, but found {quoted(items)}.")
    for item in items:
        values = _with_keys(item, keys) if isinstance(item, dict) else {}
        if not all(key in values for key in keys):
            raise InputError(f"The edge {quoted(item)} needs: {', '.join(keys)}.")
        values.pop("key", None)
        yield values


def _links(document: dict[str, Any]) -> Iterator[_Edge]:
    if "edges" not in document and "links" not in document:
        raise InputError('The JSON has "nodes", but no "edges", "links" or "adjacency".')
    links = document.get("edges", document.get("links"))
    first = links[0] if isinstance(links, list) and links else None
    ends = "source", "target"
    if isinstance(links, list) and isinstance(first, list):  # pairs, or triples with a weight
        names = *ends, "weight"
        links = [
            dict(zip(names, link, strict=False))
            if isinstance(link, list) and len(link) in (2, 3)
            else link
            for link in links
        ]
    elif isinstance(first, dict) and "from" in first and not find_name(first, "source"):  # vis.js
        ends = "from", "to"
    for link in _objects(links, *ends):
        yield _id_text(link.pop(ends[0])), _id_text(link.pop(ends[1])), link


def _adjacency(document: dict[str, Any], ids: list[str], directed: bool) -> Iterator[_Edge]:
    lists = document["adjacency"]
    if not isinstance(lists, list) or len(lists) != len(ids):
        raise InputError(f'"adjacency" must hold one list for each of the {len(ids):,} nodes.')
    seen = set()
    for u, neighbours in zip(ids, lists, strict=True):
        for neighbour in _objects(neighbours, "id"):
            v = _id_text(neighbour.pop("id"))
            if directed or (v, u) not in seen:  # an undirected edge is listed at both ends
                seen.add((u, v))
                yield u, v, neighbour


def write(graph: Graph) -> Iterator[str]:
    """Write everything that the graph holds, in the node-link form."""
    content = from_graph(graph, reserved=("id", "source", "target", "key"))
    ends = ({"source": graph.ids[u], "target": graph.ids[v]} for u, v in listed_ends(graph))
    yield f'{{"directed": {json.dumps(graph.directed)}, "multigraph": false,\n'
    yield f'"graph": {json.dumps(content.attributes)},\n"nodes": '
    yield from json_list(_with_values(({"id": name} for name in graph.ids), content.nodes))
    yield ',\n"edges": '
    yield from json_list(_with_values(ends, content.edges))
    yield "}\n"


def _with_values(items: Iterable[dict[str, Any]], records: Records) -> Iterator[dict[str, Any]]:
    return (item | values for item, values in zip(items, records.rows(), strict=True))
