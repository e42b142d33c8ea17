"""The Export part of the File menu."""

from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtGui import QAction

from cutscope.engine.errors import InputError
from cutscope.engine.formats import trace_lines
from cutscope.engine.saving import (
    BARE_SUFFIXES,
    GRAPH_FORMATS,
    MODEL_FORMATS,
    RESULT_FORMATS,
    solved_graph,
)
from cutscope.engine.solving.model import NO_CUTS
from cutscope.gui.commands.menu import Menu
from cutscope.gui.dialogs import files, picture_size
from cutscope.gui.document import jobs
from cutscope.gui.export import animation
from cutscope.gui.export.pictures import PICTURE_FORMATS, Picture
from cutscope.gui.scene.scene import Scene

_KEYS = {".png": "Ctrl+E", ".pdf": "Ctrl+P"}
_RUN_FORMATS = {animation.SUFFIX: "Animated GIF", trace_lines.SUFFIX: "JSON Lines"}


class Exports:
    """The actions for ``pictures``, ``results``, ``graphs``, ``runs`` and ``models``, by suffix."""

    def __init__(self, file: Menu) -> None:
        self._window = file.window
        self.pictures: dict[str, QAction] = {}
        self.results: dict[str, QAction] = {}
        self.graphs: dict[str, QAction] = {}
        self.runs: dict[str, QAction] = {}
        self.models: dict[str, QAction] = {}
        for title, formats, actions, export in (
            ("Export &Picture", PICTURE_FORMATS, self.pictures, self._export_picture),
            ("&Export Result", RESULT_FORMATS, self.results, self._export_result),
            ("Export Grap&h", GRAPH_FORMATS, self.graphs, self._export_graph),
            ("Export R&un", _RUN_FORMATS, self.runs, self._export_run),
            ("Export Mo&del", MODEL_FORMATS, self.models, self._export_model),
        ):
            menu = file.menu.addMenu(title)
            for suffix, name in formats.items():
                slot, keys = partial(export, suffix, name), _KEYS.get(suffix, "")
                actions[suffix] = file.add(f"As {name}…", slot, keys, to=menu)
                actions[suffix].setIconText(name)
        self.copy_picture = file.add("&Copy Picture", self._copy_picture, "Ctrl+Shift+C")

    def refresh(self) -> None:
        """Enable what can be done now."""
        dataset, runner = self._window.document.dataset, self._window.runner
        result = None if runner.is_outdated else runner.result
        is_solved = bool(result and result.incumbent)
        is_map = bool(dataset and dataset.graph.is_map)
        for action in (*self.pictures.values(), self.copy_picture):
            action.setEnabled(dataset is not None)
        has_nodes = bool(dataset and dataset.graph.node_count)
        for actions, is_ready in ((self.results, is_solved), (self.graphs, has_nodes)):
            for suffix, action in actions.items():
                action.setEnabled(is_ready and (is_map or suffix != ".geojson"))
        if is_map and self._window.workbench.plan:
            self.results[".geojson"].setEnabled(True)
        self.results[".json"].setEnabled(result is not None)  # a verdict needs no solution
        for action in self.runs.values():
            action.setEnabled(runner.trace.step_count > 0)
        self.runs[animation.SUFFIX].setEnabled(
            runner.trace.step_count > 0 and not runner.is_outdated
        )
        for action in self.models.values():
            action.setEnabled(has_nodes and self._window.solver.chosen_method.formulate is not None)

    def _ask_path(self, suffix: str, name: str, *words: str) -> Path | None:
        window = self._window
        suggestion = files.file_name(window.document.graph.name, *words) + suffix
        if path := files.ask_file_to_save(window, "Export", name, suggestion):
            window.status.announce(f"Saving {path.name}…")
        return path

    def _export_picture(self, suffix: str, name: str) -> None:
        window, picture = self._window, self._window.picture()
        if suffix == ".png":
            if not (width := picture_size.ask_png_width(window, picture.size)):
                return
            picture = replace(picture, pixels_across=width)
        if path := self._ask_path(suffix, name, window.solver.problem_id):
            window.exporter.export_picture(path, picture)

    def _export_result(self, suffix: str, name: str) -> None:
        result, of_plan = self._window.runner.current_result(), self._window.commands.plan.exports
        if suffix in of_plan and self._window.workbench.plan:  # with the districts' polygons
            of_plan[suffix].trigger()
        elif result and (path := self._ask_path(suffix, name, result.request.problem_id)):
            self._window.exporter.export_result(path, result)

    def _export_graph(self, suffix: str, name: str) -> None:
        result, graph = self._window.runner.current_result(), self._window.document.graph
        if result and suffix not in BARE_SUFFIXES:
            graph = solved_graph(result)
        if path := self._ask_path(suffix, name):
            self._window.exporter.export_files(partial(jobs.write, path, graph))

    def _export_run(self, suffix: str, name: str) -> None:
        window, runner, shown = self._window, self._window.runner, self._window.canvas.scene
        request, result = runner.request, runner.result
        assert request
        assert shown
        trace = runner.trace.frozen()
        page = Scene(shown.dataset, shown.shapes, theme=shown.theme, layers=shown.layers)
        film = animation.Film(Picture(page, window.canvas.view), trace, request, result)
        if path := self._ask_path(suffix, name, request.problem_id):
            window.status.announce("")  # the exporter tells how far it is
            write = partial(trace_lines.save_trace, path, trace, request, result)
            if suffix == animation.SUFFIX:
                write = partial(animation.write_animation, path, film)
            window.exporter.export_slowly(path, write)

    def _export_model(self, suffix: str, name: str) -> None:
        """Write the model that the form asks for, with the cuts of a result that was for it."""
        window, result = self._window, self._window.runner.current_result()
        try:
            request = window.solver.request(window.document.graph)
        except InputError as error:
            window.messages.report(error)
            return
        asked = request.problem_id, request.method_id, request.values
        done = result and (
            result.request.problem_id,
            result.request.method_id,
            result.request.values,
        )
        if path := self._ask_path(suffix, name, request.problem_id, request.method_id):
            cuts = result.cuts if result and done == asked else NO_CUTS
            window.exporter.export_model(path, request, cuts)

    def _copy_picture(self) -> None:
        self._window.exporter.copy_picture(self._window.picture())
