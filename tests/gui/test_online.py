"""The download dialog and the basemap, against a mock server."""

import pickle
import re

import numpy as np
import pytest
import shapely
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QImage, QPainter
from PySide6.QtWidgets import QWidget

from cutscope.engine.formats.coordinates import WGS84, transform
from cutscope.engine.maps.online import cache, servers, tiles
from cutscope.engine.maps.online.errand import Errand
from cutscope.gui.dialogs import files
from cutscope.gui.dialogs.option_question import OptionQuestion
from cutscope.gui.engine_thread import EngineThread
from cutscope.gui.online import tile_loader
from cutscope.gui.online.download_dialog import DownloadDialog
from cutscope.gui.online.server_dialogs import GeocoderQuestion, ServersDialog
from cutscope.gui.scene.basemap import bounds_of
from cutscope.gui.scene.view import View
from cutscope.gui.theme import DARK, LIGHT
from tests.engine.maps.town import CORNER, UTM
from tests.gui.driver import PATIENCE
from tests.map_server import FAULTS, elements_of, place, tile_pixel

VIEW = View(*CORNER, 0.3, 500, 400)


@pytest.fixture
def wait(qtbot):
    return lambda condition: qtbot.waitUntil(lambda: bool(condition()), timeout=PATIENCE)


@pytest.fixture
def load_tiles(server, wait, monkeypatch):
    """Run a loader until it rests; it then has a list of its ``messages``."""
    monkeypatch.setattr(tile_loader, "_SETTLE_MILLISECONDS", 0)
    monkeypatch.setattr(tile_loader, "_BATCH_MILLISECONDS", 0)
    owner, loaders = QWidget(), []

    def load(view=VIEW, crs=UTM, loader=None):
        if loader is None:
            loaders.append(loader := tile_loader.TileLoader(owner, servers.current_servers(), crs))
            loader.messages = []
            loader.failed.connect(lambda error: loader.messages.append(str(error)))
        loader.follow(view)
        wait(lambda: not loader.is_loading)
        return loader

    yield load
    for loader in loaders:
        loader.close()


def painted(basemap, view, theme):
    """Return how far each pixel is from the paper towards the ink."""
    image = QImage(view.width, view.height, QImage.Format.Format_RGB32)
    image.fill(QColor("#ff00ff"))
    with QPainter(image) as painter:
        basemap.paint(painter, view, 30, theme)
    green = np.array(image.constBits()).reshape(view.height, view.width, 4)[..., 1].astype(float)
    paper, ink = QColor(theme.paper).green(), QColor(theme.ink).green()
    return (green - paper) / (ink - paper)


@pytest.mark.parametrize(
    ("crs", "centre", "scale", "theme"),
    [
        (UTM, (24.94, 60.17), 0.5, LIGHT),
        ("EPSG:32633", (20.9, 78.0), 0.0006, DARK),  # far from the zone's middle, tiles are bent
        ("EPSG:32760", (179.999, -16.8), 0.1, LIGHT),
    ],
)
def test_tiles_line_up_with_the_map_and_stay_faint(server, load_tiles, crs, centre, scale, theme):
    view = View(*transform(np.array([centre]), WGS84, crs)[0], scale, 500, 400)
    spots = [(30, 30), (470, 40), (250, 200), (40, 370), (460, 360)]
    server.dots = transform(np.array([view.to_world(*s) for s in spots]), crs, WGS84).tolist()
    ink = painted(load_tiles(view, crs).basemap, view, theme)
    assert 0.3 < ink.max() < 0.6
    for x, y in spots:
        around = ink[y - 12 : y + 12, x - 12 : x + 12]
        middle = [np.average(np.arange(24) - 11.5, weights=around.sum(axis)) for axis in (0, 1)]
        assert np.hypot(*middle) < 0.75
        around[:] = 0
    assert not ink.any()


def test_just_the_tiles_in_sight_are_asked_for_and_only_once(server, load_tiles):
    loader = load_tiles()
    asked = [tuple(map(int, re.findall(r"\d+", request.path))) for request in server.requests]
    grid = np.stack(np.meshgrid(*np.linspace(*bounds_of(VIEW), 60).T), axis=-1).reshape(-1, 2)
    z = asked[0][0]
    pixels = [tile_pixel(*point, z, 0, 0) for point in transform(grid, UTM, WGS84)]
    assert sorted(asked) == sorted({(z, int(x // 256), int(y // 256)) for x, y in pixels})
    assert server.requests[0].headers["User-Agent"].startswith("Cutscope/")
    assert len(load_tiles().basemap.patches) == len(loader.basemap.patches) == len(server.requests)


@pytest.mark.parametrize(
    ("headers", "days"),
    [
        ({}, 7),
        ({"Cache-Control": "max-age=172800", "Age": "86400"}, 1),
        ({"Expires": "Thu, 01 Jan 2015 00:00:00 GMT", "ETag": '"1"'}, 0),
        ({"Cache-Control": "no-store"}, None),
    ],
)
def test_a_tile_is_kept_as_long_as_its_headers_say(server, headers, days):
    import requests

    server.headers, tile = headers, tiles.Tile(1, 0, 1)
    with requests.Session() as session:
        for _ in range(2):
            assert tiles.fetch_tile(tile, server.tiles, session, Errand(60)).shape == (256, 256)
    kept = cache.recall("tiles", tile.url(server.tiles))
    assert (kept and round((kept.expires - kept.stored) / cache.DAY, 3)) == days
    assert (tiles.cached_tile(tile, server.tiles) is not None) == bool(days)
    assert server.requests[1].headers.get("If-None-Match") == headers.get("ETag")


@pytest.mark.parametrize(("fault", "words"), [*FAULTS.items(), ("empty", "has no tiles")])
def test_failing_tiles_give_one_message_and_a_rest(
    server, load_tiles, closed_port, monkeypatch, fault, words
):
    server.fault = fault
    if fault == "offline":
        monkeypatch.setenv(servers.VARIABLES["tiles"], closed_port + "/{z}/{x}/{y}")
    if fault in ("stall", "trickle"):
        monkeypatch.setattr(tiles, "TILE_SECONDS", 0.2)
    loader = load_tiles(VIEW.panned(600, 0), loader=load_tiles())
    (message,) = loader.messages
    assert re.search(words, message)
    assert fault == "empty" or len(server.requests) <= tile_loader.CONNECTIONS
    assert (loader.basemap.patches, cache.size()) == ((), 0)


def test_old_tiles_serve_while_the_server_fails_and_it_is_tried_again(
    server, load_tiles, wait, monkeypatch
):
    server.headers = {"Cache-Control": "max-age=0"}
    count = len(load_tiles().basemap.patches)
    server.fault = "504"
    assert len(load_tiles().basemap.patches) == count
    cache.clear()
    monkeypatch.setattr(tile_loader, "FIRST_PAUSE_SECONDS", 0.1)
    loader = load_tiles()
    server.fault = None
    wait(lambda: len(loader.basemap.patches) == count)
    assert len(loader.messages) == 1


@pytest.fixture
def dialog(qtbot):
    owner = QWidget()
    thread = EngineThread(owner)
    dialog = DownloadDialog(owner)
    dialog.ask(thread, None)
    yield dialog
    dialog.reject()
    thread.close()


def test_the_first_search_asks_for_a_server_and_offers_the_matches(dialog, server, qtbot, wait):
    server.places = [
        place("Espoo, <b>Finland", shapely.box(24.3, 60.1, 24.9, 60.4)),
        place("Espoo, Station", shapely.Point(24.6, 60.2)),
    ]
    qtbot.keyClicks(dialog.place.name, "Espoo")
    dialog.place.search.click()
    question = dialog.findChild(GeocoderQuestion)
    assert not any((question.public.isChecked(), question.own.isChecked(), server.requests))
    qtbot.keyClicks(question.address, server.url)
    question.accept()
    wait(dialog.start.isEnabled)
    assert servers.saved_servers().geocoder == server.url
    assert dialog.place.matches.item(0).text().startswith("Espoo, <b>Finland")
    assert (dialog.start.text(), dialog.place.radius.isVisible()) == ("Download Anyway", False)
    dialog.place.matches.setCurrentRow(1)
    wait(dialog.start.isEnabled)
    assert (dialog.status.text(), dialog.place.radius.isVisible()) == ("The area is 13 km².", True)
    assert len(server.requests) == 1
    assert pickle.loads(pickle.dumps(dialog.place.recipe()))().name == "Espoo"  # as for the worker


def test_a_boundary_file_with_two_layers_asks_which(dialog, tmp_path, monkeypatch, wait):
    folders = (
        f"<Folder><name>{name}</name><Placemark><Polygon><outerBoundaryIs><coordinates>"
        f"0,0 {side},0 0,{side}</coordinates></outerBoundaryIs></Polygon></Placemark></Folder>"
        for name, side in (("county", 5), ("town", 0.1))
    )
    (path := tmp_path / "limits.kml").write_text(f"<kml>{''.join(folders)}</kml>")
    monkeypatch.setattr(files, "_ask", lambda *_: path)
    dialog.pages.setCurrentWidget(dialog.boundary)
    dialog.boundary.browse.click()
    wait(lambda: dialog.findChild(OptionQuestion))
    question = dialog.findChild(OptionQuestion)
    question.answer.setCurrentText("town")
    question.accept()
    wait(dialog.start.isEnabled)
    assert dialog.status.text() == "The area is 62 km²."


def test_the_servers_dialog_checks_saves_and_clears(server, wait):
    cache.keep("streets", "key", b"answer", 60)
    owner = QWidget()
    dialog = ServersDialog(owner)
    wait(dialog.clear.isEnabled)
    dialog.clear.click()
    wait(lambda: "is empty" in dialog.cache_size.text())
    dialog.lines["geocoder"].setText("nowhere")
    dialog.accept()
    assert "no address" in dialog.failure.text()
    dialog.lines["geocoder"].setText(server.url)
    dialog.accept()
    assert servers.saved_servers() == servers.Servers(geocoder=server.url)


def test_a_map_is_downloaded_and_gets_tiles(user, window, server, town, qtbot, monkeypatch):
    monkeypatch.setenv(servers.VARIABLES["tile_credit"], "Tiles by the mock")
    # Importing OSMnx into a new process after each Cancel would take most of the test's time.
    monkeypatch.setattr("cutscope.gui.commands.map.Worker", lambda grace_seconds: None)
    server.elements, menu = elements_of(town.read_text()), window.commands.map
    before = user.open(town)
    menu.download.trigger()
    dialog = menu.dialog
    dialog.pages.setCurrentWidget(dialog.rectangle)
    dialog.rectangle.from_view.click()
    user.wait(dialog.start.isEnabled)
    assert not server.requests
    server.faults = ["504", "trickle"]
    dialog.start.click()
    user.wait(lambda: "too busy" in dialog.failure.text())
    dialog.start.click()
    user.wait(lambda: len(server.requests) == 2)
    qtbot.keyClick(dialog, Qt.Key.Key_Escape)
    assert (dialog.isVisible(), dialog.is_busy, window.document.dataset) == (True, False, before)
    server.closing.set()
    dialog.start.click()
    user.wait(lambda: window.document.dataset is not before)
    assert window.document.graph.ids == before.graph.ids
    assert window.document.graph.boundary
    assert (dialog.isVisible(), window.canvas.scene.basemap) == (False, None)

    menu.show_basemap.trigger()
    user.wait(lambda: not menu.tiles.is_loading)
    count = len(server.requests)
    svg = user.export(town.with_suffix(".svg")).read_text()
    assert "Tiles by the mock" in svg
    assert "<image" in svg
    assert len(server.requests) == count > 3
    assert "Tiles by" not in user.export(town.with_suffix(".tikz")).read_text()
    menu.show_basemap.trigger()
    assert (menu.tiles, window.canvas.scene.basemap) == (None, None)
