"""Minimum-cost multicommodity flow, after Neto (2019, 1.2.3).

Network design builds on the demands, paths and programs of this package.
"""

from importlib import import_module

from cutscope.engine.problems.multicommodity_flow.arc_model import flow_model, flow_size
from cutscope.engine.problems.multicommodity_flow.options import ArcOptions, PricingOptions
from cutscope.engine.problems.multicommodity_flow.problem import (
    FlowInstance,
    MulticommodityFlow,
    network_of,
)
from cutscope.engine.solving.problem import Method
from cutscope.engine.solving.run import Run


# The solvers are imported on first use: they are slow to load, and the window only lists methods.
def _run_columns(instance: FlowInstance, options: object, run: Run) -> None:
    from cutscope.engine.problems.multicommodity_flow.columns import run_columns

    run_columns(instance, options if isinstance(options, PricingOptions) else None, run)


def _run_arc_flow(instance: FlowInstance, options: ArcOptions, run: Run) -> None:
    from cutscope.engine.problems.multicommodity_flow.arc_flow import run_arc_flow

    run_arc_flow(instance, options, run)


def prepare_paths(*modules: str, with_search: bool = True) -> None:
    """Import some modules, and compile the shortest paths and what the schemes need."""
    from cutscope.engine.problems.multicommodity_flow.finder import compile_finder
    from cutscope.engine.search.warmup import compile_search

    for module in modules:
        import_module(module)
    compile_finder()
    if with_search:
        compile_search()


PROBLEM = MulticommodityFlow()
METHODS = (
    Method(
        "auto",
        "Automatic",
        "Generates paths, and gives an edge a row in the LP only once it is overloaded.",
        "exact",
        _run_columns,
        prepare=lambda: prepare_paths(f"{__name__}.columns", with_search=False),
    ),
    Method(
        "columns",
        "Column generation",
        "Routes on the paths known so far, puts tolls on the full edges, and adds the shortest "
        "paths under those tolls.",
        "exact",
        _run_columns,
        PricingOptions,
        prepare=lambda: prepare_paths(f"{__name__}.columns"),
    ),
    Method(
        "arc-flow",
        "Arc-flow LP",
        "Solves one LP, with a flow for each source on each arc, in HiGHS.",
        "exact",
        _run_arc_flow,
        ArcOptions,
        lambda instance: flow_size(network_of(instance)).objection("Use auto."),
        lambda: prepare_paths(f"{__name__}.arc_flow"),
        lambda instance, _options: flow_model(network_of(instance)),
        lambda instance, _options: flow_size(network_of(instance)).forecast(),
    ),
)
