"""Balanced connected k-partition: its definition and its checker.

Split the nodes into k non-empty classes, each inducing a connected subgraph, so that the class
weights W_1..W_k are as even as possible: maximise min W_i, minimise max W_i, or minimise their
difference (Ota 2020; Miyazawa, Moura, Ota and Wakabayashi 2021).
"""

import math
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from cutscope.engine.arrays import Floats, Indices
from cutscope.engine.errors import CheckError, InputError
from cutscope.engine.graph.graph import Graph, connected_components
from cutscope.engine.parameters import parameter
from cutscope.engine.solving.marks import Bars, Drawing, Figure, Summary, number_text, percent_text
from cutscope.engine.solving.problem import Evaluation, Instance, Objective, Problem, Solution
from cutscope.engine.solving.units import has_decimals

#: With weights of a few decimals, "optimal" is exact but for floating-point noise, taken as this
#: share of the total weight.
_NOISE = 1e-13
#: Other weights cannot be made to add up exactly, and each further digit of balance costs cut
#: edges. For them it holds to within this share of the mean district weight.
_REAL_PRECISION = 1e-7
_SHORT_DECIMALS = 3

_VALUE_NAMES = {
    "max-min": "lightest district",
    "min-max": "heaviest district",
    "spread": "spread between districts",
}


@dataclass(frozen=True)
class PartitionParameters:
    """What to ask of a partition."""

    k: int = parameter(2, "Districts", "How many connected districts to make.", minimum=1)
    objective: str = parameter(
        "max-min",
        "Balance by",
        "Raise the lightest district (max-min), lower the heaviest (min-max), "
        "or narrow the difference between them (spread).",
        choices={
            "max-min": "Raising the lightest",
            "min-max": "Lowering the heaviest",
            "spread": "Narrowing the spread",
        },
    )
    tolerance: float = parameter(
        0.0,
        "Tolerance",
        "Let every district differ from the average by up to this share, in return for "
        "shorter borders. With 0, balance comes first.",
        minimum=0,
        maximum=1,
        percent=True,
    )


PartitionInstance = Instance[PartitionParameters]


def _precision(weights: Floats, k: int) -> float:
    if has_decimals(weights, 0):
        return 0.0
    share = _NOISE if has_decimals(weights, _SHORT_DECIMALS) else _REAL_PRECISION / k
    return share * float(weights.sum())


def allowed_range(instance: PartitionInstance) -> tuple[Fraction, Fraction]:
    """Return (1 ∓ tolerance)·W/k, exactly for the tolerance as it is written in decimals."""
    mean = Fraction(math.fsum(instance.graph.node_weights)) / instance.parameters.k
    margin = mean * Fraction(repr(instance.parameters.tolerance))
    return mean - margin, mean + margin


def _districts(solution: Solution) -> Indices:
    return (solution.nodes - 1).astype(np.int32)


def _loads(instance: PartitionInstance, solution: Solution) -> Floats:
    weights, k = instance.graph.node_weights, instance.parameters.k
    district = _districts(solution)
    if has_decimals(weights, 0):
        return np.bincount(district, weights, k).astype(np.float64)
    stops = np.cumsum(np.bincount(district, minlength=k))[:-1]
    return np.array([math.fsum(part) for part in np.split(weights[np.argsort(district)], stops)])


def _mean_load(instance: PartitionInstance) -> float:
    return float(instance.graph.node_weights.sum()) / instance.parameters.k


def _cut_count(graph: Graph, solution: Solution) -> int:
    ends = solution.nodes[graph.edges]
    return int(np.count_nonzero(ends[:, 0] != ends[:, 1]))


def _edge_word(graph: Graph) -> str:
    return "street" if graph.geometry is not None else "edge"


class Partition(Problem[PartitionParameters]):
    """Connected districts of equal weight."""

    id = "partition"
    title = "Balanced districts"
    help = "Divide a map or graph into connected districts of equal weight."
    parameters = PartitionParameters
    node_value_name = "district"
    makes_districts = True

    def validate(self, instance: PartitionInstance) -> None:
        """Require nodes, and weights that are finite and not negative."""
        graph = instance.graph
        if graph.node_count == 0:
            raise InputError("The graph has no nodes.")
        faulty = np.flatnonzero(~np.isfinite(graph.node_weights) | (graph.node_weights < 0))
        if len(faulty):
            others = f" (and {len(faulty) - 1:,} more)" if len(faulty) > 1 else ""
            raise InputError(
                f"Node {graph.label(faulty[0])} has the weight {graph.node_weights[faulty[0]]:g}"
                f"{others}. Districts need finite weights that are not negative: correct it, "
                "or choose another weight column."
            )
        if graph.node_weights.max() > 1e100:
            raise InputError("Node weights above 1e100 are too large to add up: scale them down.")

    def objective(self, instance: PartitionInstance) -> Objective:
        """Return the chosen measure of balance. The spread's gap is a share of W/k."""
        kind, mean = instance.parameters.objective, _mean_load(instance)
        return Objective(
            _VALUE_NAMES[kind],
            "max" if kind == "max-min" else "min",
            _precision(instance.graph.node_weights, instance.parameters.k),
            mean if kind == "spread" else None,
            f"cut {_edge_word(instance.graph)}s",
        )

    def check(self, instance: PartitionInstance, solution: Solution) -> Evaluation:
        """Verify k non-empty, connected districts within the tolerance, and weigh them."""
        graph, asked = instance.graph, instance.parameters
        nodes = solution.nodes
        if nodes.shape != (graph.node_count,) or nodes.dtype.kind != "i":
            raise CheckError("Not every node has a district.")
        if nodes.min() < 1 or nodes.max() != asked.k or not np.bincount(nodes)[1:].all():
            raise CheckError(f"The districts are not those from 1 to {asked.k}.")
        inside = graph.edges[nodes[graph.edges[:, 0]] == nodes[graph.edges[:, 1]]]
        if connected_components(graph.node_count, inside)[0] != asked.k:
            raise CheckError("A district is not connected.")

        loads, objective = _loads(instance, solution), self.objective(instance)
        lightest, heaviest = float(loads.min()), float(loads.max())
        value = {"max-min": lightest, "min-max": heaviest, "spread": heaviest - lightest}[
            asked.objective
        ]
        cut = graph.edge_count - len(inside)
        if not asked.tolerance:
            return Evaluation(value, cut)
        least, most = allowed_range(instance)
        if lightest + objective.precision < least or heaviest - objective.precision > most:
            raise CheckError("A district lies outside the tolerance.")
        # With a tolerance the cut comes first, unless there is none: then the plan is unique.
        return Evaluation(value, cut, value_first=cut == 0)

    def draw(self, instance: PartitionInstance, solution: Solution) -> Drawing:
        """Colour the districts, and show their weights against W/k."""
        graph = instance.graph
        title = f"{graph.weight_name[:1].upper()}{graph.weight_name[1:]} per district"
        bars = Bars(title, _loads(instance, solution), _mean_load(instance), "average")
        crossing = f"Cut {_edge_word(graph)}"
        return Drawing(_districts(solution), instance.parameters.k, "District", crossing, bars)

    def summarise(self, instance: PartitionInstance, solution: Solution) -> Summary:
        """Say how even and how compact the districts are."""
        graph, k = instance.graph, instance.parameters.k
        loads, mean = _loads(instance, solution), _mean_load(instance)
        lightest, heaviest = float(loads.min()), float(loads.max())
        deviation = max(heaviest - mean, mean - lightest) / mean if mean else 0.0
        cut = _cut_count(graph, solution)
        if k == 1:
            sentence = "One district holds everything."
        elif lightest == heaviest:
            sentence = f"{k:,} connected districts, all of exactly the same {graph.weight_name}."
        else:
            sentence = (
                f"{k:,} connected districts. The largest difference from the average "
                f"{graph.weight_name} is {percent_text(deviation)}."
            )
        figures = (
            Figure("lightest", lightest, "Lightest district", number_text(lightest)),
            Figure("heaviest", heaviest, "Heaviest district", number_text(heaviest)),
            Figure("mean", mean, "Average", number_text(mean)),
            Figure("max_deviation", deviation, "Largest deviation", percent_text(deviation)),
            Figure("cut_edges", cut, f"Cut {_edge_word(graph)}s", number_text(cut)),
            Figure("district_weights", loads.tolist(), "District weights", ""),
        )
        return Summary(sentence, figures)
