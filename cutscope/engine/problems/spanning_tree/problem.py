"""Minimum spanning tree: its definition and its checker.

Choose n − 1 edges that connect all nodes, at the least total edge weight. Directions are ignored.
"""

import math

import numpy as np

from cutscope.engine.arrays import Array, Floats
from cutscope.engine.errors import CheckError, InputError
from cutscope.engine.graph.graph import Graph, connected_components
from cutscope.engine.parameters import NoParameters
from cutscope.engine.solving.marks import Drawing, Figure, Highlight, Summary, Tone, number_text
from cutscope.engine.solving.node_sets import marks_alone
from cutscope.engine.solving.problem import Evaluation, Instance, Objective, Problem, Solution
from cutscope.engine.solving.run import Run
from cutscope.engine.solving.units import has_decimals, precision_of_sums

TreeInstance = Instance[NoParameters]


def tree_of(graph: Graph, chosen: Array) -> Solution:
    """Return the solution that consists of some edges, given by number or by mask."""
    edges = np.zeros(graph.edge_count, np.int8)
    edges[chosen] = 1
    return Solution(edges=edges)


def report_impossible(graph: Graph, run: Run) -> bool:
    """Say whether there is no tree at all, and if so tell the run why."""
    if (pieces := graph.components[0]) > 1:
        run.infeasible(f"the graph falls into {pieces:,} separate pieces")
    return pieces > 1


def _total(weights: Floats) -> float:
    """Add up without error. Whole numbers need no care for that."""
    return float(weights.sum()) if has_decimals(weights, 0) else math.fsum(weights.data)


class SpanningTree(Problem[NoParameters]):
    """The lightest set of edges that connects all nodes."""

    id = "spanning-tree"
    title = "Minimum spanning tree"
    help = "Connect all nodes by edges of the least total weight."
    parameters = NoParameters
    edge_value_name = "in_tree"

    def validate(self, instance: TreeInstance) -> None:
        """Require nodes, and edge weights that can be added up."""
        graph = instance.graph
        if graph.node_count == 0:
            raise InputError("The graph has no nodes.")
        if not (np.abs(graph.edge_weights) <= 1e100).all():
            raise InputError("Edge weights must be finite, and at most 1e100 in size.")

    def objective(self, instance: TreeInstance) -> Objective:
        """Return the weight of the tree."""
        precision = precision_of_sums(instance.graph.edge_weights)
        return Objective("weight of the tree", "min", precision)

    def check(self, instance: TreeInstance, solution: Solution) -> Evaluation:
        """Verify that n − 1 edges connect all nodes, and weigh them."""
        graph, edges = instance.graph, solution.edges
        chosen = np.flatnonzero(edges == 1)
        if edges.shape != (graph.edge_count,) or np.count_nonzero(edges) != len(chosen):
            raise CheckError("Not every edge is either in the tree or not.")
        is_connected = connected_components(graph.node_count, graph.edges.take(chosen, 0))[0] == 1
        if len(chosen) != graph.node_count - 1 or not is_connected:
            raise CheckError("The chosen edges are not a spanning tree.")
        return Evaluation(_total(graph.edge_weights[chosen]))

    def draw(self, instance: TreeInstance, solution: Solution) -> Drawing:
        """Highlight the tree's edges."""
        tree = Highlight("Tree", Tone.FIRST, edges=np.flatnonzero(solution.edges == 1))
        return marks_alone(instance.graph, tree)

    def summarise(self, instance: TreeInstance, solution: Solution) -> Summary:
        """Say what the tree weighs."""
        weights = instance.graph.edge_weights.compress(solution.edges == 1)
        count = Figure("tree_edges", len(weights), "Edges in the tree", number_text(len(weights)))
        total = number_text(_total(weights))
        return Summary(f"A tree of weight {total} connects all nodes.", (count,))
