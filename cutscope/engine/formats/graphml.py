"""GraphML, also as yEd writes it. Nested graphs are flattened."""

from collections.abc import Iterator
from typing import Any

from cutscope.engine.errors import InputError
from cutscope.engine.formats import yed
from cutscope.engine.formats.attribute_export import from_graph
from cutscope.engine.formats.attributes import all_directed
from cutscope.engine.formats.content import AttributedGraph, Records
from cutscope.engine.formats.pairing import listed_ends
from cutscope.engine.formats.source import Source
from cutscope.engine.formats.xml_text import Element, Key, elements, escaped, root_tag, type_name
from cutscope.engine.graph.graph import Graph

_OUTERMOST_GRAPH_DEPTH = 2


class _Keys:
    """The declared attributes and their defaults."""

    def __init__(self) -> None:
        self._keys: dict[str, Key] = {}
        self._defaults: dict[str, dict[str, Any]] = {"graph": {}, "node": {}, "edge": {}}

    def declare(self, element: Element) -> None:
        attributes, key_id = element.attributes, element.required("id")
        key = Key(attributes.get("attr.name", key_id), attributes.get("attr.type", ""))
        self._keys[key_id] = key
        for default in (child for child in element.find_all("default") if not child.children):
            for owner, defaults in self._defaults.items():
                if attributes.get("for", "all") in (owner, "all"):
                    defaults[key.name] = key.value(default.text)

    def values(self, element: Element) -> dict[str, Any]:
        values = dict(self._defaults[element.tag])
        for data in element.children:
            if data.tag == "data" and data.children:
                values = yed.drawn_values(data) | values
            elif data.tag == "data":
                key_id = data.required("key")
                key = self._keys.get(key_id) or Key(key_id, "string")
                values[key.name] = key.value(data.text)
        return values


class _Parts:
    """The nodes and edges of one outermost graph. Elements arrive as they close, inner first."""

    def __init__(self) -> None:
        self._nodes, self._edges = Records(), Records()
        self._ids: list[str] = []
        self._ends: list[str] = []
        self._directions: list[str] = []
        self._groups: dict[int, str] = {}
        self._ungrouped: list[tuple[int, int]] = []  # depth and number

    def add_node(self, element: Element, values: dict[str, Any]) -> None:
        name = element.required("id")
        while self._ungrouped and self._ungrouped[-1][0] > element.depth:
            self._groups[self._ungrouped.pop()[1]] = name
        self._ungrouped.append((element.depth, len(self._ids)))
        self._ids.append(name)
        self._nodes.add(values, element.line)

    def add_edge(self, element: Element, values: dict[str, Any]) -> None:
        self._ends += element.required("source"), element.required("target")
        self._directions.append(element.attributes.get("directed", "").lower())
        self._edges.add(values, element.line)

    def content(self, source: Source, graph: Element, values: dict[str, Any]) -> AttributedGraph:
        nodes, edges = self._nodes.finish(), self._edges.finish()
        if self._groups:
            nodes.columns.setdefault("group", list(map(self._groups.get, range(nodes.count))))
            source.notes.append("Groups are read as nodes, and the column group names each one's.")
        directed = graph.attributes.get("edgedefault", "").lower() == "directed"
        if edges.count:
            arcs = sum(given in ("true", "1") if given else directed for given in self._directions)
            directed = all_directed(source, arcs, edges.count)
        return AttributedGraph(self._ids, self._ends, nodes, edges, values, directed)


def recognises(source: Source) -> bool:
    """Say whether the file is in this format."""
    return root_tag(source) == "graphml"


def read(source: Source) -> AttributedGraph:
    """Read the graph with its attributes."""
    keys, parts = _Keys(), _Parts()
    graphs: list[tuple[_Parts, Element]] = []
    for element in elements(source, {"key", "graph", "node", "edge", "hyperedge"}):
        if element.tag == "node":
            parts.add_node(element, keys.values(element))
        elif element.tag == "edge":
            parts.add_edge(element, keys.values(element))
        elif element.tag == "key":
            keys.declare(element)
        elif element.tag == "hyperedge":
            raise InputError("Hyperedges cannot be read: an edge has two ends.", line=element.line)
        elif element.depth <= _OUTERMOST_GRAPH_DEPTH:
            graphs.append((parts, element))
            parts = _Parts()
    if not graphs:
        raise InputError("The file has no <graph>.")
    parts, graph = graphs[source.chosen_graph(len(graphs))]
    return parts.content(source, graph, keys.values(graph))


def write(graph: Graph) -> Iterator[str]:
    """Write everything that the graph holds."""
    content = from_graph(graph)
    whole = Records(1, {name: [value] for name, value in content.attributes.items()})
    yield '<?xml version="1.0" encoding="UTF-8"?>\n'
    yield '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">\n'
    for owner, records in (("graph", whole), ("node", content.nodes), ("edge", content.edges)):
        for number, (name, column) in enumerate(records.columns.items()):
            declaration = f'attr.name="{escaped(name)}" attr.type="{type_name(column)}"'
            yield f'  <key id="{owner[0]}{number}" for="{owner}" {declaration}/>\n'
    yield f'  <graph edgedefault="{"directed" if graph.directed else "undirected"}">\n'
    yield f"    {next(_data('g', whole))}\n"
    ids = [escaped(node_id) for node_id in graph.ids]
    for node_id, data in zip(ids, _data("n", content.nodes), strict=True):
        yield f'    <node id="{node_id}">{data}</node>\n'
    for (u, v), data in zip(listed_ends(graph), _data("e", content.edges), strict=True):
        yield f'    <edge source="{ids[u]}" target="{ids[v]}">{data}</edge>\n'
    yield "  </graph>\n</graphml>\n"


def _data(prefix: str, records: Records) -> Iterator[str]:
    """Yield the data elements of each record."""
    for values in zip(*records.columns.values(), strict=True):
        yield "".join(
            f'<data key="{prefix}{key}">{escaped(value) if type(value) is str else value}</data>'
            for key, value in enumerate(values)
            if value is not None
        )
