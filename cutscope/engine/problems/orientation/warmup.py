"""Compiling the kernels that most methods need, before the clock starts."""

from functools import cache
from importlib import import_module

import numpy as np

from cutscope.engine.graph.graph import Graph
from cutscope.engine.problems.orientation.kernels.signs import sweep, walk_trails
from cutscope.engine.problems.orientation.signs import Part, Payments


@cache
def compile_signs() -> None:
    """Call each kernel once, on a single edge."""
    import_module("scipy.sparse.csgraph")
    edge, sides = Part.whole(Graph.from_edges(2, [(0, 1)])), np.zeros(2, bool)
    list(Payments(edge).settle(sides))
    sweep(*edge.network[:2], np.ones(2), np.zeros(2), sides)
    walk_trails(*edge.network[:3], *np.full((2, 1), -1, np.int32))
