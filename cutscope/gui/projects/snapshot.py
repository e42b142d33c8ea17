"""Between the state of the window and a `Project`."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from cutscope.engine.errors import InputError
from cutscope.engine.project import Project
from cutscope.gui.scene.scene import USUAL_LAYERS

if TYPE_CHECKING:
    from cutscope.gui.main_window import MainWindow


def take_snapshot(window: "MainWindow") -> Project:
    """Return the window's work. It is immutable, so any thread may write it."""
    canvas, shown = window.canvas, window.commands.view.shown_layers
    view: dict[str, Any] = {
        "hidden_layers": sorted(layer.name.lower() for layer in USUAL_LAYERS - shown),
        "added_layers": sorted(layer.name.lower() for layer in shown - USUAL_LAYERS),
        "snap_to_grid": window.commands.edit.snap.isChecked(),
    }
    if not canvas.is_fitted:
        view |= {"x": canvas.view.x, "y": canvas.view.y, "scale": canvas.view.scale}
    assert window.document.dataset is not None
    results, place = window.runs.to_save()
    return Project(window.document.dataset, window.solver.setup(), results, view, place)


def restore_snapshot(window: "MainWindow", project: Project) -> None:
    """Bring back all but the data, which the document has opened already."""
    for layer, action in window.commands.view.layers.items():
        is_usual = layer in USUAL_LAYERS
        switched = project.view.get("hidden_layers" if is_usual else "added_layers")
        action.setChecked(
            is_usual != (isinstance(switched, list) and layer.name.lower() in switched)
        )
    snap = window.commands.edit.snap
    if snap.isChecked() != (project.view.get("snap_to_grid") is True):
        snap.trigger()
    window.solver.restore(project.setup)
    window.runs.load(project)
    if project.warning:
        window.messages.report(InputError(project.warning))
    window.refresh()
    if place := _place(project.view):
        window.canvas.move_to(replace(window.canvas.view, **place))


def _place(view: Mapping[str, Any]) -> dict[str, float] | None:
    place: dict[str, Any] = {key: view.get(key) for key in ("x", "y", "scale")}
    are_numbers = all(isinstance(n, float) and math.isfinite(n) for n in place.values())
    return place if are_numbers and place["scale"] > 0 else None
