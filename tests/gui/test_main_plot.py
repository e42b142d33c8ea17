"""A plot that takes the graph's place."""

from dataclasses import replace

import numpy as np

from cutscope.engine.dataset import Dataset
from cutscope.engine.examples import EXAMPLES
from cutscope.engine.solving.marks import Tone
from cutscope.engine.solving.plots import Patches, Plot
from cutscope.engine.solving.run import solve
from cutscope.engine.solving.trace import Trace
from cutscope.gui.export.headless import save_picture
from cutscope.gui.export.pictures import Picture, picture_image
from cutscope.gui.scene.page import whole_view
from cutscope.gui.scene.scene import Layer, Scene
from cutscope.gui.scene.shapes import make_shapes
from tests.gui.generated import grid_graph

SQUARE = Patches((np.array([(1.0, 1), (3, 1), (3, 3), (1, 3)]),), np.ones(1), Tone.FIRST)
PLOT = Plot("P", (SQUARE,), "x", "y", np.array([(0.0, 0), (4, 4)]))


def image_of(side, zoom=1, **rest):
    graph = grid_graph(side)
    scene = Scene(Dataset(graph, "test"), make_shapes(graph), plots=(PLOT,), **rest)
    view = whole_view(scene, 600, 400).zoomed(zoom, 300, 200)
    return picture_image(replace(Picture(scene, view), pixels_across=600)).copy(0, 0, 600, 400)


def test_it_hides_the_graph_until_plots_are_switched_off(qapp):
    layers = frozenset(Layer) - {Layer.PLOTS}
    assert image_of(3) == image_of(5)
    assert image_of(3, layers=layers) != image_of(5, layers=layers)


def test_it_grows_with_the_view(qapp):
    whole, near = image_of(3), image_of(3, zoom=3)
    assert whole.pixel(150, 200) != whole.pixel(300, 200) == near.pixel(150, 200)


def test_an_exported_run_shows_the_plane(qapp, tmp_path):
    example, trace = next(known for known in EXAMPLES if known.id == "lp-in-out"), Trace()
    dataset = example.load()
    result = solve(example.request(dataset.graph), trace.append)
    trace.close(result)
    save_picture(tmp_path / "plane.svg", dataset, result, trace)
    text = (tmp_path / "plane.svg").read_text("utf-8")
    assert all(name in text for name in ("Feasible region", "Earlier cuts", "Optimum"))
