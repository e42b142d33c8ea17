"""The method ``mip``: the integer program in HiGHS."""

from importlib import import_module

import numpy as np

from cutscope.engine.arrays import Floats
from cutscope.engine.problems.p_median.ledger import Ledger
from cutscope.engine.problems.p_median.polytope import models
from cutscope.engine.search.compact import Ending, solve_compact


def run_mip(ledger: Ledger, _options: object) -> None:
    """Solve an instance."""
    region, run = ledger.region, ledger.run
    run.phase(models.size(region).phase("Building"))
    if (region.arcs.weights >= 0).all() and (region.opening >= 0).all():
        ledger.prove(0.0, "no cost is negative")

    def offer(point: Floats) -> None:
        ledger.submit(np.flatnonzero(point[: region.size]))

    ending = solve_compact(models.natural(models.digraph_of(region)), ledger, run, offer)
    if ending is Ending.INFEASIBLE:
        ledger.refuse("HiGHS has shown")
    elif ending is Ending.UNRESOLVED:
        run.remark("HiGHS cannot tell plans of these costs apart, but auto can")


def prepare() -> None:
    """Load what is slow to import."""
    import_module("scipy.sparse.csgraph")
