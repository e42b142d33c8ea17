"""Small p-median instances, and their optima by brute force."""

import itertools
import math
import random
from dataclasses import replace

import numpy as np

from cutscope.engine.graph.arcs import REVERSE_WEIGHT
from cutscope.engine.graph.graph import Graph, distinct_edges
from cutscope.engine.solving.request import RunSettings, make_request
from cutscope.engine.solving.run import solve

WEIGHTS = [
    lambda rng: rng.randint(1, 9),
    lambda _: 1,
    lambda rng: rng.random(),
    lambda rng: 10**9 + rng.randint(0, 9),
    lambda rng: rng.choice([0, 0, 5]),
    lambda rng: 1e-12 * rng.random(),
]


def digraph(n, costs):
    """Make a directed graph of ``{(tail, head): cost}``."""
    pairs = [(u, v) for u, v in costs if u < v or (v, u) not in costs]
    back = np.array([costs.get((v, u), np.nan) for u, v in pairs], float)
    graph = Graph.from_edges(n, pairs, directed=True, edge_columns={REVERSE_WEIGHT: back})
    return replace(graph, edge_weights=np.array([costs[pair] for pair in pairs], float))


def random_arcs(rng, n, count, weight):
    pairs = list(itertools.permutations(range(n), 2))
    return {pair: weight(rng) for pair in rng.sample(pairs, min(count, len(pairs)))}


def random_case(seed):
    """Return a graph, parameters and the optimum, which is None if there is no plan."""
    rng = random.Random(seed)
    n, model = rng.randint(1, 9), rng.choice(["paths", "one-arc"])
    is_signed = model == "one-arc" and rng.random() < 0.3
    weight = (lambda rng: rng.randint(-5, 5)) if is_signed else rng.choice(WEIGHTS)
    costs = random_arcs(rng, n, rng.randint(0, 4 * n), weight)
    graph = digraph(n, costs)
    if rng.random() < 0.4:
        graph = replace(graph, directed=False)
        costs = dict(zip(map(tuple, graph.edges.tolist()), graph.edge_weights, strict=True))
        costs |= {(v, u): cost for (u, v), cost in costs.items()}
    demands = np.array([rng.choice([0, 1, 1, 3]) for _ in range(n)], float)
    opening = np.array([rng.randint(-4, 9) for _ in range(n)], float) * (rng.random() < 0.3)
    graph = replace(graph, node_weights=demands, node_columns={"rent": opening})
    sites = rng.sample(range(n), rng.choice([n, n, rng.randint(1, n)]))
    p = rng.randint(1, len(sites) // rng.choice([1, 2, 2]) or 1)
    fixed = sites[: rng.choice([0, 0, rng.randint(0, p)])]
    values = {"p": p, "model": model, "opening_costs": "rent"}
    values |= {"candidates": ",".join(map(str, sites)), "fixed": ",".join(map(str, fixed))}
    table = distances(n, costs, by_paths=model == "paths")
    plans = (
        fixed + list(rest) for rest in itertools.combinations(sites[len(fixed) :], p - len(fixed))
    )
    best = min(value_of(table, demands, plan) + opening[plan].sum() for plan in plans)
    return graph, values, None if best == math.inf else best


def distances(n, costs, by_paths=True):
    table = np.full((n, n), np.inf)
    for pair, cost in costs.items():
        table[pair] = cost
    np.fill_diagonal(table, 0)
    for middle in range(n * by_paths):
        table = np.minimum(table, table[:, [middle]] + table[middle])
    return table


def value_of(table, demands, centres):
    trips = table[:, centres].min(axis=1)
    trips[centres] = 0
    return demands @ trips if np.isfinite(trips).all() else math.inf


def like_or_library(n, seed):
    """A ring with random chords, n²/50 edges in all, of lengths from 1 to 100."""
    rng, nodes = np.random.default_rng(seed), np.arange(n)
    chords = rng.integers(n, size=(max(n * n // 50 - n, n), 2))
    edges = np.vstack((np.column_stack((nodes, (nodes + 1) % n)), chords))
    edges = edges[distinct_edges(edges)]
    return replace(Graph.from_edges(n, edges), edge_weights=rng.integers(1, 101, len(edges)))


def solved(graph, method="auto", listener=None, seconds=60, **values):
    settings = RunSettings(seconds, 0, 1)
    request = make_request(graph, "p-median", values, method_id=method, settings=settings)
    return solve(request, listener)
