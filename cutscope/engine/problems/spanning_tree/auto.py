"""The method ``auto``: Borůvka's algorithm, first on the light edges of a dense graph.

Most heavy edges then lie within a piece and are passed over, as in the Filter-Kruskal of Osipov,
Sanders and Singler (2009).
"""

from functools import cache

import numpy as np

from cutscope.engine.graph.graph import Graph
from cutscope.engine.problems.spanning_tree.kernels.merging import merge_pieces
from cutscope.engine.problems.spanning_tree.problem import TreeInstance, report_impossible
from cutscope.engine.solving.problem import Solution
from cutscope.engine.solving.run import Run

#: So many edges for each node count as light, judged by a sample of about this size.
_LIGHT_PER_NODE, _SAMPLE = 1.5, 1000


def _lightest_forest(graph: Graph) -> tuple[Solution, int]:
    """Return a lightest spanning forest, and its number of trees."""
    count, weights, limits = graph.node_count, graph.edge_weights, [np.inf]
    if len(weights) > 2 * _LIGHT_PER_NODE * count:
        sample = np.sort(weights[:: len(weights) // _SAMPLE + 1])
        limits.insert(0, sample[int(len(sample) * _LIGHT_PER_NODE * count / len(weights))])
    pieces, is_taken = np.arange(count, dtype=np.int32), np.zeros(len(weights), np.int8)
    for heaviest in limits:
        count = merge_pieces(graph.edges, weights, heaviest, pieces, count, is_taken)
    return Solution(edges=is_taken), count


def run_auto(instance: TreeInstance, run: Run) -> None:
    """Solve an instance."""
    forest, trees = _lightest_forest(instance.graph)
    if trees > 1 and report_impossible(instance.graph, run):
        return
    run.offer(forest)
    assert run.best_value is not None
    run.bound(run.best_value, "every other edge is the heaviest on the cycle that it would close")


@cache
def compile_auto() -> None:
    """Call the kernel once."""
    _lightest_forest(Graph.from_edges(2, [(0, 1)]))
