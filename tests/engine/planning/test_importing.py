"""Plans that exist already, as people keep them."""

import json

import numpy as np
import pytest
import shapely

from cutscope.engine.errors import InputError
from cutscope.engine.formats.coordinates import WGS84
from cutscope.engine.formats.features import transformed
from cutscope.engine.planning.importing import PlanOptions, plan_in_column, read_plan
from cutscope.engine.saving import PLAN_FORMATS, save_plan
from tests.engine.maps.town import CORNER, UTM
from tests.engine.planning.cities import grid_map, plan_of, with_rules

GRAPH = grid_map(3)


def write_polygons(path, boxes, **columns):
    shapes = np.array([shapely.box(*(np.tile(CORNER, 2) + box)) for box in boxes])
    features = [
        {
            "type": "Feature",
            "geometry": shape.__geo_interface__,
            "properties": {name: values[row] for name, values in columns.items()},
        }
        for row, shape in enumerate(transformed(shapes, UTM, WGS84))
    ]
    path.write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    return path


def read_text(tmp_path, text, encoding="utf-8", graph=GRAPH, **options):
    path = tmp_path / "beats.csv"
    path.write_bytes(text.encode(encoding))
    return read_plan(path, graph, PlanOptions(**options))


def test_the_finest_familiar_column_tells_polygons_apart(tmp_path):
    boxes = [(-9, -9, 50, 209), (50, -9, 150, 209), (150, -9, 209, 150), (900, 900, 950, 950)]
    columns = {"DISTRICT": [14, 14, 25, 25], "BEAT_NUM": ["1412", "911", "2511", "2512"]}
    path = write_polygons(tmp_path / "beats.geojson", boxes, **columns)
    district, names, report = read_plan(path, GRAPH, PlanOptions())
    assert district.tolist() == [2, 1, 3, 2, 1, 3, 2, 1, 0]
    assert names == ("911", "1412", "2511")
    assert "by BEAT_NUM. Left out 1 polygon without a node of the map. 1 node is in none" in report
    assert read_plan(path, GRAPH, PlanOptions("district")).names == ("14", "25")
    with pytest.raises(InputError, match="no column 'zone'") as refusal:
        read_plan(path, GRAPH, PlanOptions("zone"))
    assert (refusal.value.option, refusal.value.choices) == ("plan_column", tuple(columns))


def test_polygons_are_merged_only_when_the_user_says_so(tmp_path):
    boxes = [(-9, -9, 50, 209), (50, -9, 150, 209), (150, -9, 209, 209)]
    path = write_polygons(tmp_path / "a.geojson", boxes, district=[1, 1, 2], beat=[1, 2, 1])
    with pytest.raises(InputError, match="Several polygons have the same beat") as question:
        read_plan(path, GRAPH, PlanOptions())
    found = [read_plan(path, GRAPH, PlanOptions(answer)) for answer in question.value.choices]
    assert [own.district[:3].tolist() for own in found] == [[1, 2, 1], [1, 1, 2], [1, 2, 3]]


def test_overlaps_are_reported_and_polygons_elsewhere_refused(tmp_path):
    path = write_polygons(tmp_path / "a.geojson", [(-9, -9, 150, 209), (50, -9, 209, 209)])
    district, names, report = read_plan(path, GRAPH, PlanOptions())
    assert (district.tolist(), names) == ([1, 1, 2] * 3, ())
    assert "3 nodes in several polygons went to the first" in report
    with pytest.raises(InputError, match="No node of the map lies in these polygons"):
        read_plan(write_polygons(path, [(900, 900, 950, 950)]), GRAPH, PlanOptions())


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("id,district\n0,Söder\n1,Norr\n2,Söder\n", "utf-8"),
        ("Our beats\r\n\r\nNODE;Beat\r\n00;Söder\r\n\r\n1,0;Norr\r\n2; SÖDER \r\n", "cp1252"),
        ("beat\tnotes\tnode\nSöder\t\t0\nNorr\tnew\t1\nSöder\t\t2\n", "utf-16"),
        ("0,Söder\n1,Norr\n2,Söder\n", "utf-8-sig"),
    ],
)
def test_a_table_reads_however_it_was_saved(tmp_path, text, encoding):
    district, names, _ = read_text(tmp_path, text, encoding)
    assert (district.tolist(), names) == ([2, 1, 2, 0, 0, 0, 0, 0, 0], ("Norr", "Söder"))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("id,district\n0,A\n0,B\n", "Node 0 is given two districts, 'A' and 'B'"),
        ("id,district\nx,A\ny,B\n", "No column holds the ids"),
        ("id,old,new\n0,A,B\n", "Which column holds the districts"),
        ("id\n0\n1\n", "needs a second column"),
        ("id,district\n0,\n1,\n", "No node is given a district"),
        ("", "is empty|no rows"),
    ],
)
def test_a_table_that_is_no_plan_says_why(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        read_text(tmp_path, text)


def test_rows_of_unknown_nodes_are_counted(tmp_path):
    report = read_text(tmp_path, "id,old,new\n0,A,B\n77,A,B\n", column="NEW").report
    assert "Left out 1 row for nodes that the graph lacks, such as '77'. 8 nodes are" in report


@pytest.mark.parametrize("suffix", PLAN_FORMATS)
def test_every_export_of_a_plan_reads_back(tmp_path, suffix):
    graph = grid_map(4, district_names=("=West", "", "Öst"))
    plan = plan_of(graph, np.tile([1, 2, 2, 3], 4))
    save_plan(tmp_path / f"plan{suffix}", plan)
    district, names, _ = read_plan(tmp_path / f"plan{suffix}", graph, PlanOptions())
    assert (district.tolist(), names) == (plan.district.tolist(), graph.district_names)


def test_a_result_and_an_attribute_are_plans_too(tmp_path):
    path = tmp_path / "result.json"
    path.write_text(json.dumps({"solution": {"nodes": {"0": 2, "1": 1, "8": 2}}}))
    assert read_plan(path, GRAPH, PlanOptions()).district.tolist() == [2, 1, 0, 0, 0, 0, 0, 0, 2]
    district, names, _ = plan_in_column(with_rules(GRAPH, beat={0: 10, 1: 9}), "Beat")
    assert (district[:3].tolist(), names) == ([2, 1, 0], ("9", "10"))
