"""Cuts with a shore of fixed size, against brute force."""

import itertools
import pickle
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest

from cutscope.engine.errors import CheckError
from cutscope.engine.graph.chordal import complete
from cutscope.engine.graph.generators import generate
from cutscope.engine.graph.graph import Graph
from cutscope.engine.problems.fixed_size_cut import (
    PROBLEM,
    auto,
    elimination,
    families,
    flows,
    separation,
)
from cutscope.engine.problems.fixed_size_cut.models import all_pairs
from cutscope.engine.problems.fixed_size_cut.narrator import PairNarrator
from cutscope.engine.problems.fixed_size_cut.problem import ShoreParameters
from cutscope.engine.solving.narration import Inequality
from cutscope.engine.solving.problem import Instance, Solution
from tests.engine.problems.max_cut.oracle import assert_optimal, random_graph, run


def all_cuts(n, k, pairs):
    shores = np.array([np.isin(range(n), one) for one in itertools.combinations(range(n), k)])
    return (shores[:, pairs[:, 0]] != shores[:, pairs[:, 1]]).astype(int)


def optimum(graph, k, sense):
    values = all_cuts(graph.node_count, k, graph.edges) @ graph.edge_weights
    return values.max() if sense == "max" else values.min()


def solve(graph, method, **values):
    return run(graph, method, problem="fixed-size-cut", **values)


@pytest.mark.parametrize("method", ["auto", "cut", "node-cut"])
def test_exact_methods_match_brute_force(method):
    for seed in range(48):
        graph, sense = random_graph(seed), ("max", "min")[seed // 8 % 2]
        n = graph.node_count
        k = n // 2 if seed % 3 == 0 else seed * 7 % (n + 1)
        scheme = ("classical", "in-out", "multiple-points")[seed // 16]
        values = {} if method == "auto" else {"heuristic": seed % 5 == 0, "scheme": scheme}
        result = solve(graph, method, k=k, sense=sense, **values)
        assert_optimal(result, optimum(graph, k, sense))


def test_the_penalty_proves_optima_from_a_poor_start(monkeypatch):
    for name in ("MOST_ENUMERATED", "_FIRST_RUNS"):
        monkeypatch.setattr(auto, name, 0)
    monkeypatch.setattr(auto, "MOST_EDGES", -1)
    monkeypatch.setattr(elimination, "MOST_ENTRIES", 0)
    monkeypatch.setattr(flows, "_MOST_NODES", 0)
    for seed in range(16):
        graph, k, sense = random_graph(seed, 12, 0.5), 3 + seed % 7, ("max", "min")[seed // 8]
        assert_optimal(solve(graph, "auto", k=k, sense=sense), optimum(graph, k, sense))


def table_steps(ledger):
    completion = complete(ledger.network.node_count, ledger.network.ends)
    return elimination.Elimination(ledger, completion).steps()


def solve_alone(monkeypatch, steps, graph, k, sense):
    """Without a heuristic, so that the routine has to find the optimum as well as prove it."""
    monkeypatch.setattr(auto, "run_auto", lambda ledger, _: list(steps(ledger)))
    return solve(graph, "auto", k=k, sense=sense)


def test_the_tables_match_brute_force(monkeypatch):
    monkeypatch.setattr(elimination, "_BATCH_ENTRIES", 20)
    for seed in range(64):
        graph, sense = random_graph(seed, 7 + seed % 5), ("max", "min")[seed // 8 % 2]
        k = 1 + seed * 3 % (graph.node_count - 1)
        result = solve_alone(monkeypatch, table_steps, graph, k, sense)
        assert_optimal(result, optimum(graph, k, sense))


def test_the_flows_match_brute_force(monkeypatch):
    monkeypatch.setattr(flows, "_STEP_WORK", 100)
    for seed in range(64):
        graph, (sense, sign) = (
            random_graph(seed, 7 + seed % 5),
            (("min", 1), ("max", -1))[seed > 40],
        )
        graph = replace(graph, edge_weights=sign * abs(graph.edge_weights))
        k = graph.node_count // 2 if seed % 3 == 0 else 1 + seed % (graph.node_count - 1)
        result = solve_alone(monkeypatch, flows.flow_steps, graph, k, sense)
        assert_optimal(result, optimum(graph, k, sense))


@pytest.mark.parametrize("k", [11, 25])
def test_flows_and_tables_agree_beyond_brute_force(monkeypatch, k):
    graph = generate("triangulation", {"nodes": 50}, k)
    value = solve(graph, "auto", k=k, sense="min").value
    for steps in (flows.flow_steps, table_steps):
        assert_optimal(solve_alone(monkeypatch, steps, graph, k, "min"), value)


def test_tabu_search_finds_small_optima_within_its_bound():
    for seed in range(16):
        graph, sense = random_graph(seed, 11), ("max", "min")[seed // 8]
        result, sign = solve(graph, "tabu", k=4, sense=sense), (1, -1)[seed // 8]
        assert result.value == pytest.approx(optimum(graph, 4, sense))
        assert sign * (result.bound - result.value) >= -1e-9


def test_a_shore_must_fit_and_have_its_size():
    graph = random_graph(0, 3)
    assert "larger than the graph" in solve(graph, "auto", k=4).reason
    assert solve(random_graph(0, 0), "cut", k=0).status == "optimal"
    with pytest.raises(CheckError, match="size 2"):
        PROBLEM.check(Instance(graph, ShoreParameters(1)), Solution(np.array([1, 1, 0])))


def members(n, k):
    """One inequality of each family for all allowed sizes, and whether it is to be a facet."""
    nodes, is_plain = np.arange(n), 3 <= k <= (n - 1) / 2
    yield from ((families.degree(n, k, 0, sign), False) for sign in (1, -1))
    for size in range((n - 1) // 2, n - 1):
        yield families.two_hubs(n, k, nodes[:2], nodes[2 : 2 + size]), False
    for t in range(2, n + 1, 2):
        yield families.star(n, k, nodes[:t], 1), is_plain and k >= t / 2 + 2
        yield families.star(n, k, nodes[:t], -1), is_plain and k >= t / 2 + 1
        for r in families.split_sizes(n, k, t):
            yield families.split_star(n, k, nodes[:t], nodes[t : t + r]), is_plain


@pytest.mark.parametrize("n", range(4, 11))
def test_dimension_validity_and_facets(n):
    pairs = all_pairs(n)
    for k in range(1, n // 2 + 1):
        cuts = all_cuts(n, k, pairs)
        dimension = n - 1 if k == 1 else len(pairs) - (n if 2 * k == n else 1)
        assert np.linalg.matrix_rank(cuts - cuts[0]) == dimension
        for inequality, is_facet in members(n, k):
            slacks = inequality.limit - cuts @ inequality.coefficients[tuple(pairs.T)]
            assert slacks.min() >= 0
            if is_facet:
                tight = cuts[slacks == 0]
                assert np.linalg.matrix_rank(tight - tight[0]) == dimension - 1


def test_split_stars_have_the_published_limit():
    for n, k, t in itertools.product(range(8, 20), range(3, 9), (2, 4, 6)):
        for r in families.split_sizes(n, k, t):
            scale, left, inside, limit = map(Fraction, families.split_terms(n, k, t, r))
            assert limit == t * t * (inside - 2 * left) / 4 + t * ((n - r) * left + r * scale) / 2


FINDERS = {
    families.DEGREE: separation.degrees,
    families.HUBS: separation.two_hubs,
    families.UPPER: lambda x, k: separation.stars(x, k, 1),
    families.LOWER: lambda x, k: separation.stars(x, k, -1),
    families.SPLIT: separation.split_stars,
    families.WEIGHTED: lambda x, k: separation.weighted_cliques(x, k, np.random.default_rng(0)),
}


@pytest.mark.parametrize("family", FINDERS)
def test_separated_cuts_are_valid_violated_and_explained(family):
    n, k, random, count = 12, 5, np.random.default_rng(0), 0
    pairs = all_pairs(n)
    cuts = all_cuts(n, k, pairs)
    narrator = pickle.loads(pickle.dumps(PairNarrator(random_graph(0, n, 0.4), k)))
    for power in (0.2, 1, 4):
        x = np.triu(random.random((n, n)) ** power, 1)
        for coefficients, limit, core in FINDERS[family](x + x.T, k):
            row, count = coefficients[tuple(pairs.T)], count + 1
            assert (cuts @ row).max() <= limit < row @ x[tuple(pairs.T)]
            cut = Inequality(np.flatnonzero(row), row[row != 0], limit, family, core)
            marks = narrator.explain(cut).marks
            if family == families.SPLIT:
                assert [mark.name for mark in marks] == ["T", "L", "R"]
                assert sum(len(mark.nodes) for mark in marks) == n
    assert count


@pytest.mark.parametrize("switch", ["cliques", "bicycle_wheels", "weighted_cliques"])
def test_each_reserve_family_adds_valid_cuts_by_itself(switch):
    names = "degrees two_hubs upper_stars lower_stars split_stars cliques bicycle_wheels"
    switches = dict.fromkeys([*names.split(), "weighted_cliques"], False) | {switch: True}
    graph = Graph.from_edges(14, all_pairs(7))  # triangles alone allow ⅔ on all its edges
    result = solve(graph, "cut", k=6, patience=0, heuristic=False, **switches)
    assert_optimal(result, optimum(graph, 6, "max"))
    assert len(result.effort.cuts) == 2
    points = all_cuts(14, 6, all_pairs(14))
    for index in range(result.cuts.size):
        cut = Inequality.among(result.cuts, index)
        assert (points[:, cut.columns] @ cut.values).max() <= cut.limit
