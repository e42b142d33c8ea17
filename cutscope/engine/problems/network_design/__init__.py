"""Survivable network design, after Ben-Ameur and Neto (2006, 2007) and Neto (2019, 1.2.3)."""

from cutscope.engine.problems.multicommodity_flow import prepare_paths
from cutscope.engine.problems.multicommodity_flow.options import ArcOptions
from cutscope.engine.problems.network_design.models import capacity_model, design_model, design_size
from cutscope.engine.problems.network_design.options import MetricOptions
from cutscope.engine.problems.network_design.problem import DesignInstance, NetworkDesign, design_of
from cutscope.engine.solving.problem import Method
from cutscope.engine.solving.run import Run


def _run_auto(instance: DesignInstance, _options: object, run: Run) -> None:
    from cutscope.engine.problems.network_design.auto import run_auto

    run_auto(instance, run)


def _run_metric(instance: DesignInstance, options: MetricOptions, run: Run) -> None:
    from cutscope.engine.problems.network_design.metric import run_metric

    run_metric(instance, options, run)


def _run_arc_flow(instance: DesignInstance, options: ArcOptions, run: Run) -> None:
    from cutscope.engine.problems.network_design.arc_flow import run_arc_flow

    run_arc_flow(instance, options, run)


def _prepare_auto() -> None:
    from cutscope.engine.problems.network_design.balancer import compile_balancer
    from cutscope.engine.problems.network_design.barrier import compile_barrier

    prepare_paths(f"{__name__}.auto", with_search=False)
    compile_balancer()
    compile_barrier()


PROBLEM = NetworkDesign()
METHODS = (
    Method(
        "auto",
        "Automatic",
        "Shares each edge's cost out among the states that turn out to matter, and generates the "
        "paths that are shortest under those shares.",
        "exact",
        _run_auto,
        prepare=_prepare_auto,
    ),
    Method(
        "metric",
        "Metric inequalities",
        "Chooses capacities in an LP, and adds a metric inequality whenever a state cannot be "
        "routed within them.",
        "exact",
        _run_metric,
        MetricOptions,
        prepare=lambda: prepare_paths(f"{__name__}.metric"),
        formulate=lambda own, _options: capacity_model(design_of(own), own.graph.edge_weights),
    ),
    Method(
        "arc-flow",
        "Arc-flow LP",
        "Solves one LP, with a flow for each state and source on each arc, in HiGHS.",
        "exact",
        _run_arc_flow,
        ArcOptions,
        lambda instance: design_size(design_of(instance)).objection("Use auto."),
        lambda: prepare_paths(f"{__name__}.arc_flow"),
        lambda own, _options: design_model(design_of(own), own.graph.edge_weights),
        lambda instance, _options: design_size(design_of(instance)).forecast(),
    ),
)
