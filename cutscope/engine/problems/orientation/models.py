"""The models MIP1 and MIP2 of Neto (2019, section 7.3). The registry imports this.

Both begin with a column x for each edge, 1 if it leaves its first end and 0 if it enters it, and
end with the objective h. B is the signed incidence matrix, so the imbalances are B(2x − 1).
"""

from typing import NamedTuple

import numpy as np

from cutscope.engine.arrays import Array, Floats, Integers
from cutscope.engine.graph.graph import Graph
from cutscope.engine.problems.orientation.problem import degrees_of, imbalances_of
from cutscope.engine.search.builder import ModelBuilder
from cutscope.engine.search.size import Size
from cutscope.engine.solving.model import Model
from cutscope.engine.solving.problem import Solution


class Levels(NamedTuple):
    """The columns y of MIP2: for each node, one for each imbalance k = d, d − 2, …, −d.

    Attributes
    ----------
    firsts
        Where each node's levels begin in ``owners``, ``imbalances`` and ``columns``.
    """

    degrees: Integers
    firsts: Integers
    owners: Integers
    imbalances: Integers
    columns: Integers

    @classmethod
    def of(cls, graph: Graph) -> "Levels":
        """List the levels."""
        degrees = degrees_of(graph)
        firsts = np.cumsum(degrees + 1) - degrees - 1
        owners = np.repeat(np.arange(graph.node_count), degrees + 1)
        places = np.arange(len(owners))
        imbalances = degrees[owners] - 2 * (places - firsts[owners])
        return cls(degrees, firsts, owners, imbalances, graph.edge_count + places)

    def totals(self, point: Array, factors: Array) -> Floats:
        """Add up each node's y, with a factor for each level."""
        return np.bincount(self.owners, point[self.columns] * factors).astype(np.float64)

    def below(self, least: float) -> Integers:
        """Return the columns of the imbalances that are smaller in size than ``least``."""
        columns: Integers = self.columns[np.abs(self.imbalances) < least]
        return columns


def mip1(graph: Graph) -> Model:
    """Bound h by each squared imbalance, with a column z for the product of two edges at a node.

    Its optimum is the square of the value.
    """
    builder, degrees = ModelBuilder(), degrees_of(graph)
    x = builder.binary("x", graph.edge_count)
    owners, pairs, signs = _pairs(graph)
    z = builder.columns("z", len(owners), 0, 1)
    h = builder.columns("h", (), 0, int(degrees.max()) ** 2)
    constants = degrees + 2 * np.bincount(owners, signs, graph.node_count)
    square = builder.rows("square", graph.node_count, upper=constants)
    builder.add(square, h)
    builder.add(square[owners], z, -8 * signs)
    builder.add(square[owners], x[pairs], 4 * signs)
    factor = builder.rows("factor", pairs.shape, upper=0)
    builder.add(factor, z)
    builder.add(factor, x[pairs], -1)
    both = builder.rows("both", len(owners), upper=1)
    builder.add(both, x[pairs])
    builder.add(both, z, -1)
    builder.charge(h, -1)
    return builder.build(unit=-1)


def mip1_point(graph: Graph, solution: Solution) -> Floats:
    """Return an orientation's point of MIP1."""
    x = (solution.edges > 0).astype(float)
    return np.concatenate((x, x[_pairs(graph)[1]].prod(axis=0), [(solution.nodes**2).min()]))


def mip1_size(graph: Graph) -> Size:
    """Predict the size of MIP1; its nonzeros from above."""
    n, m, degrees = graph.node_count, graph.edge_count, degrees_of(graph)
    pairs = int((degrees * (degrees - 1) // 2).sum())
    return Size(m + pairs + 1, n + 3 * pairs, n + 2 * m + 8 * pairs)


def mip2(graph: Graph, *, for_branching: bool = False) -> Model:
    """Choose an imbalance for each node, and bound h by its size.

    Whole y leave a flow problem, so a model ``for_branching`` lets x be fractional. After y it has
    a column s for each node, the sum of its y with k > 0, which splits the choice evenly.
    """
    builder, levels, n = ModelBuilder(), Levels.of(graph), graph.node_count
    least = int(levels.degrees.min())
    x = builder.columns("x", graph.edge_count, 0, 1, integer=not for_branching)
    y = builder.binary("y", len(levels.owners))
    if for_branching:
        sign = builder.rows("sign", n, 0, 0)
        builder.add(sign, builder.binary("s", n), -1)
        builder.add(sign[levels.owners], y, levels.imbalances > 0)
    h = builder.columns("h", (), 0, least, integer=True)
    size = builder.rows("size", n, upper=0)
    builder.add(size, h)
    builder.add(size[levels.owners], y, -np.minimum(np.abs(levels.imbalances), least))
    builder.add(builder.rows("choose", n, 1, 1)[levels.owners], y)
    constants = -imbalances_of(graph, np.ones(graph.edge_count))
    balance = builder.rows("balance", n, constants, constants)
    builder.add(balance[levels.owners], y, levels.imbalances)
    builder.add(balance[graph.edges], x[:, None], (-2, 2))
    builder.charge(h, -1)
    return builder.build(unit=-1)


def mip2_point(graph: Graph, solution: Solution) -> Floats:
    """Return an orientation's point of MIP2."""
    levels = Levels.of(graph)
    y = levels.imbalances == solution.nodes[levels.owners]
    return np.concatenate((solution.edges > 0, y, [np.abs(solution.nodes).min()]), dtype=float)


def mip2_size(graph: Graph) -> Size:
    """Predict the size of MIP2 without s; its nonzeros from above."""
    n, m = graph.node_count, graph.edge_count
    return Size(3 * m + n + 1, 3 * n, 8 * m + 4 * n)


def _pairs(graph: Graph) -> tuple[Integers, Array, Integers]:
    """List the unordered pairs of edges at a node: the node, both edges, and the product of B."""
    starts, _, edge_ids = graph.adjacency
    owners = np.repeat(np.arange(graph.node_count), np.diff(starts))
    signs, slots = np.where(graph.edges[edge_ids, 0] == owners, 1, -1), np.arange(len(owners))
    counts = slots - starts[owners]
    later = np.repeat(slots, counts)
    earlier = np.arange(len(later)) - (np.cumsum(counts) - counts - starts[owners])[later]
    return owners[later], edge_ids[np.stack((earlier, later))], signs[earlier] * signs[later]
