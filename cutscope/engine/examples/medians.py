"""Examples of placing stations."""

from dataclasses import replace

import numpy as np

from cutscope.engine.arrays import Array
from cutscope.engine.dataset import Dataset
from cutscope.engine.examples.example import Example, generated, lettered, lettered_edges
from cutscope.engine.examples.partitions import load_helsinki
from cutscope.engine.graph.graph import Graph, unit_circle


def _digraph(name: str, arcs: str, costs: list[float], places: Array) -> Dataset:
    ends = lettered_edges(arcs)
    graph = Graph.from_edges(len(places), ends, positions=places, directed=True)
    return lettered(replace(graph, edge_weights=np.array(costs)), name)


def _load_ring() -> Dataset:
    places = np.vstack((unit_circle(5), [(2.1, 0.3)]))
    return _digraph("A one-way ring", "AB BC CD DE EA FE", [1, 1, 1, 1, 1, 3], places)


def _load_bad_cycle() -> Dataset:
    places = np.array([(0, 1), (1, 2), (2, 1), (1, 0), (3.2, 1), (4.2, 2), (4.2, 0)])
    return _digraph("A bad cycle", "AB BC DC AD CE FG", [1, 1, 1, 1, 1, 2], places)


def _load_town() -> Dataset:
    return generated("grid", 0, rows=9, columns=12)


EXAMPLES = (
    Example(
        "stations",
        "Stations in central Helsinki",
        "Six stations are placed so that the made-up incidents are as near as they can be, on "
        "average and along the streets. Each colour is one station's catchment, and the bound "
        "proves that no other six sites do better.",
        "p-median",
        {"p": 6},
        load_helsinki,
    ),
    Example(
        "median-swaps",
        "Moving centres one at a time",
        "Five centres start anywhere on a grid, and each step closes one and opens the site that "
        "saves most in its place. Step through the run to see the catchments even out.",
        "p-median",
        {"p": 5},
        _load_town,
        "swap",
    ),
    Example(
        "median-cycle",
        "Half a centre on every node of a ring",
        "Where a node must reach its centre over one arc, the relaxation makes each node of an odd "
        "ring half a centre. Select the cut: it allows only two of the ring's five arcs.",
        "p-median",
        {"p": 3, "model": "one-arc"},
        _load_ring,
        "odd-cycles",
    ),
    Example(
        "median-integrality",
        "When a linear program is not enough",
        "Whether the relaxation always has whole centres depends on the digraph alone. This one "
        "fails the test, and the last picture marks the cycle that is to blame.",
        "p-median",
        {"p": 4, "model": "one-arc"},
        _load_bad_cycle,
        "integrality",
    ),
)
