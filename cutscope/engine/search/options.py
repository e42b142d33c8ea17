"""The parameters that every cutting-plane loop, branch-and-cut and large LP takes."""

from dataclasses import dataclass

from cutscope.engine.parameters import parameter


@dataclass(frozen=True)
class CuttingOptions:
    """How to cut."""

    scheme: str = parameter(
        "classical",
        "Cutting scheme",
        "Separate the relaxation's optimum (classical), a point between it and an inner point "
        "(in-out), or several recent optima at once (multiple-points).",
        choices={
            "classical": "Classical",
            "in-out": "In/Out",
            "multiple-points": "Multiple points",
        },
    )
    alpha: float = parameter(
        0.8,
        "In/Out α",
        "In/Out separates α times the optimum plus 1 − α times the inner point.",
        minimum=0.05,
        maximum=1,
        advanced=True,
        slider=True,
    )
    points: int = parameter(
        3,
        "Points at once",
        "How many recent optima the multiple-points scheme tries to cut off together.",
        minimum=1,
        maximum=1000,
        advanced=True,
    )
    point_choice: str = parameter(
        "newest",
        "Points to keep",
        "Where no cut separates them all, drop the oldest points (newest), grow a maximal set "
        "that can be separated (maximal), or break up minimal sets that cannot (minimal).",
        choices={"newest": "The newest", "maximal": "A maximal set", "minimal": "No minimal set"},
        advanced=True,
    )
    cuts_per_round: int = parameter(
        30,
        "Cuts per round",
        "The most cuts to add at once.",
        minimum=1,
        maximum=10**5,
        advanced=True,
    )
    selection: str = parameter(
        "depth",
        "Cuts to prefer",
        "Those that the point lies furthest beyond (depth), or those most nearly parallel to the "
        "objective (objective).",
        choices={"depth": "The deepest", "objective": "Parallel to the objective"},
        advanced=True,
    )
    cut_age: int = parameter(
        10,
        "Cut age",
        "Move a cut from the LP to the pool once it has been idle for this many optima.",
        minimum=1,
        advanced=True,
    )


@dataclass(frozen=True)
class SearchOptions(CuttingOptions):
    """How to cut and how to branch."""

    branching: str = parameter(
        "reliability",
        "Branching",
        "Try out candidates until their history can be trusted (reliability), always try them out "
        "(strong), or take the most fractional important one (fractional).",
        choices={"reliability": "Reliability", "strong": "Strong", "fractional": "Most fractional"},
        advanced=True,
    )
    patience: int = parameter(
        1,
        "Tailing off",
        "Branch after this many rounds of cuts that barely move the bound, or five times as many "
        "at the root. With 0, cut until nothing is violated.",
        minimum=0,
        advanced=True,
    )
    node_limit: int = parameter(
        0,
        "Node limit",
        "Stop after this many nodes of the search tree: 1 for the root alone, 0 for no limit.",
        minimum=0,
        advanced=True,
    )


@dataclass(frozen=True)
class LinearOptions:
    """How to solve an extended formulation."""

    algorithm: str = parameter(
        "interior-point",
        "Algorithm",
        "Extended formulations are highly degenerate, which suits interior points better.",
        choices={"interior-point": "Interior point", "simplex": "Dual simplex"},
        advanced=True,
    )
    compare: bool = parameter(
        True,
        "Compare with cutting planes",
        "Solve the same relaxation by separation too, and show both sizes, times and values.",
    )
