"""A partition's node weights in whole units."""

from cutscope.engine.problems.partition.problem import PartitionInstance, weight_precision
from cutscope.engine.solving.units import Units, to_units


def units_of(instance: PartitionInstance) -> Units:
    """Return an instance's weights in units fine enough for its precision."""
    return to_units(instance.graph.node_weights, weight_precision(instance))
