from dataclasses import replace
from itertools import count

import numpy as np
import pytest

from cutscope.engine.dataset import Dataset
from cutscope.engine.errors import CheckError, InputError
from cutscope.engine.graph.generators import generate
from cutscope.engine.problems.network_design import auto
from cutscope.engine.project.file import load_project
from cutscope.engine.saving import save_as_project
from cutscope.engine.solving.events import Bound, Formulation, Round
from cutscope.engine.solving.narration import Inequality
from cutscope.engine.solving.request import make_request
from cutscope.engine.solving.run import solve
from tests.engine.problems.networks.instances import (
    DESIGN,
    details,
    least_design_cost,
    lettered,
    random_network,
    solved,
)

SETTINGS = [
    ("auto", {}),
    ("arc-flow", {}),
    ("metric", {"scheme": "classical", "lengths": "sum"}),
    ("metric", {"scheme": "classical", "oracle": "weak"}),
    ("metric", {"scheme": "multiple-points"}),
    ("metric", {"scheme": "multiple-points", "oracle": "weak", "lengths": "sum"}),
    ("metric", {"alpha": 0.3, "oracle": "weak"}),
    *(("metric", {"alpha": alpha}) for alpha in (0.05, 0.8, 1)),
]
FAILURES = [{"failing": "nodes"}, {"state_count": 4, "state_size": 2}, {"failing": "edges"}]
RING = lettered("AB BC CD DA", [1, 2, 3, 4])


def case(seed):
    graph = random_network(5, 8, seed)
    graph = replace(graph, edge_weights=graph.edge_weights // 10 * 0.37)
    values = {"demand_count": 4, "data_seed": seed, **FAILURES[seed % 3]}
    data = details(solved(graph, DESIGN, **values))
    return graph, values, (data["demands"], data["failures"])


@pytest.mark.parametrize("seed", range(3))
def test_every_method_equals_the_lp_with_a_flow_per_demand(seed):
    graph, common, data = case(seed)
    least = least_design_cost(graph, *data)
    for method, values in SETTINGS[:2] + SETTINGS[2 + seed % 3 :: 3]:
        events = []
        result = solved(graph, DESIGN, method, events.append, **common, **values)
        assert (result.status, result.value) == ("optimal", pytest.approx(least)), (method, values)
        assert all(own.value <= least + 1e-9 for own in events if isinstance(own, Bound))


def test_the_multipliers_alone_reach_the_optimum(monkeypatch):
    graph, values, data = case(2)
    for name in ("_FEW_ARCS", "_FEW_ENTRIES", "_MOST_ENTRIES"):
        monkeypatch.setattr(auto, name, 0)
    monkeypatch.setattr(auto, "PathProgram", None)
    result = solved(graph, DESIGN, **values)
    assert (result.status, result.value) == (
        "optimal",
        pytest.approx(least_design_cost(graph, *data)),
    )


@pytest.mark.parametrize("is_late", [False, True])
@pytest.mark.parametrize("seed", range(6))
def test_the_interior_point_reaches_the_optimum_without_the_simplex(monkeypatch, seed, is_late):
    graph, values, data = case(seed)
    least, events = least_design_cost(graph, *data), []
    monkeypatch.setattr(auto, "_FEW_ARCS", 0)
    monkeypatch.setattr(auto, "PathProgram", None)
    if is_late:  # after one round of the multipliers, with states still asleep
        for name in ("_FEW_ENTRIES", "_EARLY_ROUNDS", "_SLOW_ROUNDS"):
            monkeypatch.setattr(auto, name, -1)
        monkeypatch.setattr(auto, "_BUSY", np.inf)
    result = solved(graph, DESIGN, "auto", events.append, **values)
    assert (result.status, result.value) == ("optimal", pytest.approx(least))
    assert all(own.value <= least + 1e-9 for own in events if isinstance(own, Bound))


def test_a_stop_keeps_what_the_interior_point_has_gained():
    request, events = make_request(random_network(12, 30, 0), DESIGN, {"demand_count": 20}), []
    first = solve(request, events.append, lambda: any(type(own) is Bound for own in events))
    calls = count()
    full = solve(request, stop_requested=lambda: next(calls) < 0)
    most, calls = 3 * next(calls) // 4, count()
    stopped = solve(request, stop_requested=lambda: next(calls) > most)
    assert stopped.bound <= full.value < stopped.value < first.value


def test_every_cut_holds_for_all_capacities_that_survive():
    graph, values, data = case(1)
    cuts = solved(graph, DESIGN, "metric", scheme="multiple-points", **values).cuts
    assert cuts.size > 3
    for index in range(cuts.size):
        cut, lengths = Inequality.among(cuts, index), np.zeros(graph.edge_count)
        lengths[cut.columns] = -cut.values
        assert least_design_cost(graph, *data, costs=lengths) >= -cut.limit - 1e-9


@pytest.mark.parametrize(("amount", "cost"), [(1, 1), (1e-9, 1e9), (1e12, 1e-7)])
@pytest.mark.parametrize("method", ["auto", "metric", "arc-flow"])
def test_a_ring_needs_the_whole_demand_everywhere(method, amount, cost):
    graph = lettered("AB BC CD DA BD", np.array([1, 2, 3, 4, 1e14]) * cost)
    result = solved(graph, DESIGN, method, demands=f"A,C,{2 * amount}", failing="edges")
    assert (result.status, result.value) == ("optimal", pytest.approx(20 * amount * cost))
    assert result.incumbent.solution.edges / amount == pytest.approx([2, 2, 2, 2, 0])


def test_a_failed_node_takes_its_own_demands_with_it():
    result = solved(RING, DESIGN, demands="A,C,1;A,B,5", failures="fire,B,")
    assert result.value == pytest.approx(5 * 1 + 3 + 4)
    assert details(result)["failures"][0]["paths"] == [[{"amount": 1, "nodes": list("ADC")}], []]


def test_infeasibility_names_the_demand_and_the_state():
    result = solved(RING, DESIGN, demands="A,B,1;A,C,2", failures="storm,B,C;storm,A,D")
    assert "demand 2 (2 from A to C) has no path when B–C, D–A fail (state storm)" in result.reason


def test_generated_failures_spare_the_bridges_and_say_so():
    result = solved(lettered("AB BC CA CD"), DESIGN, failing="edges")
    assert "3 generated failure states. Left out: 1 failure" in result.incumbent.summary.sentence
    assert "No failure was found" in solved(lettered("AB"), DESIGN).incumbent.summary.sentence


def test_a_cut_is_drawn_with_its_state_and_its_lengths():
    events = []
    solved(RING, DESIGN, "metric", events.append, demands="A,C,2", failures=",A,B")
    narrator = next(event for event in events if isinstance(event, Formulation)).narrator
    rounds = [event.cuts for event in events if isinstance(event, Round)]
    cuts = [Inequality.among(own, index) for own in rounds for index in range(own.size)]
    told = narrator.explain(next(cut for cut in cuts if cut.tag == 1))
    assert told.reason.startswith("When A–B fails, ")
    assert {"Length μ", "Failed"} <= {mark.name for mark in told.marks}


def test_the_checker_refuses_too_little_capacity_and_failed_edges():
    result = solved(RING, DESIGN, demands="A,C,2", failures=",A,B")
    request, solution = result.request, result.incumbent.solution
    with pytest.raises(CheckError, match="cannot carry its load"):
        request.problem.check(request.instance, replace(solution, edges=0.999 * solution.edges))
    other = solved(RING, DESIGN, demands="A,C,2", failures=",C,D").request
    with pytest.raises(CheckError, match="when C–D fails"):
        other.problem.check(other.instance, solution)


def test_a_project_keeps_the_tables_and_the_paths(tmp_path):
    result = solved(RING, DESIGN, demands="A,C,2", failures=",A,B")
    save_as_project(tmp_path / "ring.cutscope", Dataset(RING, "example"), result)
    (kept,) = load_project(tmp_path / "ring.cutscope").results
    assert (kept.status, kept.request.values) == ("optimal", result.request.values)
    assert details(kept) == details(result)


def test_bad_input_is_refused():
    with pytest.raises(InputError, match="not clear which column is left out"):
        solved(RING, DESIGN, failures="A,B;C,D")
    with pytest.raises(InputError, match="row 1: no edge joins A and C"):
        solved(RING, DESIGN, failures="s,A,C")
    with pytest.raises(InputError, match="A–B weighs -1"):
        solved(lettered("AB", [-1]), DESIGN)
    with pytest.raises(InputError, match="the limit is"):
        solved(random_network(200, 4000, 0), DESIGN, failing="edges")


def test_states_larger_than_the_graph_are_refused():
    with pytest.raises(InputError, match="only 3 edges"):
        make_request(
            generate("cycle", {"rim": 3}), "network-design", {"failing": "random", "state_size": 9}
        )
