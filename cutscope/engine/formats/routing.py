"""Routings as people write them: a line ``wire NAME x y x y ...`` for each wire."""

import re

import numpy as np

from cutscope.engine.errors import InputError
from cutscope.engine.formats.attribute_export import from_graph
from cutscope.engine.formats.content import AttributedGraph
from cutscope.engine.formats.numbers import to_number
from cutscope.engine.formats.source import Source
from cutscope.engine.formats.wording import quoted
from cutscope.engine.graph.routing import Wire, layout_graph

_WORD = re.compile(r"[^\s,;:()]+")
# The four numbers tell it from an edge list with a node called "wire".
_WIRE_LINE = re.compile(r"^[ \t]*wire[ \t]+\S+?(?:[ \t,;:()]+[-+.\de]+){4}", re.I | re.M)
_FURTHEST = 1e15


def recognises(source: Source) -> bool:
    """Say whether the file is in this format."""
    return bool(_WIRE_LINE.search(source.head))


def read(source: Source) -> AttributedGraph:
    """Read the wires, and return their layout graph."""
    wires, clearance = [], 0.0
    for line, text in enumerate(source.utf8().decode().split("\n"), start=1):
        match _WORD.findall(text.partition("#")[0]):
            case []:
                pass
            case [keyword, net, *words] if keyword.lower() == "wire":
                wires.append(_wire(net, words, line))
            case [keyword, word] if keyword.lower() == "clearance":
                if (clearance := _number(word, line)) < 0:
                    raise InputError("The clearance must not be negative.", line=line)
            case _:
                expected = "'wire NAME x y x y ...' or 'clearance DISTANCE'"
                raise InputError(f"Expected {expected}, but found {quoted(text)}.", line=line)
    if not wires:
        raise InputError("The routing has no wire.")
    content = from_graph(layout_graph(wires, clearance))
    del content.nodes.columns["weight"]
    return content


def _wire(net: str, words: list[str], line: int) -> Wire:
    numbers = [_number(word, line) for word in words]
    if len(numbers) % 2 or len(numbers) < 4:
        raise InputError(
            f"The wire {quoted(net)} has {len(numbers)} coordinates, and needs an x and a y for "
            "each of at least two points. Write decimals with a point.",
            line=line,
        )
    return Wire(net, np.reshape(numbers, (-1, 2)), line)


def _number(word: str, line: int) -> float:
    if not abs(number := to_number(word)) <= _FURTHEST:
        raise InputError(f"{quoted(word)} is not a number of at most 1e15 in size.", line=line)
    return number
