"""The parameters of the methods."""

from dataclasses import dataclass

from cutscope.engine.parameters import parameter
from cutscope.engine.search.options import CuttingOptions, SearchOptions

DIGRAPH, LINE_DIGRAPH = "digraph", "line-digraph"


@dataclass(frozen=True)
class SwapOptions:
    """The parameters of the method ``swap``."""

    patience: int = parameter(
        200,
        "Patience",
        "Stop after this many restarts and shakes in a row that find nothing better. With 0, "
        "descend once.",
        minimum=0,
    )


@dataclass(frozen=True)
class _Separation:
    separator: str = parameter(
        DIGRAPH,
        "Find odd cycles in",
        "The digraph, with a search from each node (digraph), or its line digraph, with a search "
        "from each arc (line-digraph).",
        choices={DIGRAPH: "The digraph", LINE_DIGRAPH: "The line digraph"},
    )


@dataclass(frozen=True)
class CycleOptions(CuttingOptions, _Separation):
    """The parameters of the method ``odd-cycles``."""


@dataclass(frozen=True)
class CutOptions(SearchOptions, _Separation):
    """The parameters of the method ``cut``."""

    rounding: bool = parameter(
        True, "Rounding", "Make plans of the sites with the largest values.", advanced=True
    )


@dataclass(frozen=True)
class IntegralityOptions:
    """The parameters of the method ``integrality``."""

    most_steps: int = parameter(
        1_000_000,
        "Steps",
        "Give up the search for a bad cycle after this many steps, and answer unknown.",
        minimum=0,
    )
