import json
import zipfile
from xml.etree import ElementTree

import geopandas
import numpy as np
import openpyxl
import pyogrio
import pyproj
import pytest
import shapely

from cutscope.engine.errors import InputError
from cutscope.engine.graph.graph import Graph
from cutscope.engine.loading import InputOptions, load
from cutscope.engine.planning.handover import gis
from cutscope.engine.planning.handover.account import account
from cutscope.engine.planning.scores import score
from cutscope.engine.saving import PLAN_FORMATS, save_plan
from tests.engine.maps import town
from tests.engine.planning import cities
from tests.engine.planning.cities import CREDIT, ODD_NAMES, assert_tiles, plan_of, three_strips

NO_CODE = "+proj=aeqd +lat_0=0 +lon_0=20 +datum=WGS84 +units=m"


def read_layer(path, name):
    if path.suffix == ".geojson":
        features = geopandas.read_file(path)
        return features[features.kind == name[:-1]]
    if path.suffix in (".shp", ".zip"):
        name = path.stem if name == "districts" else f"{path.stem}-{name}"
        path = path if path.suffix == ".zip" else path.with_stem(name)
    return geopandas.read_file(path, layer=name)


def assert_holds(path, plan):
    """Check a file's polygons against its nodes, and its figures against the scorecard."""
    lands, nodes, card = read_layer(path, "districts"), read_layer(path, "nodes"), score(plan)
    assert nodes.district.fillna(0).tolist() == plan.district.tolist()
    shapes = dict(zip(lands.district.fillna(0), lands.geometry, strict=True))
    whole = assert_tiles(shapes, nodes.geometry.values, plan.district)
    assert not shapely.get_num_interior_rings(shapely.get_parts(whole)).any()
    for measure in (measure for measure in card.measures if measure.kind is not str):
        values = np.array([measure.value(row) for row in card.all_rows], float)
        assert lands[measure.key].astype(float).tolist() == pytest.approx(values, nan_ok=True)
        if (total := measure.value(card.total)) is not None:
            assert lands[measure.key].sum() == pytest.approx(total, abs=1e-4)
    assert lands.to_crs(plan.graph.crs).area.sum() == pytest.approx(card.total.area)
    assert lands.workload.sum() == nodes.weight.sum() == plan.graph.node_weights.sum()
    return lands


def two_areas():
    boxes = [shapely.box(x, 0, x + 100, 100) for x in (0, 100)]
    return plan_of(cities.area_map(boxes, [(0, 1)]), [1, 3])


@pytest.mark.parametrize("suffix", [".gpkg", ".shp", ".zip", ".geojson", ".kml"])
def test_gis_files_read_back_with_the_scorecard(tmp_path, suffix):
    plan, path = three_strips(), tmp_path / f"plan v1.2{suffix}"
    written = save_plan(path, plan)
    lands = assert_holds(path, plan)
    assert lands.crs.to_epsg() == (4326 if suffix in (".geojson", ".kml") else 32635)
    names = lands["Name" if suffix == ".kml" else "name"].tolist()
    assert (names[0], names[1][:-1], names[2][:127]) == (ODD_NAMES[0], ODD_NAMES[1][:-1], "Ж" * 127)
    assert len(read_layer(path, "streets")) == plan.graph.edge_count
    if suffix == ".geojson":
        assert json.loads(path.read_text())["attribution"] == CREDIT
        return
    stations = read_layer(path, "stations")
    assert (stations.role.tolist()[:2], stations.trip_km[0]) == (["station", "best site"], 0.6)
    if suffix == ".kml":
        assert ElementTree.parse(path).find("*/{*}description").text == CREDIT
    else:
        assert set(lands.credit) == {CREDIT}
        assert len(written) == (4 if suffix == ".shp" else 1)


@pytest.mark.parametrize("suffix", [".gpkg", ".zip"])
def test_a_system_without_a_code_is_kept(tmp_path, suffix):
    save_plan(tmp_path / f"a{suffix}", three_strips(crs=NO_CODE))
    crs = read_layer(tmp_path / f"a{suffix}", "districts").crs
    there = pyproj.Transformer.from_crs(crs, NO_CODE, always_xy=True).transform(1e5, 2e5)
    assert there == pytest.approx((1e5, 2e5), abs=1e-3)


@pytest.mark.parametrize("make_plan", [three_strips, two_areas])
def test_geojson_opens_as_the_same_graph(tmp_path, make_plan):
    plan = make_plan()
    graph = load(save_plan(tmp_path / "a.geojson", plan)[0]).graph
    assert (graph.ids, graph.edges.tolist()) == (plan.graph.ids, plan.graph.edges.tolist())
    assert graph.node_weights.tolist() == plan.graph.node_weights.tolist()
    assert np.nan_to_num(graph.node_columns["district"]).tolist() == plan.district.tolist()
    assert graph.positions == pytest.approx(plan.graph.positions, abs=0.02)


def test_saving_again_leaves_nothing_stale(tmp_path):
    (tmp_path / "a.qix").touch()
    for plan in (three_strips(), two_areas()):
        for suffix in PLAN_FORMATS:
            save_plan(tmp_path / f"a{suffix}", plan)
    layers = ["districts", "areas", "nodes", "stations"]
    assert pyogrio.list_layers(tmp_path / "a.gpkg")[:, 0].tolist() == layers
    assert_holds(tmp_path / "a.gpkg", plan)
    with zipfile.ZipFile(tmp_path / "a.zip") as archive:
        parts = {*archive.namelist(), *(f"a{suffix}" for suffix in PLAN_FORMATS)}
    assert {path.name for path in tmp_path.iterdir()} == parts
    assert {"a.cpg", "a-areas.prj"} < parts


def test_the_workbook_has_totals_moves_and_no_formula(tmp_path):
    plan = three_strips()
    earlier = np.array([0, 3, 1, 2])[plan.district]
    earlier[2] = 3
    save_plan(tmp_path / "a.xlsx", plan, plan.named(plan.dataset, earlier.astype(np.int32), ()))
    book, card = openpyxl.load_workbook(tmp_path / "a.xlsx"), score(plan)
    assert book.sheetnames == ["Districts", "Nodes", "What moved", "About"]
    assert {cell.data_type for sheet in book for row in sheet for cell in row} == {"s", "n"}
    rows = list(book["Districts"].values)
    assert list(rows[1]) == [measure.value(card.rows[0]) for measure in card.measures]
    assert rows[5][1:4] == ("Total", 36, plan.graph.node_weights.sum())
    _, move, total = book["What moved"].values
    assert (move[0], *move[2:], total[2]) == (ODD_NAMES[0], 1, plan.graph.node_weights[2], 1)
    assert book["Nodes"].max_row == 37
    about = " ".join(str(row[-1]) for row in book["About"].values)
    assert all(text in about for text in (CREDIT, "nothing is proved", "reporting and enforcement"))


def test_the_account_quotes_no_cell_of_the_incidents(tmp_path):
    calls = town.write(tmp_path / "calls.csv", town.table() + "12 Elm Street,12 Elm Street\n")
    dataset = town.open_town(tmp_path, incidents=calls)
    text = str(account(score(cities.nearest_seed_plan(dataset, 2))))
    assert "Elm" in dataset.incidents.report
    assert ("Elm" in text, "could not be read." in text) == (False, True)


def test_the_account_says_which_rules_a_plan_breaks():
    def rules(district):
        graph = cities.with_rules(
            cities.grid_map(2), plan_pin={0: 1}, plan_lock={3: 2}, plan_together={0: 7, 1: 7}
        )
        sections = dict(account(score(plan_of(graph, district))))
        return [lead for lead, text in sections["Rules"] if "breaks" in text]

    assert [rules(d) for d in ([1, 1, 1, 2], [1, 1, 2, 2], [3, 1, 1, 2])] == [
        [],
        ["Locks"],
        ["Pins", "Groups"],
    ]


@pytest.mark.parametrize(
    ("name", "present", "cause"),
    [
        ("a.docx", "a.docx", "end the name in one of .gpkg"),
        ("absent/a.gpkg", "b", "folder does not exist"),
        ("absent/a.shp", "b", "folder does not exist"),
        ("absent/a.xlsx", "b", "folder does not exist"),
        ("a.shp", "a-streets.shp", "would overwrite a-streets.shp"),
        ("a.gpkg", "a.gpkg-wal", "Another program has it open"),
    ],
)
def test_a_refusal_changes_nothing(tmp_path, name, present, cause):
    (tmp_path / present).write_text("mine")
    with pytest.raises(InputError, match=cause):
        save_plan(tmp_path / name, three_strips())
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [(present, "mine")]


@pytest.mark.parametrize("name", ["a.gpkg", "a.shp", "a.zip"])
def test_a_failure_halfway_leaves_the_old_files(tmp_path, monkeypatch, name):
    def fill_the_disk(path, layer, *rest, write=gis._write, **options):
        if layer.name == "nodes":
            raise OSError("No space left")
        write(path, layer, *rest, **options)

    save_plan(tmp_path / name, two_areas())
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    monkeypatch.setattr(gis, "_write", fill_the_disk)
    with pytest.raises(InputError, match="No space left"):
        save_plan(tmp_path / name, three_strips())
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_a_plain_graph_makes_a_workbook_only(tmp_path):
    plan = plan_of(Graph.from_edges(2, [(0, 1)]), [1, 2])
    with pytest.raises(InputError, match="KML needs a map"):
        save_plan(tmp_path / "a.kml", plan)
    (path,) = save_plan(tmp_path / "a.xlsx", plan)
    assert list(openpyxl.load_workbook(path)["Nodes"].values)[2] == ("1", 1, 2, "District 2")


def test_every_public_map_is_handed_over(data_folder, tmp_path):
    folder = data_folder / "maps"
    paths = [path for path in folder.glob("*.*") if path.suffix != ".md"]
    assert paths
    crimes = InputOptions(incidents=folder / "geodanet/crimes.shp")
    for dataset in (*map(load, paths), load(folder / "geodanet/streets.shp", crimes)):
        plan = cities.nearest_seed_plan(dataset, 7)
        lands = assert_holds(save_plan(tmp_path / "a.gpkg", plan)[0], plan)
    assert lands.incidents.sum() == 287
