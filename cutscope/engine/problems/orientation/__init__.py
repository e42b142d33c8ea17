"""Most imbalanced orientation (MAXIM), after Neto (2019, chapter 7)."""

from collections.abc import Callable
from dataclasses import replace
from importlib import import_module
from typing import Any, Literal

from cutscope.engine.graph.graph import Graph
from cutscope.engine.parameters import NoParameters
from cutscope.engine.problems.orientation.forest import Forest
from cutscope.engine.problems.orientation.models import mip1, mip1_size, mip2, mip2_size
from cutscope.engine.problems.orientation.options import BoundOptions, CutOptions, ModelOptions
from cutscope.engine.problems.orientation.problem import Orientation, OrientationInstance
from cutscope.engine.search.size import Size
from cutscope.engine.solving.model import Model
from cutscope.engine.solving.problem import Method
from cutscope.engine.solving.run import Run


def _method(
    names: tuple[str, str, str],
    kind: Literal["exact", "heuristic", "bound"],
    entry: str,
    parameters: type = NoParameters,
    **rest: Any,
) -> Method:
    """Register a function by its module and name. It is slow to load, and imported on first use."""
    module, function = f"{__name__}.{entry}".rsplit(".", 1)

    def run_method(instance: OrientationInstance, options: object, run: Run) -> None:
        given = () if parameters is NoParameters else (options,)
        getattr(import_module(module), function)(instance.graph, *given, run)

    def prepare() -> None:
        import_module("scipy.sparse.csgraph")
        if compile_kernels := getattr(import_module(module), "prepare", None):
            compile_kernels()

    return Method(*names, kind, run_method, parameters, prepare=prepare, **rest)


def _modelled(build: Callable[[Graph], Model], size: Callable[[Graph], Size]) -> dict[str, Any]:
    return {
        "supports": lambda instance: size(instance.graph).objection("Use auto."),
        "formulate": lambda instance, _options: build(instance.graph),
    }


def _relaxed(model: Model) -> Model:
    return replace(model, is_integer=model.is_integer & False)


def _bipartite_supports(instance: OrientationInstance) -> str | None:
    forest = Forest(instance.graph.node_count, instance.graph.edges)
    return "the graph has an odd cycle. Use auto." if len(forest.odd_chords()) else None


def _cactus_supports(instance: OrientationInstance) -> str | None:
    n, edges = instance.graph.node_count, instance.graph.edges
    if 2 * len(edges) > 3 * n or Forest(n, edges).cactus_cycles() is None:
        return "some edge lies on two cycles, so the graph is no cactus. Use auto."
    return None


PROBLEM = Orientation()
METHODS = (
    _method(
        (
            "auto",
            "Automatic",
            "Anneals the nodes' signs, and proves them by an exact search or a bound on cuts.",
        ),
        "exact",
        "auto.run_auto",
    ),
    _method(
        (
            "approximation",
            "Local cut and Euler tours",
            "Directs a locally largest cut and tours the rest, for about half the least degree.",
        ),
        "heuristic",
        "approximation.run_approximation",
    ),
    _method(
        (
            "zero-test",
            "Zero test",
            "Proves that some node must balance, or finds directions with which none does.",
        ),
        "heuristic",
        "special.run_zero_test",
    ),
    _method(
        ("bipartite", "Bipartite graphs", "Directs every edge from one side to the other."),
        "exact",
        "special.run_bipartite",
        supports=_bipartite_supports,
    ),
    _method(
        ("cactus", "Cacti", "Decides between 0, 1 and 2 where no edge lies on two cycles."),
        "exact",
        "special.run_cactus",
        supports=_cactus_supports,
    ),
    _method(
        (
            "mip1",
            "MIP1",
            "Squares the imbalances, with a column for two edges at a node, in HiGHS.",
        ),
        "exact",
        "compact.run_mip1",
        ModelOptions,
        **_modelled(mip1, mip1_size),
    ),
    _method(
        ("mip2", "MIP2", "Has a binary column for each imbalance of each node, in HiGHS."),
        "exact",
        "compact.run_mip2",
        ModelOptions,
        **_modelled(mip2, mip2_size),
    ),
    _method(
        ("cut", "Branch-and-cut", "Tightens MIP2 by threshold and clique cuts, and branches."),
        "exact",
        "cutting.run_cut",
        CutOptions,
        **_modelled(lambda graph: mip2(graph, for_branching=True), mip2_size),
    ),
    _method(
        ("mip1-lp", "Relaxation of MIP1", "The LP of MIP1, which only reaches the least degree."),
        "bound",
        "cutting.run_mip1_bound",
        **_modelled(lambda graph: _relaxed(mip1(graph)), mip1_size),
    ),
    _method(
        ("mip2-lp", "Relaxation of MIP2", "Adds threshold and clique cuts to the LP of MIP2."),
        "bound",
        "cutting.run_mip2_bound",
        BoundOptions,
        **_modelled(lambda graph: _relaxed(mip2(graph)), mip2_size),
    ),
)
