"""How long the edges of a map are on the ground."""

import math

from cutscope.engine.arrays import Floats
from cutscope.engine.graph.graph import Graph
from cutscope.engine.graph.voronoi import course_lengths, courses_of

#: Edge weights are taken for metres if they add up to the length on the ground within this share.
_METRE_TOLERANCE = 0.05


def street_lengths(graph: Graph) -> Floats:
    """Return a map's edge weights if they are metres, and otherwise the lengths of its courses.

    A graph that is not on a map has only its weights.
    """
    weights = graph.edge_weights
    if not graph.is_map or graph.positions is None or not graph.edge_count:
        return weights
    measured = course_lengths(courses_of(graph))
    are_metres = math.isclose(weights.sum(), measured.sum(), rel_tol=_METRE_TOLERANCE)
    return weights if are_metres and (weights != 1).any() else measured
