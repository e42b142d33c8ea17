"""Column generation on paths (Ford and Fulkerson 1958; Tomlin 1966).

The dual of the path LP is max Σ d·π − Σ c·ν, with π_k ≤ Σ (cost + ν) along every path of demand k
and ν ≥ 0. A column is a cut of that dual, and Dijkstra's algorithm is its oracle. So the schemes
for cutting planes price columns too (Ben-Ameur and Neto 2007; Neto 2019, 1.2.3).
"""

import numpy as np

from cutscope.engine.arrays import Floats
from cutscope.engine.formats.wording import counted
from cutscope.engine.problems.multicommodity_flow import pictures
from cutscope.engine.problems.multicommodity_flow.ledger import FlowLedger, until_stopped
from cutscope.engine.problems.multicommodity_flow.options import PricingOptions
from cutscope.engine.problems.multicommodity_flow.problem import FlowInstance, network_of
from cutscope.engine.problems.multicommodity_flow.program import Optimum, PathProgram
from cutscope.engine.problems.multicommodity_flow.routes import Routes, joined
from cutscope.engine.search.cuts import violated
from cutscope.engine.search.options import SearchOptions
from cutscope.engine.search.schemes import make_scheme
from cutscope.engine.solving.events import Illustration
from cutscope.engine.solving.marks import Figure, Tone, number_text
from cutscope.engine.solving.model import Cuts
from cutscope.engine.solving.node_sets import marks_alone
from cutscope.engine.solving.run import Run

_PATH = 1
#: At first, leaving a unit unserved costs this many times the longest of the shortest paths.
_PENALTY = 4.0
#: How far below its demand's price a path must cost to enter, in scaled costs.
_LEAST_GAIN = 1e-6


def run_columns(instance: FlowInstance, options: PricingOptions | None, run: Run) -> None:
    """Solve an instance by a scheme or, without options, as fast as can be."""
    ledger = FlowLedger(network_of(instance), run)
    run.phase("Generating paths")
    with until_stopped(run):
        if start := ledger.start():
            ColumnGeneration(ledger, *start, options).solve()
    ledger.close()


class ColumnGeneration:
    """The restricted master and its pricing. An empty path stands for leaving a demand unserved.

    Without options, pricing is classical, and capacities get their rows only once they are broken.
    """

    def __init__(
        self,
        ledger: FlowLedger,
        distances: Floats,
        shortest: Routes,
        options: PricingOptions | None,
    ) -> None:
        self._ledger, self._network, self._run = ledger, ledger.network, ledger.run
        network, self._options, self._shortest = ledger.network, options, shortest
        self._program = PathProgram(
            network, network.capacities, self._run.should_stop, is_lazy=options is None
        )
        self._program.add(shortest._replace(sizes=0 * shortest.sizes, arcs=shortest.arcs[:0]))
        self._program.add(shortest)
        self._inner = np.zeros(network.demand_count + network.link_count)
        self._inner[shortest.demands] = distances
        self._penalty = _PENALTY * max(float(distances.max()), 1024.0)
        self._found: list[Routes] = []
        self._rounds = self._searches = 0

    def solve(self) -> None:
        """Find the cheapest flow, or show that there is none."""
        ledger, scale = self._ledger, self._network.cost_scale
        if self._options is None and ledger.offer(self._shortest):
            return
        if self._is_served(self._generate(scale, self._penalty)) or not self.find_any_flow():
            return
        self._program.close(np.arange(self._network.demand_count))
        self._generate(scale, 0.0)

    def find_any_flow(self) -> bool:
        """Minimise what is unserved, whatever the cost. Say whether that is nothing."""
        self._run.phase("Looking for any flow within the capacities")
        optimum = self._generate(0.0, 1024.0)
        if self._is_served(optimum):
            return True
        if self._ledger.price(optimum.tolls[0], 0.0)[2] > 0:
            self._ledger.refute(optimum.tolls[0])
        else:
            self._run.remark("the demands fit or overflow by less than rounding can tell")
        return False

    def _is_served(self, optimum: Optimum) -> bool:
        return self._ledger.offer(optimum.routes)

    def _generate(self, scale: float, penalty: float) -> Optimum:
        """Add paths until none is worth it, with these factors on costs and on what is unserved."""
        network, program = self._network, self._program
        costs, paths = scale * network.costs, program.routes
        program.set_costs(np.where(paths.sizes > 0, paths.sums(costs[paths.arcs]), penalty))
        scheme = self._options and make_scheme(
            SearchOptions(**vars(self._options)),
            lambda point: self._oracle(point, scale),
            self._inner * (scale > 0),
            np.ones(len(self._inner)),  # only for sums of cuts, of which the terms are added
            is_exact=True,
        )
        while True:
            optimum = program.solve()
            point = np.concatenate((optimum.prices[0], optimum.tolls[0]))
            if scheme:
                self._found.clear()
                entering = self._paths_of(scheme.separate(point))
            else:
                entering = self._cheap_paths(point, scale)
            new = program.add(entering, costs)
            self._report(optimum, new)
            if not new.size:
                return optimum

    def _cheap_paths(self, point: Floats, scale: float) -> Routes:
        """Return the shortest paths that cost less, with tolls, than their demands' prices."""
        self._searches += 1
        tolls = np.maximum(point[self._network.demand_count :], 0)
        distances, routes, _ = self._ledger.price(tolls, scale)
        return routes.where(distances < point[routes.demands] - _LEAST_GAIN)

    def _oracle(self, point: Floats, scale: float) -> Cuts:
        """Write those paths as cuts π − Σν ≤ cost. A tag is the path's place among those found."""
        network, routes = self._network, self._cheap_paths(point, scale)
        first = sum(found.size for found in self._found)
        self._found.append(routes)
        places = np.cumsum(routes.sizes) - routes.sizes
        links = network.demand_count + network.links[routes.arcs]
        cuts = Cuts.of(
            _PATH,
            np.concatenate(([0], np.cumsum(routes.sizes + 1))),
            np.insert(links, places, routes.demands),
            np.insert(-np.ones(len(links)), places, 1.0),
            routes.sums(scale * network.costs[routes.arcs]),
            first + np.arange(routes.size),
        )
        return violated(cuts, point)

    def _paths_of(self, cuts: Cuts) -> Routes:
        """Return the paths behind cuts. For a sum of cuts, all that it was chosen from enter."""
        found = joined(self._found)
        if (cuts.families != _PATH).any():
            return found
        return found.where(np.isin(np.arange(found.size), cuts.tags))

    def _report(self, optimum: Optimum, new: Routes) -> None:
        network, run, flows = self._network, self._run, optimum.routes
        self._rounds += 1
        if not new.size or pictures.is_told(self._rounds):
            self._ledger.offer(flows, is_last=not new.size)
        for key, label, count in (
            ("rounds", "Rounds", self._rounds),
            ("oracle_calls", "Rounds of shortest paths", self._searches),
            ("columns", "Paths generated", self._program.routes.size - network.demand_count),
        ):
            run.record(Figure(key, count, label, number_text(count)))
        if not (run.is_watched and pictures.is_told(self._rounds)):
            return
        loads, tolls = network.loads(flows), optimum.tolls[0]
        marks = pictures.widths("Load", Tone.FIRST, pictures.edge_values(network, loads))
        marks += pictures.widths("Toll ν", Tone.SECOND, pictures.edge_values(network, tolls))
        unserved = flows.amounts[flows.sizes == 0].sum()
        caption = f"Round {self._rounds:,}: "
        if unserved > 1e-9 * network.amounts.min():
            caption += f"{number_text(unserved)} of the demand does not fit yet. "
        else:
            caption += "all demand fits. "
        caption += f"With tolls on {counted(int(np.count_nonzero(tolls)), 'full edge')}, "
        caption += (
            f"{counted(new.size, 'new path')} would pay." if new.size else "no new path pays."
        )
        paths = pictures.path_marks(network, new, "New paths")
        run.emit(
            Illustration(run.seconds, caption, paths, drawing=marks_alone(network.graph, *marks))
        )
