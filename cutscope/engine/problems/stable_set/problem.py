"""Maximum weight stable set: its definition and its checker.

Choose nodes of the greatest total weight, no two of them joined. Directions are ignored.
"""

from dataclasses import dataclass

import numpy as np

from cutscope.engine.arrays import Bools
from cutscope.engine.graph.conventions import looped_nodes
from cutscope.engine.parameters import parameter
from cutscope.engine.solving.marks import Summary
from cutscope.engine.solving.node_sets import NodeSetProblem, Weighting
from cutscope.engine.solving.problem import Instance, Solution


@dataclass(frozen=True)
class StableSetParameters(Weighting):
    """The parameters of the problem."""

    loops: bool = parameter(
        True,
        "Respect loops",
        "A node that had a loop in its file conflicts with itself, and is never chosen.",
        advanced=True,
    )


StableInstance = Instance[StableSetParameters]


def is_allowed(instance: StableInstance) -> Bools:
    """Say which nodes can be in a stable set at all."""
    return ~(looped_nodes(instance.graph) & instance.parameters.loops)


class StableSet(NodeSetProblem[StableSetParameters]):
    """The heaviest set of nodes without an edge between them."""

    id = "stable-set"
    title = "Stable set"
    help = "Choose as many nodes, or as much weight, as possible with no two of them joined."
    parameters = StableSetParameters
    noun = "stable set"
    sense = "max"

    def fault(self, instance: StableInstance, is_chosen: Bools) -> str | None:
        """Find an edge or a loop within the set."""
        graph = instance.graph
        if len(within := np.flatnonzero(is_chosen[graph.edges].all(axis=1))):
            first, second = map(graph.label, graph.edges[within[0]])
            return f"The chosen nodes {first} and {second} are joined."
        return "A chosen node has a loop." if (is_chosen & ~is_allowed(instance)).any() else None

    def summarise(self, instance: StableInstance, solution: Solution) -> Summary:
        """Say how large the set is."""
        phrase, size = self.measure(instance, solution)
        sentence = f"A stable set of {phrase}."
        if barred := np.count_nonzero(~is_allowed(instance)):
            sentence += f" Nodes with a loop ({barred:,}) cannot be chosen."
        return Summary(sentence, (size,))
