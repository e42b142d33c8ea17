"""Circular-arc graphs, which carry their model in two node columns."""

from dataclasses import dataclass

import numpy as np

from cutscope.engine.arrays import Bools, Floats
from cutscope.engine.graph.generators.common import Weights
from cutscope.engine.graph.graph import Graph
from cutscope.engine.parameters import parameter

#: An arc runs anticlockwise between these angles in degrees, and past 0 if its end is the lesser.
START, END = "arc_start", "arc_end"


@dataclass(frozen=True)
class CircularArcs(Weights):
    """The parameters of a random circular-arc graph."""

    nodes: int = parameter(30, "Nodes", "The number of arcs.", minimum=1, maximum=4_000)
    longest: float = parameter(
        60.0, "Longest arc", "Lengths are uniform up to so many degrees.", minimum=0, maximum=359
    )


def overlaps(starts: Floats, ends: Floats) -> Bools:
    """Say for each two arcs whether they have a point in common."""
    after, before = starts >= starts[:, None], starts <= ends[:, None]
    holds_start = np.where((ends < starts)[:, None], after | before, after & before)
    meets: Bools = holds_start | holds_start.T
    np.fill_diagonal(meets, False)
    return meets


def circular_arcs(options: CircularArcs, random: np.random.Generator) -> Graph:
    """Join random arcs that overlap. A node lies at its arc's middle, further in if it is long."""
    n = options.nodes
    starts, shares = np.sort(random.integers(36_000, size=n)), random.random(n)
    lengths = np.rint(100 * options.longest * shares)
    columns = {START: starts / 100, END: (starts + lengths) % 36_000 / 100}
    middles = np.radians((starts + lengths / 2) / 100)
    places = np.column_stack((np.cos(middles), np.sin(middles))) * (1 - shares / 2)[:, None]
    edges = np.argwhere(np.triu(overlaps(columns[START], columns[END])))
    weights, name = options.draw(n, random), f"{n:,} circular arcs"
    return Graph.from_edges(n, edges, weights, positions=places, node_columns=columns, name=name)
