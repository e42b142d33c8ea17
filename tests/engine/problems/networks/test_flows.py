import re
from dataclasses import replace

import numpy as np
import pytest

from cutscope.engine.errors import CheckError, InputError
from cutscope.engine.solving.events import Bound, Illustration
from cutscope.engine.solving.problem import Solution
from tests.engine.problems.networks.instances import (
    FLOW,
    details,
    least_flow_cost,
    lettered,
    random_network,
    solved,
)

SETTINGS = [
    ("auto", {}),
    ("arc-flow", {}),
    ("columns", {}),
    ("columns", {"scheme": "multiple-points", "points": 4}),
    *(("columns", {"scheme": "in-out", "alpha": alpha}) for alpha in (0.05, 0.5, 0.8, 1)),
]
SQUARE = lettered("AB BC AD DC", [1, 1, 2, 3])


def with_capacities(seed):
    """Return a graph with free and closed edges, and its capacities; every other is directed."""
    graph, random = random_network(9, 20, seed), np.random.default_rng(seed)
    graph = replace(graph, edge_weights=graph.edge_weights // 10 * 0.37)
    along, against = random.integers(0, 22, (2, 20)) * 1.0
    if seed % 2:
        return replace(graph, edge_columns={"capacity": along}), along
    back = np.where(random.random(20) < 0.2, np.nan, random.integers(1, 5, 20))
    columns = {"capacity": along, "capacity (reverse)": against, "reverse_weight": back}
    return replace(graph, directed=True, edge_columns=columns), np.concatenate((along, against))


def assert_equals_the_lp(seed):
    graph, capacities = with_capacities(seed)
    demands = details(solved(graph, FLOW, data_seed=seed))["demands"]
    least = least_flow_cost(graph, demands, capacities)
    for method, values in SETTINGS[:4] + SETTINGS[4 + seed % 2 :: 2]:
        events = []
        result = solved(graph, FLOW, method, events.append, data_seed=seed, **values)
        assert result.status == ("infeasible" if least is None else "optimal"), (method, values)
        if least is not None:
            assert result.value == pytest.approx(least, rel=1e-6)
            assert all(own.value <= least + 1e-9 for own in events if isinstance(own, Bound))
    return least


def test_every_method_equals_the_lp_with_a_flow_per_demand():
    optima = [assert_equals_the_lp(seed) for seed in range(4)]
    assert 0 < optima.count(None) < 4


@pytest.mark.parametrize(("amount", "cost"), [(1, 1), (1e-9, 1e9), (1e12, 1e-7)])
@pytest.mark.parametrize("method", ["auto", "columns", "arc-flow"])
def test_a_demand_splits_when_its_shortest_path_is_full(method, amount, cost):
    graph = replace(SQUARE, edge_weights=SQUARE.edge_weights * cost)
    result = solved(graph, FLOW, method, demands=f"A,C,{5 * amount}", capacity=str(3 * amount))
    assert (result.status, result.value) == ("optimal", pytest.approx(16 * amount * cost))
    assert result.incumbent.solution.edges / amount == pytest.approx([3, 3, 2, 2])
    paths = details(result)["demands"][0]["paths"]
    assert sorted("".join(path["nodes"]) for path in paths) == ["ABC", "ADC"]
    assert result.as_json()["solution"]["nodes"] == {}


def test_a_detour_dearer_than_the_penalty_is_still_found():
    graph = lettered("AB AC CB", [1, 500, 500])
    result = solved(graph, FLOW, demands="A,B,3", capacity="2")
    assert (result.status, result.value) == ("optimal", 1002)


@pytest.mark.parametrize("method", ["auto", "columns", "arc-flow"])
def test_infeasibility_names_the_cut(method):
    result = solved(SQUARE, FLOW, method, demands="A,C,7", capacity="3")
    assert re.search(r"send 7 across a cut of 2 edges \(.*\) that can carry 6", result.reason)


def test_infeasibility_without_an_overloaded_cut_gives_tolls():
    graph = lettered("AC AD AE BC BD BE")  # Okamura and Seymour's example
    result = solved(graph, FLOW, demands="A,B;C,D;D,E;C,E", capacity="1")
    assert "pay at least 8, but the capacities yield at most 6" in result.reason


def test_infeasibility_names_a_demand_against_the_arcs():
    result = solved(replace(SQUARE, directed=True), FLOW, demands="A,C,1;C,A,2")
    assert result.reason == "No solution exists: demand 2 (2 from C to A) has no path."


def test_generated_data_fit_and_are_called_generated():
    for graph in (lettered("AB"), lettered("AB CD"), replace(SQUARE, directed=True)):
        result = solved(graph, FLOW)
        assert result.status == "optimal"
        assert re.search("generated demand.*generated capacity", result.incumbent.summary.sentence)


def test_rounds_and_each_demands_paths_are_drawn():
    events = []
    solved(SQUARE, FLOW, "columns", events.append, demands="A,C,5", capacity="3")
    first, *_, last = (event for event in events if isinstance(event, Illustration))
    assert (first.marks[0].name, sorted(first.marks[0].edges)) == ("New paths", [2, 3])
    assert last.caption == "Demand 1 (5 from A to C) takes 2 paths, with 3 + 2."


@pytest.mark.parametrize(
    ("paths", "loads", "fault"),
    [
        ("0 0 5 2 0 2", [5, 5, 0, 0], "more than its capacity"),
        ("0 0 3 2 0 2", [3, 3, 0, 0], "do not add up"),
        ("0 0 3 2 0 2 0 0 2 2 0 6", [5, 3, 0, 2], "does not lead"),
        ("0 0 3 2 0 2 0 0 2 2 4 6", [3, 3, 2, 1], "not those of the paths"),
        ("0 0 3 2 0", [3, 3, 0, 0], "cannot be read"),
    ],
)
def test_the_checker_refuses_faulty_flows(paths, loads, fault):
    request = solved(SQUARE, FLOW, demands="A,C,5", capacity="3").request
    solution = Solution(edges=np.array(loads, float), witness=np.array(paths.split(), float))
    with pytest.raises(CheckError, match=fault):
        request.problem.check(request.instance, solution)


@pytest.mark.parametrize(
    ("values", "cause"),
    [
        ({"demands": "A,Z,1"}, "row 1: 'Z' is no node"),
        ({"demands": "A,B,-1"}, "an amount must be"),
        ({"demands": "A,A,1"}, "no row sends anything"),
        ({"capacity": "lanes"}, "a number from 0 up or an edge column"),
        ({"show": 99}, "the last demand is 6"),
    ],
)
def test_bad_input_is_refused(values, cause):
    with pytest.raises(InputError, match=cause):
        solved(SQUARE, FLOW, **values)
