import json
import sys
from dataclasses import replace
from datetime import date

import numpy as np
import openpyxl
import pytest
import shapely
from pyogrio import raw

from cutscope.engine.editing import operations
from cutscope.engine.editing.changes import Edit
from cutscope.engine.editing.steps import Rows
from cutscope.engine.errors import InputError
from cutscope.engine.formats.coordinates import WGS84, transform
from cutscope.engine.loading import (
    InputOptions,
    Shaping,
    load,
    reshaped,
    weighted_by,
    with_incidents,
)
from cutscope.engine.maps.made_up import make_up_incidents
from cutscope.engine.maps.tallies import tally
from cutscope.engine.project import Project, load_project, save_project
from cutscope.main import run
from tests.engine.editing.test_edits import assert_same, random_history
from tests.engine.maps.calls import calls, write_calls
from tests.engine.test_project import rewrite
from tests.gui.generated import SOUTH, WEST, write_street_map

SIDE = 10
CALLS = calls(SIDE, 600)
RICH = Shaping(
    date(2021, 3, 5), date(2023, 6, 30), (20, 9), (0, 2, 4, 5, 6), None, (("Theft", 2.5),)
)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("town")


@pytest.fixture(scope="module")
def town(folder):
    options = InputOptions(incidents=write_calls(folder / "calls.csv", CALLS))
    return load(write_street_map(folder / "town.osm", SIDE), options)


@pytest.fixture(scope="module")
def tracts(town, folder):
    corners = [(WEST + 0.006 * x, SOUTH + 0.003 * y) for x in range(3) for y in range(3)]
    boxes = [shapely.box(x, y, x + 0.006, y + 0.003).__geo_interface__ for x, y in corners]
    features = [{"type": "Feature", "properties": {}, "geometry": box} for box in boxes]
    path = folder / "tracts.geojson"
    path.write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    return load(path, InputOptions(incidents=folder / "calls.csv"))


def rich_factor(moment, kind):
    is_taken = RICH.first_day <= moment.date() <= RICH.last_day and not 9 <= moment.hour < 20
    return (is_taken and moment.weekday() not in (1, 3)) * (2.5 if kind == "Theft" else 1)


@pytest.mark.parametrize("radius", [40, 200, 700])
def test_weights_follow_the_formula(town, radius):
    places = transform(np.array([call[:2] for call in CALLS]), WGS84, town.graph.crs)
    totals, counting = np.zeros(town.graph.node_count), []
    for place, (_, _, moment, kind) in zip(places, CALLS, strict=True):
        distances = np.hypot(*(town.graph.positions - place).T)
        density = np.exp(-2 * (distances / radius) ** 2) * (distances <= radius)
        if density.any() and (factor := rich_factor(moment, kind)):
            totals += factor * density / density.sum()
            counting.append([*place, factor])
    shaped = reshaped(town, replace(RICH, radius=radius))
    incidents = shaped.incidents
    assert np.array_equal(shaped.graph.node_weights, np.ceil(100 * totals - 1e-9))
    assert np.column_stack([incidents.points, incidents.factors]).tolist() == counting
    assert incidents.used + incidents.filtered_out + incidents.outside == len(CALLS)
    assert np.sign(town.incidents.outside - incidents.outside) == np.sign(radius - 200)
    for fact in ("20:00 and 08:59", "Saturdays and Sundays", "'Theft' × 2.5", f"{radius} m"):
        assert fact in incidents.description
    assert_same(reshaped(shaped, Shaping()), town)


def test_both_ends_of_a_period_count(town):
    assert town.incidents.period == (
        min(c[2] for c in CALLS).date(),
        max(c[2] for c in CALLS).date(),
    )
    day = CALLS[0][2].date()
    one_day = reshaped(town, Shaping(day, day, radius=2000)).incidents
    assert one_day.used == sum(call[2].date() == day for call in CALLS)


@pytest.mark.parametrize("share", [0.3, 1])
def test_a_blend_is_whole_and_keeps_the_total(town, share):
    pure, graph = town.graph.node_weights, town.graph
    lengths = np.bincount(graph.edges.ravel(), np.repeat(graph.edge_weights, 2))
    weights = reshaped(town, Shaping(length_share=share)).graph.node_weights
    due = (1 - share) * pure + share * pure.sum() * lengths / lengths.sum()
    assert np.abs(weights - due).max() <= 1
    assert (weights.sum(), (weights % 1).any()) == (pure.sum(), False)


def test_areas_are_filtered_but_have_no_radius(tracts):
    inside = [c for c in CALLS if 0 < c[0] - WEST < 0.018 and 0 < c[1] - SOUTH < 0.009]
    total = sum(rich_factor(*call[2:]) for call in inside)
    assert reshaped(tracts, RICH).graph.node_weights.sum() == total
    with pytest.raises(InputError, match="neither a radius"):
        reshaped(tracts, Shaping(radius=50))


@pytest.mark.parametrize(
    ("fields", "cause"),
    [
        ({"first_day": date(2030, 1, 1)}, "no incidents from 2030 on. Their dates run from 2021"),
        ({"categories": ("Arson",)}, "Known: '<b>Noise</b>', 'Assault', 'Theft'"),
        ({"categories": ("theft",), "category_weights": (("THEFT ", 0),)}, "Nothing would count"),
        ({"weekdays": ()}, "Nothing would count"),
        ({"radius": float("nan")}, "radius must be"),
        ({"category_weights": (("Theft", -1),)}, "must be from 0"),
    ],
)
def test_useless_shapings_are_explained(town, fields, cause):
    with pytest.raises(InputError, match=cause):
        reshaped(town, Shaping(**fields))


def test_a_doubtful_order_is_asked_for_only_when_it_matters(town, tmp_path):
    rows = [call for call in CALLS if call[2].day <= 12]
    doubtful, clear = (
        with_incidents(town, InputOptions(incidents=write_calls(tmp_path / "a.csv", rows, layout)))
        for layout in ("%d/%m/%Y %H:%M", "%Y-%m-%d %H:%M")
    )
    year = Shaping(date(2022, 1, 1), date(2022, 12, 31))
    assert reshaped(doubtful, year).incidents.used == reshaped(clear, year).incidents.used
    assert len(tally(doubtful.incidents).spans) == 3
    with pytest.raises(InputError, match="day or the month") as caught:
        reshaped(doubtful, RICH)
    answered = reshaped(doubtful, replace(RICH, date_order=caught.value.choices[0]))
    assert_same(answered.graph, reshaped(clear, RICH).graph)


def test_years_alone_and_rows_without_a_date(town, tmp_path):
    path = write_calls(tmp_path / "a.csv", CALLS, "%Y")
    path.write_text(path.read_text() + f"\n{WEST},{SOUTH},soon,Theft")
    dataset = with_incidents(town, InputOptions(incidents=path))
    assert (
        "no readable date in 1 row on or near the map, such as 'soon'" in dataset.incidents.report
    )
    assert dataset.incidents.period == (date(2021, 1, 1), date(2023, 12, 31))
    assert reshaped(dataset, Shaping(date(2021, 1, 1))).incidents.filtered_out == 1
    for shaping, cause in ((Shaping(date(2022, 2, 1)), "whole years"), (RICH, "no time of day")):
        with pytest.raises(InputError, match=cause):
            reshaped(dataset, shaping)
    with pytest.raises(InputError, match="'kind' holds no date"):
        with_incidents(town, InputOptions(incidents=path, incidents_date="Kind"))


def test_typed_dates_of_workbooks_and_gis_files(town, tmp_path):
    workbook = openpyxl.Workbook()
    workbook.active.append(["lon", "lat", "Day", "Time", "Kind"])
    for x, y, moment, kind in CALLS:
        workbook.active.append([x, y, moment.date(), moment.time(), kind])
    workbook.save(tmp_path / "a.xlsx")
    xs, ys, moments, kinds = zip(*CALLS, strict=True)
    fields = [np.array(moments, "datetime64[ms]"), np.array(kinds, object)]
    shapes, names = shapely.to_wkb(shapely.points(xs, ys)), ["at", "kind"]
    raw.write(tmp_path / "a.gpkg", shapes, fields, names, crs=WGS84, geometry_type="Point")
    for name in ("a.xlsx", "a.gpkg"):
        options = InputOptions(incidents=tmp_path / name, incidents_shaping=vars(RICH))
        assert_same(with_incidents(town, options).graph, reshaped(town, RICH).graph)


@pytest.mark.parametrize(("radius", "share"), [(60, 0), (350, 0.4)])
def test_edits_agree_with_weighing_afresh_and_undo_exactly(town, radius, share):
    start = reshaped(town, replace(RICH, radius=radius, length_share=share))
    states, back = random_history(start, radius, types_weights=False)
    now = states[-1]
    for change, expected in zip(back[::-1], states[-2::-1], strict=True):
        if now.incidents:
            assert_same(now, weighted_by(now, now.incidents))
        now = change.apply(now).dataset
        assert_same(now, expected)


@pytest.mark.parametrize("kind", ["town", "tracts", "bare"])
def test_a_cropped_map_is_as_if_it_had_been_opened_so(town, tracts, folder, kind):
    shaping = RICH if kind == "tracts" else replace(RICH, length_share=0.5)
    start = reshaped(tracts if kind == "tracts" else town, shaping)
    if kind == "bare":  # as older projects have them
        start = replace(town, incidents=replace(town.incidents, ledger=None, on_map=None))
        shaping = Shaping()
    east = start.graph.positions[:, 0]
    edit = Edit(operations.remove(start.graph, Rows(np.flatnonzero(east > east.mean()))))
    cropped, inverse, *_ = edit.rehearsed(start).apply(start)
    options = InputOptions(incidents=folder / "calls.csv", incidents_shaping=vars(shaping))
    afresh = with_incidents(cropped, options)
    assert_same(cropped.graph, afresh.graph)
    assert_same(cropped.incidents.points, afresh.incidents.points)
    assert cropped.incidents.report.startswith(afresh.incidents.report)
    assert cropped.incidents.used < start.incidents.used
    assert_same(inverse.apply(cropped).dataset, start)


def test_each_tally_heeds_the_other_filters(town):
    shaping = replace(RICH, categories=("Theft",), radius=2000)
    tallies = tally(reshaped(town, shaping).incidents)

    def used(**fields):
        return reshaped(town, replace(shaping, **fields)).incidents.used

    assert tallies.years == (2021, 2022, 2023)
    assert tallies.by_hour[12] == used(hours=(12, 13))
    assert tallies.by_category[1] == used(categories=("Assault",))
    assert tallies.spans[1] == (date(2021, 2, 1), date(2021, 2, 28))
    assert tallies.by_span[:12].sum() == used(first_day=None, last_day=date(2021, 12, 31))


def test_made_up_incidents_can_be_shaped(town):
    dataset = weighted_by(town, make_up_incidents(town.graph, 300, seed=0))
    shaped = reshaped(dataset, replace(RICH, categories=("Theft", "Assault"))).incidents
    assert 0 < shaped.used < 100
    assert "made up" in shaped.report


def test_a_project_is_reshaped_without_the_file(town, tmp_path, capsys):
    saved, path = reshaped(town, replace(RICH, length_share=0.25)), tmp_path / "a.cutscope"
    save_project(path, Project(saved))
    opened = load_project(path).dataset
    assert_same(opened.incidents, replace(saved.incidents, columns=(), chosen_columns={}))
    flags = "--from 2022 --to 2022-02 --hours all --weekdays Fri-mon --radius 500"
    flags += " --category theft --category assault --category-weight Assault=3"
    assert run(["info", str(path), "--json", *flags.split()], sys.stdout) == 0
    period, kinds = (date(2022, 1, 1), date(2022, 2, 28)), ("Assault", "Theft")
    shaping = Shaping(*period, None, (0, 4, 5, 6), kinds, (("Assault", 3),), 500, 0.25)
    expected, output = reshaped(town, shaping), capsys.readouterr()
    assert json.loads(output.out)["total_node_weight"] == expected.graph.node_weights.sum()
    assert expected.incidents.description in output.err
    rewrite(
        path, lambda found: found["dataset"]["incidents"]["ledger"].update(category_names=["a"])
    )
    with pytest.raises(InputError, match="damaged"):
        load_project(path)


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--from 03/04/2024", "--from: '03/04/2024' is not a date"),
        ("--from 2024 --to 2023", "before it begins"),
        ("--hours 8:30-12", "full hours"),
        ("--hours 8-25", "end at 0 to 24"),
        ("--weekdays t", "does not name weekdays"),
        ("--category-weight Theft", "NAME=WEIGHT"),
        ("--length-share 30", "0% to 100%"),
        ("--radius 300", "no incidents to filter or weigh"),
    ],
)
def test_bad_flags_are_explained(town, folder, capsys, flags, cause):
    assert run(["info", str(folder / "town.osm"), *flags.split()], sys.stdout) == 2
    assert cause in capsys.readouterr().err


def test_spellings_of_a_category_are_one(town, tmp_path):
    kinds = ["Car theft", " CAR  THEFT", "car\u00a0theft", "Arson"]
    path = write_calls(tmp_path / "a.csv", [(WEST, SOUTH, CALLS[0][2], kind) for kind in kinds])
    path.write_text(path.read_text(encoding="utf-8") + "\nTotal,,,", encoding="utf-8")
    ledger = with_incidents(town, InputOptions(incidents=path)).incidents.ledger
    assert ledger.category_names == ("Arson", "Car theft")
    assert ledger.categories.tolist() == [1, 1, 1, 0]
