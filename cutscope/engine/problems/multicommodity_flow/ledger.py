"""What the methods for flows report: solutions, bounds, and why there is no solution."""

import math
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np
from scipy.sparse.csgraph import dijkstra

from cutscope.engine.arrays import Bools, Floats, Integers
from cutscope.engine.formats.wording import counted, listed
from cutscope.engine.problems.multicommodity_flow import pictures
from cutscope.engine.problems.multicommodity_flow.finder import PathFinder, StoppedError
from cutscope.engine.problems.multicommodity_flow.problem import LEEWAY, FlowNetwork
from cutscope.engine.problems.multicommodity_flow.program import UnsolvedError
from cutscope.engine.problems.multicommodity_flow.routes import (
    NO_ROUTES,
    Routes,
    routed_solution,
)
from cutscope.engine.solving.events import Illustration
from cutscope.engine.solving.marks import Group, Highlight, Mark, Tone, number_text
from cutscope.engine.solving.node_sets import marks_alone
from cutscope.engine.solving.run import Run

_MOST_SWEEPS = 50
#: A flow within so many tolerances of the bound waits, lest it keep the exact optimum out.
_NEAR_MISS = 1000


@contextmanager
def until_stopped(run: Run) -> Iterator[None]:
    """End the body quietly when the run is over, or when HiGHS has given up."""
    try:
        yield
    except StoppedError:
        pass
    except UnsolvedError:
        run.remark("HiGHS could not solve a linear program with numbers so far apart")


def rounding_share(node_count: int) -> float:
    """Return the most by which rounding can have raised a sum of distances, relatively."""
    return (node_count + 16) * 2.0**-52


class FlowLedger:
    """Turns paths into solutions, and tolls ν ≥ 0 on the links into bounds."""

    def __init__(self, network: FlowNetwork, run: Run) -> None:
        self.network, self.run = network, run
        self.finder = PathFinder(network, run.should_stop)
        self.best, self.value, self.bound = NO_ROUTES, math.inf, -math.inf
        self._held = NO_ROUTES
        self._closed = np.where(network.capacities[network.links] > 0, 0.0, np.inf)

    def price(self, tolls: Floats, cost_scale: float) -> tuple[Floats, Routes, float]:
        """Return distances and shortest paths under scaled costs plus tolls, and their bound.

        No flow has a scaled cost below Σ amount·distance − Σ capacity·toll, whatever the tolls.
        """
        network = self.network
        lengths = cost_scale * network.costs + tolls[network.links] + self._closed
        distances, routes = self.finder.find(lengths)
        paid = math.fsum(routes.amounts * distances)
        bound = paid * (1 - rounding_share(network.graph.node_count))
        bound -= LEEWAY * math.fsum(tolls * network.capacities) * (1 + 1e-15)
        if cost_scale and self.bound < bound / cost_scale < math.inf:
            self.bound = bound / cost_scale
            reason = "the demands' shortest paths cost that much"
            tolled = " once tolls on the full edges are charged and their yield is paid back"
            self.run.bound(self.bound, reason + tolled * bool(tolls.any()))
        return distances, routes, bound

    def offer(self, flows: Routes, *, is_last: bool = True) -> bool:
        """Submit an LP's flows, and say whether they are a solution."""
        network, routes = self.network, flows.tidied(self.network.amounts)
        is_served = len(np.unique(routes.demands)) == network.demand_count
        if not is_served or (network.loads(routes) > (LEEWAY - 1e-13) * network.capacities).any():
            return False
        value = float(routes.amounts @ routes.sums(network.costs[routes.arcs]))
        if not is_last and value - self.bound < _NEAR_MISS * self.run.precision:
            self._held = routes
        elif value < self.value - self.run.precision / 2:
            loads = routes.loads(network.edges[routes.arcs], network.graph.edge_count)
            self.run.offer(routed_solution(network, routes, loads))
            self.best, self.value = routes, value
        return True

    def close(self) -> None:
        """Show and list the paths of the best solution."""
        if self._held.size:
            self.offer(self._held)
        if self.best.size:
            pictures.tell_demands(self.network, self.best, self.run)
        pictures.record_demands(self.network, self.best, self.run)

    def start(self) -> tuple[Floats, Routes] | None:
        """Return the scaled distances and the shortest paths; None if a demand has no path."""
        network = self.network
        distances, routes, _ = self.price(np.zeros(network.link_count), network.cost_scale)
        if not len(lost := routes.demands[np.isinf(distances)]):
            return distances, routes
        demand = int(lost.min())
        how = " with any capacity" if np.isfinite(network.distances[demand]) else ""
        cause = f"{network.demand_name(demand)} has no path{how}"
        self._refute(cause, (pictures.ends_mark(network, demand),))
        return None

    def refute(self, tolls: Floats) -> None:
        """Report tolls under which the demands pay more than all capacity is worth."""
        network = self.network
        noun = "arc" if network.is_directed else "edge"
        whose = "the generated demands" if network.is_generated else "the demands"
        if (inside := self._overloaded_side(tolls)) is not None:
            links, needed = self._crossing(inside)
            nodes = np.flatnonzero(inside if 2 * inside.sum() <= len(inside) else ~inside)
            marks: tuple[Mark, ...] = (Group("One side", Tone.SECOND, nodes),)
            cause = (
                f"{whose} send {number_text(needed)} across a cut of {counted(len(links), noun)} "
                f"({self._names(links)}) that can carry "
                f"{number_text(network.capacities[links].sum())}"
            )
        else:
            links, marks = np.flatnonzero(tolls > 1e-9 * tolls.max()), ()
            distances, routes, _ = self.price(tolls := tolls / tolls.max(), 0.0)
            paid, worth = float(routes.amounts @ distances), float(tolls @ network.capacities)
            cause = (
                f"{counted(len(links), noun)} ({self._names(links)}) are a "
                f"bottleneck together: under tolls on them, {whose} pay at least "
                f"{number_text(paid)}, but the capacities yield at most "
                f"{number_text(worth)}"
            )
        full = Highlight("Too little capacity", Tone.THIRD, edges=network.link_edges[links])
        self._refute(cause, (*marks, full))

    def _names(self, links: Integers) -> str:
        return listed(map(self.network.link_name, links.tolist()))

    def _refute(self, cause: str, marks: tuple[Mark, ...]) -> None:
        self.run.infeasible(cause)
        drawing = marks_alone(self.network.graph)
        caption = f"No flow exists: {cause}."
        self.run.emit(Illustration(self.run.seconds, caption, marks, drawing=drawing))

    def _crossing(self, inside: Bools) -> tuple[Integers, float]:
        """Return the links that leave a set, and the demand that must use them."""
        network = self.network
        links = np.unique(network.links[inside[network.tails] & ~inside[network.heads]])
        starts, ends = inside[network.sources], inside[network.targets]
        crosses = starts & ~ends if network.is_directed else starts != ends
        return links, float(network.amounts[crosses].sum())

    def _overloaded_side(self, tolls: Floats) -> Bools | None:
        """Look for the most overloaded cut among the balls that the tolls draw round the ends."""
        network = self.network
        distances, routes, _ = self.price(tolls, 0.0)
        dearest = routes.demands[np.argsort(-distances * routes.amounts)[:_MOST_SWEEPS]]
        matrix = network.matrix(tolls[network.links] + self._closed)
        best, worst = None, 2 * LEEWAY - 1
        for demand in dearest:
            outward = dijkstra(matrix, indices=network.sources[demand])
            inward = -dijkstra(matrix.T, indices=network.targets[demand])
            for reach in (outward, inward):
                for radius in np.unique(reach)[:-1][:_MOST_SWEEPS]:
                    links, needed = self._crossing(inside := reach <= radius)
                    if needed > worst * (room := network.capacities[links].sum()) > 0:
                        best, worst = inside, needed / room
            if self.run.should_stop():
                break
        return best
