"""What is left to decide after the simplest reductions, with weights in whole units."""

import math

import numpy as np

from cutscope.engine.arrays import Array, Bools
from cutscope.engine.problems.clique.weighted_graph import WeightedGraph
from cutscope.engine.problems.k_separator.problem import (
    SeparatorInstance,
    affordable,
    remainder,
    separator_marks,
    size_limit,
)
from cutscope.engine.solving.events import Illustration
from cutscope.engine.solving.marks import Mark
from cutscope.engine.solving.node_sets import marks_alone, node_set, node_values
from cutscope.engine.solving.run import Run
from cutscope.engine.solving.units import to_units


class Core:
    """Nodes without a positive weight are deleted, and components of up to k nodes then kept.

    Attributes
    ----------
    nodes, graph
        The other nodes, and the graph among them.
    margin
        A separator must be lighter than the best by more than this to be worth finding.
    """

    def __init__(self, instance: SeparatorInstance, run: Run) -> None:
        self.given, self.k, self._run = instance.graph, size_limit(instance), run
        values = node_values(instance)
        self._base = math.fsum(values[values < 0])
        self._is_free = values <= 0
        labels, sizes = remainder(self.given.edges, self._is_free)
        self.nodes = np.flatnonzero(sizes[labels] > self.k)
        weights = values[self.nodes]
        if len(weights) and (weights.max() > 1000 * weights.min() or (weights % 1).any()):
            most = affordable(instance)  # weights that no best separator has must not blur the unit
            weights = np.where(weights > most, 2 * most, weights)
        self._units = units = to_units(weights, run.precision)
        self.margin = units.margin if units.error else 0
        counts = np.zeros(len(values), np.int64)
        counts[self.nodes] = units.counts
        self.graph = WeightedGraph.from_edges(self.given.edges, counts).induced(self.nodes)

    def lifted(self, deleted: Array) -> Bools:
        """Return the given graph's deleted nodes for some of the core's, by number or by mask."""
        is_deleted = self._is_free.copy()
        is_deleted[self.nodes[deleted]] = True
        return is_deleted

    def offer(self, deleted: Array) -> None:
        """Hand the run a separator of the core."""
        self._run.offer(node_set(self.given, self.lifted(deleted)))

    def prove(self, weight: int, reason: str) -> None:
        """Tell the run that no separator of the core is lighter."""
        least = weight * self._units.size - self._units.error
        self._run.bound(max(float(least), 0) + self._base, reason)

    def settle(self, deleted: Array, reason: str) -> None:
        """Hand the run a lightest separator of the core."""
        self.offer(deleted)
        self.prove(int(self.graph.weights[deleted].sum()), reason)

    def show(self, caption: str, deleted: Array, *marks: Mark) -> None:
        """Illustrate a step at which components may still be too large."""
        below = separator_marks(self.given, self.lifted(deleted), self.k)
        drawing = marks_alone(self.given, *below)
        self._run.emit(Illustration(self._run.seconds, caption, marks, drawing=drawing))


def neighbour_lists(graph: WeightedGraph) -> list[list[int]]:
    """Return each node's neighbours, for loops in plain Python."""
    starts, neighbours = graph.starts.tolist(), graph.neighbours.tolist()
    return [neighbours[starts[node] : starts[node + 1]] for node in range(graph.size)]


def is_told(step: int, steps: int) -> bool:
    """Choose the first dozen of about so many steps for illustration, and some of the others."""
    return step < 12 or step % (1 + steps // 30) == 0
