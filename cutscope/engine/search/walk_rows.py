"""Rows that say "every such walk weighs at least this much", for weights that are linear forms.

Shortest paths are the greatest y with y_s = 0 and y_b ≤ y_a + w_ab on all arcs. So some y has
y_t ≥ c exactly if no walk from s to t is lighter than c (Perscheid 2020, 3.1.2). The columns y are
free, and only lower estimates of distances: no walk can be read from them.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from cutscope.engine.arrays import Array, Indices
from cutscope.engine.search.builder import ModelBuilder


class Forms(NamedTuple):
    """An array of linear forms: ``constant`` + Σ factor·x[columns] over the ``terms``.

    All parts broadcast. The weights 1 − x_i − x_j are ``Forms(1, ((x[i], -1), (x[j], -1)))``.
    """

    constant: ArrayLike
    terms: tuple[tuple[ArrayLike, ArrayLike], ...] = ()

    def rows_below(self, builder: ModelBuilder, name: str, shape: tuple[int, ...]) -> Indices:
        """Add rows that keep whatever is added to them at or below these forms."""
        rows = builder.rows(name, shape, upper=self.constant)
        for columns, factors in self.terms:
            builder.add(rows, columns, -np.asarray(factors, float))
        return rows

    def rows_above(self, builder: ModelBuilder, name: str, shape: tuple[int, ...]) -> Indices:
        """Add rows that keep whatever is added to them at or above these forms."""
        rows = builder.rows(name, shape, lower=self.constant)
        for columns, factors in self.terms:
            builder.add(rows, columns, -np.asarray(factors, float))
        return rows


ONE = Forms(1.0)


def distances(
    builder: ModelBuilder, name: str, node_count: int, arcs: Array, weights: Forms, sources: Array
) -> Indices:
    """Add y[s, v], at most the distance from ``sources[s]`` to v. ``weights`` go with the arcs."""
    is_source = sources[:, None] == np.arange(node_count)
    free = np.where(is_source, 0, np.inf)
    y = builder.columns(name, free.shape, -free, free)
    rows = weights.rows_below(builder, f"{name}_arc", (len(sources), len(arcs)))
    builder.add(rows, y[:, arcs[:, 1]])
    builder.add(rows, y[:, arcs[:, 0]], -1)
    return y


def bound_odd_walks(
    builder: ModelBuilder,
    name: str,
    node_count: int,
    arcs: Array,
    weights: Forms,
    *,
    flips: ArrayLike = 1,
    least: Forms = ONE,
    from_both_copies: bool = False,
) -> Indices:
    """Make every closed walk with an odd number of flips weigh at least ``least``.

    ``arcs`` are directed, of shape (a, 2), and ``weights`` and ``flips`` go with them. The result
    y[i, j, r] is at most the weight of any walk from i to j with r flips, modulo 2. Starting from
    both copies of a node is redundant, and puts the second copies' rows after the first ones'.

    With s sources, n nodes and weights of t terms, this adds 2sn columns, s(2a + 1) rows and
    s(2a(2 + t) + 1) nonzeros. Without negative weights, a solution needs no y beyond ``least``.
    """

    def twice(part: ArrayLike) -> Array:
        return np.tile(np.broadcast_to(part, len(arcs)), 2)

    copy = np.repeat((0, 1), len(arcs))
    tails, heads = 2 * twice(arcs[:, 0]) + copy, 2 * twice(arcs[:, 1]) + (copy ^ twice(flips))
    terms = tuple((twice(columns), twice(factors)) for columns, factors in weights.terms)
    sources = np.concatenate([2 * np.arange(node_count) + r for r in range(1 + from_both_copies)])
    doubled = np.column_stack((tails, heads)), Forms(twice(weights.constant), terms)
    y = distances(builder, name, 2 * node_count, *doubled, sources)
    closing = least.rows_above(builder, f"{name}_closed", sources.shape)
    builder.add(closing, y[np.arange(len(sources)), sources ^ 1])
    return y.reshape(len(sources), node_count, 2)
