"""Balanced connected k-partition: its definition and its checker.

Split the nodes into k non-empty classes, each inducing a connected subgraph, so that the class
weights W_1..W_k are as even as possible: maximise min W_i, minimise max W_i, or minimise their
difference (Ota 2020; Miyazawa, Moura, Ota and Wakabayashi 2021). Or keep them within a
tolerance, and move as few nodes of a given plan as possible. A planner's rules always hold.
"""

import math
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from cutscope.engine.arrays import Array, Bools, Floats, Indices
from cutscope.engine.errors import CheckError, InputError
from cutscope.engine.graph.districts import (
    LEAST_CHANGE,
    LOCK,
    PLAN,
    RULE_COLUMNS,
    Rules,
    numbers_in,
)
from cutscope.engine.graph.graph import Graph, connected_components
from cutscope.engine.parameters import parameter
from cutscope.engine.problems.partition.obedience import check_rules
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

#: Nodes times districts, for the table of what each move costs.
_MOST_MOVES = 50_000_000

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
        "narrow the difference between them (spread), or bring the current plan within the "
        "tolerance by moving the fewest nodes (least-change).",
        choices={
            "max-min": "Raising the lightest",
            "min-max": "Lowering the heaviest",
            "spread": "Narrowing the spread",
            LEAST_CHANGE: "Changing the plan least",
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


def weight_precision(instance: PartitionInstance) -> float:
    """Return by how much the weights of two districts may differ and count as equal."""
    weights, k = instance.graph.node_weights, instance.parameters.k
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


def _balance(objective: str, loads: Floats) -> float:
    lightest, heaviest = float(loads.min()), float(loads.max())
    return {"max-min": lightest, "min-max": heaviest, "spread": heaviest - lightest}[objective]


def unevenness(loads: Array) -> int:
    """Return the standard deviation in thousandths of the mean: too coarse to fray a border for."""
    return round(float(1000 * loads.std() / loads.mean())) if loads.any() else 0


def _tie_breaks(objective: str, free: Floats) -> tuple[float, ...]:
    """Measure the free districts, which must come out even although a rule fixes the value."""
    if not len(free):
        return ()
    sign = -1 if objective == "max-min" else 1
    return sign * _balance(objective, free), unevenness(free) * float(free.sum())


def _moved(graph: Graph, solution: Solution) -> Bools:
    before = numbers_in(graph, PLAN)
    moved: Bools = (before > 0) & (before != solution.nodes)
    return moved


def _free_loads(graph: Graph, loads: Floats) -> Floats:
    """Return the loads of the districts that are not locked."""
    lock = numbers_in(graph, LOCK)
    return loads[~np.isin(np.arange(1, len(loads) + 1), lock[lock > 0])]


def _validate_least_change(instance: PartitionInstance) -> None:
    graph, asked = instance.graph, instance.parameters
    if not numbers_in(graph, PLAN).any():
        raise InputError(
            "There is no current plan to change. Import or paint one (it is the node column "
            f"{PLAN}), or choose another objective."
        )
    if not asked.tolerance:
        raise InputError(
            "Changing the plan least needs a tolerance above 0, which says how even the "
            "districts must become. Try 2% (0.02)."
        )
    if graph.node_count * min(asked.k, graph.node_count) > _MOST_MOVES:
        raise InputError(
            f"Changing the plan least takes up to {_MOST_MOVES:,} for nodes times districts. "
            "Crop the map, or choose another objective."
        )


def _change_summary(graph: Graph, solution: Solution) -> Summary:
    moved = _moved(graph, solution)
    count, weight = int(moved.sum()), math.fsum(graph.node_weights[moved])
    sentence = "No node moved."
    if count:
        total = math.fsum(graph.node_weights)
        sentence = (
            f"{count:,} of {graph.node_count:,} nodes moved, with "
            f"{percent_text(weight / total if total else 0)} of the {graph.weight_name}."
        )
    figures = (
        Figure("moved_nodes", count, "Nodes moved", number_text(count)),
        Figure("moved_weight", weight, "Weight moved", number_text(weight)),
    )
    return Summary(sentence, figures)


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
        for column in (PLAN, *RULE_COLUMNS):
            numbers_in(graph, column)
        if instance.parameters.objective == LEAST_CHANGE:
            _validate_least_change(instance)

    def objective(self, instance: PartitionInstance) -> Objective:
        """Return the chosen measure of balance. The spread's gap is a share of W/k."""
        kind, mean = instance.parameters.objective, _mean_load(instance)
        cut_name = f"cut {_edge_word(instance.graph)}s"
        if kind == LEAST_CHANGE:
            return Objective("number of nodes moved", "min", blemish_name=cut_name)
        return Objective(
            _VALUE_NAMES[kind],
            "max" if kind == "max-min" else "min",
            weight_precision(instance),
            mean if kind == "spread" else None,
            cut_name,
        )

    def check(self, instance: PartitionInstance, solution: Solution) -> Evaluation:
        """Verify k non-empty, connected districts within the tolerance and the rules."""
        graph, asked = instance.graph, instance.parameters
        nodes = solution.nodes
        if nodes.shape != (graph.node_count,) or nodes.dtype.kind != "i":
            raise CheckError("Not every node has a district.")
        if nodes.min() < 1 or nodes.max() != asked.k or not np.bincount(nodes)[1:].all():
            raise CheckError(f"The districts are not those from 1 to {asked.k}.")
        inside = graph.edges[nodes[graph.edges[:, 0]] == nodes[graph.edges[:, 1]]]
        if connected_components(graph.node_count, inside)[0] != asked.k:
            raise CheckError("A district is not connected.")
        if rules := Rules.of(graph):
            check_rules(rules, nodes)

        loads, cut = _loads(instance, solution), graph.edge_count - len(inside)
        if not asked.tolerance:
            ties = _tie_breaks(asked.objective, _free_loads(graph, loads)) if rules else ()
            return Evaluation(_balance(asked.objective, loads), cut, tie_breaks=ties)
        (least, most), precision = allowed_range(instance), weight_precision(instance)
        if float(loads.min()) + precision < least or float(loads.max()) - precision > most:
            raise CheckError("A district lies outside the tolerance.")
        if asked.objective == LEAST_CHANGE:
            return Evaluation(float(_moved(graph, solution).sum()), cut)
        # With a tolerance the cut comes first, unless there is none: then the plan is unique.
        return Evaluation(_balance(asked.objective, loads), cut, value_first=cut == 0)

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
        if 1 < len(free := _free_loads(graph, loads)) < k:
            ends = number_text(free.min()), number_text(free.max())
            span = f"from {ends[0]} to {ends[1]}" if ends[0] != ends[1] else f"{ends[0]} each"
            sentence += f" Those that are not locked have {span}."
        figures = (
            Figure("lightest", lightest, "Lightest district", number_text(lightest)),
            Figure("heaviest", heaviest, "Heaviest district", number_text(heaviest)),
            Figure("mean", mean, "Average", number_text(mean)),
            Figure("max_deviation", deviation, "Largest deviation", percent_text(deviation)),
            Figure("cut_edges", cut, f"Cut {_edge_word(graph)}s", number_text(cut)),
            Figure("district_weights", loads.tolist(), "District weights", ""),
        )
        if instance.parameters.objective == LEAST_CHANGE:
            change = _change_summary(graph, solution)
            return Summary(f"{change.sentence} {sentence}", change.figures + figures)
        return Summary(sentence, figures)
