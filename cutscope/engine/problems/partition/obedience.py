"""The checker's test of a planner's rules. It shares no code with the search."""

import numpy as np

from cutscope.engine.arrays import Array
from cutscope.engine.errors import CheckError
from cutscope.engine.graph.districts import Rules


def check_rules(rules: Rules, nodes: Array) -> None:
    """Raise `CheckError` unless these districts, counted from 1, obey every rule."""
    for name, column in (("pin", rules.pin), ("station", rules.station), ("lock", rules.lock)):
        if ((column > 0) & (column != nodes)).any():
            raise CheckError(f"A node is not in the district of its {name}.")
    if np.bincount(rules.station)[1:].max(initial=0) > 1:
        raise CheckError("A district has two stations.")
    if np.isin(nodes[rules.lock == 0], rules.lock).any():
        raise CheckError("A locked district has gained a node.")
    group, district = rules.together[rules.together > 0], nodes[rules.together > 0]
    district_of = np.zeros(group.max(initial=0) + 1, nodes.dtype)
    district_of[group] = district
    if (district_of[group] != district).any():
        raise CheckError("Nodes that are to be kept together lie in different districts.")
