"""The families of inequalities, in words and marks."""

import numpy as np

from cutscope.engine.graph.graph import Graph
from cutscope.engine.solving.marks import Highlight, Tone
from cutscope.engine.solving.narration import COMBINED, Explanation, Family, Inequality
from cutscope.engine.solving.node_sets import NodeNarrator

HITTING, CONNECTIVITY, CYCLE, NODE_PATHS, SET_PATHS, NEIGHBOURHOOD = range(1, 7)


class SeparatorNarrator(NodeNarrator):
    """A cut's tag lists the pairs of nodes that it runs along, if it is a cycle or a forest."""

    families = (
        COMBINED,
        Family("hitting", "Hitting set"),
        Family("connectivity", "Connectivity"),
        Family("cycle", "Cycle"),
        Family("node-paths", "Paths from a node"),
        Family("set-paths", "Paths from a set"),
        Family("neighbourhood", "Neighbourhood"),
    )

    def __init__(self, graph: Graph, k: int) -> None:
        super().__init__(graph)
        self._k = k

    def _explain(self, cut: Inequality) -> Explanation:
        nodes, k, lost = cut.columns, self._k, round(-cut.limit)
        ends = self._graph.edges.astype(np.int64)
        edges = np.flatnonzero(np.isin(ends, nodes).all(axis=1))
        if cut.family in (HITTING, CONNECTIVITY):
            reason = f"These {len(nodes):,} nodes are connected, so one of them must be deleted."
            if cut.family == CONNECTIVITY:
                reason = (
                    f"Deleting fewer than {lost} of these {len(nodes):,} nodes leaves the others "
                    f"connected, and more than {k:,}."
                )
            return Explanation((Highlight("The set S", Tone.THIRD, nodes, edges),), reason)
        pairs = np.array(cut.tag, np.int64)
        drawn = edges[np.isin(np.sort(ends[edges]) @ (2**32, 1), np.sort(pairs) @ (2**32, 1))]
        if cut.family == CYCLE:
            return Explanation(
                (Highlight("The cycle", Tone.THIRD, nodes, drawn),),
                f"At most {k:,} kept nodes follow each deleted one, so a cycle of {len(nodes):,} "
                f"loses at least {lost:,}.",
            )
        is_reached = np.isin(nodes, pairs[:, 1])
        anchors, reached = nodes[~is_reached], nodes[is_reached]
        counts = tuple(f"{-value:g}" for value in cut.values[is_reached])
        name = "Neighbours" if cut.family == NEIGHBOURHOOD else "Shortest paths, and how many pass"
        marks = (
            Highlight(
                "The set A", Tone.SECOND, anchors, edges[np.isin(ends[edges], anchors).all(1)]
            ),
            Highlight(name, Tone.THIRD, reached, drawn, counts * (cut.family != NEIGHBOURHOOD)),
        )
        return Explanation(
            marks,
            f"If all of A is kept, its component has room for {k - len(anchors):,} more, so at "
            f"least {lost:,} of these {len(reached):,} nodes must be deleted or cut off from it.",
        )
