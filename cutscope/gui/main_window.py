"""The main window: it joins the document, the run, the canvas and the panels."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QMimeData, QSize
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QGuiApplication
from PySide6.QtWidgets import QMainWindow, QWidget

from cutscope.engine.errors import InputError
from cutscope.engine.examples import Example
from cutscope.engine.loading import InputOptions
from cutscope.engine.project import Project
from cutscope.engine.solving import registry
from cutscope.engine.solving.commentary import caption, describe_answer
from cutscope.gui import preferences
from cutscope.gui.appearance import application_icon, apply_theme, theme_named
from cutscope.gui.canvas.editing_canvas import EditingCanvas
from cutscope.gui.commands import Commands
from cutscope.gui.comparing.run_log import RunLog
from cutscope.gui.comparing.run_queue import RunQueue
from cutscope.gui.dialogs.option_question import OptionQuestion
from cutscope.gui.dialogs.table_import import TableImport
from cutscope.gui.document.document import Document
from cutscope.gui.document.playback import Playback, Stride
from cutscope.gui.document.runner import Runner
from cutscope.gui.document.stage import Stage
from cutscope.gui.editor.editor import Editor, Tool
from cutscope.gui.editor.live_solving import LiveSolving
from cutscope.gui.export.exporter import Exporter
from cutscope.gui.export.pictures import Picture
from cutscope.gui.panels.data import DataPanel
from cutscope.gui.panels.docks import Docks
from cutscope.gui.panels.finder import Finder
from cutscope.gui.panels.inspector import Inspector
from cutscope.gui.panels.message_bar import MessageBar
from cutscope.gui.panels.progress import ProgressPanel
from cutscope.gui.panels.result import ResultPanel
from cutscope.gui.panels.setup import RunButton, SetupPanel
from cutscope.gui.panels.solver_form import SolverForm
from cutscope.gui.panels.status import StatusBar
from cutscope.gui.panels.table import Table
from cutscope.gui.panels.timeline import Timeline
from cutscope.gui.panels.tool_bar import ToolBar
from cutscope.gui.planning.panels import PlanningPanels
from cutscope.gui.planning.workbench import Workbench
from cutscope.gui.projects.keeper import Keeper
from cutscope.gui.search.panels import SearchPanels
from cutscope.gui.widgets import column

_PREFERRED_SIZE = QSize(1440, 880)
_INVITATION = (
    "Open a street map or a graph with File ▸ Open, drop one here, pick an example, "
    "or draw your own with File ▸ New Drawing."
)


class MainWindow(QMainWindow):
    """Every change of state ends in `refresh`, which makes all parts show that state."""

    def __init__(self) -> None:
        super().__init__()
        self.setWindowTitle("Cutscope")
        self.setWindowIcon(application_icon())
        self.setAcceptDrops(True)
        self.document = Document(self)
        self.runner, self.editor = Runner(self.document), Editor(self.document)
        self.playback = Playback(self.runner)
        self.workbench = Workbench(self.editor, self.runner)  # hears of a run after the playback
        self.runs = RunLog(self.document, self.runner)
        self.exporter = Exporter(self, self.document.files)
        self.theme = theme_named(preferences.theme_name())
        self._stage = Stage(self.document, self.runner, self.playback)
        self._closes_after_exports = False
        self._build_centre()
        self._build_panels()
        self.keeper = Keeper(self)
        self._connect_parts()
        self.resize(_PREFERRED_SIZE.boundedTo(self.screen().availableSize() - QSize(0, 40)))
        self.docks.reset()
        preferences.restore_layout(self)
        self.set_theme(preferences.theme_name())
        self._unheard_warnings = " ".join(registry.plugin_warnings())

    def _build_centre(self) -> None:
        self.canvas, self.messages = EditingCanvas(self.editor, self.workbench), MessageBar()
        self.finder = Finder(self.canvas)
        self.commands = Commands(self)
        edit, view = self.commands.edit, self.commands.view
        self.canvas.add_buttons(*view.zooms, view.layer_menu.menuAction())
        switches = edit.undo, edit.redo, edit.snap, self.commands.solve.live
        centre, tools = QWidget(), ToolBar(edit.tools.values(), switches, self.finder)
        column(centre, tools, self.messages, self.canvas).setSpacing(0)
        self.setCentralWidget(centre)

    def _build_panels(self) -> None:
        file, edit = self.commands.file, self.commands.edit
        self.data = DataPanel(self.document, file.open, file.add_incidents, file.remove_incidents)
        self.solver = SolverForm(self.document)
        self.live_solving = LiveSolving(self.document, self.runner, self.solver)
        self.queue = RunQueue(self.document, self.runner, self.solver)
        self.setup = SetupPanel(self.data, self.solver, RunButton())
        self.search = SearchPanels(self.runner, self.playback, RunButton)
        self.planning = PlanningPanels(self)
        self.result = ResultPanel(
            self.runner, self.playback, file.exports.pictures | file.exports.results
        )
        self.inspector = Inspector(self.editor, edit.directed, edit.reverse, edit.delete)
        controls = self.commands.timeline
        self.timeline = Timeline(self.runner, self.playback, controls.buttons, controls.slow)
        self.progress = ProgressPanel(self.runner, self.playback, self.timeline)
        self.tables = {"Nodes": Table(self.editor, "node"), "Edges": Table(self.editor, "edge")}
        self.status = StatusBar(self.editor, self.runner, self.playback, self.exporter)
        self.setStatusBar(self.status)
        self.docks = Docks(
            self,
            left={"Set-up": self.setup, **self.planning.left, **self.search.left},
            right={"Result": self.result, **self.search.right, "Inspector": self.inspector},
            bottom={"Progress": self.progress, **self.planning.bottom, **self.tables},
        )
        self._run_buttons = self.findChildren(RunButton)
        self.commands.view.list_panels(self.docks.by_title.values())

    def _connect_parts(self) -> None:
        document = self.document
        document.replaced.connect(self.messages.hide)
        document.opened.connect(self._begin_with_source)
        document.option_needed.connect(lambda *asked: OptionQuestion(self, *asked).open())
        document.table_found.connect(self._import_table)
        self.keeper.changed.connect(self._show_title)
        self.keeper.saved.connect(lambda path: self.status.announce(f"Saved {path}"))
        document.selection_changed.connect(self._offer_inspector)
        for signal in (
            *(document.changed, document.reshaped, document.activity_changed),
            *(self.playback.changed, self.solver.changed, self.workbench.changed),
        ):
            signal.connect(self.refresh)
        for failed in (
            document.failed,
            self.runner.failed,
            self.exporter.failed,
            self.keeper.failed,
            self.queue.failed,
        ):
            failed.connect(self.messages.report)
        for title, table in self.tables.items():
            self.docks.by_title[title].visibilityChanged.connect(table.set_in_sight)
            table.reveal_wanted.connect(self.canvas.reveal)
        self.search.cuts.close_up_wanted.connect(self._close_in_on_marks)
        self.solver.method_changed.connect(self.prepare_method)
        self.planning.connect_to(self.docks)
        for button in self._run_buttons:
            run = self.commands.plan.solve_afresh if button is self.planning.run else self.run
            button.clicked.connect(partial(self._stop_or, run))
        self.exporter.activity_changed.connect(self.commands.solve.refresh)
        self.exporter.done.connect(self.status.announce)
        self.exporter.settled.connect(self._close_if_due)
        QGuiApplication.styleHints().colorSchemeChanged.connect(self._follow_desktop)

    def prepare_method(self) -> None:
        """Compile the chosen method in the background."""
        self.runner.prepare(self.solver.problem_id, self.solver.method_id)

    def run(self, *, paused: bool = False, is_planning: bool = False) -> None:
        """Solve the open data as the form says; if ``paused``, only as far as the first step."""
        self.messages.hide()
        if self.workbench.wanted_count:
            self.workbench.before_run(self.solver.values(), always=is_planning)
        try:
            request = self.solver.request(self.document.graph)
        except InputError as error:
            self.messages.report(error)
        else:
            self.runner.start(request)
            self.canvas.make_room(for_plots=request.method_id != registry.DEFAULT_METHOD)
            if paused:
                self.playback.forward()
            if not self.search.are_offered or request.method.kind == "bound":
                self.docks.turn_to("Result")
            elif not self.inspector.visibleRegion().isEmpty():  # left on top by an edit
                self.docks.turn_to("Cuts")

    def stop(self) -> None:
        """Cancel the load, the layout or the export under way, or else stop the run."""
        if self.document.activity:
            self.document.cancel()
        elif self.exporter.activity:
            self.exporter.cancel()
        else:
            self.runner.stop()

    def picture(self) -> Picture:
        """Return what the canvas shows, with a caption."""
        assert self.canvas.scene is not None
        moment, runner, text = self._stage.moment(), self.runner, ""
        if draft := self.workbench.draft:
            text = " ".join([draft.sentence, *draft.warnings])
        elif runner.is_outdated:
            text = "Outdated: the graph has changed since it was solved."
        elif runner.result and self.playback.is_following:
            text = f"{describe_answer(moment, runner.objective)} {runner.result.reason}".strip()
        elif moment and runner.objective:
            text = caption(moment, runner.objective)
        return Picture(self.canvas.scene, self.canvas.view, text)

    def set_theme(self, name: str) -> None:
        """Switch to a theme, or to the desktop's if the name is empty, and remember it."""
        preferences.set_theme_name(name)
        self.theme = theme_named(name)
        apply_theme(self, self.theme)
        self.progress.set_theme(self.theme)
        self.refresh()

    def refresh(self) -> None:
        """Show the document, and the run at the moment that the timeline is on."""
        self.canvas.set_placeholder(self.document.activity or _INVITATION)
        draft, layers = self.workbench.draft, self.commands.view.shown_layers
        scene = self._stage.scene(self.theme, layers, draft.drawing if draft else None)
        scene = scene and replace(scene, basemap=self.commands.map.basemap)
        if scene and not (self.canvas.scene and self.canvas.scene.looks_like(scene)):
            self.canvas.set_scene(scene)
        request = self.runner.request
        is_asked_for = not request or self.solver.asks_for(request)
        self.result.refresh(
            scene, draft, is_asked_for=is_asked_for, method_id=self.solver.method_id
        )
        self.search.refresh(self.docks, scene, self.theme)
        self.planning.refresh(scene)
        for button in self._run_buttons:
            button.show_run_state(is_active=self.runner.is_active, can_run=self.document.is_ready)
        self.commands.refresh()

    def _begin_with_source(self, project: Project | None) -> None:
        source, dataset = self.document.source, self.document.dataset
        assert dataset is not None
        self.keeper.begin(project)
        if project and project.shown:
            self.docks.turn_to("Result")
        if isinstance(source, Example):
            self.solver.choose(source.problem_id, source.values, source.method_id)
            self.playback.set_stride(Stride.ILLUSTRATION if source.is_story else Stride.EVENT)
            self.run()
        elif project is None:
            self.solver.suit(dataset)
            self.planning.suit()
        if self._unheard_warnings:  # only now, since opening and running clear the messages
            self.messages.report(InputError(self._unheard_warnings))
            self._unheard_warnings = ""

    def _import_table(self, path: Path, incidents: Path | None) -> None:
        def open_as(options: InputOptions) -> None:
            self.document.open(path, replace(options, incidents=incidents))

        dialog = TableImport(self, self.document.files, path)
        dialog.chosen.connect(open_as)
        dialog.open()

    def _show_title(self) -> None:
        if self.document.dataset:
            self.setWindowTitle(f"{self.keeper.name}{'*' * self.keeper.is_modified} – Cutscope")

    def _offer_inspector(self) -> None:
        """Turn to the inspector when the user picks something, but not on every stroke."""
        is_picking = self.editor.tool in (Tool.SELECT, Tool.LASSO)
        is_busy = self.live_solving.is_on or self.workbench.draft
        if is_picking and self.document.selection.size and not is_busy:
            self.docks.turn_to("Inspector")

    def _close_in_on_marks(self) -> None:
        if scene := self.canvas.scene:
            self.canvas.close_in_on(scene.marked_nodes())

    def _stop_or(self, run: Callable[[], None]) -> None:
        if self.runner.is_active:
            self.runner.stop()
        else:
            run()

    def _follow_desktop(self) -> None:
        self.set_theme(preferences.theme_name())

    def _close_if_due(self) -> None:
        if self._closes_after_exports and not self.exporter.pending:
            self._closes_after_exports = False
            if self.messages.isHidden():  # the user has to learn of an export that failed
                self.close()

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        """Welcome local files."""
        if _local_files(event.mimeData()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        """Open a dropped map, table of incidents, or both."""
        if paths := _local_files(event.mimeData()):
            event.acceptProposedAction()
            self.document.open_files(paths)

    def closeEvent(self, event: QCloseEvent) -> None:
        """Let exports finish, unless asked twice, and offer to save; then shut down."""
        if self.exporter.pending and not self._closes_after_exports:
            self._closes_after_exports = True
            self.messages.hide()
            self.status.announce("Closing as soon as the export is saved…")
            event.ignore()
            return
        if not self.keeper.allows_closing():
            event.ignore()
            return
        preferences.save_layout(self)
        self.shut_down()

    def shut_down(self) -> None:
        """End every thread and process. Doing so twice is harmless."""
        self.keeper.close()
        self.document.undo_stack.blockSignals(True)  # it would announce its own destruction
        self.search.tree.view.shut_down()
        self.commands.examples.shut_down()
        self.commands.map.shut_down()
        self.commands.plan.shut_down()
        self.commands.solve.shut_down()
        self.planning.districts.shut_down()
        for part in (self.runner.solver, self.document, self.exporter, self.canvas.renderer):
            part.close()


def _local_files(data: QMimeData) -> list[Path]:
    return [Path(url.toLocalFile()) for url in data.urls() if url.isLocalFile()]
