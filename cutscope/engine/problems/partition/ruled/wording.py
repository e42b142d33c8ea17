"""Naming nodes, districts and rules in the planner's words."""

from collections.abc import Sequence

from cutscope.engine.formats.wording import all_of
from cutscope.engine.graph.districts import Rules, district_name
from cutscope.engine.graph.graph import Graph


class ConflictError(Exception):
    """The rules cannot all hold. The message is a clause on why, then the way out."""


def group_text(graph: Graph, rules: Rules, group: int) -> str:
    """Name nodes that are kept together."""
    first = int((rules.together == group).argmax())
    return f"kept area {group} (with node {graph.label(first)})"


def node_text(graph: Graph, rules: Rules, node: int) -> str:
    """Name a node with the rule that concerns it."""
    name = f"node {graph.label(node)}"
    for column, role in ((rules.station, "the station of"), (rules.pin, "pinned to")):
        if column[node]:
            return f"{name} ({role} {district_name(graph, column[node])})"
    if rules.together[node]:
        return f"{name} (in kept area {rules.together[node]})"
    return name


def locked_text(graph: Graph, districts: Sequence[int]) -> str:
    """Name locked districts."""
    return f"the locked {all_of([district_name(graph, district) for district in districts])}"
