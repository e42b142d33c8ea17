"""The two cases of a cut node as one LP (Balas 1979; Neto 2019, propositions 5.2.4 and 5.2.5).

A point is x = y⁰ + y¹, where yᵏ is λₖ times a point with x[u] = k, and λ₀ + λ₁ = 1. Each case has
all rows, scaled by its λ. If u's neighbours lie in different components of G − u, either case falls
into those components, each with the cuts for its remaining demands. For total domination the LP is
then exact if the rows and cuts describe each component's polytope.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from cutscope.engine.arrays import Floats, Indices
from cutscope.engine.errors import InputError
from cutscope.engine.graph.graph import Graph
from cutscope.engine.problems.domination.demands import Demands
from cutscope.engine.problems.domination.narrator import DominationNarrator
from cutscope.engine.problems.domination.options import BoundOptions, DominationParameters
from cutscope.engine.problems.domination.programs import show
from cutscope.engine.problems.domination.separation import separators_for
from cutscope.engine.search.builder import ModelBuilder
from cutscope.engine.search.cutting_planes import Loop, run_cutting_planes
from cutscope.engine.solving.marks import Highlight, Mark, Tone
from cutscope.engine.solving.model import Cuts, Model
from cutscope.engine.solving.narration import Explanation, Inequality
from cutscope.engine.solving.run import Run

_LEAST_SHARE = 1e-6


def run_union(demands: Demands, options: BoundOptions, run: Run) -> None:
    """Solve the union's LP, with the chosen families in both cases."""
    graph, centre = demands.graph, _centre(demands.graph)
    size, name = graph.node_count, f"the union of both cases of {graph.label(centre)}"
    separators = [
        replace(own, separate=partial(_in_case, case, own.separate, size))
        for case in (0, 1)
        for own in separators_for(_without(demands, centre, case), options, run.should_stop)
    ]
    model, inside = _union_model(demands, centre, options.forcing), demands.is_affordable * 1.0
    # All nodes together are a solution, which lies wholly in one case.
    case = np.eye(2)[int(inside[centre])]
    inner_point = np.concatenate((inside, *np.outer(case, inside), case), dtype=np.float64)
    loop = Loop(model, _UnionNarrator(graph, centre), separators, inner_point, run)
    mark = Highlight("The cut node", Tone.FIRST, np.array([centre]), badges=("u",))
    show(run_cutting_planes(loop, options, run, name), demands, run, name, mark)


def _centre(graph: Graph) -> int:
    """Return the node of the highest degree among those on no cycle."""
    import networkx as nx

    bridges = np.array(list(nx.bridges(nx.Graph(graph.edges.tolist()))), int)
    degrees = np.diff(graph.adjacency.starts)
    degrees[np.bincount(bridges.ravel(), minlength=graph.node_count) < degrees] = 0
    if degrees.max() < 2:
        raise InputError(
            "The union needs a node with two or more neighbours that lies on no cycle, and this "
            "graph has none. Use cut-lp."
        )
    return int(degrees.argmax())


def _union_model(demands: Demands, centre: int, forcing: bool) -> Model:
    cover, upper, builder = demands.cover, demands.is_affordable, ModelBuilder()
    size = cover.size
    x = builder.columns("x", size, cover.forced() & upper & forcing, upper)
    y, shares = builder.columns("y", (2, size), 0, 1), builder.columns("share", (2, 1), 0, 1)
    builder.charge(x, cover.costs * upper)
    sums = builder.rows("sum", size, 0, 0)
    builder.add(sums, x, -1)
    builder.add(sums, y)
    rows = builder.rows("demand", (2, size), 0)
    builder.add(rows[:, cover.entry_rows], y[:, cover.matrix.indices], cover.matrix.data)
    builder.add(rows, shares, -cover.needs)
    ceilings = builder.rows("ceiling", (2, size), upper=0)
    builder.add(ceilings, y)
    builder.add(ceilings, shares, -1)
    cases = builder.rows("case", 2, 0, 0)
    builder.add(cases, y[:, centre])
    builder.add(cases[1], shares[1], -1)
    builder.add(builder.rows("whole", 1, 1, 1), shares)
    return builder.build()


def _without(demands: Demands, centre: int, case: int) -> Demands:
    """Return the demands within the components of G − u, once u is decided."""
    graph, needs = demands.graph, demands.needs.astype(float)
    needs[demands.around(centre)] -= case
    needs[centre] = 0
    edges = graph.edges[(graph.edges != centre).all(axis=1)]
    rest = Graph.from_edges(graph.node_count, edges, node_columns={"f": needs.clip(0)})
    return Demands(rest, DominationParameters(variant=demands.variant, demand="f"))


def _in_case(case: int, separate: Callable[[Floats], Cuts], size: int, point: Floats) -> Cuts:
    """Separate yᵏ/λₖ, and turn each cut a·x ≤ b into a·yᵏ − b·λₖ ≤ 0."""
    first, share, found = (1 + case) * size, 3 * size + case, []
    if point[share] > _LEAST_SHARE:
        cuts = separate((point[first : first + size] / point[share]).clip(0, 1))
        for cut in (Inequality.among(cuts, index) for index in range(cuts.size)):
            row = np.append(cut.columns + first, share), np.append(cut.values, -cut.limit)
            found.append(Cuts.listed(cut.family, [(*row, 0, cut.tag)]))
    return Cuts.stacked(found)


class _UnionNarrator(DominationNarrator):
    def __init__(self, graph: Graph, centre: int) -> None:
        super().__init__(graph)
        self._centre = centre

    def column_name(self, column: int) -> str:
        block, node = divmod(column, self._graph.node_count)
        return (
            f"λ{node}" if block == 3 else f"{('x', 'y0', 'y1')[block]}[{self._graph.label(node)}]"
        )

    def draw_columns(self, columns: Indices) -> tuple[Mark, ...]:
        size = self._graph.node_count
        return super().draw_columns(columns[columns < 3 * size] % size)

    def _explain(self, cut: Inequality) -> Explanation:
        share = int(cut.columns.argmax())
        explanation = super()._explain(cut._replace(limit=-float(cut.values[share])))
        case = "chosen" if cut.columns[share] > 3 * self._graph.node_count else "not chosen"
        note = f"It is scaled to the case that {self._graph.label(self._centre)} is {case}."
        return replace(explanation, note=note)
