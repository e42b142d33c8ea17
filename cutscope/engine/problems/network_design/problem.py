"""Survivable network design: its definition and its checker.

Buy capacity on the edges, at their weights per unit, so that all demands can be routed in every
state. Capacities are continuous, directions are ignored, and every state is routed afresh.
"""

import math
from functools import cached_property

import numpy as np

from cutscope.engine.arrays import Bools, Floats, Integers
from cutscope.engine.errors import CheckError, InputError
from cutscope.engine.formats.wording import counted
from cutscope.engine.problems.multicommodity_flow.network import Network, per_instance
from cutscope.engine.problems.multicommodity_flow.pictures import demand_marks, widths
from cutscope.engine.problems.multicommodity_flow.routes import (
    ROUNDING,
    Routes,
    check_routes,
    routes_of,
)
from cutscope.engine.problems.network_design.states import (
    MOST_STATES,
    DesignParameters,
    State,
    generated_states,
    most_generated,
    read_states,
)
from cutscope.engine.solving.marks import (
    Drawing,
    Figure,
    Highlight,
    Mark,
    Summary,
    Tone,
    number_text,
    percent_text,
)
from cutscope.engine.solving.node_sets import marks_alone
from cutscope.engine.solving.problem import Evaluation, Instance, Objective, Problem, Solution

DesignInstance = Instance[DesignParameters]

#: Of states times edges, and of states times demands.
_MOST_STATE_EDGES, _MOST_STATE_DEMANDS = 10_000_000, 200_000


class DesignNetwork(Network):
    """A network with its states, of which the first is the intact one."""

    def __init__(self, instance: DesignInstance) -> None:
        graph, self._parameters = instance.graph, instance.parameters
        super().__init__(graph, instance.parameters)
        text = instance.parameters.failures
        self._given = read_states(graph, text) if text else None
        size = self._parameters.state_size
        if not text and self._parameters.failing == "random" and size > graph.edge_count:
            raise InputError(
                f"state_size is {size:,}, but there are only {graph.edge_count:,} edges."
            )
        count = most_generated(graph, self._parameters) if self._given is None else len(self._given)
        most = min(_MOST_STATE_EDGES // graph.edge_count, _MOST_STATE_DEMANDS // self.demand_count)
        if count > (most := min(most, MOST_STATES)):
            raise InputError(
                f"There are {count:,} failure states, and with this graph and these demands the "
                f"limit is {most:,}. List the ones that matter, or generate fewer random ones."
            )
        #: No fewer than there are, and known before any is generated.
        self.most_states = count + 1

    @cached_property
    def _failures(self) -> tuple[list[State], int]:
        return generated_states(self, self._parameters) if self._given is None else (self._given, 0)

    @cached_property
    def states(self) -> list[State]:
        """All states."""
        return [State(), *self._failures[0]]

    @cached_property
    def is_down(self) -> Bools:
        """Which edges have failed, by state."""
        return np.array([state.failed_edges(self.graph) for state in self.states])

    @cached_property
    def wanted(self) -> Floats:
        """What must be sent, by state and demand."""
        return np.array([self.amounts * state.due_demands(self) for state in self.states])

    def loads(self, routes: Routes) -> Floats:
        """Return what paths put on the edges, by state."""
        m = self.graph.edge_count
        places = np.repeat(routes.states, routes.sizes) * m + self.edges[routes.arcs]
        return routes.loads(places, len(self.states) * m).reshape(-1, m)

    def keys(self, routes: Routes) -> Integers:
        """Return a number for each path's pair of a state and a demand."""
        return routes.states * self.demand_count + routes.demands

    def lengths(self, routes: Routes, tolls: Floats) -> Floats:
        """Return what each path pays under tolls by state and edge."""
        return routes.sums(tolls[np.repeat(routes.states, routes.sizes), self.edges[routes.arcs]])

    def failure_marks(self, state: int) -> tuple[Mark, ...]:
        """Mark what is down in a state."""
        if not state:
            return ()
        nodes, edges = np.array(self.states[state].nodes, int), np.flatnonzero(self.is_down[state])
        ends = nodes if len(nodes) else np.unique(self.graph.edges[edges])
        badges = ("down",) * len(nodes)
        return (Highlight("Failed", Tone.SECOND, ends, edges, badges),)

    @property
    def states_text(self) -> str:
        """What the capacities survive, as the end of a sentence."""
        (failures, skipped), is_made = self._failures, self._given is None
        noun = "generated failure state" if is_made else "failure state"
        text = f", and still do in {counted(len(failures), noun)}." if failures else "."
        if skipped:
            return f"{text} Left out: {counted(skipped, 'failure')} that would cut a demand off."
        if is_made and not failures and self._parameters.failing != "none":
            return f"{text} No failure was found that leaves every demand a path."
        return text


design_of = per_instance(DesignNetwork)


class NetworkDesign(Problem[DesignParameters]):
    """The cheapest capacities that carry the demands in every state."""

    id = "network-design"
    title = "Survivable network design"
    help = "Buy the cheapest edge capacities that carry all demands, whichever failure occurs."
    parameters = DesignParameters
    edge_value_name = "capacity"

    def validate(self, instance: DesignInstance) -> None:
        """Require costs, demands and states that make sense."""
        design_of(instance)

    def objective(self, instance: DesignInstance) -> Objective:
        """Return the cost of the capacities."""
        return Objective("cost of the capacities", "min", design_of(instance).precision)

    def check(self, instance: DesignInstance, solution: Solution) -> Evaluation:
        """Verify the paths of every state against the capacities, and add up what those cost."""
        network, capacities = design_of(instance), solution.edges
        if capacities.shape != (instance.graph.edge_count,) or not np.isfinite(capacities).all():
            raise CheckError("Not every edge has a capacity.")
        routes = routes_of(network, solution)
        check_routes(network, routes, network.wanted)
        room = np.where(network.is_down, 0.0, capacities * (1 + ROUNDING))
        if len(over := np.argwhere(network.loads(routes) > room)):
            state, edge = over[0]
            when = network.states[state].clause(instance.graph)
            raise CheckError(f"{network.link_name(edge)} cannot carry its load {when}.")
        return Evaluation(math.fsum(capacities * instance.graph.edge_weights))

    def draw(self, instance: DesignInstance, solution: Solution) -> Drawing:
        """Draw the edges as wide as their capacities."""
        network, marks = (
            design_of(instance),
            widths("Capacity (numbers are costs)", Tone.FIRST, solution.edges),
        )
        if show := instance.parameters.show:
            marks += demand_marks(network, routes_of(network, solution), show - 1)
        return marks_alone(network.graph, *marks)

    def summarise(self, instance: DesignInstance, solution: Solution) -> Summary:
        """Say what the capacities cost, and how much of that is for the failures."""
        network, built = design_of(instance), int(np.count_nonzero(solution.edges))
        cost = math.fsum(solution.edges * instance.graph.edge_weights)
        bare = float(network.amounts @ network.distances)
        figures = [
            Figure("built_edges", built, "Edges with capacity", number_text(built)),
            Figure("unprotected_cost", bare, "Cost without failures", number_text(bare)),
        ]
        if bare:
            extra = max(round(cost / bare - 1, 12), 0.0)
            figures.append(Figure("protection", extra, "Extra for failures", percent_text(extra)))
        sentence = (
            f"Capacities costing {number_text(cost)}, on {counted(built, 'edge')}, carry "
            f"{network.demands_text}{network.states_text}"
        )
        return Summary(sentence, tuple(figures))
