"""What the points and cuts of the stable set models mean on the graph."""

from collections.abc import Iterable
from itertools import pairwise

import numpy as np

from cutscope.engine.arrays import Array, Indices
from cutscope.engine.graph.graph import Graph
from cutscope.engine.problems.stable_set import families, pictures
from cutscope.engine.problems.stable_set.options import DE_VRIES, Families
from cutscope.engine.problems.stable_set.wheels import Walk, Wheel
from cutscope.engine.solving.marks import Highlight, Mark, Strokes, Tone, number_text
from cutscope.engine.solving.narration import Explanation, Inequality
from cutscope.engine.solving.node_sets import NodeNarrator

_TIGHT = 1 - 1e-6
_WHY_NO_MORE = {
    families.ANTIHOLE: "In an odd antihole each node is joined to all but its two ring neighbours",
    families.WEB: "In a web, nodes that are not joined lie within a short arc of its ring",
    families.ANTIWEB: "In an antiweb, nodes that are not joined lie far apart on its ring",
    families.RANK: "Trying all stable sets among these nodes finds no larger one",
}


class StableNarrator(NodeNarrator):
    """A cut's tag is its `Wheel`, or else its nodes in order."""

    families = families.FAMILIES

    def __init__(self, graph: Graph, chosen: Families) -> None:
        super().__init__(graph)
        self._is_de_vries = chosen.separator == DE_VRIES
        self.has_plots = chosen.cycles or bool(chosen.wheel_types)

    def mark_point(self, point: Array) -> tuple[Mark, ...]:
        """Draw the edges bold whose rows are tight."""
        tight = np.flatnonzero(point[self._graph.edges].sum(axis=1) > _TIGHT)
        return (Strokes("Tight edge", Tone.FADED, tight),)

    def _explain(self, cut: Inequality) -> Explanation:
        if cut.family in (families.WHEEL_A, families.WHEEL_B):
            return self._explain_wheel(cut, cut.tag)
        graph, size, limit = self._graph, len(cut.columns), number_text(cut.limit)
        title = self.families[cut.family].title
        if cut.family == families.CYCLE:
            return Explanation(
                (Highlight(title, Tone.THIRD, cut.columns, self._along([(*cut.tag, cut.tag[0])])),),
                f"At most every second node of a cycle can be chosen: {limit} of these {size:,}.",
                plots=(pictures.double_cover(graph, cut.tag, "The cycle in the double cover"),),
            )
        marks = (Highlight(title, Tone.THIRD, cut.columns, self._among(cut.columns)),)
        if cut.family == families.CLIQUE:
            reason = f"These {size:,} nodes are all joined, so at most one can be chosen."
            return Explanation(marks, reason, "A maximal clique gives a facet (Padberg 1973).")
        reason = f"{_WHY_NO_MORE[cut.family]}, so at most {limit} of these {size:,} can be chosen."
        return Explanation(marks, reason)

    def _explain_wheel(self, cut: Inequality, wheel: Wheel) -> Explanation:
        graph = self._graph
        coefficients = dict(zip(cut.columns.tolist(), cut.values.tolist(), strict=True))
        rim = [node for walk in wheel.rim for node in walk[:-1]]
        inner = [node for spoke in wheel.spokes for node in spoke[1:-1]]

        def role(name: str, tone: Tone, nodes: list[int], walks: Iterable[Walk]) -> Highlight:
            distinct = list(dict.fromkeys(nodes))
            factors = (coefficients.pop(node, 1) for node in distinct)  # one badge for each node
            badges = tuple("" if factor == 1 else f"×{number_text(factor)}" for factor in factors)
            return Highlight(name, tone, np.array(distinct, int), self._along(walks), badges)

        marks = (
            role("Hub", pictures.HUB, [wheel.hub], ()),
            role("Rim", pictures.RIM, rim, wheel.rim),
            role("Spokes", pictures.SPOKE, inner, wheel.spokes),
        )
        if self._is_de_vries:
            product = pictures.six_layers(graph, wheel)
        else:
            ends = [walk[0] for walk in wheel.rim]
            product = pictures.double_cover(
                graph, ends, "An odd ring of spoke ends", with_edges=False
            )
        repeats = len({wheel.hub, *rim, *inner}) < 1 + len(rim) + len(inner)
        return Explanation(
            marks,
            f"The hub {graph.label(wheel.hub)} has {len(wheel.spokes):,} "
            f"{'odd' if wheel.is_odd else 'even'} spokes, and the rim and all faces are odd "
            "cycles. No stable set fills each of them as far as it alone allows.",
            "Some nodes are passed more than once, and their coefficients add up." * repeats,
            plots=(product, pictures.unfolded(graph, wheel)) if repeats else (product,),
        )

    def _among(self, nodes: Indices) -> Array:
        return np.flatnonzero(np.isin(self._graph.edges, nodes).all(axis=1))

    def _along(self, walks: Iterable[Walk]) -> Array:
        starts, neighbours, edge_ids = self._graph.adjacency
        slots = [
            starts[tail] + np.argmax(neighbours[starts[tail] : starts[tail + 1]] == head)
            for walk in walks
            for tail, head in pairwise(walk)
        ]
        return np.unique(edge_ids[np.array(slots, int)])
