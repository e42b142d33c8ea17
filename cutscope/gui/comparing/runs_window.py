"""The window in which runs are compared: a table, a chart of their bounds, and two solutions."""

from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QSignalBlocker, Qt, QTimer
from PySide6.QtGui import QAction, QColor, QShowEvent
from PySide6.QtWidgets import QDialog, QHBoxLayout, QSplitter, QTableWidgetItem, QTabWidget, QWidget

from cutscope.engine.formats.atomic import atomic_write
from cutscope.engine.project import Setup
from cutscope.gui.comparing import run_table
from cutscope.gui.comparing.chart_picture import ChartPicture
from cutscope.gui.comparing.run_chart import Line, RunChart
from cutscope.gui.comparing.run_log import Entry
from cutscope.gui.comparing.solution_pair import SolutionPair
from cutscope.gui.dialogs import files
from cutscope.gui.text_table import TextTable
from cutscope.gui.theme import LIGHT, Theme
from cutscope.gui.widgets import column, plain_tooltip, tool_button

if TYPE_CHECKING:
    from cutscope.gui.main_window import MainWindow

_LIVE_MILLISECONDS = 400
_STATUS = run_table.HEADINGS.index("Status")


class RunsWindow(QDialog):
    """Lists the finished runs, the one under way and those that wait. The main window stays usable.

    Unless the user says otherwise, the chart has the runs on the same question as the last one.
    """

    show_run: QAction

    def __init__(self, window: "MainWindow", queueing: Iterable[QAction]) -> None:
        super().__init__(window)
        self.setWindowTitle("Compare Runs")
        self._window, self._log, self._queue = window, window.runs, window.queue
        self._theme = window.theme
        self._ticks: dict[Entry, bool] = {}
        self._titles: dict[Entry, str] = {}
        self._rows: tuple[Entry, ...] = ()
        self.table, self.chart, self.pair = TextTable("Runs"), RunChart(), SolutionPair(window.runs)
        self.table.setSelectionMode(TextTable.SelectionMode.ExtendedSelection)
        self.pages = QTabWidget()
        self.pages.addTab(self.chart, "Bounds over time")
        self.pages.addTab(self.pair, "Solutions side by side")
        split = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        split.addWidget(self.pages)
        split.addWidget(self.table)
        split.setSizes([420, 190])
        column(self, split, self._build_buttons(queueing), margin=10).setStretch(0, 1)
        self._soon = QTimer(self, singleShot=True, interval=0)
        self._soon.timeout.connect(self._refresh)
        self._live = QTimer(self, singleShot=True, interval=_LIVE_MILLISECONDS)
        self._live.timeout.connect(self._plot)
        for signal in (window.runs.changed, window.queue.changed, window.runner.changed):
            signal.connect(self._soon.start)
        window.document.changed.connect(self._soon.start)
        self.table.itemChanged.connect(self._take_tick)
        self.table.itemSelectionChanged.connect(self._take_selection)
        self.table.doubleClicked.connect(lambda: self.show_run.trigger())
        self.resize(window.size() * 0.8)

    def _build_buttons(self, queueing: Iterable[QAction]) -> QWidget:
        def action(text: str, slot: object, tip: str) -> QAction:
            made = QAction(text, self, toolTip=plain_tooltip(tip))
            made.triggered.connect(slot)
            made.setIconText(text)
            return made

        self.resume = action("Go On", lambda: self._queue.add(), "Go on with the runs that wait.")
        self.show_run = action("Show", self._show_run, "Put this run in the main window.")
        self.remove = action("Remove", self._remove, "Forget the selected runs.")
        self.save_table = action("Save Table…", self._save_table, "As CSV, with every setting.")
        self.save_chart = action("Save Chart…", self._save_chart, "As PDF, PNG, SVG or TikZ.")
        strip = QWidget()
        row = QHBoxLayout(strip)
        row.setContentsMargins(0, 0, 0, 0)
        for own in (*queueing, self._window.commands.solve.stop, self.resume):
            row.addWidget(tool_button(own, role=""))
            self.addAction(own)
        row.addStretch()
        for own in (self.show_run, self.remove, self.save_table, self.save_chart):
            row.addWidget(tool_button(own, role=""))
        return strip

    def set_theme(self, theme: Theme) -> None:
        """Follow the main window."""
        if theme is not self._theme:
            self._theme = theme
            self._soon.start()

    def shut_down(self) -> None:
        """Close, and end the painting threads."""
        self.close()
        self.pair.maps.shut_down()

    def showEvent(self, event: QShowEvent) -> None:
        """Catch up."""
        super().showEvent(event)
        self._refresh()

    def _colour(self, number: int, theme: Theme | None = None) -> str:
        return (theme or self._theme).classes[(number - 1) % len(LIGHT.classes)]

    def _is_plotted(self, entry: Entry) -> bool:
        runner, last = self._window.runner, self._log.entries[-1]
        request, revision = last.result.request, last.revision
        if runner.is_active and runner.request:
            request, revision = runner.request, runner.revision
        own = entry.result.request
        is_alike = own.instance.parameters == request.instance.parameters
        is_alike &= own.problem_id == request.problem_id and entry.revision is revision
        return self._ticks.get(entry, is_alike)

    def _refresh(self) -> None:
        entries, runner, waiting = self._log.entries, self._window.runner, self._queue.waiting
        self._ticks = {entry: tick for entry, tick in self._ticks.items() if entry in entries}
        if not self.isVisible():
            return
        running = [Setup.of(runner.request)] if runner.is_active and runner.request else []
        setups = [*(Setup.of(entry.result.request) for entry in entries), *running, *waiting]
        names = run_table.describe(setups)
        rows = [
            [
                str(entry.number),
                *name,
                run_table.status_text(entry.result),
                *run_table.figures(entry.result),
            ]
            for entry, name in zip(entries, names, strict=False)
        ]
        states = ["running"] * len(running) + [("waiting", "held")[self._queue.is_held]] * len(
            waiting
        )
        rows += [
            ["", *name, state, *[""] * (len(run_table.HEADINGS) - _STATUS - 1)]
            for name, state in zip(names[len(entries) :], states, strict=True)
        ]
        for row, entry in zip(rows, entries, strict=False):
            row[_STATUS] += "" if self._log.is_current(entry) else ", on an earlier graph"
        with QSignalBlocker(self.table):
            if self._rows != entries[: len(self._rows)]:
                self.table.clearSelection()
            self._rows = entries
            self.table.fill(run_table.HEADINGS, rows, texts=range(_STATUS + 1))
            for line, entry in enumerate(entries):
                cell = self.table.cell(line, 0)
                cell.setFlags(cell.flags() | Qt.ItemFlag.ItemIsUserCheckable)
                ticks = Qt.CheckState.Unchecked, Qt.CheckState.Checked
                cell.setCheckState(ticks[self._is_plotted(entry)])
                cell.setData(Qt.ItemDataRole.DecorationRole, QColor(self._colour(entry.number)))
                self.table.cell(line, _STATUS).setToolTip(plain_tooltip(entry.result.reason))
            self.table.fit_column(0)
        if running and not self.table.selectionModel().hasSelection():
            self.table.scrollToItem(self.table.cell(len(entries), 0))
        self._titles = {
            entry: " · ".join(filter(None, (f"Run {entry.number}", *name)))
            for entry, name in zip(entries, names, strict=False)
        }
        solved = {entry: title for entry, title in self._titles.items() if entry.result.incumbent}
        self.pair.offer(solved, self._window.canvas.scene)
        self._enable()
        self._plot()

    def _plot(self) -> None:
        runner, entries = self._window.runner, self._log.entries
        plotted = filter(self._is_plotted, entries)
        lines = [Line.of(entry.result, self._colour(entry.number)) for entry in plotted]
        if runner.is_active and self.isVisible():
            number = entries[-1].number + 1 if entries else 1
            lines.append(Line(runner.trace.curves(), runner.seconds, self._colour(number)))
            self._live.start()
        self.chart.show_lines(lines, self._theme)

    def _selected(self) -> tuple[list[Entry], list[int]]:
        """Return the selected runs, and the places of the selected ones that wait."""
        lines = sorted(index.row() for index in self.table.selectionModel().selectedRows())
        first_waiting = self.table.rowCount() - len(self._queue.waiting)
        finished = [self._rows[line] for line in lines if line < len(self._rows)]
        return finished, [line - first_waiting for line in lines if line >= first_waiting]

    def _enable(self) -> None:
        finished, waiting = self._selected()
        self.resume.setEnabled(self._queue.is_held and bool(self._queue.waiting))
        self.show_run.setEnabled(len(finished) == 1 and not self._window.runner.is_active)
        self.remove.setEnabled(bool(finished or waiting))
        for own in (self.save_table, self.save_chart):
            own.setEnabled(bool(self._rows))

    def _take_tick(self, item: QTableWidgetItem) -> None:
        self._ticks[self._rows[item.row()]] = item.checkState() == Qt.CheckState.Checked
        self._plot()

    def _take_selection(self) -> None:
        if len(finished := self._selected()[0]) == 2:
            self.pair.choose(*finished)
        self._enable()

    def _show_run(self) -> None:
        for entry in self._selected()[0][:1]:
            self._window.solver.restore(Setup.of(entry.result.request))
            self._log.show(entry)

    def _remove(self) -> None:
        finished, waiting = self._selected()
        self.table.clearSelection()
        self._queue.remove(waiting)
        self._log.remove(finished)

    def _ask_path(self, kind: str, suffix: str) -> Path | None:
        name = files.file_name(self._window.document.graph.name, "runs") + suffix
        return files.ask_file_to_save(self, "Save", kind, name)

    def _save_table(self) -> None:
        text = run_table.as_csv([e.number for e in self._rows], [e.result for e in self._rows])
        path = self._ask_path("CSV", ".csv")

        def write(_tell: object) -> None:
            assert path is not None
            with atomic_write(path) as temporary:
                temporary.write_bytes(text.encode(errors="replace"))

        if path:
            self._window.exporter.export_slowly(path, write)

    def _save_chart(self) -> None:
        plotted, page = [*filter(self._is_plotted, self._rows)], self._window.picture()
        if plotted and (path := self._ask_path("Chart", ".pdf")):
            lines = {
                self._titles[e]: Line.of(e.result, self._colour(e.number, LIGHT)) for e in plotted
            }
            request = plotted[-1].result.request
            heading = f"{page.title}: {request.problem.objective(request.instance).name}"
            framing = self.chart.chart.framing
            picture = ChartPicture(page.scene, page.view, heading, lines=lines, framing=framing)
            self._window.exporter.export_picture(path, picture)
