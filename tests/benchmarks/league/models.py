"""The models for problems that have no file of peers. Nodes are the first columns."""

import numpy as np

from cutscope.engine.problems.domination.demands import demands_of
from cutscope.engine.search.builder import ModelBuilder
from cutscope.engine.solving.node_sets import node_values
from tests.benchmarks.league.solvers import run_cp_sat

#: A separator's model is not built with more connected sets than this.
MOST_SETS = 100_000


def k_cut(instance):
    """Assign nodes to parts. Node v may only take the first v + 1, which breaks some symmetry."""
    graph, k, builder = instance.graph, instance.parameters.k, ModelBuilder()
    n, weights = graph.node_count, graph.edge_weights
    x = builder.columns("x", (n, k), 0, np.arange(k) <= np.arange(n)[:, None], integer=True)
    cut = builder.columns("cut", graph.edge_count, 0, 1, integer=True)
    builder.add(builder.rows("one", n, 1, 1)[:, None], x)
    builder.charge(cut, -weights)
    gains, losses = np.flatnonzero(weights > 0), np.flatnonzero(weights < 0)
    rows = builder.rows("together", (len(gains), k), upper=2)
    for columns in (x[graph.edges[gains, 0]], x[graph.edges[gains, 1]], cut[gains, None]):
        builder.add(rows, columns)
    for first, second in (graph.edges[losses].T, graph.edges[losses].T[::-1]):
        rows = builder.rows("apart", (len(losses), k), upper=0)
        for columns, sign in ((x[first], 1), (x[second], -1), (cut[losses, None], -1)):
            builder.add(rows, columns, sign)
    return builder.build(-1.0)


def shore(instance):
    """Give each node a side and each edge the two rows for its sign. A bisection fixes one node."""
    graph, k, builder = instance.graph, instance.parameters.k, ModelBuilder()
    n, sign = graph.node_count, 1.0 if instance.parameters.sense == "max" else -1.0
    x = builder.columns("x", n, 0, (np.arange(n) > 0) | (2 * k != n), integer=True)
    cut = builder.columns("cut", graph.edge_count, 0, 1, integer=True)
    builder.add(builder.rows("size", 1, k, k), x)
    builder.charge(cut, -sign * graph.edge_weights)
    is_gain = sign * graph.edge_weights > 0
    for is_due, factors, limit in (
        (is_gain, (1, -1, -1), 0),
        (is_gain, (1, 1, 1), 2),
        (~is_gain, (-1, 1, -1), 0),
        (~is_gain, (-1, -1, 1), 0),
    ):
        rows = builder.rows("edge", int(is_due.sum()), upper=limit)
        for columns, factor in zip((cut[is_due], *x[graph.edges[is_due]].T), factors, strict=True):
            builder.add(rows, columns, factor)
    return builder.build(-sign)


def stable_set(instance):
    builder, graph = ModelBuilder(), instance.graph
    x = builder.columns("x", graph.node_count, 0, 1, integer=True)
    builder.add(builder.rows("edge", graph.edge_count, upper=1)[:, None], x[graph.edges])
    builder.charge(x, -node_values(instance))
    return builder.build(-1.0)


def domination(instance):
    builder, cover = ModelBuilder(), demands_of(instance).cover
    x, entries = builder.columns("x", len(cover.costs), 0, 1, integer=True), cover.matrix.tocoo()
    rows = builder.rows("need", len(cover.needs), lower=cover.needs)
    builder.add(rows[entries.row], x[entries.col], entries.data)
    builder.charge(x, np.array(cover.costs))
    return builder.build()


def _connected_sets(neighbours, chosen, frontier, seen, size):
    """Yield once each connected set of a size that grows from ``chosen`` (Wernicke 2006)."""
    for place, node in enumerate(frontier):
        if len(chosen) + 1 == size:
            yield (*chosen, node)
            continue
        new = [other for other in neighbours[node] if other > chosen[0] and other not in seen]
        rest = frontier[place + 1 :] + new
        yield from _connected_sets(neighbours, (*chosen, node), rest, seen.union(new), size)


def separator(instance):
    """Delete a node of each connected set of k + 1. Return None if there are too many."""
    (starts, others, _), sets = instance.graph.adjacency, []
    neighbours = [own.tolist() for own in np.split(others, starts[1:-1])]
    for root, own in enumerate(neighbours):
        later = [other for other in own if other > root]
        for one in _connected_sets(
            neighbours, (root,), later, set(later), instance.parameters.k + 1
        ):
            sets.append(one)
            if len(sets) > MOST_SETS:
                return None
    builder = ModelBuilder()
    x = builder.columns("x", len(neighbours), 0, 1, integer=True)
    builder.add(builder.rows("set", len(sets), lower=1)[:, None], x[np.array(sets)])
    builder.charge(x, node_values(instance))
    return builder.build()


def districts_by_cp_sat(graph, k, seconds):
    """Return labels and a bound. Each node is its district's root or has a parent nearer to it."""
    from ortools.sat.python import cp_model

    model, n, weights = (
        cp_model.CpModel(),
        graph.node_count,
        graph.node_weights.astype(int).tolist(),
    )
    x = [[model.new_bool_var("") for _ in range(k)] for _ in range(n)]
    roots = [[model.new_bool_var("") for _ in range(k)] for _ in range(n)]
    depths = [model.new_int_var(0, n - k, "") for _ in range(n)]
    labels = [model.new_int_var(0, k - 1, "") for _ in range(n)]
    lightest, supports = model.new_int_var(0, sum(weights) // k, ""), [list(own) for own in roots]
    for edge in graph.edges.tolist():
        for child, parent in (edge, edge[::-1]):
            supports[child].append(is_used := model.new_bool_var(""))
            model.add(labels[child] == labels[parent]).only_enforce_if(is_used)
            model.add(depths[child] > depths[parent]).only_enforce_if(is_used)
    for node in range(n):
        model.add_map_domain(labels[node], x[node])
        model.add_exactly_one(supports[node])
        for part in range(k):
            model.add_implication(roots[node][part], x[node][part])
    for part in range(k):
        model.add_exactly_one(own[part] for own in roots)
        model.add(cp_model.LinearExpr.weighted_sum([own[part] for own in x], weights) >= lightest)
    model.add(roots[int(graph.node_weights.argmax())][0] == 1)
    model.maximize(lightest)
    return run_cp_sat(model, labels, seconds)
