"""Maximum weight clique: its definition and its checker.

Choose nodes of the greatest total weight, every two of them joined. Directions and loops are
ignored, and the empty set is a clique.
"""

import numpy as np

from cutscope.engine.arrays import Bools
from cutscope.engine.solving.marks import Summary
from cutscope.engine.solving.node_sets import NodeSetProblem, Weighting
from cutscope.engine.solving.problem import Instance, Solution

CliqueInstance = Instance[Weighting]


class Clique(NodeSetProblem[Weighting]):
    """The heaviest set of nodes with an edge between every two."""

    id = "clique"
    title = "Clique"
    help = "Choose as many nodes, or as much weight, as possible with every two of them joined."
    parameters = Weighting
    noun = "clique"
    sense = "max"

    def fault(self, instance: CliqueInstance, is_chosen: Bools) -> str | None:
        """Find a chosen node that misses another."""
        graph = instance.graph
        within = graph.edges[is_chosen[graph.edges[:, 0]] & is_chosen[graph.edges[:, 1]]]
        degrees = np.bincount(within.ravel(), minlength=graph.node_count)
        if len(short := np.flatnonzero(is_chosen & (degrees < np.count_nonzero(is_chosen) - 1))):
            return f"The chosen node {graph.label(short[0])} is not joined to all the others."
        return None

    def summarise(self, instance: CliqueInstance, solution: Solution) -> Summary:
        """Say how large the clique is."""
        phrase, size = self.measure(instance, solution)
        return Summary(f"A clique of {phrase}.", (size,))
