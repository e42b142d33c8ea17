"""The method ``metric``: capacities alone, cut by metric inequalities (Neto 2019, 1.2.3)."""

import numpy as np

from cutscope.engine.arrays import Floats
from cutscope.engine.problems.multicommodity_flow.ledger import until_stopped
from cutscope.engine.problems.network_design.ledger import DesignLedger
from cutscope.engine.problems.network_design.models import capacity_model, capacity_unit
from cutscope.engine.problems.network_design.narrator import METRIC, MetricNarrator
from cutscope.engine.problems.network_design.options import MetricOptions
from cutscope.engine.problems.network_design.oracle import MetricOracle
from cutscope.engine.problems.network_design.problem import DesignInstance, design_of
from cutscope.engine.search.client import Separator
from cutscope.engine.search.cutting_planes import Loop, search_of
from cutscope.engine.solving.marks import Figure, number_text
from cutscope.engine.solving.model import Cuts
from cutscope.engine.solving.run import Run

_BY_METRICS = "no cheaper capacities keep the metric inequalities"


def run_metric(instance: DesignInstance, options: MetricOptions, run: Run) -> None:
    """Solve an instance."""
    ledger = DesignLedger(design_of(instance), run)
    run.phase("Separating metric inequalities")
    with until_stopped(run):
        if routings := ledger.start():
            unit = capacity_unit(ledger.network)
            by_cost = options.lengths == "cost"
            _cut(ledger, MetricOracle(ledger, routings, unit, by_cost=by_cost), options, unit)
    ledger.close()


def _cut(ledger: DesignLedger, oracle: MetricOracle, options: MetricOptions, unit: float) -> None:
    def separate(point: Floats) -> Cuts:
        metrics = oracle.separate(unit * point, is_strong=options.oracle == "strong")
        rows = [(mu.nonzero()[0], -mu[mu > 0], -need / unit, state) for state, mu, need in metrics]
        return Cuts.listed(METRIC, rows)

    network, run = ledger.network, ledger.run
    model, separators = capacity_model(network, ledger.costs), [Separator("Oracle", separate)]
    client = Loop(model, MetricNarrator(network, unit), separators, model.upper, run)
    search, last = search_of(client, options, run), None
    try:
        for answer in search.root_steps():
            if np.isfinite(answer.bound):
                run.bound(model.value(answer.bound), _BY_METRICS)
            if last is not None and np.array_equal(answer.point, last):  # type: ignore[arg-type]
                run.remark("the last cuts are within the tolerance of the LP")
                break
            if run.should_stop():
                break
            last = answer.point
    finally:
        run.account(search.tally.effort(run.seconds))
        run.keep_cuts(search.cuts())
        run.record(Figure("oracle_calls", oracle.calls, "Oracle calls", number_text(oracle.calls)))
