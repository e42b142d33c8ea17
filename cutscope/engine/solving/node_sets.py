"""What the problems share whose answer is a set of nodes, valued by its weight."""

import math
from abc import abstractmethod
from dataclasses import dataclass
from typing import TypeVar, cast

import numpy as np

from cutscope.engine.arrays import Array, Bools, Floats, Indices
from cutscope.engine.errors import CheckError, InputError
from cutscope.engine.graph.graph import Graph
from cutscope.engine.parameters import parameter
from cutscope.engine.solving.marks import (
    Drawing,
    Figure,
    Highlight,
    Mark,
    Shares,
    Summary,
    Tone,
    number_text,
)
from cutscope.engine.solving.narration import Narrator
from cutscope.engine.solving.problem import (
    Evaluation,
    Instance,
    Objective,
    Problem,
    Sense,
    Solution,
)
from cutscope.engine.solving.units import precision_of_sums


@dataclass(frozen=True)
class Weighting:
    """The parameter of every such problem."""

    weighted: bool = parameter(
        True, "Use node weights", "Add up the weights of the chosen nodes, or else count them."
    )


W = TypeVar("W", bound=Weighting)


def node_values(instance: Instance[W]) -> Floats:
    """Return what each node adds to a set's value."""
    graph = instance.graph
    return graph.node_weights if instance.parameters.weighted else np.ones(graph.node_count)


def node_set(graph: Graph, chosen: Array) -> Solution:
    """Return the solution that consists of some nodes, given by number or by mask."""
    nodes = np.zeros(graph.node_count, np.int8)
    nodes[chosen] = 1
    return Solution(nodes)


def marks_alone(graph: Graph, *marks: Mark) -> Drawing:
    """Return a drawing that has no classes."""
    return Drawing(np.full(graph.node_count, -1, np.int32), 0, "", "", marks=marks)


class NodeSetProblem(Problem[W]):
    """A subclass names its kind of set by ``noun``, and says which sets are of that kind."""

    parameters = cast(type[W], Weighting)
    noun: str
    sense: Sense
    node_value_name = "chosen"

    @abstractmethod
    def fault(self, instance: Instance[W], is_chosen: Bools) -> str | None:
        """Say in a sentence why a set is not allowed, if it is not."""

    def validate(self, instance: Instance[W]) -> None:
        """Require nodes, and weights that can be added up."""
        if instance.graph.node_count == 0:
            raise InputError("The graph has no nodes.")
        if not (np.abs(node_values(instance)) <= 1e100).all():
            raise InputError("Node weights must be finite, and at most 1e100 in size.")

    def objective(self, instance: Instance[W]) -> Objective:
        """Return the size or the weight of the set."""
        values = node_values(instance)
        measure = "size" if (values == 1).all() else "weight"
        precision = precision_of_sums(values)
        if precision and self.sense == "max" and values.max() > 0:
            precision *= values.clip(0).sum() / np.abs(values).sum()  # no best set has the others
        return Objective(f"{measure} of the {self.noun}", self.sense, float(precision))

    def check(self, instance: Instance[W], solution: Solution) -> Evaluation:
        """Verify the set, and weigh it."""
        nodes = solution.nodes
        if nodes.shape != (instance.graph.node_count,) or not ((nodes == 0) | (nodes == 1)).all():
            raise CheckError("Not every node is either chosen or not.")
        if fault := self.fault(instance, nodes == 1):
            raise CheckError(fault)
        return Evaluation(math.fsum(node_values(instance)[nodes == 1]))

    def draw(self, instance: Instance[W], solution: Solution) -> Drawing:
        """Highlight the set, and the edges within it."""
        graph = instance.graph
        within = np.flatnonzero(solution.nodes[graph.edges].all(axis=1))
        chosen = np.flatnonzero(solution.nodes)
        return marks_alone(graph, Highlight(self.noun.capitalize(), Tone.FIRST, chosen, within))

    def summarise(self, instance: Instance[W], solution: Solution) -> Summary:
        """Say how large the set is."""
        phrase, size = self.measure(instance, solution)
        return Summary(f"The {self.noun} has {phrase}.", (size,))

    def measure(self, instance: Instance[W], solution: Solution) -> tuple[str, Figure]:
        """Return a phrase such as "3 nodes of weight 7", and the figure for the size."""
        values, size = node_values(instance), int(np.count_nonzero(solution.nodes))
        phrase = f"{size:,} node{'s' * (size != 1)}"
        if (values != 1).any():
            phrase += f" of weight {number_text(math.fsum(values[solution.nodes == 1]))}"
        return phrase, Figure("size", size, "Nodes chosen", number_text(size))


class NodeNarrator(Narrator):
    """For a model whose first columns say which nodes are chosen."""

    def __init__(self, graph: Graph) -> None:
        self._graph = graph

    def column_name(self, column: int) -> str:
        """Name a column by the label of its node."""
        return f"x[{self._graph.label(column)}]"

    def draw_point(self, point: Array) -> Shares:
        """Fill each node as far as it is chosen."""
        return Shares(node_fill=point[: self._graph.node_count])

    def draw_columns(self, columns: Indices) -> tuple[Mark, ...]:
        """Highlight the nodes."""
        nodes = columns[columns < self._graph.node_count]
        return (Highlight("In the inequality", Tone.THIRD, nodes),)

    def draw_fixings(self, columns: Indices, lower: Array, upper: Array) -> tuple[Mark, ...]:
        """Show the nodes that are taken and those that are barred."""
        is_node = columns < self._graph.node_count
        roles = ("Barred", Tone.FADED, upper == 0), ("Fixed in the set", Tone.SECOND, lower == 1)
        return tuple(Highlight(name, tone, columns[has & is_node]) for name, tone, has in roles)
