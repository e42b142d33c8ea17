"""Maximum weight stable set, after Perscheid (2020, chapters 2 to 4)."""

from collections.abc import Callable
from functools import partial
from importlib import import_module
from typing import Any

from cutscope.engine.parameters import NoParameters
from cutscope.engine.problems.stable_set import auto, extended
from cutscope.engine.problems.stable_set.models import edge_model, edge_size
from cutscope.engine.problems.stable_set.options import (
    MOST_WHEEL_NODES,
    CliqueOptions,
    CutOptions,
    Families,
    LadderOptions,
    LoopOptions,
    WheelOptions,
)
from cutscope.engine.problems.stable_set.problem import StableInstance, StableSet
from cutscope.engine.solving.model import Model
from cutscope.engine.solving.problem import Method
from cutscope.engine.solving.run import Run

#: The number of facets explodes beyond this.
_MOST_CLASS_NODES = 14


# The solvers are imported on first use: they are slow to load, and the window only lists methods.
def _run_edge_model(instance: StableInstance, _options: object, run: Run) -> None:
    from cutscope.engine.problems.stable_set.exact import run_edge_model

    run_edge_model(instance, run)


def _run_cut(instance: StableInstance, options: CutOptions, run: Run) -> None:
    from cutscope.engine.problems.stable_set.exact import run_cut

    run_cut(instance, options, run)


def _run_ladder(instance: StableInstance, options: LadderOptions, run: Run) -> None:
    from cutscope.engine.problems.stable_set.exact import run_ladder

    run_ladder(instance, options, run)


def _run_classes(instance: StableInstance, _options: object, run: Run) -> None:
    from cutscope.engine.problems.stable_set.classes import run_classes

    run_classes(instance, run)


def _prepare() -> None:
    for module in ("networkx", f"{__name__}.exact", f"{__name__}.classes"):
        import_module(module)
    import_module(f"{__name__}.separation").compile_separators()


def _supports(instance: StableInstance, most_nodes: int | None = None) -> str | None:
    if most_nodes and instance.graph.node_count > most_nodes:
        return f"it takes up to {most_nodes} nodes. Use auto, or another bound."
    return edge_size(instance.graph).objection("Use auto.")


def _formulate(instance: StableInstance, _options: object, *, integer: bool = True) -> Model:
    return edge_model(instance, integer=integer)


def _relaxation(
    kind: str,
    title: str,
    help_text: str,
    families: Callable[[Any], Families],
    parameters: type = LoopOptions,
) -> Method:
    def run_method(instance: StableInstance, options: object, run: Run) -> None:
        from cutscope.engine.problems.stable_set.bounds import run_bound

        cutting = options if isinstance(options, LoopOptions) else LoopOptions()
        run_bound(instance, families(options), cutting, run, f"the {title[0].lower()}{title[1:]}")

    supports = partial(_supports, most_nodes=MOST_WHEEL_NODES if kind == "wheel" else None)
    rest = parameters, supports, _prepare, partial(_formulate, integer=False)
    return Method(f"{kind}-lp", title, help_text, "bound", run_method, *rest)


PROBLEM = StableSet()
METHODS = (
    auto.METHOD,
    Method(
        "cut",
        "Branch-and-cut",
        "Tightens the edge relaxation by odd cycles, cliques, wheels or subgraphs, and branches.",
        "exact",
        _run_cut,
        CutOptions,
        _supports,
        _prepare,
        _formulate,
    ),
    Method(
        "ladder",
        "Ladder of bounds",
        "Steps the bound down from edges to odd cycles, cliques, wheels and the optimum.",
        "exact",
        _run_ladder,
        LadderOptions,
        partial(_supports, most_nodes=MOST_WHEEL_NODES),
        _prepare,
        _formulate,
    ),
    Method(
        "ip",
        "Edge model",
        "Allows at most one end of each edge, in HiGHS.",
        "exact",
        _run_edge_model,
        supports=_supports,
        prepare=_prepare,
        formulate=_formulate,
    ),
    _relaxation(
        "edge",
        "Edge relaxation",
        "The LP with a row for each edge, which is exact on bipartite graphs.",
        lambda _: Families(),
        NoParameters,
    ),
    _relaxation(
        "cycle",
        "Odd-cycle relaxation",
        "Adds odd cycles, found as shortest paths in the double cover, until none is violated.",
        lambda _: Families(cycles=True),
    ),
    _relaxation(
        "clique",
        "Clique relaxation",
        "Adds maximal cliques until none is violated, which is exact on perfect graphs.",
        lambda own: Families(own.cycles, cliques=True, listed_cliques=own.listed_cliques),
        CliqueOptions,
    ),
    _relaxation(
        "wheel",
        "1-wheel relaxation",
        "Adds odd cycles and subdivided odd wheels until none is violated.",
        lambda own: Families(True, own.cliques, own.types, separator=own.separator),
        WheelOptions,
    ),
    _relaxation(
        "rank",
        "Rank relaxation",
        "Adds odd cycles and cliques, and the antiholes, webs and subgraphs that a search finds.",
        lambda _: Families(cycles=True, cliques=True, antiholes=True, ranks=True),
    ),
    Method(
        "classes",
        "Perfect, t-, h-, w- or hw-perfect?",
        "Lists the facets of a small graph, and tells which relaxations imply them all.",
        "bound",
        _run_classes,
        supports=partial(_supports, most_nodes=_MOST_CLASS_NODES),
        prepare=_prepare,
    ),
    *extended.METHODS,
)
