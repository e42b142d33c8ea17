import csv
import pickle
from dataclasses import replace

import numpy as np
import pytest

from cutscope.engine.errors import CheckError, InputError
from cutscope.engine.graph.generators import generate
from cutscope.engine.loading import load
from cutscope.engine.problems.boxqp import PROBLEM, auto
from cutscope.engine.problems.boxqp.climber import Climber
from cutscope.engine.problems.boxqp.sdp import bounding
from cutscope.engine.solving.events import Formulation, Round, Visit
from cutscope.engine.solving.narration import Inequality
from cutscope.engine.solving.problem import Solution
from cutscope.engine.solving.request import make_request
from cutscope.engine.solving.run import solve
from tests.engine.problems.boxqp.oracle import graph_of, greatest, random_program, solved

#: The maximum is at (1, ¾), and no corner comes near it.
HILL = graph_of([[2, 1], [1, -4]], [0, 2])


def assert_proves(result, optimum, scale=1.0):
    assert result.status == "optimal"
    assert result.value == pytest.approx(optimum, rel=1e-6, abs=1e-8 * scale)
    assert result.bound == pytest.approx(optimum, rel=2e-6, abs=1e-7 * scale)


@pytest.fixture
def without_heuristics(monkeypatch):
    """Leave it to the tree to find the optimum, so that a wrong bound would lose it."""
    monkeypatch.setattr(Climber, "climb", lambda self, start: self.submit(0 * start))
    monkeypatch.setattr(bounding, "_MOST_ROUNDS", 1)


def test_a_fractional_optimum_is_found_exactly():
    result = solved(HILL)
    assert_proves(result, 2.125)
    assert result.as_json()["solution"] == {"nodes": {"1": 1, "2": 0.75}}
    assert result.as_json()["details"] == {"at_lower": 0, "between": 1, "at_upper": 1}


def test_auto_equals_brute_force():
    random = np.random.default_rng(0)
    for _ in range(50):
        matrix, linear = random_program(random, random.integers(1, 8))
        assert_proves(solved(graph_of(matrix, linear)), greatest(matrix, linear))


@pytest.mark.usefixtures("without_heuristics")
def test_the_tree_alone_equals_brute_force():
    random, nodes = np.random.default_rng(1), 0
    for _ in range(40):
        matrix, linear = random_program(random, random.integers(3, 8))
        result = solved(graph_of(matrix, linear))
        assert_proves(result, greatest(matrix, linear))
        nodes += result.effort.nodes if result.effort else 0
    assert nodes > 150


def test_other_boxes_and_the_other_sense_equal_brute_force():
    random = np.random.default_rng(2)
    for _ in range(20):
        matrix, linear = random_program(random, count := random.integers(1, 7))
        lower = random.uniform(-3, 1, count)
        upper = lower + random.choice((0, 0.1, 1, 5), count)
        result = solved(graph_of(-matrix, -linear, lower=lower, upper=upper), sense="min")
        assert_proves(result, -greatest(matrix, linear, lower, upper))


def test_a_column_overrides_the_parameter_where_it_has_a_value():
    graph = graph_of(np.zeros((2, 2)), [1, 1], upper=[5, np.nan])
    assert solved(graph, lower=-1, upper=2).incumbent.solution.nodes.tolist() == [5, 2]


@pytest.mark.parametrize("scale", [1e-60, 1e60])
def test_the_size_of_the_coefficients_does_not_matter(scale):
    matrix, linear = random_program(np.random.default_rng(5), 7)
    result = solved(graph_of(scale * matrix, scale * linear))
    assert_proves(result, scale * greatest(matrix, linear), scale)


def test_an_optimum_of_0_is_proved():
    factor = np.random.default_rng(0).integers(-5, 6, (20, 6))
    for matrix in (np.zeros((20, 20)), -np.abs(factor @ factor.T), -factor @ factor.T):
        assert_proves(solved(graph_of(matrix, np.zeros(20))), 0, scale=100)


def test_the_precision_is_within_the_gap_of_the_optimum():
    random = np.random.default_rng(3)
    for _ in range(30):
        matrix, linear = random_program(random, 5)
        request = make_request(graph_of(matrix, linear), "boxqp", {"digits": 4, "lower": -1})
        allowed = 1e-4 * abs(greatest(matrix, linear, -1.0)) + 1e-8
        assert PROBLEM.objective(request.instance).precision <= allowed


def test_both_searches_agree_on_a_sparse_program_of_bits(monkeypatch):
    graph = generate("biq-mac", {"family": "beasley", "nodes": 160, "density": 0.03}, 1)
    result = solved(graph, sense="min")
    assert "Linear programs" in result.effort.components
    monkeypatch.setattr(auto, "_MANY_VARIABLES", 1000)
    assert_proves(result, solved(graph, sense="min").value)


@pytest.mark.parametrize("density", [0.1, 1])
def test_beyond_the_limit_of_the_search_there_are_still_valid_bounds(monkeypatch, density):
    graph = generate("spar", {"nodes": 30, "density": density}, 3)
    optimum = solved(graph).value
    monkeypatch.setattr(auto, "MOST_VARIABLES", 10)
    result = solved(graph, seconds=0.3)
    assert result.value <= optimum + 1e-9 <= result.bound + 1e-6
    assert result.bound <= 1.3 * optimum


def test_a_stopped_run_keeps_a_point_and_a_valid_bound():
    graph, asked = generate("spar", {"nodes": 60, "density": 1}, 1), iter(range(10**6))
    result = solve(make_request(graph, "boxqp", {}), stop_requested=lambda: next(asked) > 36)
    assert result.status == "feasible"
    assert result.value <= solved(graph).value < result.bound


@pytest.mark.usefixtures("without_heuristics")
def test_a_watched_search_shows_valid_cuts_and_its_branchings():
    random, events = np.random.default_rng(0), []
    solved(generate("spar", {"nodes": 11, "density": 0.9}, 4), listener=events.append)
    narrator = pickle.loads(
        pickle.dumps(next(e for e in events if type(e) is Formulation))
    ).narrator
    x = np.vstack((random.random((50, 11)), random.integers(0, 2, (500, 11))))
    points = np.hstack((x, x * x, x[:, narrator._pairs].prod(axis=2)))
    families = set()
    for event in (event for event in events if type(event) is Round):
        for cut in (Inequality.among(event.cuts, index) for index in range(event.cuts.size)):
            assert cut.violation(event.point) > 0
            assert (points[:, cut.columns] @ cut.values).max() <= cut.limit + 1e-12
            assert narrator.explain(cut).marks
            families.add(narrator.families[cut.family].id)
    assert families >= {"mccormick", "triangle", "5-gonal"}
    visits = [event for event in events if type(event) is Visit]
    names = {m.name for v in visits for m in narrator.draw_fixings(v.columns, v.lower, v.upper)}
    assert len(names) == 3
    assert narrator.write_fixing(0, 0.5, 0.5) == "0 < x[1] < 1"


@pytest.mark.parametrize(
    ("graph", "values", "cause"),
    [
        (HILL, {"lower": 2}, "1 has the lower bound 2, which is above"),
        (HILL, {"upper": 1e60}, "bounds must be finite"),
        (HILL, {"digits": 3}, "digits must be at least 4"),
        (graph_of([[np.inf]], [0]), {}, "Q and c must be finite"),
        (graph_of(np.zeros((0, 0)), []), {}, "no nodes"),
        (replace(HILL, node_columns={"Upper": np.array(["1", "a"], object)}), {}, "'Upper' must"),
    ],
)
def test_bad_instances_are_refused(graph, values, cause):
    with pytest.raises(InputError, match=cause):
        make_request(graph, "boxqp", values)


@pytest.mark.parametrize("x", [[1, 1.001], [np.nan, 0], [1]])
def test_the_check_refuses_a_point_outside_the_box(x):
    with pytest.raises(CheckError):
        PROBLEM.check(make_request(HILL, "boxqp", {}).instance, Solution(np.array(x, float)))


def test_the_public_instances_are_proved(data_folder):
    with (data_folder / "optima.csv").open() as stream:
        lines = [line for line in csv.DictReader(stream) if line["problem"] == "boxqp"]
    assert lines
    for line in lines:
        assert_proves(solved(load(data_folder / line["file"]).graph), float(line["value"]))
