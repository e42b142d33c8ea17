"""Random rules on small graphs, and an oracle for them that shares no code with the solver."""

import itertools
import random
from dataclasses import replace
from fractions import Fraction

import numpy as np

from cutscope.engine.graph import districts
from cutscope.engine.graph.graph import Graph
from tests.engine.problems.partition.conftest import all_plans, make_small_graph

COLUMNS = {
    "plan": districts.PLAN,
    "pin": districts.PIN,
    "station": districts.STATION,
    "lock": districts.LOCK,
    "together": districts.TOGETHER,
}


def path(nodes):
    return Graph.from_edges(nodes, [(node, node + 1) for node in range(nodes - 1)])


def grid(side, weights=None):
    """The nodes count from 0, row by row."""
    across = [(node, node + 1) for node in range(side * side) if (node + 1) % side]
    down = [(node, node + side) for node in range(side * (side - 1))]
    return Graph.from_edges(side * side, across + down, weights)


def with_rules(graph, names=(), **rules):
    """Each rule is a number per node, or a dict by node."""
    columns = dict(graph.node_columns)
    for name, numbers in rules.items():
        column = np.zeros(graph.node_count)
        if isinstance(numbers, dict):
            column[list(numbers)] = list(numbers.values())
        else:
            column[:] = numbers
        columns[COLUMNS[name]] = np.where(column > 0, column, np.nan)
    return replace(graph, node_columns=columns, district_names=tuple(names))


def random_case(seed):
    """Return a graph, k and rules. Most follow a hidden plan, so that many cases can be solved."""
    rng = random.Random(seed)
    graph = next(
        graph
        for attempt in itertools.count(seed, 9_000)
        if (graph := make_small_graph(attempt)).node_count >= (4 if seed % 10 else 1)
    )
    n = graph.node_count
    k = min(max(rng.randint(2, 4), graph.components[0]), n, 4) if seed % 17 else 1
    plans = all_plans(graph, k)
    shuffle = rng.sample(range(1, k + 1), k)
    hidden = [shuffle[label] for label in rng.choice(plans)[0]] if plans else [1] * n
    noise = rng.choice([0, 0, 0.5, 1])

    def district_of(node):
        return rng.randint(1, k) if rng.random() < noise else hidden[node]

    def some_nodes(most):
        return rng.sample(range(n), min(rng.randint(0, most), n))

    locked = rng.sample(range(1, k + 1), min(rng.choice([0, 0, 0, 1, 1, 2]), k))
    stations = {district_of(node): node for node in some_nodes(1)}
    rules = {
        "pin": {node: district_of(node) for node in some_nodes(4)},
        "station": {node: district for district, node in stations.items()},
        "lock": {node: hidden[node] for node in range(n) if hidden[node] in locked},
        "together": {node: district_of(node) for node in some_nodes(rng.choice([0, 5]))},
    }
    return graph, k, rules


def obeys(numbers, rules):
    named = [*rules["pin"].items(), *rules["station"].items(), *rules["lock"].items()]
    groups = {(group, numbers[node]) for node, group in rules["together"].items()}
    locked = {node for node, number in enumerate(numbers) if number in rules["lock"].values()}
    return (
        all(numbers[node] == district for node, district in named)
        and len(groups) == len(set(rules["together"].values()))
        and locked == set(rules["lock"])
    )


def ruled_plans(graph, k, rules, tolerance=0):
    """Every numbered plan that obeys the rules, as (numbers, loads by number, cut edges)."""
    found = []
    for label, loads, cut in all_plans(graph, k):
        mean = sum(loads) / k
        margin = mean * Fraction(str(tolerance)) + Fraction(1, 10**12)
        if tolerance and any(abs(load - mean) > margin for load in loads):
            continue
        for order in itertools.permutations(range(1, k + 1)):
            numbers = [order[own] for own in label]
            if obeys(numbers, rules):
                found.append((numbers, dict(zip(order, loads, strict=True)), cut))
    return found
