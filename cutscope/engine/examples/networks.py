"""Examples of network design and flows."""

from dataclasses import replace

import numpy as np

from cutscope.engine.dataset import Dataset
from cutscope.engine.examples.example import Example, generated, lettered, lettered_edges
from cutscope.engine.examples.partitions import load_helsinki
from cutscope.engine.graph.graph import Graph

_TRAFFIC = "A,G,6;B,F,4;C,E,3;A,D,2"


def _by_length(graph: Graph, unit: float) -> Graph:
    """Let each edge cost its length, in whole units. Node weights play no part."""
    assert graph.positions is not None
    lengths = np.linalg.norm(np.subtract(*graph.positions[graph.edges.T]), axis=1)
    return replace(
        graph, edge_weights=np.ceil(lengths / unit), node_weights=np.ones(graph.node_count)
    )


def _load_backbone() -> Dataset:
    dataset = generated("triangulation", 3, nodes=11)
    assert dataset.graph.positions is not None
    unit = float(np.ptp(dataset.graph.positions)) / 40
    return lettered(_by_length(dataset.graph, unit), "A backbone network")


def _load_seven() -> Dataset:
    pairs = "AB AC BC BD CD BE DE DF CF EG FG"
    ends = lettered_edges(pairs)
    places = np.array([(0, 0), (2, 2), (2, -1.6), (4, 0.2), (6, 2.2), (6.2, -2), (8, -0.3)])
    return lettered(_by_length(Graph.from_edges(7, ends, positions=places), 0.5), "Seven towns")


EXAMPLES = (
    Example(
        "backbone",
        "A network that survives any cut cable",
        "Capacity is bought so that 12 generated demands get through whichever edge fails, and "
        "each edge is as wide as its capacity. The last steps of the run show where the load goes "
        "in each failure, and the paths of each demand.",
        "network-design",
        {"failing": "edges"},
        _load_backbone,
    ),
    Example(
        "street-flows",
        "Trips that do not all fit on the shortest way",
        "Forty generated demands share the streets of central Helsinki, which all have the same "
        "capacity. Streets are as wide as their load, and the full ones force the detours.",
        "multicommodity-flow",
        {"demand_count": 40},
        load_helsinki,
    ),
    Example(
        "metric-inequalities",
        "Buying capacity, one inequality at a time",
        "The LP starts with no capacity, and each cut names a failure and lengths μ under which "
        "the demands need more. Move the slider of α, under Advanced in the set-up, to see In/Out "
        "take other cuts.",
        "network-design",
        {"demands": _TRAFFIC, "failing": "edges"},
        _load_seven,
        "metric",
    ),
    Example(
        "path-generation",
        "Tolls that find the detours",
        "Four demands start on their shortest paths, where they do not all fit. Step through the "
        "rounds: full edges get tolls, and the shortest paths under those tolls are the new "
        "columns.",
        "multicommodity-flow",
        {"demands": _TRAFFIC, "capacity": "5.5"},
        _load_seven,
        "columns",
        is_story=True,
    ),
)
