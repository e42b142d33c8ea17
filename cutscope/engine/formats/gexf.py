"""GEXF, the format of Gephi. Hierarchies are flattened, and time is ignored."""

import json
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from cutscope.engine.errors import InputError
from cutscope.engine.formats.attribute_export import from_graph
from cutscope.engine.formats.attributes import all_directed, drop_labels_that_are_ids
from cutscope.engine.formats.content import AttributedGraph, Records
from cutscope.engine.formats.json_text import parse_json
from cutscope.engine.formats.pairing import listed_ends
from cutscope.engine.formats.source import Source
from cutscope.engine.formats.xml_text import Element, Key, elements, escaped, root_tag, type_name
from cutscope.engine.graph.graph import Graph

_NAMESPACE = "http://www.gexf.net/1.2draft"  # the version that most programs read


class _Columns:
    """The declared attributes of nodes or of edges."""

    def __init__(self) -> None:
        self._keys: dict[str, Key] = {}
        self._defaults: dict[str, Any] = {}

    def declare(self, attributes: Element) -> None:
        for attribute in attributes.find_all("attribute"):
            key_id, given = attribute.required("id"), attribute.attributes
            key = self._keys[key_id] = Key(given.get("title", key_id), given.get("type", ""))
            for default in attribute.find_all("default"):
                self._defaults[key.name] = key.value(default.text)

    def values(self, element: Element) -> dict[str, Any]:
        values = dict(self._defaults)
        if "label" in element.attributes:
            values["label"] = element.attributes["label"]
        if "weight" in element.attributes:
            values["weight"] = Key("weight", "double").value(element.attributes["weight"])
        for position in element.find_all("position"):
            values["x"], values["y"] = position.required("x"), position.required("y")
        for entry in element.find_all("attvalue"):
            key_id = entry.attributes.get("id") or entry.required("for")  # version 1.0 says id
            key = self._keys.get(key_id) or Key(key_id, "string")
            values[key.name] = key.value(entry.required("value"))
        return values


def recognises(source: Source) -> bool:
    """Say whether the file is in this format."""
    return root_tag(source) == "gexf"


def read(source: Source) -> AttributedGraph:
    """Read the graph with its attributes."""
    columns, nodes, edges = {"node": _Columns(), "edge": _Columns()}, Records(), Records()
    ids: list[str] = []
    ends: list[str] = []
    kinds: list[str | None] = []
    attributes: dict[str, Any] = {}
    settings: dict[str, str] = {}
    for element in elements(source, {"description", "graph", "attributes", "node", "edge"}):
        if element.tag == "node":
            ids.append(element.required("id"))
            nodes.add(columns["node"].values(element), element.line)
        elif element.tag == "edge":
            ends += element.required("source"), element.required("target")
            kinds.append(element.attributes.get("type"))
            edges.add(columns["edge"].values(element), element.line)
        elif element.tag == "attributes":
            columns.get(element.attributes.get("class", "node"), _Columns()).declare(element)
        elif element.tag == "graph":
            settings = element.attributes
        elif element.text.startswith("{"):
            with suppress(InputError):  # then it is a description like any other
                attributes = parse_json(element.text)
    if settings.get("mode") == "dynamic":
        source.notes.append(
            "The graph changes over time. All nodes and edges were read, with their last values."
        )
    drop_labels_that_are_ids(nodes.finish(), ids)
    usual = settings.get("defaultedgetype")
    arcs = [kind or usual for kind in kinds].count("directed")
    directed = all_directed(source, arcs, len(kinds)) if kinds else usual == "directed"
    return AttributedGraph(ids, ends, nodes, edges.finish(), attributes, directed)


def write(graph: Graph) -> Iterator[str]:
    """Write everything that the graph holds; the description takes what belongs to the whole."""
    content = from_graph(graph)
    nodes, edges = content.nodes, content.edges
    weights = edges.columns.pop("weight")
    nodes.columns.pop("label", None)
    places = [""] * graph.node_count
    if graph.positions is not None:
        del nodes.columns["x"], nodes.columns["y"]
        places = [f'<viz:position x="{x}" y="{y}" z="0"/>' for x, y in graph.positions.tolist()]
    yield '<?xml version="1.0" encoding="UTF-8"?>\n'
    yield f'<gexf xmlns="{_NAMESPACE}" xmlns:viz="{_NAMESPACE}/viz" version="1.2">\n'
    description = escaped(json.dumps(content.attributes))
    yield f"  <meta><creator>Cutscope</creator><description>{description}</description></meta>\n"
    kind = "directed" if graph.directed else "undirected"
    yield f'  <graph mode="static" defaultedgetype="{kind}">\n'
    for owner, records in (("node", nodes), ("edge", edges)):
        yield f'    <attributes class="{owner}">\n'
        for key, (name, column) in enumerate(records.columns.items()):
            declaration = f'title="{escaped(name)}" type="{type_name(column)}"'
            yield f'      <attribute id="{key}" {declaration}/>\n'
        yield "    </attributes>\n"
    ids = list(map(escaped, graph.ids))
    yield "    <nodes>\n"
    for node, values in enumerate(_attvalues(nodes)):
        names = f'id="{ids[node]}" label="{escaped(graph.label(node))}"'
        yield f"      <node {names}>{values}{places[node]}</node>\n"
    yield "    </nodes>\n    <edges>\n"
    for edge, ((u, v), values) in enumerate(
        zip(listed_ends(graph), _attvalues(edges), strict=True)
    ):
        ends = f'source="{ids[u]}" target="{ids[v]}"'
        yield f'      <edge id="{edge}" {ends} weight="{weights[edge]}">{values}</edge>\n'
    yield "    </edges>\n  </graph>\n</gexf>\n"


def _attvalues(records: Records) -> Iterator[str]:
    keys = {name: key for key, name in enumerate(records.columns)}
    for values in records.rows():
        entries = "".join(
            f'<attvalue for="{keys[name]}" value="{escaped(str(value))}"/>'
            for name, value in values.items()
        )
        yield f"<attvalues>{entries}</attvalues>" if entries else ""
