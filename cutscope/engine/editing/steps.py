"""The four changes of which every edit is made. Each holds only the rows that it touches."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from cutscope.engine.arrays import Array, Integers
from cutscope.engine.editing import attributes
from cutscope.engine.editing.attributes import ENDS, Attribute, Column
from cutscope.engine.graph.graph import Graph

NO_ROWS: Integers = np.empty(0, dtype=np.int64)


class Rows(NamedTuple):
    """Some nodes and some edges of a graph, each in ascending order."""

    nodes: Integers = NO_ROWS
    edges: Integers = NO_ROWS

    @property
    def size(self) -> int:
        """The number of nodes and edges together."""
        return len(self.nodes) + len(self.edges)

    def of(self, kind: attributes.Kind) -> Integers:
        """Return the nodes or the edges."""
        return self.nodes if kind == "node" else self.edges


@dataclass(frozen=True, eq=False)
class Rewrite:
    """Gives the same rows of some attributes new values."""

    rows: Integers
    values: Mapping[Attribute, Column]

    def apply(self, graph: Graph) -> tuple[Graph, "Step"]:
        """Return the changed graph, and the step that changes it back."""
        before, after = {}, {}
        for attribute, values in self.values.items():
            column = attributes.read(graph, attribute)
            order = np.arange(len(column))
            order[self.rows] = len(column) + np.arange(len(self.rows))
            before[attribute] = column[self.rows]
            after[attribute] = attributes.joined(column, values)[order]
        return attributes.written(graph, after), Rewrite(self.rows, before)


@dataclass(frozen=True, eq=False)
class Insert:
    """Adds rows, blank where ``values`` are silent. All numbers are those of the new graph."""

    rows: Rows
    values: Mapping[Attribute, Column]

    def apply(self, graph: Graph) -> tuple[Graph, "Step"]:
        """Return the changed graph, and the step that changes it back."""
        after = {}
        for attribute in attributes.attributes_of(graph):
            rows = self.rows.of(attribute.kind)
            if not len(rows) and attribute != ENDS:
                continue
            column = attributes.read(graph, attribute)
            if attribute == ENDS:
                column = others(graph.node_count + len(self.rows.nodes), self.rows.nodes)[column]
            values = self.values.get(attribute, attributes.blank(column, len(rows)))
            places = np.append(others(len(column) + len(rows), rows), rows)
            order = np.empty_like(places)
            order[places] = np.arange(len(places))
            after[attribute] = attributes.joined(column, values)[order]
        return attributes.written(graph, after), Remove(self.rows)


@dataclass(frozen=True, eq=False)
class Remove:
    """Takes rows out. They include every edge at their nodes."""

    rows: Rows

    def apply(self, graph: Graph) -> tuple[Graph, "Step"]:
        """Return the changed graph, and the step that changes it back."""
        taken = {
            attribute: attributes.read(graph, attribute)[rows]
            for attribute in attributes.attributes_of(graph)
            if len(rows := self.rows.of(attribute.kind))
        }
        nodes = others(graph.node_count, self.rows.nodes)
        rest = Rows(nodes, others(graph.edge_count, self.rows.edges))
        return subgraph(graph, rest), Insert(self.rows, taken)


@dataclass(frozen=True, eq=False)
class Replace:
    """Sets whole fields of the graph, such as ``directed``. No solution minds a cosmetic change."""

    fields: Mapping[str, Any]
    is_cosmetic: bool = False

    def apply(self, graph: Graph) -> tuple[Graph, "Step"]:
        """Return the changed graph, and the step that changes it back."""
        before = {name: getattr(graph, name) for name in self.fields}
        return replace(graph, **self.fields), Replace(before, self.is_cosmetic)


Step = Rewrite | Insert | Remove | Replace
Steps = tuple[Step, ...]


def apply_steps(graph: Graph, steps: Iterable[Step]) -> tuple[Graph, Steps]:
    """Return the changed graph, and the steps that change it back."""
    back = []
    for step in steps:
        graph, inverse = step.apply(graph)
        back.append(inverse)
    return graph, tuple(reversed(back))


def node_origins(node_count: int, steps: Iterable[Step]) -> Integers:
    """Return, for each node after the steps, its number before them, or -1 if it is new."""
    origins = np.arange(node_count, dtype=np.int64)
    for step in steps:
        if isinstance(step, Remove):
            origins = np.delete(origins, step.rows.nodes)
        elif isinstance(step, Insert):
            origins = np.insert(origins, step.rows.nodes - np.arange(len(step.rows.nodes)), -1)
    return origins


def carried(values: Array, origins: Integers, filler: float) -> Array:
    """Return each node's value from before an edit, with ``filler`` for new nodes."""
    return np.append(values, np.array(filler, dtype=values.dtype))[origins]


def others(count: int, rows: Integers) -> Integers:
    """Return the numbers below ``count`` that are not among ``rows``."""
    return np.delete(np.arange(count, dtype=np.int64), rows)


def subgraph(graph: Graph, rows: Rows) -> Graph:
    """Return the graph of these rows, which include the ends of their edges."""
    counts = {"node": graph.node_count, "edge": graph.edge_count}
    columns = {
        attribute: attributes.read(graph, attribute)[rows.of(attribute.kind)]
        for attribute in attributes.attributes_of(graph)
        if len(rows.of(attribute.kind)) < counts[attribute.kind]
    }
    numbers = np.empty(graph.node_count, dtype=np.int32)
    numbers[rows.nodes] = np.arange(len(rows.nodes))
    columns[ENDS] = numbers[columns.get(ENDS, graph.edges)]
    return attributes.written(graph, columns)
