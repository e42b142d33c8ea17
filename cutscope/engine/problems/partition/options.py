"""What the methods on Ota's models have in common, light enough for the registry to import."""

from dataclasses import dataclass

from cutscope.engine.graph.districts import LEAST_CHANGE, Rules
from cutscope.engine.parameters import parameter
from cutscope.engine.problems.partition.problem import PartitionInstance


@dataclass(frozen=True)
class WarmStart:
    """The parameters of a model that has one form only."""

    warm_start: bool = parameter(
        True,
        "Warm start",
        "Begin with a plan from a short local search. It is often optimal already: switch it off "
        "to watch the model find one.",
    )


@dataclass(frozen=True)
class ModelOptions(WarmStart):
    """The parameters of a model that has an ordered form and a Z-version."""

    version: str = parameter(
        "ordered",
        "Version",
        "Sort the districts by weight (ordered), or leave them in any order and bound their "
        "weights by extra variables (z).",
        choices={"ordered": "Ordered districts", "z": "Z-version"},
    )


def balance_only(instance: PartitionInstance) -> str | None:
    """Object to what only ``auto`` pursues: a tolerance, a given plan, and a planner's rules."""
    if instance.parameters.objective == LEAST_CHANGE:
        return "it makes a new plan, and cannot keep close to a given one. Use auto."
    if Rules.of(instance.graph):
        return (
            "it cannot obey pins, stations, locked districts or areas kept together. "
            "Use auto, or remove these rules."
        )
    if instance.parameters.tolerance:
        return "it optimises the balance alone. Set the tolerance to 0, or use auto."
    return None
