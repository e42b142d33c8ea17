"""What the methods for network design report. Any routing of every state is a solution."""

import math

import numpy as np

from cutscope.engine.arrays import Floats, Integers
from cutscope.engine.problems.multicommodity_flow import pictures
from cutscope.engine.problems.multicommodity_flow.finder import PathFinder
from cutscope.engine.problems.multicommodity_flow.ledger import rounding_share
from cutscope.engine.problems.multicommodity_flow.routes import (
    NO_ROUTES,
    Routes,
    joined,
    routed_solution,
)
from cutscope.engine.problems.network_design.problem import DesignNetwork
from cutscope.engine.solving.events import Illustration
from cutscope.engine.solving.marks import Tone, number_text
from cutscope.engine.solving.run import Run

#: Writing down and checking a solution may take about this share of the time.
_SHARE_OF_OFFERS = 0.05
_SMALL_SOLUTION = 2000


class DesignLedger:
    """Keeps the cheapest routing of all states, and measures demands under lengths on the edges.

    Attributes
    ----------
    costs
        The edges' weights, cut down where they are so high that no optimum uses the edge.
    """

    def __init__(self, network: DesignNetwork, run: Run) -> None:
        self.network, self.run = network, run
        self.finder = PathFinder(network, run.should_stop)
        self.costs = network.graph.edge_weights
        self.best, self.value = NO_ROUTES, math.inf
        self._bound = -math.inf
        self._offered, self._offered_value, self._next_offer = NO_ROUTES, math.inf, 0.0

    @property
    def is_solved(self) -> bool:
        """Whether the bound proves the best solution, and the nearly as good one submitted."""
        return self.value - self._bound <= 0.49 * self.run.precision

    def bound(self, value: float, reason: str) -> None:
        """Report a valid bound."""
        self._bound = max(self._bound, value)
        self.run.bound(value, reason)

    def shortest(
        self, state: int, lengths: Floats, due: Integers | None = None
    ) -> tuple[Floats, Routes]:
        """Return the distances and paths in a state, of the given demands or all that are due."""
        network = self.network
        if due is None and network.states[state].nodes:
            due = np.flatnonzero(network.wanted[state])
        arc_lengths = np.where(network.is_down[state], np.inf, lengths)[network.edges]
        return self.finder.find(arc_lengths, due, state)

    def shortest_in(self, states: Integers, lengths: Floats) -> tuple[Floats, Routes]:
        """Return the same for all that is due in some states, each under its row of lengths."""
        network, order = self.network, np.argsort(self.network.sources, kind="stable")
        rows, places = np.nonzero(network.wanted[states][:, order])
        arc_lengths = np.where(network.is_down[states], np.inf, lengths).take(network.edges, 1)
        distances, routes = self.finder.find_by_state(arc_lengths, rows.copy(), order[places])
        return distances, routes._replace(states=states[rows])

    def volume(self, distances: Floats, routes: Routes) -> float:
        """Return Σ amount·distance, rounded down: what lengths·capacities must reach."""
        share = rounding_share(self.network.graph.node_count + len(self.network.states))
        return math.fsum((routes.amounts * distances).data) * (1 - share)

    def start(self) -> list[Routes] | None:
        """Route every state on shortest paths; None, with the reason told, if that fails."""
        network = self.network
        routings: list[Routes] = []
        longest = bound = 0.0
        for state in range(len(network.states)):
            if state and not network.is_down[state, network.edges[routings[0].arcs]].any():
                routings.append(routings[0].in_state(state))
                continue
            distances, routes = self.shortest(state, self.costs)
            if len(lost := routes.demands[np.isinf(distances)]):
                self._refute(state, int(lost.min()))
                return None
            routings.append(routes)
            longest = max(longest, distances.max(initial=0))
            bound = max(bound, self.volume(distances, routes))
        # Rerouting what a unit of capacity carries costs no more than the longest path per state.
        self.costs = np.minimum(self.costs, 2 * len(routings) * longest or np.inf)
        self.offer(joined(routings))
        self.bound(bound, "the demands' shortest paths need that much in one of the states")
        return routings

    def cost(self, routes: Routes) -> float:
        """Return what capacities for the greatest loads of a routing cost."""
        return float(self.network.loads(routes).max(axis=0) @ self.network.graph.edge_weights)

    def offer(self, routes: Routes) -> None:
        """Keep a routing of all states if its greatest loads are the cheapest capacities yet."""
        if (value := self.cost(routes)) < self.value:
            self.best, self.value = routes, value
        if self.best.size < _SMALL_SOLUTION or self.run.seconds >= self._next_offer:
            self._submit()

    def close(self) -> None:
        """Submit the best solution, and show and list its paths."""
        self._submit()
        network, run, routes = self.network, self.run, self._offered
        pictures.record_demands(network, routes, run)
        ids, edges = network.graph.ids, network.graph.edges
        entries = [
            {
                "name": state.name or str(number),
                "edges": [[ids[end] for end in edges[edge]] for edge in state.edges],
                "nodes": [ids[node] for node in state.nodes],
                "paths": pictures.paths_by_demand(network, own),
            }
            for number, (state, own) in enumerate(
                zip(network.states[1:], routes.by_state(len(network.states))[1:], strict=True), 1
            )
        ]
        pictures.record_list(run, "failures", entries)
        if routes.size and run.is_watched:
            self._tell_states(routes)
            pictures.tell_demands(network, routes, run)

    def _submit(self) -> None:
        run, began = self.run, self.run.seconds
        if self.value < self._offered_value - run.precision / 2:
            capacities = self.network.loads(self.best).max(axis=0)
            run.offer(routed_solution(self.network, self.best, capacities))
            self._offered, self._offered_value = self.best, self.value
            self._next_offer = began + (run.seconds - began) / _SHARE_OF_OFFERS

    def _tell_states(self, routes: Routes) -> None:
        network, run = self.network, self.run
        loads = network.loads(routes)
        displaced = network.is_down @ loads[0]
        for state in np.sort(np.argsort(-displaced)[: pictures.MOST_TOLD]):
            if displaced[state] > 0:
                when = network.states[state].clause(network.graph)
                caption = f"W{when[1:]}, a load of {number_text(displaced[state])} is displaced."
                more = np.maximum(loads[state] - loads[0], 0)
                marks = pictures.widths("More load", Tone.THIRD, more)
                run.emit(Illustration(run.seconds, caption, marks + network.failure_marks(state)))

    def _refute(self, state: int, demand: int) -> None:
        network = self.network
        when = network.states[state].clause(network.graph)
        self.run.infeasible(cause := f"{network.demand_name(demand)} has no path {when}")
        marks = *network.failure_marks(state), pictures.ends_mark(network, demand)
        self.run.emit(Illustration(self.run.seconds, f"No capacities suffice: {cause}.", marks))
