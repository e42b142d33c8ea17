"""DOT, the language of Graphviz. Subgraphs are flattened."""

import re
from collections.abc import Iterator, Mapping
from itertools import pairwise, product
from typing import Any

import numpy as np

from cutscope.engine.errors import InputError
from cutscope.engine.formats.attribute_export import from_graph
from cutscope.engine.formats.attributes import drop_labels_that_are_ids
from cutscope.engine.formats.content import AttributedGraph, Records
from cutscope.engine.formats.pairing import listed_ends
from cutscope.engine.formats.source import Source
from cutscope.engine.formats.tokens import END, ENTITY, Tokens, token_pattern, without_entities
from cutscope.engine.graph.graph import Graph

_COMMENT = r"//.*|#.*|/\*(?s:.*?)(?:\*/|\Z)"
_STRING = r'"(?:[^"\\]++|\\(?s:.))*+"'
_GAP = rf"(?:\s|{_COMMENT})*+"
_START = re.compile(
    rf"{_GAP}(?:strict\b{_GAP})?(?:di)?graph\b{_GAP}(?:{_STRING}|[^\s{{\[]*+){_GAP}\{{", re.I
)
_TOKEN = token_pattern(
    _COMMENT,
    link="--|->",
    numeral=r"-?(?:[0-9]++\.?[0-9]*+|\.[0-9]++)(?:[eE][+-]?[0-9]++)?(?!\w)",
    word=r"[\w\x80-\U0010ffff]++",
    string=_STRING,
    html=r"<(?:[^<>]++|<(?:[^<>]++|<[^<>]*+>)*+>)*+>",
)
_ID_KINDS = ("numeral", "word", "string", "html")
_ESCAPE = re.compile(r"\\(.)", re.DOTALL)
_ESCAPES = {'"': '"', "\\": "\\", "\n": ""}
_NODE_NAME = "\uffff"  # not a character; stands for \N until the node is known
_LABEL_ESCAPES = _ESCAPES | {"n": "\n", "l": "\n", "r": "\n", "N": _NODE_NAME}
_HTML_TAG = re.compile(r"<[^<>]*>")
_MOST_IMPLIED_EDGES = 200_000

_Values = dict[str, Any]
_Nodes = dict[str, None]  # a set that keeps its order


def recognises(source: Source) -> bool:
    """Say whether the file is in this format."""
    return _START.match(source.head) is not None


def read(source: Source) -> AttributedGraph:
    """Read the graph with its attributes."""
    source.check_ending("}", "file")
    tokens = Tokens(source, _TOKEN)
    graphs = [_Parser(tokens)]
    while tokens.kind != END:
        graphs.append(_Parser(tokens))
    return graphs[source.chosen_graph(len(graphs))].content(source)


class _Parser:
    """Reads one graph on construction."""

    def __init__(self, tokens: Tokens) -> None:
        self._tokens = tokens
        self._nodes: dict[str, _Values] = {}
        self._node_lines: list[int] = []
        self._edges: list[tuple[str, str, _Values, int]] = []
        self._strict_edges: dict[tuple[str, ...], _Values] = {}
        self._subgraphs: dict[str, _Nodes] = {}
        self._is_strict = self._skip_keyword("strict")
        self._directed = self._skip_keyword("digraph")
        if not self._directed and not self._skip_keyword("graph"):
            raise tokens.unexpected("'graph' or 'digraph'")
        self._attributes: _Values = {} if tokens.text == "{" else {"name": self._id()}
        self._block({"graph": self._attributes, "node": {}, "edge": {}}, {})
        tokens.skip(";")

    def content(self, source: Source) -> AttributedGraph:
        nodes, edges, ids = Records(), Records(), list(self._nodes)
        for (name, values), line in zip(self._nodes.items(), self._node_lines, strict=True):
            if "label" in values:
                values["label"] = values["label"].replace(_NODE_NAME, name)
            if len(place := str(values.pop("pos", "")).rstrip("! ").split(",")) > 1:
                values["x"], values["y"] = place[:2]
            nodes.add(values, line)
        for _, _, values, line in self._edges:
            values.pop("pos", None)
            edges.add(values, line)
        drop_labels_that_are_ids(nodes.finish(), ids)
        is_hint = None in edges.finish().columns.get("weight", ())
        if is_hint:
            source.notes.append(
                "Only some edges have a weight, so it was taken as a hint for Graphviz's layout. "
                "Choose the column weight to use it."
            )
        ends = [end for edge in self._edges for end in edge[:2]]
        weight = None if is_hint else "weight"
        return AttributedGraph(
            ids, ends, nodes, edges, self._attributes, self._directed, edge_weight=weight
        )

    def _block(self, defaults: dict[str, _Values], members: _Nodes) -> _Nodes:
        tokens = self._tokens
        tokens.enter("{")
        while tokens.text != "}":
            if tokens.text.lower() in defaults:
                owner = tokens.take().lower()
                defaults[owner] |= self._attribute_lists()
            elif tokens.text != ";":
                self._statement(defaults, members)
            tokens.skip(";")
        tokens.leave("}")
        return members

    def _statement(self, defaults: dict[str, _Values], members: _Nodes) -> None:
        tokens, line = self._tokens, self._tokens.line
        name = None if self._at_subgraph() else self._id()
        if name is not None and tokens.skip("="):
            defaults["graph"][name] = self._value(name)
            return
        groups = [self._end(name, defaults, members)]
        while tokens.kind == "link":
            tokens.expect("->" if self._directed else "--")
            groups.append(self._end(None if self._at_subgraph() else self._id(), defaults, members))
        values = self._attribute_lists()
        if len(groups) == 1 and name is not None:
            for node in groups[0]:
                self._nodes[node] |= values
        for tails, heads in pairwise(groups):
            # Two subgraphs of a few kilobytes can imply millions of edges.
            if len(self._edges) + len(tails) * len(heads) > _MOST_IMPLIED_EDGES + tokens.size:
                raise InputError("The subgraphs here imply too many edges to read.", line=line)
            for tail, head in product(tails, heads):
                self._add_edge(tail, head, defaults["edge"], values, line)

    def _end(self, name: str | None, defaults: dict[str, _Values], members: _Nodes) -> _Nodes:
        """Read a subgraph or, if ``name`` has been read, a list of nodes."""
        tokens = self._tokens
        group = self._subgraph(defaults) if name is None else {}
        while name is not None:
            if name not in self._nodes:
                self._nodes[name] = dict(defaults["node"])
                self._node_lines.append(tokens.line)
            group[name] = None
            while tokens.skip(":"):  # a port
                self._id()
            name = self._id() if tokens.skip(",") else None
        members |= group
        return group

    def _subgraph(self, defaults: dict[str, _Values]) -> _Nodes:
        members: _Nodes = {}
        if self._skip_keyword("subgraph") and self._tokens.text != "{":
            members = self._subgraphs.setdefault(self._id(), members)
            if self._tokens.text != "{":
                return members
        return self._block({owner: dict(values) for owner, values in defaults.items()}, members)

    def _add_edge(self, tail: str, head: str, defaults: _Values, given: _Values, line: int) -> None:
        values = defaults | given
        if self._is_strict:  # a repeated edge then changes the first
            pair = (tail, head) if self._directed else tuple(sorted((tail, head)))
            if (first := self._strict_edges.setdefault(pair, values)) is not values:
                first |= given
                return
        self._edges.append((tail, head, values, line))

    def _attribute_lists(self) -> _Values:
        tokens, values = self._tokens, {}
        while tokens.skip("["):
            while not tokens.skip("]"):
                name = self._id()
                value = self._value(name) if tokens.skip("=") else "true"
                if not name.endswith("draw_"):  # the drawing commands of xdot
                    values[name] = value
                if not tokens.skip(","):
                    tokens.skip(";")
        return values

    def _value(self, name: str) -> Any:
        if name == "label":
            if self._tokens.kind == "html":
                words = _HTML_TAG.sub(" ", self._tokens.take()[1:-1]).split()
                return without_entities(" ".join(words))
            return self._id(_LABEL_ESCAPES)
        return float(self._tokens.take()) if self._tokens.kind == "numeral" else self._id()

    def _id(self, escapes: Mapping[str, str] = _ESCAPES) -> str:
        tokens = self._tokens
        if tokens.kind not in _ID_KINDS:
            raise tokens.unexpected("a name or a closing bracket")
        if tokens.kind != "string":
            return tokens.take()[1:-1] if tokens.kind == "html" else tokens.take()
        pieces = [tokens.take()[1:-1]]
        while tokens.skip("+"):
            if tokens.kind != "string":
                raise tokens.unexpected("a string")
            pieces.append(tokens.take()[1:-1])
        text = _ESCAPE.sub(lambda found: escapes.get(found[1], found[0]), "".join(pieces))
        return without_entities(text)

    def _at_subgraph(self) -> bool:
        return self._tokens.text.lower() in ("{", "subgraph")

    def _skip_keyword(self, keyword: str) -> bool:
        return self._tokens.text.lower() == keyword and bool(self._tokens.take())


def write(graph: Graph) -> Iterator[str]:
    """Write everything that the graph holds."""
    content = from_graph(graph, reserved=("pos",))
    attributes, ids = dict(content.attributes), list(map(_text, graph.ids))
    kind, link = ("digraph", "->") if graph.directed else ("graph", "--")
    yield f"{kind} {_text(attributes.pop('name', ''))} {{\n  graph {_list(attributes)};\n"
    for name, values in zip(ids, content.nodes.rows(), strict=True):
        if graph.positions is not None:
            values["pos"] = f"{values.pop('x')},{values.pop('y')}"
        yield f"  {name} {_list(values)};\n"
    for (u, v), values in zip(listed_ends(graph), content.edges.rows(), strict=True):
        yield f"  {ids[u]} {link} {ids[v]} {_list(values)};\n"
    yield "}\n"


def _list(values: Mapping[str, Any]) -> str:
    entries = (
        f"{name if name in ('label', 'weight', 'pos') else _text(name)}={_text(value)}"
        for name, value in values.items()
    )
    return f"[{', '.join(entries)}]"


def _text(value: Any) -> str:
    if isinstance(value, float):
        return np.format_float_positional(value, trim="-")  # numerals have no exponent
    if not isinstance(value, str):
        return str(value)
    text = ENTITY.sub(lambda entity: f"&amp;{entity[0][1:]}", value).replace("\r", "&#13;")
    return '"' + text.replace("\\", "\\\\").replace('"', '\\"') + '"'
