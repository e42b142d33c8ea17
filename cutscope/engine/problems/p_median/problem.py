"""The p-median problem: its definition and its checker.

Choose p centres so that the sum of each node's demand times the distance to its centre, plus any
opening costs, is least. The distance is that of a shortest path (Hakimi 1964), or in the model of
Baïou and Barahona that of a single arc. A solution gives each node the id of its centre.
"""

from collections.abc import Iterator

import numpy as np

from cutscope.engine.arrays import Array, Floats
from cutscope.engine.errors import CheckError, InputError
from cutscope.engine.formats.content import find_name
from cutscope.engine.formats.wording import counted, distance_text, listed, quoted
from cutscope.engine.graph.graph import Graph
from cutscope.engine.problems.p_median.pictures import draw_plan
from cutscope.engine.problems.p_median.region import MedianInstance, Region, Service, region_of
from cutscope.engine.problems.p_median.sites import MedianParameters
from cutscope.engine.solving.marks import Drawing, Figure, Summary, number_text
from cutscope.engine.solving.problem import Evaluation, Objective, Problem, Solution

#: Unless the data are whole, "optimal" holds to within both of these shares: of the ceiling on all
#: values, and of a low estimate of the best one, which a few prohibitive costs do not inflate.
_OF_CEILING, _OF_ESTIMATE = 1e-9, 1e-6
_LENGTH_NAMES = ("length", "distance", "dist", "cost", "time")
_LARGEST = 1e100


class PMedian(Problem[MedianParameters]):
    """The p centres that are nearest to the demand."""

    id = "p-median"
    title = "Place stations (p-median)"
    help = "Choose p centres so that the mean distance from the demand to the nearest is least."
    parameters = MedianParameters
    node_value_name = "centre"

    def validate(self, instance: MedianInstance) -> None:
        """Require room for p centres, and demands and lengths that make sense."""
        graph = instance.graph
        if graph.node_count == 0:
            raise InputError("The graph has no nodes.")
        region = region_of(instance)
        if region.p > (sites := int(region.is_site.sum())):
            noun = "node" if sites == region.size else "candidate site"
            raise InputError(
                f"p is {region.p:,}, but there is only room on {counted(sites, noun)}."
            )
        if region.p < (fixed := int(region.is_fixed.sum())):
            raise InputError(f"p is {region.p:,}, but it must count the {fixed:,} fixed sites too.")
        numbers = np.concatenate((region.demands, region.arcs.weights, region.opening))
        if not (np.abs(numbers) <= _LARGEST).all():
            raise InputError("Weights and costs must be finite, and at most 1e100 in size.")
        if len(negative := np.flatnonzero(region.demands < 0)):
            raise InputError(
                f"Node weights are demand, which cannot be negative as at "
                f"{graph.label(negative[0])}. Set weighted to false to count every node once."
            )
        if not region.is_one_arc and len(negative := np.flatnonzero(region.arcs.weights < 0)):
            ends = " – ".join(map(graph.label, graph.edges[region.arcs.edges[negative[0]]]))
            raise InputError(
                f"Edge weights are lengths, which cannot be negative as on {ends}. "
                "Only the model one-arc takes negative costs."
            )

    def objective(self, instance: MedianInstance) -> Objective:
        """Return the total distance, or the total cost."""
        region = region_of(instance)
        numbers = np.concatenate((region.demands, region.arcs.weights, region.opening))
        is_whole = region.ceiling < 2**50 and (numbers == np.rint(numbers)).all()
        name = "total distance" if (region.demands == 1).all() else "demand-weighted distance"
        name = "total cost" if region.opening.any() else name
        precision = min(_OF_CEILING * region.ceiling, _OF_ESTIMATE * region.low_estimate)
        return Objective(name, "min", 0.0 if is_whole else precision)

    def check(self, instance: MedianInstance, solution: Solution) -> Evaluation:
        """Verify that each node goes to the nearest of p centres, and add up the distances."""
        region = region_of(instance)
        if solution.nodes.shape != (region.size,):
            raise CheckError("Not every node has a centre.")
        owners = region.numbers_of(solution)
        centres = np.unique(owners)
        if centres[0] < 0 or (owners[centres] != centres).any():
            raise CheckError("A node is served by something that is no centre.")
        if len(centres) != region.p:
            raise CheckError(f"There are {len(centres)} centres, not {region.p}.")
        if not region.is_site[centres].all():
            raise CheckError("A centre is not on a candidate site.")
        if region.is_fixed[centres].sum() != region.is_fixed.sum():
            raise CheckError("A fixed site is no centre.")
        service, least = region.serve(centres, owners), region.serve(centres).distances
        if (service.centres != owners).any():
            raise CheckError("A node cannot reach its centre within its catchment.")
        if (service.distances > least + 1e-12 * np.abs(least)).any():
            raise CheckError("A node does not go to its nearest centre.")
        return Evaluation(region.cost(centres, service))

    def draw(self, instance: MedianInstance, solution: Solution) -> Drawing:
        """Colour the catchments, and mark the centres and the ways to them."""
        region = region_of(instance)
        return draw_plan(region, _service(region, solution))

    def summarise(self, instance: MedianInstance, solution: Solution) -> Summary:
        """Say how far the demand travels, on average and at worst."""
        region = region_of(instance)
        service = _service(region, solution)
        centres, catchment = np.unique(service.centres, return_inverse=True)
        demands = region.demands if region.demands.any() else np.ones(region.size)
        mean = float(np.average(service.distances, weights=demands))
        worst = float(service.distances[demands > 0].max())
        write = distance_text if region.is_in_metres else _short_text
        loads = np.bincount(catchment, region.demands)
        figures = [
            Figure("mean_distance", mean, "Mean distance", write(mean)),
            Figure("worst_distance", worst, "Worst distance", write(worst)),
            Figure("loads", loads.tolist(), "Demand by catchment", ""),
        ]
        if region.opening.any():
            opening = float(region.opening[centres].sum())
            figures.append(Figure("opening_cost", opening, "Opening costs", number_text(opening)))
        who = "a node" if demands.min() == demands.max() else "the demand"
        sentence = (
            f"With {counted(region.p, 'centre')}, {who} is {write(mean)} from the nearest on "
            f"average, and {write(worst)} at worst. "
            f"Chosen: {listed(_places(region.graph, centres))}."
        )
        lengths = (find_name(region.graph.edge_columns, name) for name in _LENGTH_NAMES)
        if (region.arcs.weights == 1).all() and (column := next(filter(None, lengths), None)):
            sentence += (
                f" Every edge counts 1; choose {quoted(column)} as the edge weight to use it."
            )
        return Summary(sentence, tuple(figures))

    def further_columns(self, instance: MedianInstance, solution: Solution) -> dict[str, Floats]:
        """Mark the centres, and give each node's catchment and the length of its trip."""
        region = region_of(instance)
        service = _service(region, solution)
        return {
            "is_centre": (service.centres == np.arange(region.size)) * 1.0,
            "catchment": np.unique(service.centres, return_inverse=True)[1] + 1.0,
            "distance": service.distances,
        }


def _short_text(distance: float) -> str:
    return number_text(round(distance) if abs(distance) >= 1000 else float(f"{distance:.4g}"))


def _places(graph: Graph, nodes: Array) -> Iterator[str]:
    """Name nodes by their labels or, on a street map, by their catchments and streets."""
    names = graph.edge_columns.get("name")
    if graph.labels or not graph.is_map or names is None or names.dtype != object:
        yield from map(graph.label, nodes.tolist())
        return
    starts, _, edges = graph.adjacency
    for number, node in enumerate(nodes.tolist(), 1):
        streets = sorted(set(names[edges[starts[node] : starts[node + 1]]]) - {""})
        yield f"({number}) {' & '.join(streets[:2]) or 'an unnamed way'}"


def _service(region: Region, solution: Solution) -> Service:
    owners = region.numbers_of(solution)
    return region.serve(np.unique(owners), owners)
