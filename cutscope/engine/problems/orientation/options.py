"""The parameters of the methods that solve a model."""

from dataclasses import dataclass

from cutscope.engine.parameters import parameter
from cutscope.engine.search.options import CuttingOptions, SearchOptions


@dataclass(frozen=True)
class ModelOptions:
    """How a model begins."""

    start: bool = parameter(
        True,
        "Start from the approximation",
        "Approximate first. MIP2 then bars every imbalance below the value that is known.",
    )


@dataclass(frozen=True)
class FamilyOptions(ModelOptions):
    """Which inequalities tighten MIP2."""

    thresholds: bool = parameter(
        True,
        "Threshold cuts",
        "For each size below the least degree, lower h by 1 if a node's imbalance is no greater.",
    )
    cliques: bool = parameter(
        True, "Clique cuts", "Few nodes of a clique can have nearly all their arcs out, or in."
    )


@dataclass(frozen=True)
class BoundOptions(CuttingOptions, FamilyOptions):
    """The parameters of the method ``mip2-lp``."""


@dataclass(frozen=True)
class CutOptions(SearchOptions, FamilyOptions):
    """The parameters of the method ``cut``."""

    rounding: bool = parameter(
        True,
        "Rounding",
        "Give each node the sign that it leans to, and direct the edges by a flow.",
        advanced=True,
    )
