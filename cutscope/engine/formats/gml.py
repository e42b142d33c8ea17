"""GML, the Graph Modelling Language."""

import re
from collections.abc import Iterator, Mapping
from typing import Any

from cutscope.engine.errors import InputError
from cutscope.engine.formats.attribute_export import from_graph
from cutscope.engine.formats.attributes import drop_labels_that_are_ids
from cutscope.engine.formats.content import AttributedGraph, Records
from cutscope.engine.formats.encoding import unaccented
from cutscope.engine.formats.numbers import to_number
from cutscope.engine.formats.pairing import listed_ends
from cutscope.engine.formats.source import Source
from cutscope.engine.formats.tokens import END, MAX_DEPTH, Tokens, token_pattern, without_entities
from cutscope.engine.graph.graph import Graph

_START = re.compile(r'(?:\s|#.*|\w+\s+(?:"[^"]*"|[\w.+-]+))*+graph\s*\[', re.IGNORECASE)
_TOKEN = token_pattern(
    "#.*",
    integer=r"[+-]?[0-9]{1,30}(?![\w.])",
    real=r"[+-]?(?:[0-9]++\.?[0-9]*+|\.[0-9]++)(?:[eE][+-]?[0-9]++)?(?![\w.])|[+-](?i:inf|nan)\b",
    word=r"\w[\w.-]*",
    string=r'"[^"]*+"',
)
_STRING_OR_COMMENT = re.compile(rb'"[^"]*+"|#.*')
_QUICKLY_PARSED_BYTES = 1_000_000
_NUMBER_ID = re.compile(r"0|[1-9][0-9]{0,8}")
_NEEDS_ENTITY = re.compile(r'[^ -~]|["&]')
# GML wants numbers as ids and networkx wants labels that all differ. These keys hold the others.
_OWN_ID, _OWN_LABEL = "nodeId", "nodeLabel"
_STRUCTURE = ("id", "source", "target", "graphics", "LabelGraphics", _OWN_ID, _OWN_LABEL)
_KEYWORDS = {"graph", "node", "edge", "id", "source", "target", "label", "directed", "graphics"}


def recognises(source: Source) -> bool:
    """Say whether the file is in this format."""
    return _START.match(source.head) is not None


def read(source: Source) -> AttributedGraph:
    """Read the graph with its attributes."""
    _check_brackets(source)
    tokens, graphs, y_is_up = Tokens(source, _TOKEN), [], False
    while tokens.kind != END:
        key = _key(tokens)
        if key == "graph":
            graphs.append(_graph(tokens, y_is_up))
        else:
            y_is_up |= str(_value(tokens)).startswith("Gephi")  # other programs use the screen's
    if not graphs:
        raise InputError("The file holds no 'graph ['. It may be cut short.")
    content = graphs[source.chosen_graph(len(graphs))]
    if content.edge_weight == "value":
        source.notes.append("Edge weights come from the column value.")
    return content


def _check_brackets(source: Source) -> None:
    """Refuse a large file that is cut short, sooner than the parser would."""
    if len(source.data) > _QUICKLY_PARSED_BYTES:
        text = source.utf8()
        structure = _STRING_OR_COMMENT.sub(b"", text)
        if 0 < structure.count(b"[") - structure.count(b"]") <= MAX_DEPTH:
            cause = "The file is cut short, or a bracket or quotation mark is never closed."
            raise InputError(cause, line=text.count(b"\n") + 1)


def _graph(tokens: Tokens, y_is_up: bool) -> AttributedGraph:
    nodes, edges = Records(), Records()
    ids: list[str] = []
    ends: list[str] = []
    attributes: dict[str, Any] = {}
    tokens.enter("[")
    while tokens.text != "]":
        line, key, value = tokens.line, _key(tokens), _value(tokens)
        if key == "node":
            ids.append(_required(value, "id", key, line))
            nodes.add(_node_values(value, y_is_up), line)
        elif key == "edge":
            ends += _required(value, "source", key, line), _required(value, "target", key, line)
            edges.add(_without_drawing(value), line)
        else:
            attributes[key] = value
    tokens.leave("]")
    own_ids = nodes.finish().columns.pop(_OWN_ID, [None])
    if None not in own_ids:
        renamed = dict(zip(ids, map(str, own_ids), strict=True))
        ids, ends = [renamed[name] for name in ids], [renamed.get(end, end) for end in ends]
    drop_labels_that_are_ids(nodes, ids)
    values = edges.finish().columns.get("value", [""])
    by_value = not edges.find("weight") and not any(isinstance(value, str) for value in values)
    return AttributedGraph(
        ids,
        ends,
        nodes,
        edges,
        attributes,
        directed=str(attributes.get("directed")).lower() in ("1", "true"),
        edge_weight="value" if by_value else "weight",
    )


def _key(tokens: Tokens) -> str:
    if tokens.kind != "word":
        raise tokens.unexpected("a key or ']'")
    key = tokens.take()
    return key.lower() if key.lower() in _KEYWORDS else key


def _value(tokens: Tokens) -> Any:
    """Read a number, a text or a list in brackets, where a repeated key gathers its values."""
    kind = tokens.kind
    if kind == "integer":
        return int(tokens.take())
    if kind == "string":
        return without_entities(tokens.take()[1:-1])
    if kind == "real" or tokens.text.lower() in ("nan", "inf"):
        return float(tokens.take())
    if kind == "word":
        return tokens.take()
    if tokens.text != "[":
        raise tokens.unexpected("a value")
    tokens.enter("[")
    values: dict[str, Any] = {}
    while tokens.text != "]":
        key, value = _key(tokens), _value(tokens)
        if key not in values:
            values[key] = value
        elif isinstance(values[key], list):
            values[key].append(value)
        else:
            values[key] = [values[key], value]
    tokens.leave("]")
    return values


def _required(values: Any, key: str, noun: str, line: int) -> str:
    if not isinstance(values, dict) or key not in values:
        raise InputError(f"This {noun} has no {key}.", line=line)
    return str(values.pop(key))


def _node_values(values: dict[str, Any], y_is_up: bool) -> dict[str, Any]:
    graphics = values.get("graphics")
    if isinstance(graphics, dict) and not {"x", "y"} & values.keys():
        place = graphics["center"] if isinstance(graphics.get("center"), dict) else graphics
        if "x" in place and "y" in place:
            y = to_number(place["y"])
            values["x"], values["y"] = place["x"], y if y_is_up else 0 - y
    if _OWN_LABEL in values:
        values["label"] = values.pop(_OWN_LABEL)
    return _without_drawing(values)


def _without_drawing(values: dict[str, Any]) -> dict[str, Any]:
    values.pop("graphics", None)
    values.pop("LabelGraphics", None)
    return values


def write(graph: Graph) -> Iterator[str]:
    """Write everything that the graph holds; names of columns become valid keys."""
    content = from_graph(graph, reserved=(*_STRUCTURE, "key"))
    keeps_ids = all(map(_NUMBER_ID.fullmatch, graph.ids))
    numbers = graph.ids if keeps_ids else tuple(map(str, range(graph.node_count)))
    nodes = _with_valid_keys(content.nodes)
    if len(set(graph.labels or ())) < graph.node_count:
        if graph.labels:
            nodes.columns[_OWN_LABEL] = graph.labels
        nodes.columns["label"] = graph.ids
    if not keeps_ids:
        nodes.columns[_OWN_ID] = graph.ids
    yield f"graph [\n  directed {int(graph.directed)}\n{_entries(content.attributes, 2)}"
    for number, values in zip(numbers, nodes.rows(), strict=True):
        yield f"  node [\n    id {number}\n{_entries(values, 4)}"
        if graph.positions is not None:
            x, y = (_text(float(value)) for value in (values["x"], 0 - values["y"]))
            yield f"    graphics [ x {x} y {y} ]\n"
        yield "  ]\n"
    edges = _with_valid_keys(content.edges)
    for (u, v), values in zip(listed_ends(graph), edges.rows(), strict=True):
        yield f"  edge [\n    source {numbers[u]}\n    target {numbers[v]}\n"
        yield f"{_entries(values, 4)}  ]\n"
    yield "]\n"


def _with_valid_keys(records: Records) -> Records:
    columns: dict[str, Any] = {}
    for name, column in records.columns.items():
        key = re.sub(r"\W", "_", unaccented(name))
        key = key if key[:1].isalpha() else f"column{key}"
        while key in columns or (key != "label" and key.lower() in _KEYWORDS):
            key += "_"
        columns[key] = column
    return Records(records.count, columns)


def _entries(values: Mapping[str, Any], indent: int) -> str:
    return "".join(f"{' ' * indent}{key} {_text(value)}\n" for key, value in values.items())


def _text(value: Any) -> str:
    if isinstance(value, str):
        escaped = _NEEDS_ENTITY.sub(lambda found: f"&#{ord(found[0])};", value)
        return f'"{escaped}"'
    if isinstance(value, int) and abs(value) < 2**31:
        return str(value)
    text = repr(float(value))
    return text if "." in text else text.replace("e", ".0e")  # a real number needs its point
