import csv
import itertools
import random
from dataclasses import replace
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest

from cutscope.engine.errors import CheckError
from cutscope.engine.graph.graph import Graph, greedy_forest
from cutscope.engine.loading import InputOptions, load
from cutscope.engine.problems.spanning_tree.minimum_cuts import starved_sets
from cutscope.engine.problems.spanning_tree.models import flow_model, flow_size
from cutscope.engine.project import load_project
from cutscope.engine.saving import save_as_project, save_graph, save_result
from cutscope.engine.search.size import Size
from cutscope.engine.solving.events import Formulation, Round
from cutscope.engine.solving.marks import Arrows
from cutscope.engine.solving.narration import Inequality
from cutscope.engine.solving.problem import Solution
from cutscope.engine.solving.request import RunSettings, make_request
from cutscope.engine.solving.run import solve

WEIGHTS = [
    lambda rng: rng.randint(-3, 9),
    lambda _: 1,
    lambda rng: rng.random(),
    lambda rng: 10**9 + rng.randint(0, 9),
    lambda rng: rng.choice([0, 0, 5]),
]
SCHEMES = ["classical", "in-out", "multiple-points"]


def random_graph(seed, n=None):
    rng = random.Random(seed)
    n = n or rng.randint(1, 6)
    edges = {(rng.randrange(v), v) for v in range(1, n)}
    edges |= {tuple(sorted(rng.sample(range(n), 2))) for _ in range(2 * n - 2)}
    weights = [WEIGHTS[seed % len(WEIGHTS)](rng) for _ in edges]
    return replace(Graph.from_edges(n, sorted(edges)), edge_weights=np.array(weights, float))


def all_trees(graph):
    for chosen in itertools.combinations(range(graph.edge_count), graph.node_count - 1):
        tree = nx.empty_graph(graph.node_count)
        tree.add_edges_from(graph.edges[list(chosen)].tolist())
        if nx.is_connected(tree):
            yield list(chosen)


def run(graph, method, listener=None, **values):
    settings = RunSettings(threads=1)
    return solve(
        make_request(graph, "spanning-tree", values, method_id=method, settings=settings), listener
    )


@pytest.mark.parametrize("seed", range(30))
def test_every_method_equals_brute_force_and_every_cut_is_valid(seed):
    graph = random_graph(seed)
    trees = list(all_trees(graph))
    best = min(sum(map(Fraction, graph.edge_weights[tree])) for tree in trees)
    switches = {"minimum_cuts": seed % 4 > 0, "rounding": seed % 2}
    results = [run(graph, "auto"), run(graph, "flow")]
    results += [run(graph, "cut", scheme=scheme, **switches) for scheme in SCHEMES]
    for result in results:
        assert (result.status, result.value) == ("optimal", float(best))
        for tree in trees:
            point = np.isin(np.arange(graph.edge_count), tree)
            assert (result.cuts.rows.times(point) <= result.cuts.limits).all()


@pytest.mark.parametrize("seed", range(40))
def test_auto_takes_the_edges_of_kruskal_in_sparse_dense_and_broken_graphs(seed):
    rng = random.Random(seed)
    n = rng.randint(10, 120)
    pairs = list(nx.gnm_random_graph(n, n * rng.choice([1, 2, 4, 12]), seed).edges)
    weights = np.array([WEIGHTS[seed % len(WEIGHTS)](rng) for _ in pairs], float)
    graph = replace(Graph.from_edges(n, pairs), edge_weights=weights)
    result, forest = run(graph, "auto"), greedy_forest(n, graph.edges, weights.argsort(stable=True))
    if len(forest) < n - 1:
        assert f"{n - len(forest)} separate pieces" in result.reason
    else:
        assert np.flatnonzero(result.incumbent.solution.edges).tolist() == sorted(forest)


@pytest.mark.parametrize("seed", [0, 2, 5, 7])
def test_all_schemes_reach_the_root_bound_of_the_full_lp(seed):
    from scipy.optimize import linprog

    graph = random_graph(seed, 11)
    ends = np.array(list(itertools.product([0, 1], repeat=11))[1:1024])[:, graph.edges]
    cuts = -(ends[..., 0] != ends[..., 1]).astype(float)
    count = np.ones((1, graph.edge_count))
    full = linprog(graph.edge_weights, cuts, -np.ones(len(cuts)), count, [10], (0, 1)).fun
    variants = [{"scheme": scheme} for scheme in SCHEMES]
    variants += [{"scheme": "in-out", "alpha": 0.2}]
    variants += [{"scheme": "multiple-points", "points": 50, "point_choice": "maximal"}]
    for values in variants:
        events = []
        run(graph, "cut", events.append, node_limit=1, patience=0, rounding=False, **values)
        last = [event for event in events if isinstance(event, Round)][-1]
        assert last.after == pytest.approx(full)


@pytest.mark.parametrize("seed", range(60))
def test_a_starved_set_is_found_exactly_when_there_is_one(seed):
    graph = random_graph(seed, 7)
    x = np.random.default_rng(seed).choice([0, 0.3, 0.45, 0.7, 1], graph.edge_count)

    def crossing(inside):
        return x[inside[graph.edges[:, 0]] != inside[graph.edges[:, 1]]].sum()

    sets = np.array(list(itertools.product([False, True], repeat=7))[1:-1])
    found = starved_sets(graph, x)
    assert bool(found) == (min(map(crossing, sets)) < 1 - 1e-6)
    assert all(crossing(inside) < 1 and 0 < inside.sum() < 7 for inside in found)


def test_a_cut_is_told_by_its_set_and_the_edges_that_leave_it():
    graph, events = random_graph(0, 9), []
    run(graph, "cut", events.append, rounding=False)
    narrator = next(event.narrator for event in events if isinstance(event, Formulation))
    rounds = [event for event in events if isinstance(event, Round)]
    assert rounds
    for event in rounds:
        cut = Inequality.among(event.cuts, 0)
        group, edges = narrator.explain(cut).marks
        ends = np.isin(graph.edges, group.nodes)
        assert np.flatnonzero(ends[:, 0] != ends[:, 1]).tolist() == edges.edges.tolist()
        assert narrator.write(cut).endswith("] ≥ 1")


def test_flows_point_away_from_the_root_and_count_the_nodes_beyond():
    graph = Graph.from_edges(4, [(1, 0), (1, 2), (1, 3)])
    marks = run(graph, "flow").incumbent.drawing.marks
    arrows = next(mark for mark in marks if isinstance(mark, Arrows))
    assert (arrows.backward.tolist(), arrows.amounts.tolist()) == ([True, False, False], [3, 1, 1])
    assert flow_size(graph) == Size.of(flow_model(graph))


@pytest.mark.parametrize("method", ["auto", "cut", "flow"])
def test_separate_pieces_have_no_tree(method):
    result = run(Graph.from_edges(4, [(0, 1), (2, 3)]), method)
    assert result.status == "infeasible"
    assert "2 separate pieces" in result.reason


@pytest.mark.parametrize("edges", [[1, 1, 1, 0], [1, 1, 1, 1], [1, 1], [2, 0, 1, 0]])
def test_the_check_refuses_what_is_no_tree(edges):
    graph = Graph.from_edges(4, [(0, 1), (1, 2), (0, 2), (2, 3)])
    request = make_request(graph, "spanning-tree", {})
    with pytest.raises(CheckError):
        request.problem.check(request.instance, Solution(edges=np.array(edges)))


def test_an_answer_on_edges_is_saved_in_records_tables_graphs_and_projects(tmp_path):
    graph = Graph.from_edges(3, [(0, 1), (1, 2), (0, 2)])
    save_graph(tmp_path / "in.graphml", replace(graph, edge_weights=np.array([1.0, 5, 2])))
    dataset = load(tmp_path / "in.graphml", InputOptions())
    result = run(dataset.graph, "auto")
    assert result.as_json()["solution"]["edges"] == [["0", "1", 1], ["1", "2", 0], ["0", "2", 1]]
    save_result(tmp_path / "tree.csv", result)
    rows = csv.DictReader((tmp_path / "tree.csv").read_text("utf-8-sig").splitlines())
    assert [row["in_tree"] for row in rows] == ["1", "0", "1"]
    save_result(tmp_path / "tree.graphml", result)
    columns = load(tmp_path / "tree.graphml", InputOptions()).graph.edge_columns
    assert columns["in_tree"].tolist() == [1, 0, 1]
    save_as_project(tmp_path / "tree.cutscope", dataset, result)
    assert load_project(tmp_path / "tree.cutscope").results[0].as_json() == result.as_json()
