import json
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest

from cutscope.engine.errors import CheckError, InputError
from cutscope.engine.examples.orientations import EXAMPLES
from cutscope.engine.graph.generators import generate
from cutscope.engine.graph.graph import Graph
from cutscope.engine.problems.orientation import METHODS, PROBLEM
from cutscope.engine.saving import save_result
from cutscope.engine.solving.events import Illustration
from cutscope.engine.solving.problem import Solution
from cutscope.engine.solving.run import solve
from tests.engine.problems.orientation.graphs import (
    NAMED,
    optimum,
    random_cactus,
    random_graph,
    request_for,
    run,
    shuffled,
)

COLD = {"start": False}
SETUPS = [
    ("auto", {}, 80),
    ("mip1", {}, 6),
    ("mip1", COLD, 3),
    ("mip2", {}, 12),
    ("mip2", COLD, 6),
    ("cut", {}, 18),
    ("cut", COLD | {"rounding": False, "scheme": "in-out"}, 6),
    ("cut", {"thresholds": False, "cliques": False, "rounding": False}, 12),
]


@pytest.mark.parametrize(("method", "values", "count"), SETUPS)
def test_exact_methods_equal_brute_force(method, values, count):
    for graph in map(random_graph, range(count)):
        result = run(graph, method, **values)
        assert (result.status, result.value) == ("optimal", optimum(graph))


@pytest.mark.parametrize("method", ["auto", "mip1", "mip2", "cut"])
def test_named_graphs_have_their_known_values(method):
    for graph, value in NAMED:
        result = run(graph, method)
        assert (result.status, result.value) == ("optimal", value)


@pytest.mark.parametrize("method", METHODS, ids=lambda method: method.id)
def test_lone_nodes_and_separate_pieces(method):
    cases = [(1, [], 0), (3, [], 0), (3, [(0, 1)], 0), (5, [(0, 1), (2, 3), (4, 3)], 1)]
    for n, edges, value in cases:
        result = run(Graph.from_edges(n, edges), method.id)
        assert result.bound == pytest.approx(value, abs=1e-5)
        assert result.value == (None if method.kind == "bound" else value)


def test_the_zero_test_is_right_on_eulerian_graphs_too():
    graphs = [random_graph(seed) for seed in range(30)]
    for seed in range(60):
        rng, network = np.random.default_rng(seed), nx.empty_graph(7)
        for size in rng.integers(3, 6, 4):
            cycle = nx.cycle_graph(rng.permutation(7)[:size].tolist())
            network = nx.symmetric_difference(network, nx.compose(nx.empty_graph(7), cycle))
        network.remove_nodes_from(list(nx.isolates(network)))
        graphs += [shuffled(network, seed), shuffled(random_cactus(seed, (3, 3, 4, 5), 12), seed)]
    for graph in graphs:
        result = run(graph, "zero-test")
        assert result.value > 0 or (result.status, optimum(graph)) == ("optimal", 0)


def test_cacti_equal_brute_force():
    values = set()
    for seed in range(60):
        network = random_cactus(seed, (2, 3, 3, 4, 4, 5), 13)
        graph = shuffled(nx.k_core(network, 2) or network, seed)
        result = run(graph, "cactus")
        assert (result.status, result.value) == ("optimal", optimum(graph))
        values.add(result.value)
    assert values == {0, 1, 2}


def test_a_bipartite_graph_reaches_its_least_degree():
    network = nx.disjoint_union(nx.complete_bipartite_graph(4, 6), nx.hypercube_graph(5))
    result = run(shuffled(network), "bipartite")
    assert (result.status, result.value) == ("optimal", 4)


@pytest.mark.parametrize(
    ("method", "nodes", "cause"),
    [("bipartite", 3, "odd cycle"), ("cactus", 4, "no cactus"), ("mip1", 150, "the limit")],
)
def test_a_method_refuses_what_it_is_not_for(method, nodes, cause):
    with pytest.raises(InputError, match=cause):
        request_for(generate("complete", {"nodes": nodes}, 0), method)


def test_the_approximation_keeps_its_guarantee_at_every_node():
    for seed in range(40):
        graph = generate("gnp", {"nodes": 5 + seed, "density": (0.3, 0.7, 1)[seed % 3]}, seed)
        imbalances = run(graph, "approximation").incumbent.solution.nodes
        assert (np.abs(imbalances) >= np.ceil(np.diff(graph.adjacency.starts) / 2) - 1).all()


def test_the_approximation_draws_its_cut_and_then_ever_more_arrows():
    graph, events = generate("gnm", {"nodes": 300, "edges": 1500}, 0), []
    run(graph, "approximation", events.append)
    drawings = [one.drawing for one in events if isinstance(one, Illustration) and one.drawing]
    arrows = [len(drawing.marks[0].edges) for drawing in drawings if drawing.marks]
    assert not drawings[1].marks
    assert len(drawings) < 30
    assert arrows == sorted(set(arrows))
    assert arrows[0] < arrows[-1] == graph.edge_count


def test_the_checker_refuses_wrong_directions_and_wrong_imbalances():
    instance = request_for(Graph.from_edges(3, [(0, 1), (1, 2)]), "auto").instance
    assert PROBLEM.check(instance, Solution(np.array([1, -2, 1]), np.array([1, -1]))).value == 1
    for nodes, edges in [([-1, 2, -1], [1, -1]), ([1, -1, 0], [1, 0]), ([], [1, 1]), ([1], [1])]:
        with pytest.raises(CheckError):
            PROBLEM.check(instance, Solution(np.array(nodes), np.array(edges)))


def test_files_and_drawings_tell_the_same_directions(tmp_path):
    graph = replace(NAMED[3][0], directed=True, edge_weights=np.arange(15.0) - 7)
    result = run(graph, "auto")
    for name in ("k6.json", "k6.csv"):
        save_result(tmp_path / name, result)
    solution = json.loads((tmp_path / "k6.json").read_text())["solution"]
    arcs = nx.DiGraph([(u, v)[::way] for u, v, way in solution["edges"]])
    assert solution["nodes"] == {v: arcs.out_degree(v) - arcs.in_degree(v) for v in arcs}
    assert "direction" in (tmp_path / "k6.csv").read_text()
    drawing = result.incumbent.drawing
    arrows, *_, worst = drawing.marks
    assert arrows.backward.tolist() == [way < 0 for *_, way in solution["edges"]]
    assert drawing.node_class.tolist() == [k < 0 for k in solution["nodes"].values()]
    assert set(worst.badges) == {"+3", "−3"}
    assert worst.nodes.tolist() == [
        i for i, k in enumerate(solution["nodes"].values()) if k**2 == 9
    ]


@pytest.mark.parametrize("method", ["auto", "approximation", "mip1", "mip2", "cut"])
def test_a_run_that_is_stopped_at_once_has_an_orientation_and_a_bound(method):
    result = solve(request_for(generate("complete", {"nodes": 12}, 0), method), None, lambda: True)
    assert (result.status, result.bound) == ("feasible", 11)


@pytest.mark.parametrize("example", EXAMPLES, ids=lambda example: example.id)
def test_the_examples_show_what_they_promise(example):
    events = []
    result = solve(example.request(example.load().graph), events.append)
    names = {mark.name for one in events if isinstance(one, Illustration) for mark in one.marks}
    if example.method_id == "cut":
        assert result.effort.cuts["Clique, arcs out"] > 0
    elif example.method_id != "bipartite":
        promised = {
            "auto": "Obstruction",
            "approximation": "Trail",
            "cactus": "Spares an arc",
        }
        assert promised[example.method_id] in names
    assert result.status == "optimal" or example.method_id == "approximation"
