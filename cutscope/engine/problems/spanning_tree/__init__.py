"""Minimum spanning tree: a first lesson in cut and flow models, after Ota (2020, 3.2)."""

from dataclasses import dataclass
from importlib import import_module

from cutscope.engine.parameters import parameter
from cutscope.engine.problems.spanning_tree.models import cut_model, flow_model, flow_size
from cutscope.engine.problems.spanning_tree.problem import SpanningTree, TreeInstance
from cutscope.engine.search.options import SearchOptions
from cutscope.engine.solving.problem import Method
from cutscope.engine.solving.run import Run

#: The minimum cuts work on a dense matrix.
_MOST_CUT_NODES = 2000


@dataclass(frozen=True)
class CutOptions(SearchOptions):
    """The parameters of the method ``cut``."""

    minimum_cuts: bool = parameter(
        True,
        "Minimum cuts",
        "Find cut sets by minimum cuts at fractional points. Integer points are always checked.",
    )
    rounding: bool = parameter(
        True, "Rounding", "Make trees of the edges with the largest values.", advanced=True
    )


# The solvers are imported on first use: they are slow to load, and the window only lists methods.
def _run_auto(instance: TreeInstance, _options: object, run: Run) -> None:
    from cutscope.engine.problems.spanning_tree.auto import run_auto

    run_auto(instance, run)


def _run_cut(instance: TreeInstance, options: CutOptions, run: Run) -> None:
    from cutscope.engine.problems.spanning_tree.cut import run_cut

    run_cut(instance, options, run)


def _run_flow(instance: TreeInstance, _options: object, run: Run) -> None:
    from cutscope.engine.problems.spanning_tree.flow import run_flow

    run_flow(instance, run)


def _load(module: str) -> None:
    import_module("scipy.sparse.csgraph")
    import_module(f"{__name__}.{module}")


def _prepare_auto() -> None:
    from cutscope.engine.problems.spanning_tree.auto import compile_auto

    _load("auto")
    compile_auto()


def _prepare_cut() -> None:
    from cutscope.engine.search.warmup import compile_search

    _load("cut")
    compile_search()


def _cut_supports(instance: TreeInstance) -> str | None:
    if instance.graph.node_count > _MOST_CUT_NODES:
        return f"it takes up to {_MOST_CUT_NODES:,} nodes. Use auto."
    return None


PROBLEM = SpanningTree()
METHODS = (
    Method(
        "auto",
        "Automatic",
        "Joins each piece to another by its lightest edge, until one is left (Borůvka).",
        "exact",
        _run_auto,
        prepare=_prepare_auto,
    ),
    Method(
        "cut",
        "Branch-and-cut",
        "Chooses n − 1 edges in an LP, and demands an edge across each cut that they miss.",
        "exact",
        _run_cut,
        CutOptions,
        _cut_supports,
        _prepare_cut,
        lambda instance, _options: cut_model(instance.graph),
    ),
    Method(
        "flow",
        "Flow model",
        "Chooses n − 1 edges that carry one unit from a root to every other node, in HiGHS.",
        "exact",
        _run_flow,
        supports=lambda instance: flow_size(instance.graph).objection("Use auto."),
        prepare=lambda: _load("flow"),
        formulate=lambda instance, _options: flow_model(instance.graph),
    ),
)
