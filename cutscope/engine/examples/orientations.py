"""Examples of orientations."""

from functools import partial

import numpy as np

from cutscope.engine.dataset import Dataset
from cutscope.engine.examples.example import Example, generated, lettered
from cutscope.engine.graph.graph import Graph, unit_circle


def _load_cactus() -> Dataset:
    """Hang a triangle, a square and a pentagon on the corners of a hexagon."""
    places, edges = list(unit_circle(6)), [(node, (node + 1) % 6) for node in range(6)]
    for corner, size in ((0, 3), (2, 4), (4, 5)):
        ring = [corner, *range(len(places), len(places) + size - 1)]
        outward = complex(*places[corner])
        points = outward * (1.7 - 0.7 * np.exp(2j * np.pi * np.arange(1, size) / size))
        places += list(np.column_stack((points.real, points.imag)))
        edges += zip(ring, ring[1:] + ring[:1], strict=True)
    return lettered(Graph.from_edges(len(places), edges, positions=np.array(places)), "A cactus")


def _load_clique() -> Dataset:
    return lettered(generated("complete", 0, nodes=6).graph, "Six players")


EXAMPLES = (
    Example(
        "orientation",
        "No node in balance",
        "Every edge gets an arrow, so that each node has clearly more arcs out than in, or more in "
        "than out. The last step shows the few nodes that rule out a greater difference.",
        "orientation",
        {},
        partial(generated, "triangulation", 278, nodes=18, max_weight=1),
    ),
    Example(
        "orientation-tours",
        "A local cut, then Euler tours",
        "Nodes change sides until each has half of its edges cut, and those point from + to −. "
        "Press Play to see trails direct the other edges, which costs a node at most 1.",
        "orientation",
        {},
        partial(generated, "named", 0, name="icosahedral"),
        "approximation",
        is_story=True,
    ),
    Example(
        "orientation-cactus",
        "Odd cycles in a cactus",
        "An even cycle can alternate between sources and sinks, but an odd one has an arc that "
        "goes against a node's sign. Only a node on two cycles can spare one and still reach 2.",
        "orientation",
        {},
        _load_cactus,
        "cactus",
    ),
    Example(
        "orientation-bipartite",
        "From one side to the other",
        "A grid has no odd cycle, so every node can have all its arcs out, or all in. The corners "
        "have the fewest, and decide the value.",
        "orientation",
        {},
        partial(generated, "grid", 0, rows=4, columns=5, max_weight=1),
        "bipartite",
    ),
    Example(
        "orientation-cuts",
        "A tournament without a middle",
        "Six players all meet, and the relaxation lets each half win and half lose every game. "
        "Select a clique cut to see why few of them can win, or lose, nearly all.",
        "orientation",
        {"start": False},
        _load_clique,
        "cut",
    ),
)
