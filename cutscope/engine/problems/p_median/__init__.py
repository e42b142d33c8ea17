"""The p-median problem, with the relaxations of Perscheid (2020, chapter 6)."""

from importlib import import_module
from typing import Any, Literal

from cutscope.engine.problems.p_median.ledger import Ledger
from cutscope.engine.problems.p_median.options import (
    CutOptions,
    CycleOptions,
    IntegralityOptions,
    SwapOptions,
)
from cutscope.engine.problems.p_median.polytope import models
from cutscope.engine.problems.p_median.problem import PMedian
from cutscope.engine.problems.p_median.region import MedianInstance, region_of
from cutscope.engine.search.options import LinearOptions
from cutscope.engine.solving.problem import Method
from cutscope.engine.solving.run import Run

#: The search for subgraphs keeps the digraph in sets.
_MOST_CLASSIFIED_ARCS = 250_000
_WAY_OUT = "Use auto, or list fewer candidates."


def _method(
    names: tuple[str, str, str],
    kind: Literal["exact", "heuristic", "bound"],
    function: str,
    **rest: Any,
) -> Method:
    """Make a method of ``"module:name"``, which is imported on first use since that is slow."""
    module, name = f"{__name__}.{function}".split(":")

    def run(instance: MedianInstance, options: object, run: Run) -> None:
        ledger = Ledger(region_of(instance), run)
        if not ledger.refuse_if_plain():
            getattr(import_module(module), name)(ledger, options)

    return Method(*names, kind, run, prepare=lambda: import_module(module).prepare(), **rest)


def _classifiable(instance: MedianInstance) -> str | None:
    if (arcs := models.arc_count(region_of(instance))) > _MOST_CLASSIFIED_ARCS:
        return (
            f"its digraph would have {arcs:,} arcs, and the limit is {_MOST_CLASSIFIED_ARCS:,}. "
            "Use the model one-arc, or list fewer candidates."
        )
    return None


_ON_ARCS: dict[str, Any] = {
    "supports": lambda instance: models.size(region_of(instance)).objection(_WAY_OUT),
    "formulate": lambda instance, _: models.natural(models.digraph_of(region_of(instance))),
    "forecast": lambda instance, _: f"{models.size(region_of(instance)).phase('Builds')}.",
}

PROBLEM = PMedian()
METHODS = (
    _method(
        (
            "auto",
            "Automatic",
            "Swaps centres, bounds the result by Lagrangian prices, rules out sites and branches.",
        ),
        "exact",
        "auto:run_auto",
    ),
    _method(
        (
            "swap",
            "Swap search",
            "Swaps a centre for another site while that helps, with restarts and relinking.",
        ),
        "heuristic",
        "auto:run_swap",
        parameters=SwapOptions,
    ),
    _method(
        (
            "mip",
            "Integer program",
            "The textbook model in HiGHS, with a column for each way to assign a node to a site.",
        ),
        "exact",
        "polytope.mip:run_mip",
        **_ON_ARCS,
    ),
    _method(
        (
            "cut",
            "Branch-and-cut",
            "Branches on the centres of the integer program, and cuts off directed odd cycles.",
        ),
        "exact",
        "polytope.cut:run_cut",
        parameters=CutOptions,
        **_ON_ARCS,
    ),
    _method(
        ("lp", "Linear relaxation", "Solves the integer program with fractions of centres."),
        "bound",
        "polytope.bounds:run_lp",
        **_ON_ARCS,
    ),
    _method(
        (
            "odd-cycles",
            "Odd-cycle relaxation",
            "Adds the inequalities of directed odd cycles until none is violated.",
        ),
        "bound",
        "polytope.bounds:run_odd_cycles",
        parameters=CycleOptions,
        **_ON_ARCS,
    ),
    _method(
        (
            "extended",
            "Extended formulation",
            "Gets the odd-cycle bound from one linear program of polynomial size, after Perscheid.",
        ),
        "bound",
        "polytope.bounds:run_extension",
        parameters=LinearOptions,
        supports=lambda instance: models.extended_size(region_of(instance)).linear_objection(
            "Use odd-cycles, which gives the same bound."
        ),
        formulate=lambda instance, _: models.extended(models.digraph_of(region_of(instance))),
        forecast=lambda instance, _: models.extended_size(region_of(instance)).forecast(),
    ),
    _method(
        (
            "integrality",
            "Integrality test",
            "Says whether the relaxations are exact on this digraph, or shows what spoils them.",
        ),
        "bound",
        "polytope.bounds:run_integrality",
        parameters=IntegralityOptions,
        supports=_classifiable,
    ),
)
