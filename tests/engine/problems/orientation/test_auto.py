import itertools

import networkx as nx
import numpy as np
import pytest

from cutscope.engine.graph.generators import generate
from cutscope.engine.problems.orientation import learning
from cutscope.engine.problems.orientation.annealing import Annealing
from cutscope.engine.problems.orientation.counting import Count, highest_target
from cutscope.engine.problems.orientation.problem import degrees_of, orientation_of
from cutscope.engine.problems.orientation.signs import Part, Payments
from cutscope.engine.solving.run import solve
from tests.engine.problems.orientation.graphs import (
    optimum,
    optimum_by_signs,
    random_cactus,
    random_graph,
    request_for,
    run,
    shuffled,
)


@pytest.fixture(scope="module")
def known():
    """Give graphs that have too many orientations to try, with their values."""
    densities = itertools.cycle((0.5, 0.7, 0.85))
    graphs = [shuffled(nx.gnp_random_graph(9 + s % 5, next(densities), s), s) for s in range(35)]
    return [(graph, optimum_by_signs(graph)) for graph in graphs]


def aimed(graph, target):
    return Part.whole(graph).aimed_at(target, degrees_of(graph))


def value_of(graph, part, sides):
    payments = Payments(part)
    list(payments.settle(sides))
    return np.abs(orientation_of(graph, payments.forward(sides)).nodes).min()


def decided(part):
    search = learning.Learning(part, np.zeros(len(part.nodes), bool), np.zeros(len(part.nodes)))
    list(search.steps())
    return search


def test_trying_all_signs_equals_trying_all_orientations():
    assert all(optimum_by_signs(g) == optimum(g) for g in map(random_graph, range(30)))


def test_auto_equals_trying_all_signs(known):
    for graph, value in known:
        result = run(graph, "auto")
        assert (result.status, result.value) == ("optimal", value)


@pytest.mark.parametrize("room", [25, 2000])
def test_the_exact_search_decides_every_target_and_names_an_obstruction(known, room, monkeypatch):
    monkeypatch.setattr(learning, "_FIRST_ROOM", room)
    for graph, value in known:
        for target in range(value, degrees_of(graph).min() + 1):
            search = decided(part := aimed(graph, target))
            assert search.is_solved == (target == value)
            if search.is_solved:
                assert value_of(graph, part, search.sides) == value
            else:
                assert not decided(part.within(search.is_involved)).is_solved


def test_annealing_the_core_reaches_the_value(known):
    for graph, value in known:
        whole = aimed(graph, value)
        sides = np.zeros(len((core := whole.core()).nodes), bool)
        if len(sides):
            annealing = Annealing(core, sides, np.random.default_rng(0))
            list(itertools.islice(annealing.steps(), 5000))
            sides = annealing.best
        assert value_of(graph, whole, whole.extend(sides)) == value


def test_counting_never_rules_out_the_value(known):
    refuted = 0
    for graph, value in known[:20]:
        for target in {value, degrees_of(graph).min()}:
            count = Count(aimed(graph, target))
            list(count.steps(0, lambda: False))
            if count.is_refuted():
                refuted += 1
                uncut = graph.edge_count - count.bound
                assert value <= highest_target(degrees_of(graph), uncut) < target
    assert refuted > 5


def test_the_rule_for_cacti_equals_the_exact_search():
    answers = set()
    for seed in range(40):
        graph = shuffled(nx.k_core(random_cactus(seed, (2, 3, 3, 3, 4, 5), 40), 2), seed)
        answers.add(is_two := run(graph, "cactus").value == 2)
        assert decided(aimed(graph, 2)).is_solved == is_two
    assert answers == {False, True}


@pytest.mark.parametrize(
    ("kind", "values"),
    [
        ("random", {"nodes": 1000, "edges": 6000}),
        ("gnm", {"nodes": 1000, "edges": 6000}),
        ("triangulation", {"nodes": 1000}),
        ("gnp", {"nodes": 30, "density": 0.5}),
    ],
)
def test_larger_graphs_are_proved(kind, values):
    assert all(run(generate(kind, values, seed), "auto").status == "optimal" for seed in range(3))


def test_a_large_clique_is_proved_by_counting():
    result = run(generate("complete", {"nodes": 41}, 0), "auto")
    assert (result.status, result.value) == ("optimal", 20)
    assert "41 nodes that keep at least 400 edges" in result.reason


def test_a_search_that_is_stopped_reports_its_gap():
    graph, calls = generate("gnp", {"nodes": 200, "density": 0.5}, 0), itertools.count()
    result = solve(request_for(graph, "auto"), None, lambda: next(calls) > 100)
    assert result.status == "feasible"
    assert "gap" in result.reason
