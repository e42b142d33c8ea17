"""The method ``arc-flow``: the whole LP in HiGHS, and its flows taken apart into paths."""

import numpy as np

from cutscope.engine.arrays import Floats, Integers
from cutscope.engine.problems.multicommodity_flow.arc_model import flow_model
from cutscope.engine.problems.multicommodity_flow.columns import ColumnGeneration
from cutscope.engine.problems.multicommodity_flow.finder import PathFinder
from cutscope.engine.problems.multicommodity_flow.ledger import FlowLedger, until_stopped
from cutscope.engine.problems.multicommodity_flow.network import Network, scale_to
from cutscope.engine.problems.multicommodity_flow.options import ArcOptions
from cutscope.engine.problems.multicommodity_flow.problem import FlowInstance, network_of
from cutscope.engine.problems.multicommodity_flow.routes import ROUNDING, Routes, joined
from cutscope.engine.search.linear import solve_linear
from cutscope.engine.search.options import LinearOptions
from cutscope.engine.solving.run import Run

NAME = "the arc-flow LP"


def flow_scale(network: Network) -> float:
    """Return the factor on all amounts that suits the tolerances of HiGHS."""
    return scale_to(256, float(np.median(network.amounts)))


def run_arc_flow(instance: FlowInstance, options: ArcOptions, run: Run) -> None:
    """Solve an instance. If it has no solution, paths are generated to say why."""
    network = network_of(instance)
    ledger, scale = FlowLedger(network, run), flow_scale(network)
    with until_stopped(run):
        if start := ledger.start():
            model = flow_model(network, scale)
            outcome = solve_linear(model, LinearOptions(options.algorithm), run, NAME, 0.0)
            if outcome.point is None:
                ColumnGeneration(ledger, *start, None).find_any_flow()
            else:
                flows, everyone = outcome.point / scale, np.arange(network.demand_count)
                if not ledger.offer(decomposed(network, ledger.finder, flows, everyone)):
                    run.remark("the flow from HiGHS is not exact enough, but that of auto may be")
    ledger.close()


def decomposed(network: Network, finder: PathFinder, flows: Floats, demands: Integers) -> Routes:
    """Split the flows of all sources into paths for some demands.

    Taking any path to a target out of a source's flow leaves a flow for the rest of its demands.
    """
    sources, commodity = np.unique(network.sources, return_inverse=True)
    flows, paths = flows.reshape(len(sources), -1).copy(), []
    for demand in demands[np.argsort(network.amounts[demands], kind="stable")]:
        flow, left = flows[commodity[demand]], network.amounts[demand]
        noise = ROUNDING * left
        while left > noise:
            path = finder.find(np.where(flow > noise, 1.0, np.inf), np.array([demand]))[1]
            if not len(path.arcs):
                break
            amount = min(left, flow[path.arcs].min())
            flow[path.arcs] -= amount
            left -= amount
            paths.append(path._replace(amounts=np.array([amount])))
    return joined(paths)
