"""The k-separator problem, after Neto (2019, chapter 6)."""

from collections.abc import Callable
from functools import partial
from importlib import import_module
from typing import Any, Literal

import numpy as np

from cutscope.engine.graph.chordal import complete
from cutscope.engine.parameters import NoParameters
from cutscope.engine.problems.k_separator.circular_arcs import objection
from cutscope.engine.problems.k_separator.models import compact_model, compact_size, hitting_model
from cutscope.engine.problems.k_separator.options import (
    ConflictOptions,
    CutOptions,
    FamilyOptions,
    LoopOptions,
)
from cutscope.engine.problems.k_separator.problem import KSeparator, SeparatorInstance, size_limit
from cutscope.engine.search.size import Size
from cutscope.engine.solving.model import Model
from cutscope.engine.solving.problem import Method
from cutscope.engine.solving.run import Run

_MOST_WIDTH = 12
#: Ordering a larger graph is left to the run.
_MOST_ORDERED_EDGES = 5_000


def _method(
    names: tuple[str, str, Literal["exact", "heuristic", "bound"]],
    help_text: str,
    solver: str,
    parameters: type = NoParameters,
    **rest: Any,
) -> Method:
    """Register the function "module.name", which is slow to load and imported on first use.

    A module with kernels has a function ``compile_kernels``.
    """
    module, _, function = f"{__name__}.{solver}".rpartition(".")

    def run_method(instance: SeparatorInstance, options: object, run: Run) -> None:
        getattr(import_module(module), function)(instance, options, run)

    def prepare() -> None:
        import_module("scipy.sparse.csgraph")
        getattr(import_module(module), "compile_kernels", lambda: None)()

    method_id, title, kind = names
    return Method(
        method_id, title, help_text, kind, run_method, parameters, prepare=prepare, **rest
    )


def _formulation(build: Callable[..., Model], *, integer: bool) -> Callable[..., Model]:
    return lambda instance, _options: build(instance, integer=integer)


def _stable_model(instance: SeparatorInstance, options: ConflictOptions, *, integer: bool) -> Any:
    return import_module(f"{__name__}.stable_model").stable_model(
        instance, options, integer=integer
    )


def _supports_compact(instance: SeparatorInstance) -> str | None:
    return compact_size(instance).objection("Use cut or auto.")


def _supports_treewidth(instance: SeparatorInstance) -> str | None:
    graph = instance.graph
    if graph.edge_count <= _MOST_ORDERED_EDGES:
        completion = complete(graph.node_count, graph.edges)
        if completion is None or max(map(len, completion.later), default=0) > _MOST_WIDTH:
            return f"its tree decomposition of this graph is wider than {_MOST_WIDTH}. Use auto."
    return None


def _supports_chains(instance: SeparatorInstance) -> str | None:
    if len(forks := np.flatnonzero(np.diff(instance.graph.adjacency.starts) > 2)):
        name = instance.graph.label(int(forks[0]))
        return f"it takes paths and cycles, and {name} has more than two neighbours. Use auto."
    return None


def _supports_chain_lp(instance: SeparatorInstance) -> str | None:
    if reason := _supports_chains(instance):
        return reason
    graph, k = instance.graph, size_limit(instance)
    count, labels = graph.components
    sizes = np.bincount(labels)
    is_cycle = np.bincount(labels[graph.edges[:, 0]], minlength=count) == sizes
    copies = int((sizes * (sizes > k) * np.where(is_cycle, k + 1, 1)).sum())
    return Size(copies, 2 * copies, copies * (k + 5)).objection("Use path-dp.")


PROBLEM = KSeparator()
METHODS = (
    _method(
        ("auto", "Automatic", "exact"),
        "Anneals, and proves by generating components, by dynamic programming or by cuts.",
        "auto.solver.run_auto",
    ),
    _method(
        ("cut", "Branch-and-cut", "exact"),
        "Demands a deleted node in every connected set of k + 1 (IP1), with further cuts.",
        "exact.run_cut",
        CutOptions,
        formulate=_formulation(hitting_model, integer=True),
    ),
    _method(
        ("compact", "Compact model", "exact"),
        "Says for each pair of nodes whether they are apart, with triangle rows, in HiGHS.",
        "exact.run_compact",
        supports=_supports_compact,
        formulate=_formulation(compact_model, integer=True),
    ),
    _method(
        ("stable", "Stable set model", "exact"),
        "Chooses among all connected sets of up to k nodes some that do not touch (IP2), in HiGHS.",
        "exact.run_stable",
        ConflictOptions,
        formulate=partial(_stable_model, integer=True),
    ),
    _method(
        ("treewidth", "Tree decomposition", "exact"),
        "Fills a table for each bag, in polynomial time for any k if the bags are small.",
        "treewidth.run_treewidth",
        supports=_supports_treewidth,
    ),
    _method(
        ("path-dp", "Paths and cycles", "exact"),
        "Solves a path by dynamic programming, and a cycle as k + 1 paths.",
        "chains.run_chains",
        supports=_supports_chains,
    ),
    _method(
        ("path-lp", "Paths and cycles as one LP", "exact"),
        "Solves a linear program that describes the separators of paths and cycles exactly.",
        "chains.run_chain_lp",
        supports=_supports_chain_lp,
    ),
    _method(
        ("circular-arc", "Circular arcs", "exact"),
        "Divides the circle into spans that each keep their k heaviest arcs.",
        "circular_arcs.run_arcs",
        supports=objection,
    ),
    _method(
        ("rounding", "LP rounding", "heuristic"),
        "Deletes from each set that is too large its node of most LP value: within k + 1 times.",
        "exact.run_rounding",
        LoopOptions,
        formulate=_formulation(hitting_model, integer=False),
    ),
    _method(
        ("greedy", "Greedy", "heuristic"),
        "Deletes whole connected sets of k + 1 nodes: within k + 1 times if weights are equal.",
        "approximations.run_greedy",
    ),
    _method(
        ("primal-dual", "Primal-dual", "heuristic"),
        "Lets sets that are too large pay off their nodes' weights: within k + 1 times.",
        "approximations.run_primal_dual",
    ),
    _method(
        ("hitting-lp", "Hitting set relaxation", "bound"),
        "The relaxation of IP1, with all connected sets of k + 1 nodes separated exactly.",
        "exact.run_hitting_bound",
        LoopOptions,
        formulate=_formulation(hitting_model, integer=False),
    ),
    _method(
        ("cut-lp", "Relaxation with cuts", "bound"),
        "Adds to it the connectivity, cycle, path and neighbourhood inequalities that are found.",
        "exact.run_family_bound",
        FamilyOptions,
        formulate=_formulation(hitting_model, integer=False),
    ),
    _method(
        ("compact-lp", "Compact relaxation", "bound"),
        "The relaxation of the compact model.",
        "exact.run_compact_bound",
        supports=_supports_compact,
        formulate=_formulation(compact_model, integer=False),
    ),
    _method(
        ("stable-lp", "Stable set relaxation", "bound"),
        "The relaxation of IP2, which with a row for each edge is as tight as that of IP1.",
        "exact.run_stable_bound",
        ConflictOptions,
        formulate=partial(_stable_model, integer=False),
    ),
)
