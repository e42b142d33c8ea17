"""The parameters of the methods, and the families of inequalities that they choose among."""

from dataclasses import dataclass

from cutscope.engine.parameters import inherited, parameter
from cutscope.engine.search.options import CuttingOptions, LinearOptions, SearchOptions

DE_VRIES, CHENG_CUNNINGHAM = "de-vries", "cheng-cunningham"
_SEPARATORS = {DE_VRIES: "de Vries", CHENG_CUNNINGHAM: "Cheng and Cunningham"}
_CUTS_PER_ROUND = 100
#: The wheel separators keep distances between all pairs of nodes.
MOST_WHEEL_NODES = 600


@dataclass(frozen=True)
class Families:
    """Which inequalities to separate. ``wheel_types`` holds "a", "b", both or neither."""

    cycles: bool = False
    cliques: bool = False
    wheel_types: str = ""
    antiholes: bool = False
    ranks: bool = False
    separator: str = CHENG_CUNNINGHAM
    listed_cliques: int = 0


@dataclass(frozen=True)
class LoopOptions(CuttingOptions):
    """The parameters of a cutting-plane loop."""

    cuts_per_round: int = inherited(CuttingOptions, "cuts_per_round", _CUTS_PER_ROUND)


@dataclass(frozen=True)
class CliqueOptions(LoopOptions):
    """The parameters of the clique relaxation."""

    cycles: bool = parameter(False, "Odd cycles too", "Add the odd-cycle inequalities.")
    listed_cliques: int = parameter(
        0,
        "Cliques to list",
        "List up to this many maximal cliques first (Bron and Kerbosch), and use only those. With "
        "0, search for a violated one in every round.",
        minimum=0,
        maximum=10**6,
        advanced=True,
    )


@dataclass(frozen=True)
class _Separating:
    separator: str = parameter(
        CHENG_CUNNINGHAM,
        "Wheel separator",
        "Shortest walks in a product of six layers (de-vries), or odd cycles in a complete graph "
        "of spoke ends (cheng-cunningham). Both find a violated wheel if there is one.",
        choices=_SEPARATORS,
    )


@dataclass(frozen=True)
class _Types:
    types: str = parameter(
        "ab",
        "Wheel types",
        "Wheels whose spokes are all odd (a), all even (b), or both kinds (ab).",
        choices={"ab": "Odd and even spokes", "a": "Odd spokes (A)", "b": "Even spokes (B)"},
    )


@dataclass(frozen=True)
class WheelOptions(LoopOptions, _Types, _Separating):
    """The parameters of the 1-wheel relaxation."""

    cliques: bool = parameter(False, "Cliques too", "Add the clique inequalities.")


@dataclass(frozen=True)
class LadderOptions(SearchOptions, _Separating):
    """The parameters of the ladder."""

    cuts_per_round: int = inherited(CuttingOptions, "cuts_per_round", _CUTS_PER_ROUND)


@dataclass(frozen=True)
class _Choice:
    cycles: bool = parameter(True, "Odd cycles", "Separate odd cycles. Wheels need them.")
    cliques: bool = parameter(True, "Cliques", "Separate cliques.")
    wheels: bool = parameter(
        False, "1-wheels", f"Separate both types of wheel, on up to {MOST_WHEEL_NODES} nodes."
    )
    antiholes: bool = parameter(False, "Odd antiholes", "Search for odd antiholes.")
    ranks: bool = parameter(
        False, "Rank inequalities", "Search for small subgraphs, webs and antiwebs among them."
    )


@dataclass(frozen=True)
class CutOptions(SearchOptions, _Separating, _Choice):
    """The parameters of the method ``cut``."""

    cuts_per_round: int = inherited(CuttingOptions, "cuts_per_round", _CUTS_PER_ROUND)
    rounding: bool = parameter(
        True, "Rounding", "Make stable sets of the nodes with the largest values.", advanced=True
    )


@dataclass(frozen=True)
class WheelFormulation(LinearOptions, _Types):
    """The parameters of an extended formulation of wheels."""


@dataclass(frozen=True)
class SmallWheelFormulation(WheelFormulation):
    """The parameters of Q2W."""

    all_sources: bool = parameter(
        False,
        "All sources",
        "Measure from all six layers, as printed. Only the first layer matters.",
        advanced=True,
    )
