"""What the points, cuts and fixings of the lifted models mean on the graph."""

import numpy as np

from cutscope.engine.arrays import Array, Indices
from cutscope.engine.graph.graph import Graph
from cutscope.engine.problems.boxqp.lifting import Lifted
from cutscope.engine.problems.boxqp.program import products
from cutscope.engine.solving.marks import Chords, Highlight, Mark, Shares, Strokes, Tone
from cutscope.engine.solving.narration import COMBINED, Explanation, Family, Inequality, Narrator

TANGENT, CYCLE, ENVELOPE, TRIANGLE, PENTAGONAL, HEPTAGONAL = range(1, 7)
#: Both bounds of a column, for a variable that a branching holds strictly between 0 and 1.
BETWEEN_CODE = 0.5
#: McCormick's inequalities leave X_ij this far from x_i·x_j at most.
_LARGEST_ERROR = 0.25
_LEAST_ERROR = 1e-4


class LiftNarrator(Narrator):
    """The columns are x, Y, and then X for each of ``pairs``, which begin with the edges."""

    families = (
        COMBINED,
        Family("tangent", "Tangent"),
        Family("a-odd-cycle", "A-odd cycle"),
        Family("mccormick", "McCormick"),
        Family("triangle", "Triangle"),
        Family("5-gonal", "5-gonal"),
        Family("7-gonal", "7-gonal"),
    )

    def __init__(self, graph: Graph, pairs: Array | None = None) -> None:
        self._graph, self._pairs = graph, graph.edges if pairs is None else pairs

    def column_name(self, column: int) -> str:
        """Name a column by the labels of its nodes."""
        graph, count = self._graph, self._graph.node_count
        if column < 2 * count:
            return f"{'xY'[column // count]}[{graph.label(column % count)}]"
        return "X[{}, {}]".format(*map(graph.label, self._pairs[column - 2 * count]))

    def draw_point(self, point: Array) -> Shares:
        """Fill each node by how far its variable is from its lower bound."""
        return Shares(node_fill=point[: self._graph.node_count])

    def mark_point(self, point: Array) -> tuple[Mark, ...]:
        """Colour the edges by their sign, as wide as the relaxation is wrong about them."""
        graph, (x, _, lifted) = self._graph, Lifted.split(point, self._graph)
        errors = np.abs(lifted - products(graph, x))
        marks = []
        for sign, name, tone in ((1, ">", Tone.FIRST), (-1, "<", Tone.THIRD)):
            edges = np.flatnonzero((sign * graph.edge_weights > 0) & (errors > _LEAST_ERROR))
            widths = np.minimum(errors[edges] / _LARGEST_ERROR, 1)
            if len(edges):
                marks.append(Strokes(f"Q {name} 0, as wide as |X − x·x|", tone, edges, widths))
        return tuple(marks)

    def draw_columns(self, columns: Indices) -> tuple[Mark, ...]:
        """Highlight the variables, and join the pairs."""
        first = 2 * self._graph.node_count
        nodes = np.unique(columns[columns < first] % self._graph.node_count)
        pairs = self._pairs[columns[columns >= first] - first]
        name = "In the inequality"
        return Highlight(name, Tone.SECOND, nodes), Chords(name, Tone.SECOND, pairs)

    def draw_fixings(self, columns: Indices, lower: Array, upper: Array) -> tuple[Mark, ...]:
        """Highlight the variables that are decided."""
        is_decided = (columns < self._graph.node_count) & (lower == upper)
        roles = (
            ("Held at its upper bound", Tone.FIRST, 1),
            ("Held at its lower bound", Tone.FADED, 0),
            ("Held between, with slope 0", Tone.THIRD, BETWEEN_CODE),
        )
        return tuple(
            Highlight(name, tone, columns[is_decided & (lower == value)])
            for name, tone, value in roles
            if (is_decided & (lower == value)).any()
        )

    def write_fixing(self, column: int, lower: float, upper: float) -> str:
        """Write a branching."""
        if lower == upper == BETWEEN_CODE:
            return f"0 < {self.column_name(column)} < 1"
        return super().write_fixing(column, lower, upper)

    def _explain(self, cut: Inequality) -> Explanation:
        if cut.family == CYCLE:
            return self._explain_cycle(cut)
        reasons = {
            TANGENT: "Y stands for x², and a parabola lies above each of its tangents.",
            ENVELOPE: "X stands for the product of two variables, and the product of their "
            "distances from any of their bounds is not negative.",
        }
        of_signs = (
            "At a corner of the box it says that an odd number of terms ±1 cannot add up to 0. It "
            "is linear in each variable, so it holds between the corners too."
        )
        return Explanation(self.draw_columns(cut.columns), reasons.get(cut.family, of_signs))

    def _explain_cycle(self, cut: Inequality) -> Explanation:
        edges = cut.columns - 2 * self._graph.node_count
        a_edges, b_edges = (edges[(edges >= 0) & (sign * cut.values > 0)] for sign in (-1, 1))
        nodes = np.unique(self._pairs[edges[edges >= 0]])
        marks = (
            Strokes("A edge", Tone.SECOND, a_edges, np.ones(len(a_edges))),
            Strokes("B edge", Tone.SECOND, b_edges, np.ones(len(b_edges)), is_dashed=True),
            Highlight("On the cycle", Tone.SECOND, nodes),
        )
        count = "is 1" if len(a_edges) == 1 else f"are {len(a_edges)}"
        return Explanation(
            tuple(mark for mark in marks if len(b_edges) or mark is not marks[1]),
            "At a corner of the box, x changes an even number of times round this cycle of "
            f"{len(nodes)} edges, so it cannot change on just the A edges, of which there "
            f"{count}. The inequality is linear in "
            "each variable, so it holds between the corners too.",
        )
