"""Streets and place search, from the command line down to a mock server."""

import functools
import io
import json
import re
import socket
import time

import numpy as np
import pytest
import shapely

from cutscope import main
from cutscope.engine import cli
from cutscope.engine.downloading import download_map
from cutscope.engine.errors import InputError
from cutscope.engine.loading import load
from cutscope.engine.maps.online import area, cache, overpass, places, servers
from cutscope.engine.maps.online.errand import Errand
from cutscope.engine.solving.worker import JobStoppedError
from tests.engine.maps import town
from tests.map_server import FAULTS, LICENCE, elements_of, place


def box(*sides):
    return shapely.Polygon(town.convert(shapely.box(*sides).exterior.coords))


WHOLE = box(-400, -400, 600, 600)
BBOX = ("--bbox", ",".join(map(str, WHOLE.bounds)))
_make_parser = functools.cache(cli.make_parser)  # it takes longer than a download from the mock


@pytest.fixture
def download(server, tmp_path, monkeypatch, capsys):
    """Run the command in an empty folder; give its status and its remarks."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(cli, "make_parser", _make_parser)
    monkeypatch.setattr(places, "SECONDS_BETWEEN_SEARCHES", 0)
    server.elements = elements_of(town.osm_xml())
    server.places = [
        place("Kallio, Helsinki", WHOLE),
        place("Kallio, Tampere", shapely.Point(town.convert([(0, 0)])[0])),
    ]

    def run(*arguments, out="map.cutscope"):
        status = main.run(["download", out, *arguments], io.StringIO())
        return status, capsys.readouterr().err

    return run


@pytest.mark.parametrize("network", ["drive", "walk"])
def test_a_download_is_the_map_that_the_file_would_be(download, tmp_path, network):
    assert download(*BBOX, "--network", network)[0] == 0
    graph, opened = load("map.cutscope").graph, town.open_town(tmp_path, network=network).graph
    assert (graph.ids, graph.crs, graph.credit) == (opened.ids, opened.crs, opened.credit)
    assert np.array_equal(graph.edges, opened.edges)
    assert np.array_equal(graph.node_weights, opened.node_weights)
    assert np.allclose(graph.positions, opened.positions, rtol=0, atol=1e-6)
    assert shapely.from_wkt(graph.boundary).contains(shapely.Point(town.CORNER + 590))


def test_osmnx_leaves_no_trace_and_sends_one_request_in_our_name(download, server, tmp_path):
    import osmnx

    before = socket.getaddrinfo, dict(vars(osmnx.settings))
    assert download(*BBOX, out="map.graphml")[0] == 0
    assert (socket.getaddrinfo, vars(osmnx.settings)) == before
    assert [path.name for path in tmp_path.iterdir()] == ["map.graphml"]
    (request,) = server.requests
    assert request.headers["User-Agent"].startswith("Cutscope/")
    assert "OSMnx" not in str(request.headers)
    assert town.lengths(load("map.graphml").graph) == town.TOWN_LENGTHS


def test_streets_end_at_the_circle_or_the_boundary(download, tmp_path):
    longitude, latitude = town.convert([(0, 0)])[0]
    assert download("--point", f"{latitude}, {longitude}", "--radius", "100")[0] == 0
    assert town.lengths(load("map.cutscope").graph) == pytest.approx([90, 100, 100, 100], abs=1)
    # The north-south street is the border itself, and the hole breaks the one to the east.
    outline = shapely.Polygon(box(0, -90, 400, 120).exterior, [box(180.3, -9, 190, 9).exterior])
    (tmp_path / "limits.geojson").write_text(shapely.to_geojson(outline))
    assert download("--boundary", "limits.geojson")[0] == 0
    graph = load("map.cutscope").graph
    assert (graph.name, town.lengths(graph)) == ("limits", [90, 120, 180])
    assert shapely.from_wkt(graph.boundary).area == pytest.approx(400 * 210 - 175, abs=1)


def test_the_cache_answers_until_it_is_refreshed_damaged_or_cleared(download, server):
    def requests_for(*arguments):
        server.requests.clear()
        assert download(*BBOX, *arguments)[0] == 0
        return len(server.requests)

    assert [requests_for(), requests_for(), requests_for("--refresh")] == [1, 0, 1]
    server.faults = ["remark"]
    assert download(*BBOX, "--refresh")[0] == 2
    assert "taken from the cache" in download(*BBOX)[1]
    (entry,) = cache.cache_folder().glob("*/*")
    entry.write_bytes(entry.read_bytes()[:-9])
    assert requests_for() == 1
    cache.clear()
    assert requests_for() == 1


def test_the_cache_drops_its_oldest_answers(monkeypatch):
    for key in "ab":
        cache.keep("tiles", key, b"x", 60)
        time.sleep(0.02)
    monkeypatch.setattr(cache, "MOST_BYTES", cache.size() - 1)
    cache.trim("tiles")
    assert (cache.recall("tiles", "a"), cache.recall("tiles", "b").content) == (None, b"x")


@pytest.mark.parametrize(
    ("service", "fault", "words"),
    [
        *((service, *case) for service in ("overpass", "geocoder") for case in FAULTS.items()),
        ("overpass", "empty", "no streets of the drive network"),
        ("overpass", "remark", "gave up part-way.*Query timed out"),
        ("geocoder", "empty", "No place called 'Helsinki'"),
    ],
)
def test_a_failure_is_explained_and_loses_nothing(
    download, server, closed_port, tmp_path, service, fault, words
):
    server.fault, old = fault, town.write(tmp_path / "map.cutscope", "earlier work")
    asked = BBOX if service == "overpass" else ("--place", "Helsinki", "--geocoder", server.url)
    offline = (f"--{service}", closed_port) if fault == "offline" else ()
    limit = "0.3" if fault in ("stall", "trickle") else "60"
    status, remarks = download(*asked, *offline, "--time-limit", limit)
    assert status == 2
    assert re.search(words, remarks.splitlines()[-1])
    assert len(server.requests) <= 1
    assert (old.read_text(), cache.size()) == ("earlier work", 0)


def test_cancelling_frees_the_caller_from_a_stalled_connection(server):
    server.fault = "stall"
    errand = Errand(600, is_cancelled=lambda: bool(server.requests))
    with pytest.raises(JobStoppedError):
        download_map(area.Area("", WHOLE), "drive", server.overpass, errand)


def test_a_large_area_comes_in_parts_and_outlasts_a_busy_spell(download, server, monkeypatch):
    monkeypatch.setattr(overpass, "QUERY_SQUARE_METRES", 2e6)
    monkeypatch.setattr(overpass, "_RETRY_SECONDS", 0.01)
    monkeypatch.setattr(area, "LARGE_AREA", 0.5)
    server.faults, server.retry_after = [None, "429", "504"], "0"
    status, remarks = download(*BBOX)
    assert (status, len(server.requests)) == (0, 4 + 2)
    assert "Warning: The area is large: 1.1 km²" in remarks
    assert town.lengths(load("map.cutscope").graph) == town.TOWN_LENGTHS
    server.faults, server.fault = [None], "429"
    assert "too many requests" in download(*BBOX, "--refresh")[1]


def test_a_place_is_chosen_among_its_namesakes(download, server):
    search = ("--place", "Kallio", "--geocoder", server.url)
    status, remarks = download(*search)
    assert status == 2
    assert "1  Kallio, Helsinki (administrative, 1 km²)\n  2  Kallio, Tampere" in remarks
    assert LICENCE in remarks
    assert "needs a radius" in download(*search, "--match", "2")[1]
    assert download(*search, "--match", "2", "--radius", "100")[0] == 0
    assert download(*search, "--match", "1")[0] == 0
    graph = load("map.cutscope").graph
    assert (graph.name, town.lengths(graph)) == ("Kallio", town.TOWN_LENGTHS)
    assert [request.path for request in server.requests].count("/search") == 1


def test_searches_are_spaced_and_names_stay_text(server, monkeypatch):
    assert places.SECONDS_BETWEEN_SEARCHES >= 1
    monkeypatch.setattr(places, "SECONDS_BETWEEN_SEARCHES", 0.2)
    names, start = ["Töölö & limit=1#", "Kallio"], time.time()
    server.places = [place(name, WHOLE) for name in names]
    for name in names:
        assert places.find_places(name, f"{server.url}?key=k", Errand(60))[0].title == name
    assert server.requests[1].time - start > 0.19
    assert server.requests[0].fields["key"] == "k"


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (("--place", "Kallio"), "No server for place search.*policies/nominatim.*--geocoder"),
        (("--bbox", "-88,41,-86,43"), "too large: 36,... km², and the limit is 10,000"),
        (("--bbox", "0,0,90,0.0001"), "more than 500 km across"),
        (("--bbox", "25,60,24,61"), "West must be less"),
        (("--bbox", "1,2,3"), "is not west, south"),
        (("--bbox", "1,2,nan,4"), "is not west, south"),
        (("--point", "-122.3,37.8", "--radius", "50"), "latitude comes first"),
        (("--point", "-16.8,179.99", "--radius", "5000"), "180th meridian"),
        (("--point", "1,2"), "needs a radius"),
        (("--point", "1,2", "--radius", "nan"), "radius must be between"),
        ((*BBOX, "--radius", "5"), "no effect without --point or --place"),
        ((*BBOX, "--overpass", "localhost"), "no address for the street server"),
        ((*BBOX, "--time-limit", "0"), "time limit must be above 0"),
    ],
)
def test_a_bad_request_is_refused_before_anything_is_sent(download, server, arguments, words):
    status, remarks = download(*arguments)
    assert (status, server.requests) == (2, [])
    assert re.search(words, remarks)


@pytest.mark.parametrize(
    "text", ["60.5,-24.25", "(60.5°, −24.25°)", "60,5; -24,25", "60,5, -24,25"]
)
def test_a_point_reads_as_people_paste_it(text):
    centre = area.around_point(text, 100).outline.centroid
    assert (centre.y, centre.x) == pytest.approx((60.5, -24.25))


def test_the_environment_overrides_the_file_and_a_faulty_file_is_an_error(server):
    assert servers.saved_servers().geocoder == ""
    own = servers.Servers().changed(geocoder=f"{server.url}?k=%20", overpass=f"{server.url}/own")
    servers.save_servers(own)
    assert servers.saved_servers() == own
    assert servers.current_servers() == own.changed(overpass=server.overpass, tiles=server.tiles)
    for text in ("[servers]\noverpas = x", json.dumps({"overpass": server.url})):
        servers.settings_path().write_text(text)
        with pytest.raises(InputError, match=r"servers\.ini"):
            servers.current_servers()
