"""The planner's work on the command line."""

import json

import pytest

from cutscope.engine.project import load_project
from tests.gui.generated import SOUTH, WEST, write_incidents, write_street_map

TOWN = ("town.osm", "--incidents", "calls.csv")
SOLVE = ("solve", *TOWN, "--problem", "partition", "--time-limit", "20", "--json")


@pytest.fixture
def answer(cutscope, tmp_path):
    write_street_map(tmp_path / "town.osm", side=10)
    write_incidents(tmp_path / "calls.csv", side=10, count=400)

    def run(*argv):
        status, output, remarks = cutscope(*argv)
        assert status == 0, remarks
        return json.loads(output) if "--json" in argv else output

    return run


def write_strip(path, west, east):
    ring = [[WEST + x, SOUTH + y] for x, y in ((west, -1), (east, -1), (east, 1), (west, 1))]
    path.write_text(json.dumps({"type": "Polygon", "coordinates": [[*ring, ring[0]]]}))
    return path.name


def test_from_rules_to_a_rebalanced_plan_and_its_scores(answer, tmp_path):
    rules = (
        "--name",
        "2=Quay",
        "--station",
        f"quay={SOUTH + 0.0001},{WEST + 0.0018}",
        "--pin",
        "3=1361,1365",
    )
    estate = ("--together", write_strip(tmp_path / "estate.geojson", 0.0065, 0.0079))
    files = ("--output", "old.gpkg", "--output", "old.cutscope", "--output", "old.json")
    first = answer(*SOLVE, "--set", "k=4", "--set", "tolerance=1%", "--to", "2023", *rules, *files)
    nodes = first["solution"]["nodes"]
    assert (nodes["5"], nodes["1361"], nodes["1365"]) == (2, 3, 3)
    kept = answer(*SOLVE, "--set", "k=3", "--set", "tolerance=5%", *estate)["solution"]["nodes"]
    assert len({kept[str(17 + 148 * row)] for row in range(10)}) == 1

    saved = answer("score", "old.cutscope", "--json")
    assert [row["workload"] for row in saved["districts"]] == first["details"]["district_weights"]
    later = answer("score", *TOWN, "--from", "2024", "--plan", "old.gpkg", "--json")
    assert (later["districts"][1]["name"], later["moved"]) == ("Quay", None)
    assert max(abs(row["deviation"]) for row in later["districts"]) > 0.02

    off, steadiest = min((abs(row["deviation"]), row["district"]) for row in later["districts"])
    mend = ("--set", "objective=least-change", "--set", f"tolerance={off + 0.002:.3f}")
    mend += ("--lock", str(steadiest))
    mended = answer(*SOLVE, "--from", "2024", "--plan", "old.gpkg", *mend, "--output", "new.csv")
    assert mended["solution"], mended["reason"]
    after = mended["solution"]["nodes"]
    assert all((after[node] == steadiest) == (nodes[node] == steadiest) for node in nodes)
    compared = ("score", *TOWN, "--plan", "new.csv", "--compare", "old.json")
    assert answer(*compared, "--json")["moved"]["nodes"] == mended["value"] > 0
    assert "Against the other plan" in answer(*compared, "--output", "new.xlsx")


def test_a_cropped_map_keeps_its_boundary_in_a_project(answer, tmp_path):
    crop = ("--boundary", write_strip(tmp_path / "west.geojson", -0.01, 0.008))
    answer("convert", "town.osm", "west.cutscope", *crop)
    graph = load_project(tmp_path / "west.cutscope").dataset.graph
    assert 40 <= graph.node_count == answer("info", "town.osm", *crop, "--json")["nodes"] <= 52
    assert graph.boundary.startswith("POLYGON")


def test_the_trade_off_keeps_each_plan_within_its_tolerance(answer):
    stops = answer("tradeoff", "grid.in", "--set", "k=3", "--time-limit", "1", "--json")
    assert all(stop["max_deviation"] <= stop["tolerance"] for stop in stops[3:])
    assert stops[-1]["cut_edges"] <= stops[0]["cut_edges"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("--station", "1"), "and then an equals sign"),
        (("--station", "North=1"), "no district 'North'"),
        (("--station", "1=5,9"), "this names 2"),
        (("--station", f"1={WEST},{SOUTH}"), "Write the latitude first"),
        (("--pin", "1=5", "--pin", "2=5"), "Node 5 is pinned to District 1 already"),
        (("--together", "5,nowhere"), "no node or file 'nowhere'"),
        (("--lock", "1"), "Give one with --plan"),
        (("--plan-layer", "beats"), "no effect without --plan"),
        ((), "no plan to score. Use --plan"),
    ],
)
def test_a_faulty_rule_is_named(cutscope, answer, arguments, message):
    status, _, remarks = cutscope("score", "town.osm", *arguments)
    assert status == 2
    assert message in remarks
