"""The integer program, and the extended formulation of its odd-cycle relaxation.

y_i makes i a centre and x_ij assigns i to j: Σ y = p, y_i + Σ_j x_ij = 1 and x_ij ≤ y_j. On the
complete digraph of shortest paths this is the model of ReVelle and Swain (1970), with y_i as x_ii.
The columns are y, then x in the order of the arcs.
"""

from typing import NamedTuple

import numpy as np

from cutscope.engine.arrays import Array, Floats, Indices
from cutscope.engine.problems.p_median.region import Region
from cutscope.engine.search.builder import ModelBuilder
from cutscope.engine.search.size import Size
from cutscope.engine.solving.model import Model


class Digraph(NamedTuple):
    """The ways to assign a node to a site: ``arcs`` of shape (m, 2), with their costs."""

    region: Region
    arcs: Array
    costs: Floats


def digraph_of(region: Region) -> Digraph:
    """Return the arcs into sites or, for paths, an arc to every site that a node can reach."""
    from scipy.sparse.csgraph import dijkstra

    if region.is_one_arc:
        usable = region.is_site[region.arcs.heads]
        tails, heads = region.arcs.tails[usable], region.arcs.heads[usable]
        lengths = region.arcs.weights[usable]
    else:
        sites, parts = np.flatnonzero(region.is_site), []
        for site in sites.tolist():  # one by one, since a graph in many pieces has few arcs
            distances = dijkstra(region.inward, indices=site)
            distances[site] = np.inf
            reached = np.flatnonzero(np.isfinite(distances))
            parts.append((reached, np.full(len(reached), site), distances[reached]))
        tails, heads, lengths = map(np.concatenate, zip(*parts, strict=True))
    arcs = np.column_stack((tails, heads)).astype(np.int32)
    return Digraph(region, arcs, region.demands[tails] * lengths)


def arc_count(region: Region) -> int:
    """Count the digraph's arcs without making it. One-way edges can make them fewer."""
    if region.is_one_arc:
        return int(region.is_site[region.arcs.heads].sum())
    piece = region.graph.components[1]
    return int((np.bincount(piece)[piece[region.is_site]] - 1).sum())


def size(region: Region) -> Size:
    """Predict the size of the integer program."""
    n, m = region.size, arc_count(region)
    return Size(n + m, n + m + 1, 2 * n + 3 * m)


def extended_size(region: Region) -> Size:
    """Predict the size of the extended formulation."""
    n, m = region.size, arc_count(region)
    return size(region).plus(Size(2 * n * n, n * (2 * m + 1), n * (6 * m + 1)))


def natural(digraph: Digraph) -> Model:
    """Build the integer program. Only y has to be whole."""
    builder = ModelBuilder()
    _assign(builder, digraph)
    return builder.build()


def extended(digraph: Digraph) -> Model:
    """Add that no odd closed walk weighs less than 1, where an arc weighs 1 − 2x."""
    from cutscope.engine.search.walk_rows import Forms, bound_odd_walks  # loads numba

    builder = ModelBuilder()
    x = _assign(builder, digraph)
    bound_odd_walks(builder, "walk", digraph.region.size, digraph.arcs, Forms(1, ((x, -2),)))
    return builder.build()


def _assign(builder: ModelBuilder, digraph: Digraph) -> Indices:
    region, (tails, heads) = digraph.region, digraph.arcs.T
    y = builder.columns("y", region.size, region.is_fixed, region.is_site, integer=True)
    x = builder.columns("x", len(tails), 0, 1)
    builder.add(builder.rows("count", (), region.p, region.p), y)
    once = builder.rows("assign", region.size, 1, 1)
    builder.add(once, y)
    builder.add(once[tails], x)
    link = builder.rows("link", len(tails), upper=0)
    builder.add(link, x)
    builder.add(link, y[heads], -1)
    builder.charge(y, region.opening)
    builder.charge(x, digraph.costs)
    return x
