import math
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest

from cutscope.engine.errors import CheckError, InputError
from cutscope.engine.graph.generators import generate
from cutscope.engine.loading import load
from cutscope.engine.problems.linear_program import PROBLEM, master
from cutscope.engine.problems.linear_program.certificates import implied_box, proofs
from cutscope.engine.problems.linear_program.lexicographic import lexicographic_cut
from cutscope.engine.problems.linear_program.master import Master
from cutscope.engine.problems.linear_program.oracle import Oracle
from cutscope.engine.problems.linear_program.problem import program_of
from cutscope.engine.search.schemes import MultiplePoints, separate_together
from cutscope.engine.solving.events import Bound, Illustration, Incumbent
from cutscope.engine.solving.problem import Solution
from cutscope.engine.solving.request import make_request
from cutscope.engine.solving.run import solve
from tests.engine.problems.linear_program.programs import (
    SCHEMES,
    graph_of,
    least,
    least_mixed,
    random_program,
    solved,
    whole_points,
)

FREE = -np.inf, np.inf
SQUARES = {(0, 0, 0): 1.0, (0, 1, 1): 1.0}
FOR_CURVES = ("auto", "classical", "in-out", "supporting-planes", "multiple-points")


def instance_of(graph):
    return make_request(graph, "linear-program", {}).instance


def assert_answer(result, optimum):
    if optimum == np.inf:
        assert result.status == "infeasible"
    elif optimum == -np.inf:
        assert (result.status, result.bound) == ("feasible", None)
        assert "unbounded" in result.reason
    else:
        assert result.status == "optimal"
        assert (result.value, result.bound) == pytest.approx((optimum, optimum), abs=2e-6)


def test_every_scheme_equals_the_full_lp():
    rng, optima = np.random.default_rng(0), []
    while len(optima) < 12 or not {-np.inf, np.inf} < set(optima):
        data = random_program(rng)
        optima.append(least(*data))
        for method, values in SCHEMES:
            assert_answer(solved(graph_of(*data), method, **values), optima[-1])


def test_interior_points_take_over_from_a_slow_simplex(monkeypatch):
    monkeypatch.setattr(master, "_LARGE", 0)
    monkeypatch.setattr(master, "_HOPEFUL_PIVOTS", 0)
    rng = np.random.default_rng(1)
    for _ in range(25):
        data = random_program(rng)
        assert_answer(solved(graph_of(*data), "auto"), least(*data))


@pytest.mark.parametrize(("method", "values"), SCHEMES)
def test_cuts_are_valid_and_the_optimum_is_bracketed_all_along(method, values, monkeypatch):
    graph = generate("linear-program", {"variables": 5, "constraints": 220})
    model, added, events = program_of(instance_of(graph)).model, [], []
    data = model.rows.values.reshape(220, 5), (model.lower, np.full(5, np.inf))
    data += ((model.row_lower, model.row_upper),)
    optimum, add = least(model.costs, *data), Master.add
    monkeypatch.setattr(Master, "add", lambda own, cuts: added.append(cuts) or add(own, cuts))
    assert_answer(solved(graph, method, events.append, **values), optimum)
    for cuts in [cuts for cuts in added if cuts.size and not cuts.families[0]][:3] + added[:1]:
        normal = np.bincount(*cuts.rows.row(0), 5)
        assert -least(-normal, *data) <= cuts.limits[0] + 1e-7
    bounds, values = ([e.value for e in events if type(e) is kind] for kind in (Bound, Incumbent))
    assert max(bounds) - 1e-9 <= optimum <= min(values) + 1e-7
    assert len(bounds) > 1 or method == "auto"
    assert len(values) > 1 or method != "in-out"


@pytest.mark.parametrize("choice", ["newest", "maximal", "minimal"])
def test_the_points_that_are_cut_off_together(choice):
    square = graph_of([1, 1], np.eye(2), (-9, 9), (-1, 1))
    oracle, reach = Oracle(program_of(instance_of(square)), 1), np.full(2, 9.0)
    points = np.array([(4.0, 0.5), (-3, 0), (0.5, 4), (3, 0)])
    scheme = MultiplePoints(
        oracle, reach, 9, maximal=choice == "maximal", minimal=choice == "minimal"
    )
    cuts = [scheme.separate(point) for point in points][-1]
    kept = {"newest": [3, 2], "maximal": [3, 2, 0], "minimal": [3, 2]}[choice]
    assert np.array_equal(scheme.points, points[kept])
    assert all((cuts.rows.times(point) > cuts.limits).all() for point in scheme.points)
    assert not separate_together([*scheme.points, points[1]], cuts, oracle, reach).size


def test_the_dense_guess_leaves_no_row_to_add():
    result = solved(generate("linear-program", {"variables": 30, "constraints": 400}))
    assert (result.status, result.effort.rounds) == ("optimal", 0)


def test_dual_bounds_hold_for_any_multipliers():
    rng, finite = np.random.default_rng(1), 0
    for _ in range(25):
        data = random_program(rng)
        program, optimum = program_of(instance_of(graph_of(*data))), least(*data)
        box = implied_box(program)
        for y in rng.integers(-3, 4, (4, len(data[1]))) / 3:
            for proof in proofs(program.model, y, 0 * data[0], lambda b=box: b, exactly=True):
                assert proof.cost <= optimum + 1e-12
                finite += proof.cost > -np.inf
    assert finite > 50


def test_free_variables_get_a_strict_proof():
    graph = graph_of([1, 1], [[3, -1], [-1, 7]], FREE, ([1, 1], np.inf))
    assert solved(graph).as_json()["details"]["proof"] == "strict"


@pytest.mark.parametrize(("cost", "size"), [(1e-9, 1), (1e9, 1e6), (1, 1e-6), (1e5, 1e-4)])
def test_units_do_not_matter(cost, size):
    graph = graph_of(
        [3 * cost, cost], [[3e-7, 1e-7], [1, 7]], (0, np.inf), ([1e-7 * size, 0], np.inf)
    )
    for method in ("auto", "in-out", "supporting-planes"):
        result = solved(graph, method)
        assert (result.status, result.value) == (
            "optimal",
            pytest.approx(cost * size, rel=1e-6, abs=0),
        )


@pytest.mark.parametrize("method", FOR_CURVES)
def test_a_linear_objective_on_a_ball(method):
    graph = generate("ball", {"variables": 3})
    assert_answer(solved(graph, method), 4 * np.linalg.norm(graph.node_weights))


@pytest.mark.parametrize("method", FOR_CURVES[:3])
def test_curved_regions_that_are_far_empty_or_endless(method):
    far = graph_of([3, 4], [[-600, 0]], FREE, (-np.inf, 1 - 300**2), products=SQUARES)
    empty = graph_of([1, 2], [[0, 0], [1, 1]], FREE, ([-np.inf, 3], [1, np.inf]), products=SQUARES)
    endless = graph_of([1, -1], [[0, -1]], FREE, (-np.inf, 0), products={(0, 0, 0): 1.0})
    for graph, optimum in ((far, 895), (empty, np.inf), (endless, -np.inf)):
        assert_answer(solved(graph, method), optimum)


def test_whole_points_in_a_disc():
    graph = graph_of([1, 2], [[0, 0]], FREE, (-np.inf, 30), products=SQUARES, is_integer=True)
    assert_answer(solved(graph), -12)


def test_integer_and_mixed_programs_equal_brute_force():
    for seed in range(30):
        rng = np.random.default_rng(seed)
        data = random_program(rng, boxed=True)
        is_integer = np.arange(len(data[0])) == (len(data[0]) - 1) if seed % 2 else data[0] < 9
        optimum = (whole_points(*data[1:]) @ data[0]).min(initial=np.inf)
        if not is_integer.all():
            optimum = least_mixed(*data, is_integer)
        for method in ("auto", "lexicographic"):
            assert_answer(solved(graph_of(*data, is_integer=is_integer), method), optimum)


def test_a_lexicographic_cut_keeps_every_smaller_whole_point():
    rng = np.random.default_rng(0)
    points = whole_points(np.zeros((0, 3)), ([0] * 3, [3] * 3), ([], []))
    for _ in range(60):
        gains, k = rng.integers(-3, 4, 3).tolist(), int(rng.integers(4))
        z = [Fraction(int(own)) for own in (rng.integers(-4, 5), *rng.integers(0, 3, 3))]
        z[k] += Fraction(1, 3)
        cut = lexicographic_cut(gains, z, k, 3)
        below = [x for x in points.tolist() if [np.dot(gains, x), *x] <= z]
        assert all(np.dot(cut.normal, x) <= cut.limit for x in below)


def test_the_lexicographic_algorithm_finds_missing_bounds_or_says_that_there_are_none():
    rows, limits = [[-2, 2], [-8, 10]], ([1, -np.inf], [np.inf, 13])
    closed = graph_of([1, 1], rows, (0, np.inf), limits, maximise=True, is_integer=True)
    assert_answer(solved(closed, "lexicographic"), 3)
    endless = graph_of([-1, -1], rows[:1], (0, np.inf), (1, np.inf), is_integer=True)
    assert_answer(solved(endless), -np.inf)
    with pytest.raises(InputError, match="nothing bounds x0"):
        solved(endless, "lexicographic")


@pytest.mark.parametrize(
    ("graph", "method", "complaint"),
    [
        (generate("path", {}), "auto", "no linear program"),
        (generate("integer-program", {}), "in-out", "Set relax"),
        (generate("polygon", {}), "lexicographic", "needs integer variables"),
        (generate("integer-program", {"variables": 21}), "lexicographic", "limited to 20"),
        (generate("integer-program", {"variables": 20}), "lexicographic", "1,000,000,000 points"),
        (graph_of([1, 1], [[0, 0]], FREE, (1, np.inf), products=SQUARES), "auto", "not convex"),
        (graph_of([1, 1], [[0, 0]], FREE, (-np.inf, 1), products={(0, 0, 1): 1}), "auto", "convex"),
        (replace(generate("polygon", {}), node_weights=np.ones(26)), "auto", "c1 is no variable"),
    ],
)
def test_refusals(graph, method, complaint):
    with pytest.raises(InputError, match=complaint):
        solved(graph, method)


@pytest.mark.parametrize("point", [(1, 1.00001), (0.5, 0), (-1, 0), (0, math.nan)])
def test_the_check_refuses(point):
    graph = graph_of([1, 1], [[1, 1]], (0, 5), (-np.inf, 2), is_integer=[True, False])
    assert PROBLEM.check(instance_of(graph), Solution(np.array([1, 1 + 1e-7, np.nan]))).value > 2
    with pytest.raises(CheckError):
        PROBLEM.check(instance_of(graph), Solution(np.array([*point, np.nan])))


def test_the_sense_and_the_integrality_can_be_overridden():
    graph = graph_of([1], [[2]], (0, 5), (1, 7), is_integer=True, constant=10)
    settings = {}, {"sense": "max"}, {"relax": True}
    assert [solved(graph, **values).value for values in settings] == [11, 13, 10.5]


@pytest.mark.parametrize("method", ["auto", "in-out", "multiple-points", "lexicographic"])
def test_a_stopped_run_claims_nothing(method):
    graph = generate("integer-program" if method == "lexicographic" else "linear-program", {})
    request = make_request(graph, "linear-program", {}, method_id=method)
    result = solve(request, stop_requested=lambda: True)
    assert (result.status in ("unknown", "feasible"), result.bound) == (True, None)


def test_the_three_points_of_in_out_lie_on_their_segment():
    events = []
    solved(generate("polygon", {}), "in-out", events.append, alpha=0.6)
    plot = next(event for event in events if isinstance(event, Illustration)).plots[0]
    at = {part.name: part.points[0] for part in plot.parts if part.name.endswith(" point")}
    assert at["Separation point"] == pytest.approx(0.6 * at["Out point"] + 0.4 * at["In point"])
    assert plot.window is not None


@pytest.mark.parametrize("method", ["auto", "classical", "in-out"])
def test_a_huge_value_is_proved_to_its_digits_and_keeps_its_own_bound(method, tmp_path):
    path = tmp_path / "huge.lp"
    path.write_text("max\n 3.3 x + 1.7 y\nst\n 3 x + y <= 7e12\n x + 7 y <= 9e12\nend\n")
    result = solve(make_request(load(path).graph, "linear-program", {}, method_id=method))
    best = Fraction(33, 10) * 2 * 10**12 + Fraction(17, 10) * 10**12
    assert (result.status, result.value) == ("optimal", pytest.approx(best, 1e-9))
    assert result.bound >= best
    assert "within 8e+03" in result.reason


CHAIN = "\n".join(f"x{at} - 10 x{at + 1} >= 0" for at in range(9))


@pytest.mark.parametrize("method", ["auto", "classical", "in-out", "multiple-points"])
@pytest.mark.parametrize(
    ("objective", "rows", "optimum"),
    [
        ("x", "x - 1e9 y >= 0\n y >= 1", 1e9),
        ("x0", f"{CHAIN}\n x9 >= 1", 1e9),
        ("x", "x - y >= 1\n 10000000001 y - 1e10 x >= 0", 1e10 + 1),
        ("[ 2 x^2 ] / 2", "x >= 1e9", 1e18),
        ("1000000000 x - 1000000001 y", "x - y >= 0", -math.inf),
        ("x - 1.000000001 y", "x - y >= 0", -math.inf),
    ],
)
def test_badly_scaled_programs_get_no_false_verdict(method, objective, rows, optimum, tmp_path):
    path = tmp_path / "scaled.lp"
    path.write_text(f"min\n {objective}\nst\n {rows}\nend\n")
    result = solve(make_request(load(path).graph, "linear-program", {}, method_id=method))
    assert result.status != "infeasible"
    assert result.bound is None or result.bound <= optimum
