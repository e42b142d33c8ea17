"""The linear model with Y_i for x_i² and X_ij for x_i·x_j, and its extended formulation.

The columns are x, Y and X in this order, in the unit box. The registry imports this.
"""

from typing import NamedTuple

import numpy as np

from cutscope.engine.arrays import Array, Indices
from cutscope.engine.graph.graph import Graph
from cutscope.engine.problems.boxqp.program import Program
from cutscope.engine.search.builder import ModelBuilder
from cutscope.engine.search.size import Size
from cutscope.engine.solving.model import Model


class Lifted(NamedTuple):
    """The three parts of a point, or the numbers of their columns."""

    x: Array
    squares: Array
    products: Array

    @classmethod
    def split(cls, values: Array, graph: Graph) -> "Lifted":
        """Take the parts from the front of an array."""
        n = graph.node_count
        return cls(values[:n], values[n : 2 * n], values[2 * n : 2 * n + graph.edge_count])


def lifted_columns(builder: ModelBuilder, program: Program, pair_count: int) -> Lifted:
    """Add the columns and their costs. The edges are the first of the pairs."""
    count = program.count
    x = builder.columns("x", count, 0, 1)
    columns = Lifted(x, builder.columns("Y", count, 0, 1), builder.columns("X", pair_count, 0, 1))
    builder.charge(x, -program.linear)
    builder.charge(columns.squares, -program.diagonal / 2)
    builder.charge(columns.products[: len(program.edges)], -program.couplings)
    return columns


def built(builder: ModelBuilder, program: Program) -> Model:
    """Return the model in the user's units, with room for the rounding of its coefficients."""
    return builder.build(-program.unit, program.value(program.rounding))


def mccormick_model(program: Program) -> Model:
    """Hold each product within its convex and concave envelopes (McCormick 1976)."""
    builder = ModelBuilder()
    _envelopes(builder, program)
    return built(builder, program)


def extended_model(program: Program, *, from_both_copies: bool) -> Model:
    """Add rows that imply all A-odd cycle inequalities (Perscheid 2020, 5.3).

    An edge is walked as B, at x_i + x_j − 2X_ij, or as A, at 1 less that. Every closed walk with an
    odd number of A's must weigh at least 1.
    """
    from cutscope.engine.search.walk_rows import Forms, bound_odd_walks

    builder, edges = ModelBuilder(), program.edges
    x, _, products = _envelopes(builder, program)
    arcs = np.tile(np.concatenate((edges, edges[:, ::-1])), (2, 1))
    is_a = np.repeat((0, 1), 2 * len(edges))
    signs = 1 - 2 * is_a
    terms = (x[arcs[:, 0]], signs), (x[arcs[:, 1]], signs), (np.tile(products, 4), -2 * signs)
    walks = program.count, arcs, Forms(is_a, terms)
    bound_odd_walks(builder, "f", *walks, flips=is_a, from_both_copies=from_both_copies)
    return built(builder, program)


def mccormick_size(graph: Graph) -> Size:
    """Measure `mccormick_model` without building it."""
    n, m = graph.node_count, graph.edge_count
    return Size(2 * n + m, 2 * n + 3 * m, 4 * n + 7 * m)


def extended_size(graph: Graph, *, from_both_copies: bool) -> Size:
    """Measure `extended_model` without building it."""
    n, m = graph.node_count, graph.edge_count
    sources = n * (1 + from_both_copies)
    walks = Size(2 * sources * n, sources * (8 * m + 1), sources * (40 * m + 1))
    return mccormick_size(graph).plus(walks)


def _envelopes(builder: ModelBuilder, program: Program) -> Lifted:
    columns = x, squares, products = lifted_columns(builder, program, len(program.edges))
    _envelop(builder, "square", squares, x[None, :], 2)
    _envelop(builder, "product", products, x[program.edges.T], 1)
    return Lifted(*columns)


def _envelop(builder: ModelBuilder, name: str, lifts: Indices, ends: Indices, power: int) -> None:
    """Keep a product below each of its factors, and above their sum less 1."""
    below = builder.rows(f"{name}_below", ends.shape, upper=0)
    builder.add(below, lifts)
    builder.add(below, ends, -1)
    above = builder.rows(f"{name}_above", len(lifts), upper=1)
    builder.add(above, ends, power)
    builder.add(above, lifts, -1)
