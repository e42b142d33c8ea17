"""The k-separator problem: its definition and its checker.

Delete nodes of the least total weight so that no component of the rest has more than k nodes.
Directions are ignored.
"""

import math
from bisect import bisect_left
from dataclasses import dataclass, replace

import numpy as np

from cutscope.engine.arrays import Array, Bools, Indices, Integers
from cutscope.engine.graph.graph import Graph, connected_components
from cutscope.engine.parameters import parameter
from cutscope.engine.solving.marks import Drawing, Figure, Highlight, Mark, Summary, Tone
from cutscope.engine.solving.node_sets import NodeSetProblem, Weighting, marks_alone, node_values
from cutscope.engine.solving.problem import Instance, Objective, Solution
from cutscope.engine.solving.units import precision_of_sums

_MOST_BADGES = 5_000


@dataclass(frozen=True)
class SeparatorParameters(Weighting):
    """The parameters of the problem."""

    k: int = parameter(
        3, "Largest component k", "The most nodes that may stay connected.", minimum=1
    )


SeparatorInstance = Instance[SeparatorParameters]


def size_limit(instance: SeparatorInstance) -> int:
    """Return k, or the number of nodes if that is less."""
    return min(instance.parameters.k, instance.graph.node_count)


def remainder(edges: Array, is_deleted: Bools) -> tuple[Indices, Integers]:
    """Return each node's component, and each component's size. A deleted node is one of size 0."""
    is_kept = ~(is_deleted[edges[:, 0]] | is_deleted[edges[:, 1]])
    count, labels = connected_components(len(is_deleted), edges[is_kept])
    return labels, np.bincount(labels[~is_deleted], minlength=count)


def affordable(instance: SeparatorInstance) -> float:
    """Return a weight that the positive nodes of a best separator do not exceed together.

    It is that of all nodes up to the least weight at which those are a separator. The optimum
    is at least that least weight, so huge weights that it avoids have no say.
    """
    values, k = node_values(instance).clip(0), size_limit(instance)
    levels = np.unique(np.append(values, 0))

    def separates(level: float) -> bool:
        return bool(remainder(instance.graph.edges, values <= level)[1].max() <= k)

    return math.fsum(values[values <= levels[bisect_left(levels, True, key=separates)]])


def separator_marks(graph: Graph, is_deleted: Bools, k: int) -> tuple[Mark, ...]:
    """Mark the deleted nodes, and the components with their sizes."""
    labels, sizes = remainder(graph.edges, is_deleted)
    firsts = np.unique(labels, return_index=True)[1]
    inner = np.flatnonzero(~is_deleted[graph.edges].any(axis=1))
    marks: list[Mark] = []
    roles = (
        ("Component, with its size", Tone.FIRST, sizes <= k),
        ("Too large", Tone.THIRD, sizes > k),
    )
    for name, tone, has_role in roles:
        if len(shown := np.flatnonzero(has_role & (sizes > 0))):
            edges = inner[has_role[labels[graph.edges[inner, 0]]]]
            badges = tuple(map(str, sizes[shown].tolist())) if len(shown) <= _MOST_BADGES else ()
            marks.append(Highlight(name, tone, firsts[shown], edges, badges))
    return *marks, Highlight("Deleted", Tone.FADED, np.flatnonzero(is_deleted))


class KSeparator(NodeSetProblem[SeparatorParameters]):
    """The lightest set of nodes that meets every connected set of k + 1."""

    id = "k-separator"
    title = "k-separator"
    help = "Delete as few nodes, or as little weight, as will leave no more than k connected."
    parameters = SeparatorParameters
    node_value_name = "deleted"
    noun = "separator"
    sense = "min"

    def objective(self, instance: SeparatorInstance) -> Objective:
        """Measure the precision by the weights that a best separator may have."""
        objective, values = super().objective(instance), node_values(instance)
        if not objective.precision:
            return objective
        most = affordable(instance)
        usable = values[values <= most]
        share = (most - usable.clip(None, 0).sum()) / (np.abs(usable).sum() or 1)
        return replace(objective, precision=float(precision_of_sums(usable) * share))

    def fault(self, instance: SeparatorInstance, is_chosen: Bools) -> str | None:
        """Find a component that is too large."""
        labels, sizes = remainder(instance.graph.edges, is_chosen)
        if sizes.max() <= size_limit(instance):
            return None
        name = instance.graph.label(int(sizes[labels].argmax()))
        return f"The component of {name} keeps {sizes.max():,} nodes."

    def draw(self, instance: SeparatorInstance, solution: Solution) -> Drawing:
        """Show the components that are left."""
        graph = instance.graph
        return marks_alone(
            graph, *separator_marks(graph, solution.nodes == 1, size_limit(instance))
        )

    def summarise(self, instance: SeparatorInstance, solution: Solution) -> Summary:
        """Say what is deleted, and what is left."""
        phrase, size = self.measure(instance, solution)
        sizes = remainder(instance.graph.edges, solution.nodes == 1)[1]
        count, largest = int(np.count_nonzero(sizes)), int(sizes.max())
        left = f"{count:,} components, the largest" if count > 1 else "one component"
        left = f"{left} of {largest:,} node{'s' * (largest != 1)}" if count else "nothing"
        figures = (
            replace(size, label="Nodes deleted"),
            Figure("components", count, "Components", f"{count:,}"),
            Figure("largest_component", largest, "Largest component", f"{largest:,}"),
        )
        return Summary(f"Deleting {phrase} leaves {left}.", figures)

    def further_columns(self, instance: SeparatorInstance, solution: Solution) -> dict[str, Array]:
        """Return each node's component, from 1 or else 0 if it is deleted, and its size."""
        labels, sizes = remainder(instance.graph.edges, solution.nodes == 1)
        numbers = np.cumsum(sizes > 0) * (sizes > 0)
        return {"component": 1.0 * numbers[labels], "component_size": 1.0 * sizes[labels]}
