"""The link between a search in whole units on the useful nodes, and the run."""

import math

import numpy as np

from cutscope.engine.arrays import Array, Floats
from cutscope.engine.graph.graph import Graph
from cutscope.engine.problems.clique.pictures import Pace
from cutscope.engine.problems.clique.weighted_graph import WeightedGraph
from cutscope.engine.solving.events import Effort
from cutscope.engine.solving.node_sets import node_set
from cutscope.engine.solving.run import Run
from cutscope.engine.solving.units import precision_of_sums, to_units


class Ledger:
    """Keeps the score of a search for a heavy set, from which any node may be dropped.

    Attributes
    ----------
    nodes, graph
        The given graph's nodes of positive weight, and the graph among them.
    margin
        A set must be heavier than the best by more than this to be worth finding.
    report_work
        The work after which checking a new set costs little in comparison.
    """

    def __init__(self, given: Graph, values: Floats, run: Run) -> None:
        self.given, self._run, self._pace = given, run, Pace(run)
        values = np.maximum(values, 0)
        self._units = units = to_units(values, precision_of_sums(values))
        self.nodes = np.flatnonzero(units.counts)
        self.graph = WeightedGraph.from_edges(given.edges, units.counts)
        if len(self.nodes) < given.node_count:
            self.graph = self.graph.induced(self.nodes)
        self.margin = units.margin if units.error else 0
        self.report_work = 100 * (given.node_count + given.edge_count)
        self.value, self.bound, self.tree_nodes = -1, math.inf, 0
        if not self.graph.size:
            self.offer(self.nodes)
            self.limit(0, "no node that can be chosen has a positive weight")

    def offer(self, chosen: Array) -> None:
        """Hand the run a set of the graph's nodes, if it is the best."""
        if (value := int(self.graph.weights[chosen].sum())) > self.value:
            self.value = value
            self._run.offer(node_set(self.given, self.nodes[chosen]))

    def limit(self, bound: int, reason: str) -> None:
        """Take note that no set beats both the best one and a bound."""
        if (bound := max(bound, self.value)) < self.bound:
            self.bound = bound
            self._run.bound(float(bound * self._units.size + self._units.error), reason)

    def is_settled(self) -> bool:
        """Say whether the bound meets the best set."""
        return self.bound <= self.value + self.margin

    def account(self, tree_nodes: int, *, is_last: bool = False) -> None:
        """Report the size of the search trees now and then, and at the end."""
        self.tree_nodes, run = tree_nodes, self._run
        if tree_nodes and (is_last or self._pace.is_due()):
            run.account(Effort(run.seconds, tree_nodes, 0, 0, {}, {"Search": run.seconds}))
