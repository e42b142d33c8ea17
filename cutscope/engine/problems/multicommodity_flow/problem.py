"""Minimum-cost multicommodity flow: its definition and its checker.

Send every demand over any number of paths, within the capacities, at the least total cost. Edge
weights are unit costs. Both directions of an undirected edge share its capacity.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from cutscope.engine.arrays import Bools, Floats
from cutscope.engine.errors import CheckError, InputError
from cutscope.engine.formats.content import find_name
from cutscope.engine.formats.numbers import to_number
from cutscope.engine.formats.wording import counted, listed, quoted
from cutscope.engine.graph.arcs import reverse_name
from cutscope.engine.parameters import parameter
from cutscope.engine.problems.multicommodity_flow.demands import DemandParameters
from cutscope.engine.problems.multicommodity_flow.network import Network, per_instance
from cutscope.engine.problems.multicommodity_flow.pictures import demand_marks, widths
from cutscope.engine.problems.multicommodity_flow.routes import (
    ROUNDING,
    Routes,
    check_routes,
    routes_of,
)
from cutscope.engine.solving.marks import Drawing, Figure, Strokes, Summary, Tone, number_text
from cutscope.engine.solving.node_sets import marks_alone
from cutscope.engine.solving.problem import Evaluation, Instance, Objective, Problem, Solution

#: A link may carry this many times its capacity. Bounds hold for that much.
LEEWAY = 1 + 1e-9
_GREEDY_BATCHES, _GREEDY_PASSES = 16, 3


@dataclass(frozen=True)
class FlowParameters(DemandParameters):
    """What must be sent, and what the edges can carry."""

    capacity: str = parameter(
        "",
        "Capacity",
        "A number for all edges, or an edge column, in which a blank is no limit. If empty, the "
        "column called capacity, or else a generated number that is tight but suffices.",
    )


FlowInstance = Instance[FlowParameters]


class FlowNetwork(Network):
    """A network whose links have capacities."""

    def __init__(self, instance: FlowInstance) -> None:
        super().__init__(instance.graph, instance.parameters)
        name = instance.parameters.capacity or find_name(self.graph.edge_columns, "capacity")
        self._given = self._read_capacities(name) if name else None
        self.has_generated_capacity = self._given is None

    @cached_property
    def capacities(self) -> Floats:
        """What each link can carry. None is infinite: twice all demands is as good."""
        given = (
            np.full(self.link_count, self._greedy_peak()) if self._given is None else self._given
        )
        return np.asarray(np.minimum(given, 2 * self.amounts.sum()))

    def loads(self, routes: Routes) -> Floats:
        """Return what paths put on each link."""
        return routes.loads(self.links[routes.arcs], self.link_count)

    def _read_capacities(self, name: str) -> Floats:
        columns = self.graph.edge_columns
        if (found := find_name(columns, name)) is None:
            if not (number := to_number(name)) >= 0:
                known = f" Columns: {listed(columns)}." if columns else ""
                raise InputError(
                    f"capacity must be a number from 0 up or an edge column, not "
                    f"{quoted(name)}.{known}"
                )
            return np.full(self.link_count, number)
        along, against = columns[found], columns.get(reverse_name(found), columns[found])
        if object in (along.dtype, against.dtype):
            raise InputError(
                f"capacity: the column {quoted(found)} holds text. Give a number or another column."
            )
        values = (
            np.column_stack((along, against)).ravel()[self.slots] if self.is_directed else along
        )
        if len(negative := np.flatnonzero(values < 0)):
            link = self.link_name(negative[0])
            raise InputError(f"capacity: the column {quoted(found)} is negative on {link}.")
        return np.where(np.isnan(values), np.inf, values)

    def _greedy_peak(self) -> float:
        """Return the greatest load when the demands, in batches, avoid each other's links."""
        from scipy.sparse.csgraph import dijkstra

        ends = zip(self.tails.tolist(), self.heads.tolist(), strict=True)
        link_between = dict(zip(ends, self.links.tolist(), strict=True))
        sources = np.unique(self.sources)
        batches = np.array_split(sources, min(len(sources), _GREEDY_BATCHES))
        loads, peak = np.zeros((len(batches), self.link_count)), math.inf
        for _ in range(_GREEDY_PASSES):
            for own, batch in zip(loads, batches, strict=True):
                own[:] = 0
                others = loads.sum(axis=0)
                matrix = self.matrix(1 + 100 * (others[self.links] / (others.max() or 1)) ** 4)
                for source in batch.tolist():
                    before = dijkstra(matrix, indices=source, return_predecessors=True)[1].tolist()
                    for demand in np.flatnonzero(self.sources == source):
                        node, links = int(self.targets[demand]), []
                        while before[node] >= 0:
                            links.append(link_between[before[node], node])
                            node = before[node]
                        own[links] += self.amounts[demand]
            peak = min(peak, float(loads.sum(axis=0).max()))
        return peak


network_of = per_instance(FlowNetwork)


class MulticommodityFlow(Problem[FlowParameters]):
    """The cheapest routes for all demands that the capacities allow."""

    id = "multicommodity-flow"
    title = "Multicommodity flow"
    help = "Route all demands within the edges' capacities, at the least total cost."
    parameters = FlowParameters
    edge_value_name = "load"

    def validate(self, instance: FlowInstance) -> None:
        """Require costs, demands and capacities that make sense."""
        network_of(instance)

    def objective(self, instance: FlowInstance) -> Objective:
        """Return the cost of the flow."""
        return Objective("cost of the flow", "min", network_of(instance).precision)

    def check(self, instance: FlowInstance, solution: Solution) -> Evaluation:
        """Verify that the paths deliver the demands within the capacities, and add up the costs."""
        network = network_of(instance)
        routes = routes_of(network, solution)
        check_routes(network, routes, network.amounts[None])
        if len(over := np.flatnonzero(network.loads(routes) > LEEWAY * network.capacities)):
            raise CheckError(f"{network.link_name(over[0])} carries more than its capacity.")
        loads = routes.loads(network.edges[routes.arcs], instance.graph.edge_count)
        if solution.edges.shape != loads.shape or not np.allclose(
            solution.edges, loads, ROUNDING, 0
        ):
            raise CheckError("The edges' loads are not those of the paths.")
        return Evaluation(math.fsum(routes.amounts * routes.sums(network.costs[routes.arcs])))

    def draw(self, instance: FlowInstance, solution: Solution) -> Drawing:
        """Draw the edges as wide as their loads, and set the full ones apart."""
        network = network_of(instance)
        routes, marks = (
            routes_of(network, solution),
            widths("Load (numbers are costs)", Tone.FIRST, solution.edges),
        )
        if len(full := np.unique(network.link_edges[_is_full(network, routes)])):
            marks += (
                Strokes("Full", Tone.SECOND, full, solution.edges[full] / solution.edges.max()),
            )
        shown = demand_marks(network, routes, instance.parameters.show - 1)
        return marks_alone(network.graph, *marks, *shown)

    def summarise(self, instance: FlowInstance, solution: Solution) -> Summary:
        """Say what the flow costs, and how much of that is due to the capacities."""
        network = network_of(instance)
        routes = routes_of(network, solution)
        cost = math.fsum(routes.amounts * routes.sums(network.costs[routes.arcs]))
        free, full = (
            float(network.amounts @ network.distances),
            int(_is_full(network, routes).sum()),
        )
        noun = "arc" if network.is_directed else "edge"
        sentence = (
            f"Routing {network.demands_text} on {counted(routes.size, 'path')} costs "
            f"{number_text(cost)}, and fills {counted(full, noun)}."
        )
        figures = [
            Figure("unlimited_cost", free, "Cost without limits", number_text(free)),
            Figure("full_edges", full, f"Full {noun}s", number_text(full)),
        ]
        if network.has_generated_capacity:
            capacity = float(network.capacities[0])
            sentence += f" Every {noun} has a generated capacity of {number_text(capacity)}."
            figures.append(Figure("capacity", capacity, "Capacity", ""))
        return Summary(sentence, tuple(figures))


def _is_full(network: FlowNetwork, routes: Routes) -> Bools:
    return network.loads(routes) > (1 - 1e-7) * network.capacities
