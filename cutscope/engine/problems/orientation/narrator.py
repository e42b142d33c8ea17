"""What the points and cuts of MIP2 mean on the graph."""

import numpy as np

from cutscope.engine.arrays import Array, Indices
from cutscope.engine.graph.graph import Graph
from cutscope.engine.problems.orientation.models import Levels
from cutscope.engine.problems.orientation.problem import signed_text
from cutscope.engine.solving.marks import Arrows, Highlight, Mark, Shares, Tone
from cutscope.engine.solving.narration import COMBINED, Explanation, Family, Inequality, Narrator

THRESHOLD, CLIQUE_OUT, CLIQUE_IN = 1, 2, 3
_ZERO = 1e-4


def leanings(graph: Graph, point: Array) -> Arrows:
    """Draw each edge as an arrow that is as wide as its column x is far from one half."""
    ways = 2 * point[: graph.edge_count] - 1
    edges = np.flatnonzero(np.abs(ways) > _ZERO)
    return Arrows("Leaning", edges, ways[edges] < 0, np.abs(ways[edges]))


class LevelNarrator(Narrator):
    """A clique cut's tag is its p."""

    families = (
        COMBINED,
        Family("threshold", "Threshold"),
        Family("clique-out", "Clique, arcs out"),
        Family("clique-in", "Clique, arcs in"),
    )

    def __init__(self, graph: Graph, column_count: int) -> None:
        self._graph, self._levels, self._objective = graph, Levels.of(graph), column_count - 1

    def column_name(self, column: int) -> str:
        """Name a column by its edge, or by its node and imbalance."""
        graph, levels, place = self._graph, self._levels, column - self._graph.edge_count
        if place < 0:
            return f"x[{', '.join(map(graph.label, graph.edges[column]))}]"
        if column == self._objective:
            return "h"
        if place >= len(levels.owners):
            return f"s[{graph.label(place - len(levels.owners))}]"
        return f"y[{graph.label(levels.owners[place])}, {signed_text(levels.imbalances[place])}]"

    def draw_point(self, point: Array) -> Shares:
        """Fill each node as far as its imbalance is positive."""
        leaning = self._levels.totals(point, (1 + np.sign(self._levels.imbalances)) / 2)
        return Shares(node_fill=leaning.clip(0, 1), is_cut=True)

    def mark_point(self, point: Array) -> tuple[Mark, ...]:
        """Show which way the edges lean."""
        return (leanings(self._graph, point),)

    def draw_columns(self, columns: Indices) -> tuple[Mark, ...]:
        """Highlight the nodes and edges."""
        nodes, edges = self._nodes(columns), columns[columns < self._graph.edge_count]
        return (Highlight("In the inequality", Tone.THIRD, nodes, edges),)

    def draw_fixings(self, columns: Indices, lower: Array, upper: Array) -> tuple[Mark, ...]:
        """Show the nodes whose sign or imbalance is fixed."""
        places = self._places(columns[lower == 1])
        nodes, badges = (
            self._levels.owners[places],
            map(signed_text, self._levels.imbalances[places]),
        )
        signed = columns - self._levels.columns[-1] - 1
        is_sign = (signed >= 0) & (columns < self._objective) & ~np.isin(signed, nodes)
        signs = tuple(np.where(lower[is_sign] == 1, "+", "−").tolist())
        return (
            Highlight("Sign fixed", Tone.FIRST, signed[is_sign], badges=signs),
            Highlight("Imbalance fixed", Tone.SECOND, nodes, badges=tuple(badges)),
        )

    def _explain(self, cut: Inequality) -> Explanation:
        nodes = self._nodes(cut.columns)
        if cut.family == THRESHOLD:
            reason = (
                f"Each size j below {cut.limit:g} has a node that counts 1 if its imbalance is at "
                "most j, which can only be so for the sizes from h on."
            )
            return Explanation((Highlight("Node of a threshold", Tone.THIRD, nodes),), reason)
        edges = np.flatnonzero(np.isin(self._graph.edges, nodes).all(axis=1))
        way = "in" if cut.family == CLIQUE_OUT else "out"
        reason = (
            f"Each of these {len(nodes):,} nodes counts how far its arcs {way} fall short of "
            f"{cut.tag}. As all are joined, they have at best 0, 1, 2, … arcs {way}."
        )
        return Explanation((Highlight("Clique", Tone.THIRD, nodes, edges),), reason)

    def _places(self, columns: Array) -> Array:
        places: Array = columns - self._graph.edge_count
        return places[(places >= 0) & (places < len(self._levels.owners))]

    def _nodes(self, columns: Array) -> Array:
        return np.unique(self._levels.owners[self._places(columns)])
