from dataclasses import replace

import numpy as np
import pytest

from cutscope.engine.errors import CheckError, InputError
from cutscope.engine.graph.generators import generate
from cutscope.engine.loading import load
from cutscope.engine.project import load_project
from cutscope.engine.saving import save_as_project
from cutscope.engine.solving import registry
from cutscope.engine.solving.events import Illustration
from cutscope.engine.solving.problem import Solution
from cutscope.engine.solving.request import make_request
from cutscope.engine.solving.run import solve
from cutscope.engine.solving.trace import Trace
from tests.engine.problems.stable_set.graphs import NAMED, optimum, random_graph, run

WEIGHTS = [
    lambda _rng, n: np.ones(n),
    lambda rng, n: rng.integers(-2, 9, n),
    lambda rng, n: rng.random(n),
    lambda rng, n: 10**9 + rng.integers(0, 9, n),
    lambda rng, n: 1e-7 * rng.random(n),
    lambda rng, n: np.append(rng.random(n - 1), -1e9),
]
SETUPS = [
    ("ip", {}),
    ("ladder", {}),
    ("cut", {}),
    ("cut", {"cycles": False, "cliques": False, "rounding": False}),
    ("cut", {"wheels": True, "cliques": False, "separator": "de-vries", "scheme": "in-out"}),
    ("cut", {"antiholes": True, "ranks": True, "scheme": "multiple-points"}),
]
METHOD_IDS = [method.id for method in registry.methods("stable-set")]


@pytest.mark.parametrize(("method", "values"), SETUPS)
def test_exact_methods_equal_brute_force(method, values):
    for seed in range(18):
        graph = random_graph(seed, 1, 12)
        weights = WEIGHTS[seed % len(WEIGHTS)](np.random.default_rng(seed), graph.node_count)
        graph = replace(graph, node_weights=weights)
        result = run(graph, method, **values)
        assert (result.status, result.value) == ("optimal", pytest.approx(optimum(graph), 1e-12, 0))


@pytest.mark.parametrize("method", METHOD_IDS)
def test_a_looped_node_is_never_chosen_and_a_lone_one_always(method, tmp_path):
    path = tmp_path / "loop.clq"
    path.write_text("p edge 2 1\ne 1 1\n")
    graph = load(path).graph
    assert run(graph, method).bound == pytest.approx(1, abs=1e-6)
    assert run(graph, method, loops=False).bound == pytest.approx(2, abs=1e-6)


def test_weights_can_be_ignored():
    graph = replace(NAMED["C5"], node_weights=[9, 1, 1, 1, 1])
    assert (run(graph, "cut").value, run(graph, "cut", weighted=False).value) == (10, 2)


def test_the_check_names_the_edge_within_a_set():
    request = make_request(NAMED["C5"], "stable-set", {})
    with pytest.raises(CheckError, match="0 and 1 are joined"):
        request.problem.check(request.instance, Solution(np.array([1, 1, 0, 0, 0])))


def test_the_ladder_steps_down_to_the_optimum_and_can_be_replayed():
    trace = Trace()
    result = run(NAMED["W5+K5"], "ladder", trace.append)
    rungs = [figure.value for figure in result.findings]
    assert [*rungs, result.value] == pytest.approx([11 / 2, 58 / 15, 16 / 5, 3, 3])
    assert [len(told.plots) for told in trace.shelf(Illustration).events] == [1] * 5
    moments = [trace.moment(step) for step in range(trace.step_count)]
    insets = {m.cut.family: len(m.explanation.plots) for m in moments if m.cut}
    assert (insets["Odd cycle"], insets["Clique"], insets["Wheel A"] > 0) == (1, 0, True)
    assert all(moment.marks for moment in moments if moment.cut)


def test_findings_survive_in_a_project(tmp_path):
    path = tmp_path / "wheel.clq"
    path.write_text("p edge 3 3\ne 1 2\ne 2 3\ne 1 3\n")
    dataset = load(path)
    result = run(dataset.graph, "classes")
    save_as_project(tmp_path / "saved.cutscope", dataset, result)
    assert load_project(tmp_path / "saved.cutscope").results[-1].findings == result.findings != ()


@pytest.mark.parametrize("method", METHOD_IDS)
def test_every_method_can_be_stopped_at_once(method):
    request = make_request(NAMED["W5"], "stable-set", {}, method_id=method)
    result = solve(request, stop_requested=lambda: True)
    assert result.bound is None or result.bound >= 2 - 1e-9
    assert result.status == "optimal" or result.reason.startswith("Stopped")


def test_wheels_are_refused_on_a_large_graph():
    ring = generate("cycle", {"rim": 601})
    for method, values in ("ladder", {}), ("wheel-lp", {}), ("cut", {"wheels": True}):
        with pytest.raises(InputError, match="600 nodes"):
            run(ring, method, **values)
