"""Pictures, animations and reports, for the command line. They need no display."""

from pathlib import Path

from PySide6.QtWidgets import QApplication

from cutscope.engine.loading import Dataset
from cutscope.engine.planning.plan import Plan
from cutscope.engine.solving.commentary import describe_answer
from cutscope.engine.solving.result import Result
from cutscope.engine.solving.trace import Trace
from cutscope.gui.export.animation import Film, write_animation
from cutscope.gui.export.pictures import Picture, write_picture
from cutscope.gui.scene.colours import Colouring
from cutscope.gui.scene.page import whole_view
from cutscope.gui.scene.scene import Scene
from cutscope.gui.scene.shapes import make_shapes
from cutscope.gui.scene.staging import Staging, with_room_for

_PAGE_WIDTH, _FILM_WIDTH = 1100, 800


def save_picture(
    path: Path, dataset: Dataset, result: Result | None, trace: Trace | None = None
) -> None:
    """Write a picture of the graph and the result, as the end of the run shows it if recorded."""
    if trace is None or not trace.step_count:
        trace = Trace()
        if result and result.incumbent:
            trace.append(result.incumbent)
    page = _blank_page(dataset, result, trace, _PAGE_WIDTH)
    scene, verdict = page.scene, result.reason if result else ""
    if result and trace.step_count:
        moment = trace.moment(trace.step_count - 1)
        staging = Staging(trace, result.request, Colouring(dataset.graph, scene.shapes))
        scene = staging.scene(scene, moment)
        objective = result.request.problem.objective(result.request.instance)
        verdict = f"{describe_answer(moment, objective)} {verdict}".strip()
    write_picture(Path(path), Picture(scene, page.view, verdict))


def save_animation(path: Path, dataset: Dataset, result: Result, trace: Trace) -> None:
    """Write a run as an animation."""
    page = _blank_page(dataset, result, trace, _FILM_WIDTH)
    write_animation(path, Film(page, trace, result.request, result))


def save_report(path: Path, plan: Plan, reference: Plan | None) -> None:
    """Write the report on a plan."""
    from cutscope.gui.export.report import write_report

    _start_qt()
    write_report(path, plan, reference)


def _start_qt() -> None:
    if QApplication.instance() is None:
        QApplication(["cutscope", "-platform", "offscreen"])  # fonts need one; Qt keeps it


def _blank_page(dataset: Dataset, result: Result | None, trace: Trace, width: int) -> Picture:
    _start_qt()
    scene = Scene(dataset, make_shapes(dataset.graph))
    if result:
        scene = with_room_for(scene, trace, result.request)
    across, up = scene.bounds[1] - scene.bounds[0]
    tallest = 1.0 if width == _PAGE_WIDTH else 0.65  # an animation has to fit on a screen
    shape = 0.62 if scene.expects_plots else min(max(0.84 * up / across, 0.4), tallest)
    return Picture(scene, whole_view(scene, width, round(width * shape)))
