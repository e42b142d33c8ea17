"""What the capacities and the metric inequalities mean on the graph."""

import numpy as np

from cutscope.engine.arrays import Array, Indices
from cutscope.engine.graph.graph import connected_components
from cutscope.engine.problems.multicommodity_flow.pictures import widths
from cutscope.engine.problems.network_design.problem import DesignNetwork
from cutscope.engine.solving.marks import Group, Highlight, Mark, Shares, Tone, number_text
from cutscope.engine.solving.narration import COMBINED, Explanation, Family, Inequality, Narrator

METRIC = 1


class MetricNarrator(Narrator):
    """Column e is the capacity of edge e, counted in ``unit``. A cut's tag is its state."""

    families = (COMBINED, Family("metric", "Metric"))

    def __init__(self, network: DesignNetwork, unit: float) -> None:
        self._network, self._unit = network, unit

    def column_name(self, column: int) -> str:
        """Name a column by the labels of its edge's ends."""
        graph = self._network.graph
        name = f"x[{', '.join(map(graph.label, graph.edges[column]))}]"
        return name if self._unit == 1 else f"{name}/{self._unit:g}"

    def draw_point(self, point: Array) -> Shares:
        """Shade nothing: capacities are no shares."""
        return Shares()

    def mark_point(self, point: Array) -> tuple[Mark, ...]:
        """Draw the edges as wide as their capacities."""
        return widths("Capacity", Tone.FIRST, point)

    def draw_columns(self, columns: Indices) -> tuple[Mark, ...]:
        """Highlight the edges."""
        return (Highlight("In the inequality", Tone.THIRD, edges=columns),)

    def draw_fixings(self, columns: Indices, lower: Array, upper: Array) -> tuple[Mark, ...]:
        """Show nothing, since nothing is branched on."""
        return ()

    def _explain(self, cut: Inequality) -> Explanation:
        network, graph = self._network, self._network.graph
        lengths = np.zeros(graph.edge_count)
        lengths[cut.columns] = -cut.values
        marks = widths("Length μ", Tone.THIRD, lengths) + network.failure_marks(cut.tag)
        when = f"W{network.states[cut.tag].clause(graph)[1:]}"
        needed = number_text(-cut.limit * self._unit)
        free = graph.edges[(lengths == 0) & ~network.is_down[cut.tag]]
        piece = connected_components(graph.node_count, free)[1]
        sides = np.unique(piece[graph.edges[cut.columns]])
        if len(sides) == 2 and np.allclose(cut.values, -1):
            inside = min((np.flatnonzero(piece == side) for side in sides), key=len)
            reason = f"{when}, demands of {needed} must cross these edges, which form a cut."
            return Explanation((Group("One side", Tone.SECOND, inside), *marks), reason)
        return Explanation(
            marks,
            f"{when}, the demands cover at least {needed} in amount times length μ, even on "
            "their shortest paths, and the capacities must offer as much.",
        )
