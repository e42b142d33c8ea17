"""Minimum weight domination: its definition and its checker (Neto 2019, chapter 5).

Choose the cheapest set of nodes that gives every node v its demand f(v) of chosen neighbours. The
variants differ in what a chosen node gives to itself: nothing (total), one (f-tuple), or all that
it needs (f-domination, and plain domination with f = 1).
"""

from dataclasses import replace

import numpy as np

from cutscope.engine.arrays import Bools, Floats, Integers
from cutscope.engine.errors import InputError
from cutscope.engine.formats.wording import distance_text
from cutscope.engine.problems.domination.demands import Demands, demands_of, priced
from cutscope.engine.problems.domination.options import (
    F_DOMINATION,
    PLAIN,
    TOTAL,
    TUPLE,
    DominationInstance,
    DominationParameters,
)
from cutscope.engine.problems.domination.pictures import draw_set
from cutscope.engine.problems.domination.reach import nearest_chosen
from cutscope.engine.solving.marks import Drawing, Figure, Summary, number_text
from cutscope.engine.solving.node_sets import NodeSetProblem
from cutscope.engine.solving.problem import Evaluation, Objective, Solution
from cutscope.engine.solving.units import precision_of_sums

_KINDS = {
    PLAIN: "A dominating set",
    TOTAL: "A total dominating set",
    F_DOMINATION: "An f-dominating set",
    TUPLE: "An f-tuple dominating set",
}


class Domination(NodeSetProblem[DominationParameters]):
    """The cheapest set of nodes that covers all nodes."""

    id = "domination"
    title = "Cover with posts (domination)"
    help = "Choose the fewest or cheapest nodes so that every node has one, or several, nearby."
    parameters = DominationParameters
    noun = "dominating set"
    sense = "min"

    def validate(self, instance: DominationInstance) -> None:
        """Require finite costs, whole demands, and lengths that a radius can be measured by."""
        super().validate(priced(instance))
        graph, demands = instance.graph, demands_of(instance)
        is_length = (graph.edge_weights >= 0) | graph.is_map
        if demands.radius and not is_length.all():
            ends = " – ".join(map(graph.label, graph.edges[is_length.argmin()]))
            raise InputError(
                f"With a radius, edge weights are lengths, which cannot be negative as on {ends}. "
                "Set radius to 0 to serve neighbours only."
            )

    def objective(self, instance: DominationInstance) -> Objective:
        """Return the size or the weight of the set, to a precision that dear nodes do not blunt."""
        demands, objective = demands_of(instance), super().objective(priced(instance))
        if objective.precision:
            precision = precision_of_sums(demands.costs[demands.is_affordable])
            return replace(objective, precision=precision)
        if instance.graph.is_map and (demands.costs == 1).all():
            return replace(objective, name="number of posts")
        return objective

    def check(self, instance: DominationInstance, solution: Solution) -> Evaluation:
        """Verify the set, and weigh or count it."""
        return super().check(priced(instance), solution)

    def fault(self, instance: DominationInstance, is_chosen: Bools) -> str | None:
        """Find a node that has too few chosen nodes nearby."""
        demands = demands_of(instance)
        nearby = _chosen_nearby(demands, is_chosen)
        is_met = nearby >= demands.needs
        if demands.variant in (PLAIN, F_DOMINATION):
            is_met |= is_chosen
        if is_met.all():
            return None
        node = int(is_met.argmin())
        label = instance.graph.label(node)
        return f"Node {label} has {nearby[node]} of the {demands.needs[node]} that it needs."

    def draw(self, instance: DominationInstance, solution: Solution) -> Drawing:
        """Mark the set, and what each node gets from it."""
        return draw_set(demands_of(instance), solution.nodes == 1)

    def summarise(self, instance: DominationInstance, solution: Solution) -> Summary:
        """Say how large the set is and, with a radius, how far the furthest node is from it."""
        graph, demands = instance.graph, demands_of(instance)
        phrase, size = self.measure(priced(instance), solution)
        sentence, figures = f"{_KINDS[demands.variant]} of {phrase}.", [size]
        if graph.is_map:
            sentence = f"{_KINDS[demands.variant]} of {phrase.replace('node', 'post')}."
            figures = [replace(size, label="Posts")]
        if demands.radius and demands.needs.any():
            distances = nearest_chosen(graph, np.flatnonzero(solution.nodes))[0][demands.needs > 0]
            write = distance_text if graph.is_map else number_text
            worst, mean = float(distances.max()), float(distances.mean())
            figures.append(Figure("worst_distance", worst, "Worst distance", write(worst)))
            figures.append(Figure("mean_distance", mean, "Mean distance", write(mean)))
            who = "street corner" if graph.is_map else "node"
            who += "" if demands.needs.all() else " with a demand"
            sentence += f" Every {who} is within {write(worst)} of the nearest."
        return Summary(sentence, tuple(figures))

    def further_columns(
        self, instance: DominationInstance, solution: Solution
    ) -> dict[str, Floats]:
        """Give what each node has and needs and, with a radius, how far its nearest post is."""
        demands = demands_of(instance)
        nearby = _chosen_nearby(demands, solution.nodes == 1)
        columns = {"covered": nearby.astype(float), "required": demands.needs.astype(float)}
        if demands.radius and solution.nodes.any():
            distances = nearest_chosen(instance.graph, np.flatnonzero(solution.nodes))[0]
            columns["distance"] = np.where(distances < np.inf, distances, np.nan)
        return columns


def _chosen_nearby(demands: Demands, is_chosen: Bools) -> Integers:
    """Count each node's chosen neighbours, and itself unless domination is total."""
    counts: Integers = demands.neighbours @ is_chosen.astype(np.int64)
    return counts + is_chosen * (demands.variant != TOTAL)
