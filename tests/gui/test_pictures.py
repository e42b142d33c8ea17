import os
import re
import shutil
import subprocess
import sys
from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import pytest
from PySide6.QtGui import QImage

from cutscope.engine.errors import InputError
from cutscope.engine.graph.graph import Graph, NodeAreas
from cutscope.engine.loading import Dataset, InputOptions, load
from cutscope.engine.solving.events import Incumbent
from cutscope.engine.solving.problem import Solution
from cutscope.engine.solving.request import make_request
from cutscope.engine.solving.result import conclude
from cutscope.gui.export.headless import save_picture
from cutscope.gui.export.pictures import Picture, picture_image, write_picture
from cutscope.gui.scene.page import whole_view
from cutscope.gui.scene.scene import Layer, Scene
from cutscope.gui.scene.shapes import make_shapes
from cutscope.gui.scene.view import View
from cutscope.gui.theme import DARK, LIGHT
from tests.gui.generated import grid_graph


def result_of(graph, districts):
    request = make_request(graph, "partition", {"k": districts.max()})
    asked = request.instance, Solution(districts)
    problem = request.problem
    best = Incumbent(
        0, asked[1], problem.check(*asked), problem.draw(*asked), problem.summarise(*asked)
    )
    return conclude(request, best, None, 0, "The test has ended")


def texts_of(path):
    elements = ElementTree.parse(path).iter("{http://www.w3.org/2000/svg}text")
    return [element.text.strip() for element in elements]


@pytest.fixture
def halved_town(town, incidents):
    dataset = load(town, InputOptions(incidents=incidents))
    east = dataset.graph.positions[:, 0]
    return dataset, result_of(dataset.graph, np.where(east < east.mean(), 1, 2))


def test_an_svg_has_legend_scale_credit_and_verdict_as_text(halved_town, tmp_path):
    dataset, result = halved_town
    save_picture(tmp_path / "plan.SVG", dataset, result)
    texts = texts_of(tmp_path / "plan.SVG")
    assert {"District", "1", "2", "Cut street", "Incident", "100 m", "town"} <= set(texts)
    assert dataset.graph.credit in texts
    assert f"{result.incumbent.summary.sentence} The test has ended." in " ".join(texts)
    assert "<image" not in (tmp_path / "plan.SVG").read_text(encoding="utf-8")


def test_a_png_has_one_district_on_each_side(halved_town, tmp_path):
    save_picture(tmp_path / "plan.png", *halved_town)
    image = QImage(str(tmp_path / "plan.png"))
    pixels = np.frombuffer(image.constBits(), np.uint32).reshape(image.height(), -1) & 0xFFFFFF
    middles = [np.nonzero(pixels == int(name[1:], 16))[1] for name in LIGHT.classes]
    left, right = sorted(np.median(columns) for columns in middles if len(columns) > 1000)
    assert right - left > image.width() / 4


def test_a_picture_follows_the_theme_and_the_layers(halved_town, tmp_path):
    dataset = halved_town[0]
    scene = Scene(dataset, make_shapes(dataset.graph), theme=DARK, layers=frozenset({Layer.NODES}))
    picture = Picture(scene, whole_view(scene, 500, 400))
    write_picture(tmp_path / "dark.png", picture)
    write_picture(tmp_path / "dark.svg", picture)
    image = QImage(str(tmp_path / "dark.png"))
    assert (image.width(), image.pixelColor(2, 2).name()) == (1000, DARK.paper)
    assert "Incident" not in texts_of(tmp_path / "dark.svg")
    assert dataset.graph.credit in texts_of(tmp_path / "dark.svg")


def test_awkward_labels_stay_text(tmp_path):
    labels = ('"q" <&>', "=1+1", "%_\\", "a\x00b")
    graph = replace(grid_graph(2), labels=labels, name="</svg> São\x01 東京", weight_name="<i>")
    save_picture(tmp_path / "odd.svg", Dataset(graph, "test"), None)
    texts = texts_of(tmp_path / "odd.svg")
    assert {*labels[:3], "a b", "Size: <i>"} <= set(texts)
    assert "</svg>São東京" in "".join(texts).replace(" ", "")


def test_the_legend_counts_the_districts_that_it_has_no_room_for(tmp_path):
    graph = grid_graph(20)
    save_picture(tmp_path / "many.svg", Dataset(graph, "test"), result_of(graph, np.arange(1, 401)))
    assert "and 325 more" in texts_of(tmp_path / "many.svg")


@pytest.mark.parametrize("count", [0, 1, 3])
def test_a_graph_without_edges_has_a_picture(count, tmp_path):
    save_picture(tmp_path / "bare.png", Dataset(Graph.from_edges(count, []), "test"), None)
    assert not QImage(str(tmp_path / "bare.png")).isNull()


@pytest.mark.parametrize(("name", "cause"), [("a.bmp", "must end in"), ("no/a.pdf", "be written")])
def test_a_bad_path_is_explained(name, cause, tmp_path):
    with pytest.raises(InputError, match=cause):
        save_picture(tmp_path / name, Dataset(grid_graph(2), "test"), None)


@pytest.mark.parametrize("name", ["west-oakland.osm.bz2", "chicago-logan-square.osm"])
def test_a_real_map_is_drawn_with_its_credit(name, data_folder, tmp_path):
    save_picture(tmp_path / "map.svg", load(data_folder / "maps" / name), None)
    assert any("OpenStreetMap" in text for text in texts_of(tmp_path / "map.svg"))


def test_a_pdf_needs_no_display_and_no_application(town, tmp_path):
    script = (
        "import sys\n"
        "from cutscope.engine.loading import load\n"
        "from cutscope.gui.export.headless import save_picture\n"
        "save_picture(sys.argv[2], load(sys.argv[1]), None)"
    )
    hidden = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    environment = {name: value for name, value in os.environ.items() if name not in hidden}
    path = tmp_path / "town.pdf"
    subprocess.run([sys.executable, "-c", script, town, path], env=environment, check=True)
    assert path.read_bytes().count(b"/Type /Page\n") == 1
    assert b"/Subtype /Image" not in path.read_bytes()


def picture_of(graph, zoom=1.0, **changes):
    scene = Scene(Dataset(graph, "test"), make_shapes(graph))
    view = whole_view(scene, 600, 400)
    middle = view.to_page(graph.positions).mean(axis=0)
    return Picture(scene, view.zoomed(zoom, *middle), **changes)


def texts_shown(picture, tmp_path):
    write_picture(tmp_path / "shown.svg", picture)
    return texts_of(tmp_path / "shown.svg")


@pytest.mark.parametrize("width", [300, 2501])
def test_a_png_has_the_chosen_width_and_is_filled_to_its_corner(width):
    picture = picture_of(grid_graph(3), pixels_across=width, verdict="Done.")
    image = picture_image(picture)
    assert image.width() == width
    assert image.height() == pytest.approx(width * picture.size.height() / 600, abs=1)
    assert image.pixelColor(width - 2, 2).name() == LIGHT.paper
    assert image.pixelColor(width - 2, image.height() - 2).name() == LIGHT.window


def test_labels_thin_out_and_the_heaviest_node_keeps_its_own(tmp_path):
    weights = np.where(np.arange(900) == 465, 9.0, 1.0)
    labels = tuple(f"place {node}" for node in range(900))
    graph = replace(grid_graph(30), labels=labels, node_weights=weights)
    shares = []
    for zoom in (1, 9):
        picture = picture_of(graph, zoom)
        shown = [text for text in texts_shown(picture, tmp_path) if text.startswith("place")]
        in_sight = picture.view.contains(picture.view.to_page(graph.positions)).sum()
        assert "place 465" in shown
        shares.append(len(shown) / in_sight)
    assert shares[0] < 0.2
    assert shares[1] >= 1


def test_edge_weights_are_written_unless_all_are_one(tmp_path):
    graph = Graph.from_edges(2, [(0, 1)], positions=[(0, 0), (1, 1)], labels=("a", "b"))
    assert "1" not in texts_shown(picture_of(graph), tmp_path)
    assert "-2.5" in texts_shown(picture_of(replace(graph, edge_weights=[-2.5])), tmp_path)


@pytest.mark.parametrize("edge", [(0, 1), (1, 0)])
def test_the_arrowhead_is_at_the_head(edge):
    graph = Graph.from_edges(2, [edge], positions=[(0, 0), (1, 0.5)])
    plain, directed = (picture_image(picture_of(replace(graph, directed=d))) for d in (False, True))
    before, after = (np.frombuffer(i.constBits(), np.uint32) for i in (plain, directed))
    columns = np.flatnonzero(before != after) % plain.width()
    assert len(columns) > 50
    assert (columns.mean() > plain.width() / 2) == (edge[1] == 1)


def test_an_area_is_filled_but_its_hole_is_not():
    square = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1), (-1, -1)], float)
    points = np.concatenate((4 * square, 2 * square, square + np.array([5, 0])))
    areas = NodeAreas(np.array([0, 2, 2, 3]), np.array([0, 5, 10, 15]), points)
    graph = Graph.from_edges(
        3, [], [1, 1, 9], positions=[(-3, -3), (0, 5), (5.5, 0.5)], areas=areas
    )
    picture = picture_of(graph)
    image, spots = (
        picture_image(picture),
        picture.view.to_page(np.array([(0, 0), (0, 3), (5, -0.5)])),
    )
    hole, light, heavy = (image.pixelColor(*map(round, 2 * spot)) for spot in spots)
    assert hole.name() == LIGHT.paper
    assert hole.lightness() > light.lightness() > heavy.lightness()


AWKWARD_FOR_TEX = ('"q" <&>', "\\input{x}", "50%_#$", "^^41~é")


def test_tikz_has_the_legend_and_keeps_labels_from_tex(tmp_path):
    graph = replace(grid_graph(2), labels=AWKWARD_FOR_TEX)
    save_picture(
        tmp_path / "a.tikz", Dataset(graph, "test"), result_of(graph, np.array([1, 1, 2, 2]))
    )
    code = (tmp_path / "a.tikz").read_text(encoding="utf-8")
    for text in ("{District}", r"{\textbackslash{}input\{x\}}", r"{50\%\_\#\$}"):
        assert text in code
    assert "^" not in code
    assert code.count(" circle[") >= 4


def test_tikz_stays_within_the_lengths_that_tex_can_count(tmp_path):
    graph = Graph.from_edges(2, [(0, 1)], positions=[(0, 0), (1, 1)])
    picture = picture_of(graph)
    write_picture(tmp_path / "near.tikz", replace(picture, view=View(0.5, 0.5, 1e6, 600, 400)))
    code = (tmp_path / "near.tikz").read_text(encoding="utf-8")
    assert max(abs(float(number)) for number in re.findall(r"[(,](-?\d+\.\d+)", code)) == 8000


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="LaTeX is not installed")
def test_the_latex_document_compiles_to_one_page(tmp_path):
    if subprocess.run(["kpsewhich", "tikz.sty"], capture_output=True, check=False).returncode:
        pytest.skip("TikZ is not installed")
    graph = replace(grid_graph(2), labels=AWKWARD_FOR_TEX, directed=True)
    save_picture(
        tmp_path / "a.tex", Dataset(graph, "test"), result_of(graph, np.array([1, 1, 2, 2]))
    )
    command = ["pdflatex", "-halt-on-error", "-interaction=batchmode", "a.tex"]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
    assert "(1 page" in (tmp_path / "a.log").read_text(errors="replace")
