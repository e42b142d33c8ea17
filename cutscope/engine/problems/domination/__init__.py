"""Minimum weight domination in four variants, after Neto (2019, chapter 5)."""

from collections.abc import Callable
from importlib import import_module
from typing import Any

from cutscope.engine.parameters import NoParameters
from cutscope.engine.problems.domination.demands import demands_of
from cutscope.engine.problems.domination.options import (
    BoundOptions,
    CutOptions,
    DominationInstance,
)
from cutscope.engine.problems.domination.problem import Domination
from cutscope.engine.problems.domination.reach import neighbour_matrix
from cutscope.engine.problems.domination.trees import is_forest
from cutscope.engine.solving.model import Model
from cutscope.engine.solving.problem import Method
from cutscope.engine.solving.run import Run


def _runner(module: str, function: str) -> Callable[[DominationInstance, Any, Run], None]:
    """Import a solver on first use, and spare it the instances that have no solution."""

    def run_method(instance: DominationInstance, options: object, run: Run) -> None:
        demands = demands_of(instance)
        if demands.radius:
            run.phase("Finding the nodes within the radius of each node")
            if neighbour_matrix(demands.graph, demands.radius, run.should_stop) is None:
                return
        if cause := demands.obstacle():
            run.infeasible(cause)
            return
        given = () if isinstance(options, NoParameters) else (options,)
        getattr(import_module(f"{__name__}.{module}"), function)(demands, *given, run)

    return run_method


def _prepare_matrices() -> None:
    import_module("scipy.sparse.csgraph")


def _prepare_auto() -> None:
    _prepare_matrices()
    import_module(f"{__name__}.auto.solver").compile_auto()


def _prepare_programs() -> None:
    _prepare_matrices()
    for module in ("networkx", f"{__name__}.union"):
        import_module(module)
    import_module("cutscope.engine.problems.stable_set.separation").compile_separators()


def _needs_neighbours(instance: DominationInstance) -> str | None:
    return "it takes no radius. Use auto." if instance.parameters.radius else None


def _needs_forest(instance: DominationInstance) -> str | None:
    if not is_forest(instance.graph):
        return "the graph has a cycle. Use auto, which programs dynamically on narrow graphs too."
    return _needs_neighbours(instance)


def _integer_model(instance: DominationInstance, options: object) -> Model:
    return demands_of(instance).model(forcing=getattr(options, "forcing", False))


def _linear_model(instance: DominationInstance, options: object) -> Model:
    return demands_of(instance).model(forcing=getattr(options, "forcing", False), integer=False)


PROBLEM = Domination()
METHODS = (
    Method(
        "auto",
        "Automatic",
        "Reduces, programs dynamically where the graph is narrow, searches locally, and closes "
        "the gap by cuts and branching.",
        "exact",
        _runner("auto.solver", "run_auto"),
        prepare=_prepare_auto,
    ),
    Method(
        "cut",
        "Branch-and-cut",
        "Tightens the relaxation by f-cliques, odd cycles, partial neighbourhoods, stars and "
        "tripartitions, and branches.",
        "exact",
        _runner("programs", "run_cut"),
        CutOptions,
        prepare=_prepare_programs,
        formulate=_integer_model,
    ),
    Method(
        "ip",
        "Integer program",
        "One row for each node's demand, in HiGHS.",
        "exact",
        _runner("programs", "run_integer_program"),
        prepare=_prepare_programs,
        formulate=_integer_model,
    ),
    Method(
        "tree",
        "Dynamic program on a tree",
        "Works out each subtree's cost for every choice of its root and the root's parent.",
        "exact",
        _runner("trees", "solve_forest"),
        supports=_needs_forest,
        prepare=_prepare_matrices,
    ),
    Method(
        "greedy",
        "Greedy",
        "Takes the node that meets the most open demand for its cost, until none is open.",
        "heuristic",
        _runner("greedy", "run_greedy"),
        prepare=_prepare_matrices,
    ),
    Method(
        "lp",
        "Linear relaxation",
        "The integer program's LP, which is exact for plain and total domination on trees.",
        "bound",
        _runner("programs", "run_relaxation"),
        prepare=_prepare_programs,
        formulate=_linear_model,
    ),
    Method(
        "cut-lp",
        "Relaxation with cuts",
        "Adds the variant's inequalities to the LP until none is violated.",
        "bound",
        _runner("programs", "run_strengthened"),
        BoundOptions,
        prepare=_prepare_programs,
        formulate=_linear_model,
    ),
    Method(
        "union-lp",
        "Both cases of a cut node",
        "Joins the relaxations with and without a node on no cycle into one LP, after Balas.",
        "bound",
        _runner("union", "run_union"),
        BoundOptions,
        _needs_neighbours,
        _prepare_programs,
    ),
)
