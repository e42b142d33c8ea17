"""The edge relaxation, whose optima are made of halves, as a cut in the bipartite double cover."""

from collections.abc import Generator

import numpy as np
from scipy.sparse import coo_array, csgraph

from cutscope.engine.arrays import Integers
from cutscope.engine.problems.clique.weighted_graph import WeightedGraph
from cutscope.engine.problems.stable_set.auto.kernels import flows


def relax(graph: WeightedGraph) -> Generator[int, None, Integers]:
    """Yield the work, and return twice an optimum that has a whole entry if any optimum has."""
    tails, heads = graph.tails, graph.neighbours
    twins = np.sort(heads.astype(np.int64) << 32 | np.arange(len(heads))) & 0xFFFFFFFF
    flow, table = np.zeros(len(heads), np.int64), np.zeros((flows.ROWS, graph.size), np.int64)
    table[flows.EXCESS] = table[flows.ROOM] = graph.weights
    while flows.push_round(graph.starts, heads, twins, flow, table):
        yield 1000 + 4 * len(heads)
    if table[flows.ROOM].any() or not graph.size:
        is_far = table[[flows.LEFT_LEVEL, flows.RIGHT_LEVEL]] == flows.FAR
        return np.asarray(1 + is_far[0] - is_far[1], np.int64)
    # All halves are optimal, and so is each cut that no arc with room leaves (Iwata, Oka and
    # Yoshida 2014). Copies in different strong components go to different sides.
    size, is_used = graph.size, flow + flow[twins] > 0
    sources = np.concatenate((tails, heads[is_used] + size))
    targets = np.concatenate((heads + size, tails[is_used]))
    arcs = coo_array((np.ones(len(sources), bool), (sources, targets)), shape=(2 * size, 2 * size))
    labels = csgraph.connected_components(arcs, connection="strong")[1]
    halves = 1 + np.sign(labels[size:] - labels[:size]).astype(np.int64)
    # That needs the components numbered against the arcs, which scipy does but does not promise.
    return halves if (labels[sources] >= labels[targets]).all() else np.ones(size, np.int64)
