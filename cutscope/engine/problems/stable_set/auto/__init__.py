"""The method ``auto``: reduce, search locally, and close the gap by whatever is fastest."""

from cutscope.engine.problems.stable_set.problem import StableInstance
from cutscope.engine.solving.problem import Method
from cutscope.engine.solving.run import Run


# The solver is imported on first use: it is slow to load, and the window only lists methods.
def _run(instance: StableInstance, _options: object, run: Run) -> None:
    from cutscope.engine.problems.stable_set.auto.solver import run_auto

    run_auto(instance, run)


def _prepare() -> None:
    from cutscope.engine.problems.stable_set.auto.solver import compile_auto

    compile_auto()


METHOD = Method(
    "auto",
    "Automatic",
    "Reduces the graph, searches locally, and proves by branch-and-bound or by cutting planes.",
    "exact",
    _run,
    prepare=_prepare,
)
