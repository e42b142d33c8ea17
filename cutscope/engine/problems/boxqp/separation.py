"""Finding tangents and A-odd cycle inequalities that a point of the lifted model violates.

At a corner of the box z_ij = x_i + x_j − 2X_ij says whether the ends of an edge differ, so z is a
cut. The A-odd cycle inequalities are its cycle inequalities z(A) − z(B) ≤ |A| − 1.
"""

from functools import cached_property

import numpy as np
from scipy.sparse import csr_array

from cutscope.engine.arrays import Floats, Indices
from cutscope.engine.graph.graph import Graph
from cutscope.engine.problems.boxqp.lifting import Lifted
from cutscope.engine.problems.boxqp.narrator import CYCLE, TANGENT
from cutscope.engine.problems.boxqp.program import Program
from cutscope.engine.search import odd_cycles
from cutscope.engine.search.client import Separator
from cutscope.engine.search.odd_cycles.kernels.walks import CHEAPEST, FIRST, find_cycles
from cutscope.engine.solving.model import NO_CUTS, Cuts
from cutscope.engine.solving.run import Run

#: Finer than the usual limit, since the value of the relaxation is the result.
_LIMIT, _AT_BOUND = 1 - 1e-6, 1e-7
#: The sources of one search, and the edges that it has room for with each.
_SOURCES, _ROOM = 250, 40
_PASSES, _MOST_SEARCHES, _TOLL = 4, 40, 0.3
#: While there are many triangles violated by this much, longer cycles can wait.
_DEEP = 0.1
_MOST_TRIANGLE_WORK = 10_000_000
_TRIANGLE_SIGNS = np.vstack((2 * np.eye(3) - 1, np.ones(3)))


class Separation:
    """The separators of one program."""

    def __init__(self, program: Program, run: Run) -> None:
        self._program, self._graph, self._should_stop = program, program.graph, run.should_stop
        self._random = np.random.default_rng(run.settings.seed)

    def separators(self, *, convex: bool, cycles: bool) -> list[Separator]:
        """Return those of a relaxation."""
        tangents = [Separator("Tangents", self.tangents)]
        return tangents * convex + [Separator("A-odd cycles", self.cycles)] * cycles

    def tangents(self, point: Floats) -> Cuts:
        """Return Y ≥ 2tx − t² at t = x, wherever the objective pushes Y below x²."""
        x, squares, _ = Lifted.split(point, self._graph)
        nodes = np.flatnonzero(self._program.is_concave & (squares < x * x))
        # With so few digits, t² is exact.
        touch = x[nodes].astype(np.float32).astype(float)
        columns = np.column_stack((nodes, nodes + len(x))).ravel()
        values = np.column_stack((2 * touch, -np.ones(len(nodes)))).ravel()
        return Cuts.of(TANGENT, 2 * np.arange(len(nodes) + 1), columns, values, touch**2)

    def cycles(self, point: Floats) -> Cuts:
        """Return violated cycles: one at least, if there is any.

        Triangles are enumerated in bulk. Longer cycles come one to a source, so the search is
        repeated with a toll on the edges that it has used.
        """
        graph, differs = self._graph, self._differences @ point
        found, costs = [self._violated_triangles(differs)], odd_cycles.passing_costs(differs)
        room = odd_cycles.room_for(4 * _SOURCES, 2 * graph.node_count + _ROOM * _SOURCES)
        # Between variables that are at their bounds, z is a cut already.
        is_loose = np.abs(point[: graph.node_count] - 0.5) < 0.5 - _AT_BOUND
        order = self._random.permutation(np.flatnonzero(is_loose)).astype(np.int32)
        mode, passes = (CHEAPEST, _PASSES) if len(order) <= _SOURCES else (FIRST, 1)
        is_enough = (_violations(found[0], differs) > _DEEP).sum() >= graph.node_count
        for sources in np.split(order, range(_SOURCES, len(order), _SOURCES)):
            for _ in range(0 if is_enough else passes):
                count = find_cycles(*graph.adjacency, costs, _LIMIT, sources, room, mode)
                if not count:
                    break
                found.append(odd_cycles.inequalities(room, count, CYCLE))
                costs[room.edges[: room.starts[count]]] += (
                    _TOLL * _violations(found[-1], differs).max()
                )
            if len(found) > _MOST_SEARCHES or self._should_stop():
                break
        return self.lifted(Cuts.stacked(found))

    def _violated_triangles(self, differs: Floats) -> Cuts:
        """Return the deepest of z_a − z_b − z_c ≤ 0 and z_a + z_b + z_c ≤ 2."""
        sides = differs[self._triangles]
        totals = sides.sum(axis=0)
        depths = np.vstack((2 * sides - totals, totals - 2)).ravel()
        chosen = np.flatnonzero(depths > 1 - _LIMIT)
        # At a half-integral point they all tie, and the first ones would share their nodes.
        merits = depths[chosen] * self._random.uniform(0.7, 1, len(chosen))
        chosen = chosen[np.argsort(-merits)[: self._graph.edge_count]]
        kinds, triangles = np.divmod(chosen, max(len(totals), 1))
        edges, signs = self._triangles[:, triangles].T.ravel(), _TRIANGLE_SIGNS[kinds].ravel()
        return Cuts.of(CYCLE, 3 * np.arange(len(kinds) + 1), edges, signs, 2.0 * (kinds == 3))

    @cached_property
    def _triangles(self) -> Indices:
        """The edges of all triangles, of shape (3, t); none if there may be too many."""
        n, edges = self._graph.node_count, np.sort(self._graph.edges)
        if n * max(n, len(edges)) > _MOST_TRIANGLE_WORK:
            return np.empty((3, 0), np.int32)
        number = np.full((n, n), -1, np.int32)
        number[tuple(edges.T)] = np.arange(len(edges))
        is_later = number >= 0
        first, apex = np.nonzero(is_later[edges[:, 0]] & is_later[edges[:, 1]])
        return np.vstack((first, number[edges[first].T, apex]), dtype=np.int32)

    def lifted(self, cuts: Cuts) -> Cuts:
        """Rewrite inequalities on z in x and X, and halve them, which leaves coefficients ±1."""
        if not cuts.size:
            return NO_CUTS
        starts, edges, signs = cuts.rows
        on_edges = csr_array((signs / 2, edges, starts), (cuts.size, self._graph.edge_count))
        rows = on_edges @ self._differences
        rows.eliminate_zeros()
        return Cuts.of(CYCLE, rows.indptr, rows.indices, rows.data, cuts.limits / 2)

    @cached_property
    def _differences(self) -> csr_array:
        """The matrix that turns a point into z."""
        n, m = self._graph.node_count, self._graph.edge_count
        columns = np.column_stack((self._graph.edges, 2 * n + np.arange(m))).ravel()
        return csr_array((np.tile((1.0, 1, -2), m), columns, 3 * np.arange(m + 1)), (m, 2 * n + m))


def compile_separation() -> None:
    """Call the kernel once."""
    adjacency, no_sources = Graph.from_edges(2, [(0, 1)]).adjacency, np.zeros(0, np.int32)
    odd_cycles.violated_cycles(adjacency, np.zeros(1), no_sources, odd_cycles.room_for(1, 1))


def _violations(cuts: Cuts, differs: Floats) -> Floats:
    return cuts.rows.times(differs) - cuts.limits
