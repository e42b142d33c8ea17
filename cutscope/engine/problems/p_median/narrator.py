"""What the columns of the p-median models mean on the graph."""

from cutscope.engine.arrays import Array, Indices
from cutscope.engine.graph.graph import Graph
from cutscope.engine.problems.p_median.pictures import favourites
from cutscope.engine.solving.marks import Highlight, Mark, Shares, Tone
from cutscope.engine.solving.narration import Explanation, Inequality, Narrator


class SiteNarrator(Narrator):
    """Column v says how far node v is a centre."""

    def __init__(self, graph: Graph) -> None:
        self._graph = graph

    def column_name(self, column: int) -> str:
        """Name a column by its node's label."""
        return f"y[{self._graph.label(column)}]"

    def draw_point(self, point: Array) -> Shares:
        """Fill each node as far as it is a centre."""
        return Shares(node_fill=point[: self._graph.node_count])

    def mark_point(self, point: Array) -> tuple[Mark, ...]:
        """Point out the likely centres on a large graph."""
        return favourites(point)

    def draw_columns(self, columns: Indices) -> tuple[Mark, ...]:
        """Highlight the nodes."""
        return (Highlight("In the inequality", Tone.THIRD, columns),)

    def draw_fixings(self, columns: Indices, lower: Array, upper: Array) -> tuple[Mark, ...]:
        """Show the sites that are closed and those that are open."""
        is_site = columns < self._graph.node_count
        roles = ("Ruled out", Tone.FADED, upper == 0), ("Made a centre", Tone.SECOND, lower == 1)
        return tuple(Highlight(name, tone, columns[is_site & has]) for name, tone, has in roles)

    def _explain(self, cut: Inequality) -> Explanation:
        return Explanation(self.draw_columns(cut.columns), "Every plan keeps it.")
