"""The method ``arc-flow``: the flows of all states in one LP, in HiGHS."""

import numpy as np

from cutscope.engine.problems.multicommodity_flow.arc_flow import NAME, decomposed, flow_scale
from cutscope.engine.problems.multicommodity_flow.ledger import until_stopped
from cutscope.engine.problems.multicommodity_flow.options import ArcOptions
from cutscope.engine.problems.multicommodity_flow.routes import joined
from cutscope.engine.problems.network_design.ledger import DesignLedger
from cutscope.engine.problems.network_design.models import design_model
from cutscope.engine.problems.network_design.problem import DesignInstance, design_of
from cutscope.engine.search.linear import solve_linear
from cutscope.engine.search.options import LinearOptions
from cutscope.engine.solving.run import Run


def run_arc_flow(instance: DesignInstance, options: ArcOptions, run: Run) -> None:
    """Solve an instance."""
    ledger = DesignLedger(design_of(instance), run)
    with until_stopped(run):
        if ledger.start():
            _solve(ledger, options)
    ledger.close()


def _solve(ledger: DesignLedger, options: ArcOptions) -> None:
    network, scale = ledger.network, flow_scale(ledger.network)
    model = design_model(network, ledger.costs, scale)
    point = solve_linear(model, LinearOptions(options.algorithm), ledger.run, NAME, 0.0).point
    if point is None:
        return
    flows = point[network.graph.edge_count :].reshape(len(network.states), -1) / scale
    parts = [
        decomposed(network, ledger.finder, own, np.flatnonzero(wanted)).in_state(state)
        for state, (own, wanted) in enumerate(zip(flows, network.wanted, strict=True))
    ]
    ledger.offer(joined(parts).tidied(network.amounts))
