import csv
import json
import re
from dataclasses import replace

import numpy as np
import pytest

from cutscope.engine.dataset import Dataset
from cutscope.engine.errors import CheckError, InputError
from cutscope.engine.graph.graph import Graph
from cutscope.engine.loading import InputOptions, load
from cutscope.engine.project import load_project
from cutscope.engine.saving import save_as_project, save_result
from cutscope.engine.solving.events import Illustration
from cutscope.engine.solving.problem import Solution
from cutscope.engine.solving.request import make_request
from tests.engine.problems.p_median.instances import digraph, solved

PATH = replace(
    Graph.from_edges(5, [(0, 1), (1, 2), (2, 3), (3, 4)]),
    ids=("a", "007", "c", "d", "e"),
    labels=("North", "Mill, old", "Inn", "Inn", "South"),
    node_columns={
        "Site": np.array([1, np.nan, 0, 0, 2]),
        "built": np.array(["no", "", "", "yes", "False"], object),
        "never": np.zeros(5),
    },
)
STREET = replace(
    PATH, crs="EPSG:32635", positions=np.array([(385e3 + 300 * v, 6672e3) for v in range(5)])
)


def centres(result):
    return set(result.as_json()["solution"]["nodes"].values())


def test_a_path_has_a_median_but_no_node_next_to_all():
    result, events = solved(PATH, p=1), []
    assert (result.value, centres(result)) == (6, {"c"})
    sentence = "With 1 centre, a node is 1.2 from the nearest on average, and 2 at worst."
    assert result.incumbent.summary.sentence == f"{sentence} Chosen: Inn."
    result = solved(PATH, listener=events.append, p=1, model="one-arc")
    assert result.status == "infeasible"
    assert len([e for e in events if isinstance(e, Illustration)][-1].drawing.marks[-1].nodes) == 2


def test_the_heuristic_names_who_is_left_out_but_claims_no_proof():
    result = solved(PATH, "swap", p=1, model="one-arc", candidates="007, d")
    assert result.status == "unknown"
    assert "the best attempt leaves Inn, South unserved" in result.reason


def test_demand_draws_the_centre_unless_it_is_switched_off():
    graph = replace(PATH, node_weights=np.array([9, 1, 1, 1, 0]))
    result = solved(graph, p=1)
    assert (centres(result), result.as_json()["details"]["worst_distance"]) == ({"a"}, 3)
    assert centres(solved(graph, p=1, weighted=False)) == {"c"}


def test_a_map_without_weights_is_measured_in_metres():
    result = solved(STREET, p=1)
    assert result.value == 1800
    assert "360 m from the nearest on average, and 600 m" in result.incumbent.summary.sentence
    minutes = solved(replace(STREET, edge_weights=np.full(4, 2)), p=1)
    assert "2.4 from the nearest" in minutes.incumbent.summary.sentence


def test_a_station_is_named_by_its_streets():
    names = np.array(["", "High Street", "Elm Road", ""], object)
    result = solved(replace(STREET, labels=None, edge_columns={"name": names}), p=1)
    assert result.incumbent.summary.sentence.endswith("Chosen: (1) Elm Road & High Street.")


@pytest.mark.parametrize(
    ("values", "wanted"),
    [
        ({"p": 2, "candidates": "a, South"}, {"a", "e"}),
        ({"p": 2, "candidates": "site"}, {"a", "e"}),
        ({"p": 1, "candidates": "Mill, old"}, {"007"}),
        ({"p": 2, "candidates": '"Mill, old", e'}, {"007", "e"}),
        ({"p": 2, "candidates": "a", "fixed": "built"}, {"a", "d"}),
    ],
)
def test_sites_are_named_by_id_label_or_column(values, wanted):
    assert centres(solved(PATH, **values)) == wanted


@pytest.mark.parametrize(
    ("changes", "values", "cause"),
    [
        ({}, {"p": 6}, "only room on 5 nodes"),
        ({}, {"p": 2, "candidates": "a"}, "1 candidate site"),
        ({}, {"p": 1, "fixed": "a, c"}, "the 2 fixed sites"),
        ({}, {"fixed": "z"}, "fixed: 'z' is no node's id or label.*Site, built"),
        ({}, {"fixed": "Inn"}, "by its id: c, d"),
        ({}, {"candidates": "never"}, "marks no node"),
        ({}, {"opening_costs": "rent"}, "no node column 'rent'"),
        ({}, {"opening_costs": "built"}, "holds text"),
        ({}, {"opening_costs": "site"}, "no value for Mill, old"),
        ({"node_weights": -np.ones(5)}, {}, "demand, which cannot be negative"),
        ({"edge_weights": -np.ones(4)}, {}, "lengths, which cannot be negative"),
        ({"edge_weights": np.full(4, 1e200)}, {}, "at most 1e100"),
    ],
)
def test_bad_input_names_its_cause(changes, values, cause):
    with pytest.raises(InputError, match=cause):
        make_request(replace(PATH, **changes), "p-median", values)


@pytest.mark.parametrize(
    ("names", "values", "cause"),
    [
        ("a a", {}, "Not every node"),
        ("a a z e e", {}, "no centre"),
        ("a a a e d", {}, "no centre"),
        ("a a a a a", {}, "1 centres, not 2"),
        ("a a a e e", {"candidates": "a, c"}, "candidate"),
        ("a a a e e", {"fixed": "c"}, "fixed"),
        ("a e a e e", {}, "cannot reach"),
        ("a a a e e", {"model": "one-arc"}, "cannot reach"),
        ("a a a a e", {}, "nearest"),
    ],
)
def test_the_checker_refuses(names, values, cause):
    request = make_request(PATH, "p-median", {"p": 2, **values})
    with pytest.raises(CheckError, match=cause):
        request.problem.check(request.instance, Solution(np.array(names.split(), object)))


@pytest.mark.parametrize(
    ("graph", "values", "cause", "nodes"),
    [
        (Graph.from_edges(6, [(0, 1), (1, 2), (3, 4)]), {"p": 2}, "3 parts.*leaves 5 un", [5]),
        (Graph.from_edges(3, [(0, 1)]), {"p": 2, "fixed": "0, 1"}, "2 fixed sites", [2]),
        (digraph(3, {(0, 1): 1, (1, 2): 1}), {"p": 1, "candidates": "1"}, "reached from 2", [2]),
    ],
)
def test_an_infeasible_instance_names_and_draws_who_is_left_out(graph, values, cause, nodes):
    events = []
    result = solved(graph, listener=events.append, **values)
    assert result.status == "infeasible"
    assert re.search(cause, result.reason)
    assert events[-1].drawing.marks[-1].nodes.tolist() == nodes


def test_the_arrows_carry_the_demand_to_the_centre():
    ways = solved(PATH, p=1, candidates="a").incumbent.drawing.marks[0]
    assert (ways.amounts.tolist(), ways.backward.all()) == ([4, 3, 2, 1], True)


def test_every_export_names_the_centres_by_id(tmp_path):
    result = solved(replace(STREET, node_weights=np.array([1, 5, 2, 1, 5])), p=2)
    wanted = ["007", "007", "007", "e", "e"]
    for name in ("a.json", "a.csv", "a.graphml", "a.geojson"):
        save_result(tmp_path / name, result)
    nodes = json.loads((tmp_path / "a.json").read_text())["solution"]["nodes"]
    assert nodes == dict(zip(PATH.ids, wanted, strict=True))
    rows = csv.DictReader((tmp_path / "a.csv").read_text("utf-8-sig").splitlines())
    assert [row["centre"] for row in rows] == wanted
    for name in ("a.graphml", "a.geojson"):
        assert load(tmp_path / name).graph.node_columns["centre"].tolist() == wanted
    streets = json.loads((tmp_path / "a.geojson").read_text())["features"][:4]
    assert [one["properties"]["centre"] for one in streets] == ["007", "007", None, "e"]


def test_a_project_keeps_the_centres(tmp_path):
    result = solved(PATH, p=2, fixed="007")
    save_as_project(tmp_path / "a.cutscope", Dataset(PATH, "example"), result)
    (again,) = load_project(tmp_path / "a.cutscope").results
    assert again.as_json()["solution"] == result.as_json()["solution"]


def test_a_plan_can_be_reopened_and_added_to(tmp_path):
    save_result(tmp_path / "a.graphml", solved(PATH, p=1))
    plan = load(tmp_path / "a.graphml").graph
    (centre,) = np.flatnonzero(plan.node_columns["is_centre"])
    assert plan.node_columns["distance"] @ plan.node_weights == solved(PATH, p=1).value
    larger = solved(plan, p=2, fixed="is_centre")
    assert larger.incumbent.solution.nodes[centre] == plan.ids[centre]


@pytest.mark.parametrize("method", ["auto", "mip", "cut"])
@pytest.mark.parametrize("seed", range(6))
def test_prohibitive_costs_do_not_blunt_the_proof(method, seed):
    rng, pairs = np.random.default_rng(seed), np.column_stack(np.triu_indices(8, 1))
    costs, is_barred = rng.uniform(0.1, 3, len(pairs)), rng.random(len(pairs)) < 0.2
    mild, harsh = (
        replace(Graph.from_edges(8, pairs), edge_weights=np.where(is_barred, price, costs))
        for price in (1e3, 1e9)
    )
    best, result = solved(mild, p=2, model="one-arc"), solved(harsh, method, p=2, model="one-arc")
    assert result.bound <= best.value + 1e-9
    assert result.status == "optimal" or method == "mip"
    assert result.status != "optimal" or result.value == pytest.approx(best.value)


def test_lengths_and_zeros_that_may_be_misread_are_pointed_out(tmp_path):
    lengths = {"Length": np.arange(1.0, PATH.edge_count + 1)}
    unweighted = replace(PATH, edge_weights=np.ones(PATH.edge_count), edge_columns=lengths)
    assert "choose 'Length'" in solved(unweighted, p=1).incumbent.summary.sentence
    (tmp_path / "m.csv").write_text(",A,B,C\nA,0,0,5\nB,0,0,5\nC,5,5,0\n")
    assert "no edge" in load(tmp_path / "m.csv", InputOptions(problem="p-median")).notes[0]
