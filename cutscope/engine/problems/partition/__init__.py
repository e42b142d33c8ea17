"""Balanced connected partition, after Ota (2020)."""

import importlib

from cutscope.engine.graph.districts import LEAST_CHANGE, Rules
from cutscope.engine.problems.partition import classic, compact, cut
from cutscope.engine.problems.partition.problem import Partition, PartitionInstance
from cutscope.engine.solving.problem import Method
from cutscope.engine.solving.run import Run


# The solver is imported on first use: numba is slow to load, and the window only lists methods.
def _run_auto(instance: PartitionInstance, _parameters: object, run: Run) -> None:
    from cutscope.engine.problems.partition import auto
    from cutscope.engine.problems.partition.ruled import solving

    if Rules.of(instance.graph) or instance.parameters.objective == LEAST_CHANGE:
        solving.run_ruled(instance, run)
    else:
        auto.run_auto(instance, run)


def _prepare_auto() -> None:
    from cutscope.engine.problems.partition import warmup
    from cutscope.engine.problems.partition.cut.warmup import compile_cuts

    importlib.import_module(f"{__name__}.ruled.solving")
    warmup.compile_kernels()
    compile_cuts()


PROBLEM = Partition()
METHODS = (
    Method(
        "auto",
        "Automatic",
        "Searches for a plan that meets a combinatorial bound, closes any gap by enumeration "
        "and branch-and-cut, then shortens the borders.",
        "exact",
        _run_auto,
        prepare=_prepare_auto,
    ),
    cut.METHOD,
    *compact.METHODS,
    *classic.METHODS,
)
