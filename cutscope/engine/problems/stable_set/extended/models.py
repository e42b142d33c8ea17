"""The six extended formulations (Perscheid 2020, chapter 4), each with its size.

All say that no odd closed walk, or no rim, is too light. Their further columns are free, and only
lower estimates of the weights of walks: f of odd ones, g of even ones, and p of parts of rims.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from cutscope.engine.arrays import Array, Indices
from cutscope.engine.graph.graph import Graph
from cutscope.engine.problems.stable_set.models import add_edge_rows, choose_nodes
from cutscope.engine.problems.stable_set.problem import StableInstance
from cutscope.engine.problems.stable_set.products import (
    SIX_LAYER_FACTORS,
    SIX_LAYERS,
    both_ways,
    product_arcs,
)
from cutscope.engine.search.builder import ModelBuilder
from cutscope.engine.search.size import Size
from cutscope.engine.search.walk_rows import Forms, bound_odd_walks, distances
from cutscope.engine.solving.model import Model

#: Every stable set has a point with no column beyond this. Walks heavier than 4 can count as 4, no
#: part of a rim weighs under −4, and so parts heavier than 12 can count as 12.
REACH = 16.0


class Variant(NamedTuple):
    """The types of wheel, and whether Q2W measures from all layers."""

    types: str = ""
    all_sources: bool = False


def _edge_weights(arcs: Array) -> Forms:
    return Forms(1.0, ((arcs[:, 0], -1), (arcs[:, 1], -1)))


def _direct(builder: ModelBuilder, graph: Graph, _variant: Variant) -> None:
    """Q0: the edge rows, and distances from every node of the double cover."""
    add_edge_rows(builder, graph)
    arcs = both_ways(graph)
    bound_odd_walks(
        builder, "y", graph.node_count, arcs, _edge_weights(arcs), from_both_copies=True
    )


def _yannakakis_walks(builder: ModelBuilder, graph: Graph) -> Indices:
    """Q1 (Yannakakis 1991): a walk is an arc and a shorter walk. Return g and f, as in Q2."""
    n, arcs = graph.node_count, both_ways(graph)
    tails, heads = arcs.T
    lower = np.full((n, n), -np.inf)
    lower[tails, heads] = 0
    f = builder.columns("f", (n, n), lower, np.inf)
    g = builder.columns("g", (n, n), -np.inf, np.inf)
    builder.add(_edge_weights(arcs).rows_below(builder, "arc", tails.shape), f[tails, heads])
    for name, whole, rest in (("odd", f, g), ("even", g, f)):
        rows = builder.rows(name, (len(arcs), n), upper=0)
        builder.add(rows, whole[tails])
        builder.add(rows, f[tails, heads][:, None], -1)
        builder.add(rows, rest[heads], -1)
    builder.add(builder.rows("closed", n, lower=1), f.diagonal())
    return np.stack((g, f), axis=-1)


def _small_walks(builder: ModelBuilder, graph: Graph) -> Indices:
    """Q2: distances from one copy of each node. The edge rows follow from them."""
    arcs = both_ways(graph)
    return bound_odd_walks(builder, "y", graph.node_count, arcs, _edge_weights(arcs))


def _yannakakis(builder: ModelBuilder, graph: Graph, _variant: Variant) -> None:
    _yannakakis_walks(builder, graph)


def _small(builder: ModelBuilder, graph: Graph, _variant: Variant) -> None:
    _small_walks(builder, graph)


def _hubs(walks: Indices, types: str) -> list[tuple[str, int, Indices, Forms]]:
    """List a name, the hub, the columns of its spokes and τ, for every hub and type."""
    return [
        (f"p{kind}{hub}", hub, walks[hub, :, int(kind == "a")], tau)
        for kind in types
        for hub in range(len(walks))
        for tau in [Forms(1.0, ((hub, -1),)) if kind == "a" else Forms(0.0, ((hub, 1),))]
    ]


def _rim_weights(graph: Graph, hub: int, spokes: Indices) -> Forms:
    """Return the weights of the arcs of the product with six layers."""
    ends = both_ways(graph)
    constant, *factors = np.repeat(SIX_LAYER_FACTORS, len(ends), axis=0).T
    tails, heads = np.tile(ends, (len(SIX_LAYERS), 1)).T
    columns = spokes[tails], spokes[heads], tails, heads, hub
    return Forms(constant, tuple(zip(columns, factors, strict=True)))


def _bound_rims(builder: ModelBuilder, name: str, rims: Indices, tau: Forms) -> None:
    builder.add(tau.rows_above(builder, f"{name}_closed", rims.shape), rims, 0.5)


def _wheel(builder: ModelBuilder, graph: Graph, variant: Variant) -> None:
    """Q1W: Q1, and the same pattern in each hub's product with six layers."""
    size, firsts = 6 * graph.node_count, 6 * np.arange(graph.node_count)
    tails, heads = product_arcs(both_ways(graph), SIX_LAYERS).T
    for name, hub, spokes, tau in _hubs(_yannakakis_walks(builder, graph), variant.types):
        p = builder.columns(name, (size, size), -np.inf, np.inf)
        weights = _rim_weights(graph, hub, spokes)
        builder.add(weights.rows_below(builder, f"{name}_arc", tails.shape), p[tails, heads])
        rows = builder.rows(f"{name}_walk", (len(tails), size), upper=0)
        builder.add(rows, p[tails])
        builder.add(rows, p[tails, heads][:, None], -1)
        builder.add(rows, p[heads], -1)
        _bound_rims(builder, name, p[firsts, firsts + 3], tau)


def _small_wheel(builder: ModelBuilder, graph: Graph, variant: Variant) -> None:
    """Q2W: Q2, and distances in each hub's product with six layers."""
    size, firsts = 6 * graph.node_count, 6 * np.arange(graph.node_count)
    arcs = product_arcs(both_ways(graph), SIX_LAYERS)
    sources = np.arange(size) if variant.all_sources else firsts
    for name, hub, spokes, tau in _hubs(_small_walks(builder, graph), variant.types):
        p = distances(builder, name, size, arcs, _rim_weights(graph, hub, spokes), sources)
        _bound_rims(builder, name, p[np.searchsorted(sources, firsts), firsts + 3], tau)


def _dense_wheel(builder: ModelBuilder, graph: Graph, variant: Variant) -> None:
    """Q2, and odd closed walks in each hub's complete graph of Cheng and Cunningham."""
    n, walks = graph.node_count, _small_walks(builder, graph)
    arcs = np.indices((n, n)).reshape(2, -1).T
    for name, _, spokes, tau in _hubs(walks, variant.types):
        halves = ((columns, 0.5) for columns in (*spokes[arcs].T, *arcs.T))
        weights = Forms(-1.0, (*halves, (walks[:, :, 1].ravel(), 1)))
        bound_odd_walks(builder, name, n, arcs, weights, least=tau)


# The sizes count columns that are fixed at 0, and terms that cancel. Bounds are not rows.
def _direct_size(n: int, m: int, _variant: Variant) -> Size:
    return Size(n + 4 * n * n, m + 8 * m * n + 2 * n, 2 * m + 32 * m * n + 2 * n)


def _yannakakis_size(n: int, m: int, _variant: Variant) -> Size:
    return Size(n + 2 * n * n, 2 * m + 4 * m * n + n, 6 * m + 12 * m * n + n)


def _small_size(n: int, m: int, _variant: Variant) -> Size:
    return Size(n + 2 * n * n, 4 * m * n + n, 16 * m * n + n)


def _per_hub(n: int, variant: Variant, *size: int) -> Size:
    return Size(*(n * len(variant.types) * part for part in size))


def _wheel_size(n: int, m: int, variant: Variant) -> Size:
    own = 36 * n * n, 20 * m + 120 * m * n + n, 84 * m + 360 * m * n + 2 * n
    return _yannakakis_size(n, m, variant).plus(_per_hub(n, variant, *own))


def _small_wheel_size(n: int, m: int, variant: Variant) -> Size:
    sources = 6 * n if variant.all_sources else n
    own = 6 * n * sources, 20 * m * sources + n, 104 * m * sources + 2 * n
    return _small_size(n, m, variant).plus(_per_hub(n, variant, *own))


def _dense_wheel_size(n: int, m: int, variant: Variant) -> Size:
    own = 2 * n * n, 2 * n**3 + n, 14 * n**3 + 2 * n
    return _small_size(n, m, variant).plus(_per_hub(n, variant, *own))


class Formulation(NamedTuple):
    """An extended formulation, by the name that a sentence calls it."""

    name: str
    extend: Callable[[ModelBuilder, Graph, Variant], None]
    measure: Callable[[int, int, Variant], Size]

    def size(self, graph: Graph, variant: Variant) -> Size:
        """Predict the size."""
        return self.measure(graph.node_count, graph.edge_count, variant)

    def model(self, instance: StableInstance, variant: Variant) -> Model:
        """Build the linear program."""
        builder = ModelBuilder()
        choose_nodes(builder, instance, integer=False)
        self.extend(builder, instance.graph, variant)
        return builder.build(-1.0)


DIRECT = Formulation("the formulation Q0", _direct, _direct_size)
YANNAKAKIS = Formulation("the formulation Q1", _yannakakis, _yannakakis_size)
SMALL = Formulation("the formulation Q2", _small, _small_size)
WHEEL = Formulation("the formulation Q1W", _wheel, _wheel_size)
SMALL_WHEEL = Formulation("the formulation Q2W", _small_wheel, _small_wheel_size)
DENSE_WHEEL = Formulation("the dense wheel formulation", _dense_wheel, _dense_wheel_size)
