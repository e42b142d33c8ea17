"""What the points and cuts of the integer program mean on the graph."""

import numpy as np

from cutscope.engine.arrays import Array, Indices
from cutscope.engine.problems.p_median.narrator import SiteNarrator
from cutscope.engine.problems.p_median.pictures import carried
from cutscope.engine.problems.p_median.region import MedianInstance, nearest, region_of
from cutscope.engine.solving.marks import Arrows, Chords, Highlight, Mark, Shares, Tone
from cutscope.engine.solving.narration import COMBINED, Explanation, Family, Inequality

ODD_CYCLE = 1
_ZERO = 1e-6


class ArcNarrator(SiteNarrator):
    """After the nodes comes a column for each of the ``arcs``."""

    families = (COMBINED, Family("odd-cycle", "Directed odd cycle"))

    def __init__(self, instance: MedianInstance, arcs: Array) -> None:
        super().__init__(instance.graph)
        self._instance, self._arcs, self._size = instance, arcs, instance.graph.node_count

    def column_name(self, column: int) -> str:
        """Name a column by the labels of its node, or of its arc's ends."""
        if column < self._size:
            return super().column_name(column)
        tail, head = map(self._graph.label, self._arcs[column - self._size])
        return f"x[{tail} → {head}]"

    def draw_point(self, point: Array) -> Shares:
        """Fill the nodes by y, and shade the edges by the assignments that use them."""
        arcs, amounts = self._flows(point)
        edges = region_of(self._instance).arcs.edges[arcs]
        shade = np.bincount(edges, amounts, self._graph.edge_count).clip(max=1)
        return Shares(node_fill=point[: self._size], edge_shade=shade)

    def mark_point(self, point: Array) -> tuple[Mark, ...]:
        """Show which way the assignments run."""
        known, (arcs, amounts) = region_of(self._instance).arcs, self._flows(point)
        return (Arrows("Assigned to", known.edges[arcs], known.backward[arcs], amounts),)

    def draw_columns(self, columns: Indices) -> tuple[Mark, ...]:
        """Highlight the arcs."""
        return self.draw_arcs("In the inequality", self._arcs[columns - self._size])

    def draw_arcs(
        self, name: str, pairs: Array, badges: dict[int, str] | None = None, tone: Tone = Tone.THIRD
    ) -> tuple[Mark, ...]:
        """Highlight arcs of the digraph. One that stands for a path is a chord."""
        region, badges = region_of(self._instance), badges or {}
        nodes = np.array(list(dict.fromkeys([*badges, *pairs.ravel().tolist()])))
        if not region.is_one_arc:
            ends = Highlight(name, tone, nodes, badges=tuple(badges.values()))
            return Chords(name, tone, pairs), ends
        arcs = region.arcs_between(*pairs.T)
        edges = region.arcs.edges[arcs]
        arrows = Arrows("", edges, region.arcs.backward[arcs], np.ones(len(arcs)))
        return Highlight(name, tone, nodes, edges, tuple(badges.values())), arrows

    def _explain(self, cut: Inequality) -> Explanation:
        reason = (
            "A node that is assigned is no centre, so no two arcs in a row are both used. "
            f"That leaves {len(cut.columns) // 2} of the {len(cut.columns)} on this cycle."
        )
        return Explanation(
            self.draw_arcs("Odd cycle", self._arcs[cut.columns - self._size]), reason
        )

    def _flows(self, point: Array) -> tuple[Array, Array]:
        """Return the graph's arcs that assignments use, and how far, at most 1."""
        region, x = region_of(self._instance), point[self._size : self._size + len(self._arcs)]
        (tails, heads), x = self._arcs[x > _ZERO].T, x[x > _ZERO]
        if region.is_one_arc:
            return region.arcs_between(tails, heads), x
        totals = np.zeros(len(region.arcs.tails))
        for site in np.unique(heads).tolist():
            ways = nearest(region.inward, [site])
            load = carried(ways, np.bincount(tails, x * (heads == site), self._size))
            moving = np.flatnonzero((load > 0) & (ways.next_nodes >= 0))
            arcs = region.arcs_between(moving, ways.next_nodes[moving])
            totals[arcs] += np.minimum(load[moving], point[site])
        return np.flatnonzero(totals), totals[totals > 0].clip(max=1)
