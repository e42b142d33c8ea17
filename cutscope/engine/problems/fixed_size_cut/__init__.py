"""Heaviest and lightest cuts with a shore of exactly k nodes, after Neto (2019)."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from importlib import import_module
from typing import Any

from cutscope.engine.errors import InputError
from cutscope.engine.problems.fixed_size_cut import models
from cutscope.engine.problems.fixed_size_cut.ledger import ShoreLedger, maximised, smaller_shore
from cutscope.engine.problems.fixed_size_cut.options import NodeOptions, PairOptions, TabuOptions
from cutscope.engine.problems.fixed_size_cut.problem import (
    FixedSizeCut,
    ShoreInstance,
    impossibility,
)
from cutscope.engine.problems.max_cut.board import Network
from cutscope.engine.solving.model import Model
from cutscope.engine.solving.problem import Method
from cutscope.engine.solving.run import Run
from cutscope.engine.solving.units import to_units


def _run(module: str, function: str, instance: ShoreInstance, options: Any, run: Run) -> None:
    if cause := impossibility(instance):
        run.infeasible(cause)
        return
    ledger = ShoreLedger(instance, run)
    if not ledger.is_settled():
        getattr(import_module(f"{__name__}.{module}"), function)(ledger, options)
    ledger.report()


def _prepare(module: str) -> None:
    import_module(f"{__name__}.{module}").prepare()


def _formulate(
    build: Callable[[Network, int], Model], instance: ShoreInstance, _options: object
) -> Model:
    if cause := impossibility(instance):
        raise InputError(f"There is no model, because {cause}.")
    reduction = maximised(instance)
    graph = reduction.view.graph
    units = to_units(graph.edge_weights, PROBLEM.objective(instance).precision)
    model = build(Network.of(graph.node_count, graph.edges, units.counts), smaller_shore(instance))
    return replace(model, unit=-reduction.unit * float(units.size))


def _pair_objection(instance: ShoreInstance) -> str | None:
    if instance.graph.node_count > models.MOST_PAIRED_NODES:
        return f"it takes at most {models.MOST_PAIRED_NODES} nodes. Use node-cut or auto."
    return None


def _node_objection(instance: ShoreInstance) -> str | None:
    if instance.graph.edge_count > models.MOST_EDGES:
        return f"it takes at most {models.MOST_EDGES:,} edges. Use auto."
    return None


PROBLEM = FixedSizeCut()
METHODS = (
    Method(
        "auto",
        "Automatic",
        "Tries all shores if they are few; else races tabu search, semidefinite bounds with a "
        "penalty on the size, the node model, bounds from flows, and dynamic programming.",
        "exact",
        partial(_run, "auto", "run_auto"),
        prepare=partial(_prepare, "auto"),
    ),
    Method(
        "cut",
        "Branch-and-cut on pairs",
        "Decides for every pair of nodes whether it is apart, with Neto's inequalities for "
        "shores of a fixed size.",
        "exact",
        partial(_run, "cut", "run_pairs"),
        PairOptions,
        _pair_objection,
        partial(_prepare, "cut"),
        partial(_formulate, models.pair_model),
    ),
    Method(
        "node-cut",
        "Branch-and-cut on nodes",
        "Decides the shore of every node, with odd-cycle cuts. For sparse graphs.",
        "exact",
        partial(_run, "cut", "run_nodes"),
        NodeOptions,
        _node_objection,
        partial(_prepare, "cut"),
        partial(_formulate, models.node_model),
    ),
    Method(
        "tabu",
        "Tabu search",
        "Swaps nodes between the shores, and bars each from going back for a while.",
        "heuristic",
        partial(_run, "tabu", "run_tabu"),
        TabuOptions,
        prepare=partial(_prepare, "tabu"),
    ),
)
