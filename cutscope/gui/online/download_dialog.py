"""Asks for an area, and downloads its streets."""

import time
from collections.abc import Callable
from functools import partial
from typing import Any

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import (
    QCheckBox,
    QDialog,
    QDialogButtonBox,
    QLayout,
    QProgressBar,
    QSpinBox,
    QTabWidget,
    QWidget,
)

from cutscope.engine.arrays import Floats
from cutscope.engine.downloading import DOWNLOAD_SECONDS, LONGEST_SECONDS
from cutscope.engine.errors import InputError
from cutscope.engine.maps.networks import NETWORKS
from cutscope.engine.maps.online.servers import Servers, current_servers, host_of
from cutscope.engine.solving.worker import Job
from cutscope.gui.dialogs.option_question import OptionQuestion
from cutscope.gui.engine_thread import EngineThread, Task
from cutscope.gui.online import jobs
from cutscope.gui.online.area_pages import (
    AreaPage,
    BoundaryPage,
    PlacePage,
    PointPage,
    RectanglePage,
)
from cutscope.gui.online.server_dialogs import GeocoderQuestion, ServersDialog
from cutscope.gui.panels.message_bar import explain
from cutscope.gui.widgets import Choice, Fold, Text, add_field, column, form

_WIDTH = 600
_TYPING_MILLISECONDS = 350


class DownloadDialog(QDialog):
    """Emits ``downloaded(dataset)`` and closes. After a failure it stays, with all its fields."""

    downloaded = Signal(object)

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Download Streets")
        self._thread: EngineThread
        self._task: Task | None = None
        self._measuring: Task | None = None
        self._sight: tuple[Floats, str] | None = None
        self._doing, self._started, self._is_measured = "", 0.0, False
        self._typing = QTimer(self, singleShot=True, interval=_TYPING_MILLISECONDS)
        self._typing.timeout.connect(self._measure)
        self._clock = QTimer(self, interval=1000)
        self._clock.timeout.connect(self._show_progress)
        self._build_fields()
        self._build_frame()

    @property
    def is_busy(self) -> bool:
        """Whether a search or a download is under way."""
        return self._task is not None

    def _build_fields(self) -> None:
        self.place, self.rectangle = PlacePage(), RectanglePage()
        self.point, self.boundary = PointPage(), BoundaryPage()
        self.pages = QTabWidget()
        self.pages.setFixedHeight(17 * self.fontMetrics().height())
        for page in (self.place, self.rectangle, self.point, self.boundary):
            self.pages.addTab(page, page.title)
            page.changed.connect(self._forget_size)
        self.pages.currentChanged.connect(self._forget_size)
        self.place.search.clicked.connect(self._search)
        self.rectangle.from_view.clicked.connect(self._take_sight)
        self.network = Choice("Which ways the map should have.")
        self.network.offer({name: name.capitalize() for name in NETWORKS})
        self.time_limit = QSpinBox(minimum=1, maximum=LONGEST_SECONDS, singleStep=60, suffix=" s")
        self.time_limit.setValue(DOWNLOAD_SECONDS)
        self.refresh = QCheckBox("Ask the server even if the answer is in the cache")
        basic, advanced, self._fields = QWidget(), QWidget(), QWidget()
        add_field(form(basic), "Streets", self.network)
        add_field(rows := form(advanced), "Time limit", self.time_limit)
        rows.addRow(self.refresh)
        column(self._fields, self.pages, basic, Fold("Advanced", advanced))

    def _build_frame(self) -> None:
        self.status, self.warning, self.failure = Text(), Text(role="notice"), Text(role="refusal")
        self.failure.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self._source = Text(role="muted")
        self._source.setWordWrap(False)
        self._bar = QProgressBar(maximum=0, textVisible=False)
        self._bar.setMaximumHeight(6)
        buttons, roles = QDialogButtonBox(self), QDialogButtonBox.ButtonRole
        self.start = buttons.addButton("Download", roles.AcceptRole)
        self.start.setDefault(True)
        self.cancel = buttons.addButton(QDialogButtonBox.StandardButton.Cancel)
        self._servers = buttons.addButton("Servers…", roles.ResetRole)
        self._servers.clicked.connect(self._edit_servers)
        buttons.accepted.connect(self._download)
        buttons.rejected.connect(self._stop_or_close)
        notes = self.status, self._bar, self.warning, self.failure
        room = QWidget()  # kept free, so that the buttons stay where they are
        column(room, *notes).addStretch()
        room.setFixedHeight(6 * self.fontMetrics().height())
        layout = column(self, self._fields, room, self._source, buttons, margin=16)
        layout.setSizeConstraint(QLayout.SizeConstraint.SetFixedSize)
        self._fields.setFixedWidth(_WIDTH)

    def ask(self, thread: EngineThread, sight: tuple[Floats, str] | None) -> None:
        """Open, given a thread to work on, and the bounds and system of any map in sight."""
        self._thread, self._sight = thread, sight
        self.rectangle.from_view.setEnabled(sight is not None)
        self.refresh.setChecked(False)
        self._forget_size()
        self._name_server()
        self.open()
        self.place.name.setFocus()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Let Enter search while a name is being typed, and Esc do what Cancel does."""
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and self.place.name.hasFocus():
            self.place.search.click()
        elif event.key() == Qt.Key.Key_Escape:
            self._stop_or_close()
        else:
            super().keyPressEvent(event)

    def done(self, result: int) -> None:
        """Leave nothing running."""
        self._typing.stop()
        self._end()
        if self._measuring:
            self._measuring.abandon()
        super().done(result)

    def _recipe(self) -> jobs.Recipe | None:
        page = self.pages.currentWidget()
        assert isinstance(page, AreaPage)
        return page.recipe()

    def _forget_size(self) -> None:
        if self._measuring:  # to stop it would end the process, which is slow to start
            self._measuring.abandoned = True
        self._is_measured = False
        self.warning.say("")
        self._show("")
        self._typing.start()

    def _measure(self) -> None:
        def take(outcome: tuple[str, str]) -> None:
            self._is_measured = True
            self.warning.say(outcome[1])
            self._show("" if outcome[1] else f"The area is {outcome[0]}.")

        def ask_or_fail(error: Exception) -> None:
            self._fail(error)
            if isinstance(error, InputError) and error.option in ("layer", "crs"):
                OptionQuestion(self, error, partial(self.boundary.set_option, error.option)).open()

        if recipe := self._recipe():
            self._show("Measuring the area…")
            job = partial(jobs.measure, recipe)
            self._measuring = self._thread.submit(Task(job, take, ask_or_fail))

    def _take_sight(self) -> None:
        assert self._sight
        job = partial(jobs.rectangle_around, *self._sight)
        self._begin("Measuring the map…", job, self.rectangle.sides.setText)

    def _search(self) -> None:
        def offer(found: list[Any]) -> None:
            self.place.offer(found)
            self.place.matches.setFocus()

        if (servers := self._settings()) and not servers.geocoder:
            question = GeocoderQuestion(self)
            question.accepted.connect(self._search)
            question.open()
        elif servers:
            name, refresh = self.place.name.text(), self.refresh.isChecked()
            self._begin("Searching…", partial(jobs.search, name, servers.geocoder, refresh), offer)

    def _download(self) -> None:
        def hand_over(dataset: object) -> None:
            self.accept()
            self.downloaded.emit(dataset)

        if (servers := self._settings()) and (recipe := self._recipe()):
            wishes = self.time_limit.value(), self.refresh.isChecked()
            network = self.network.currentData()
            job = partial(jobs.download, recipe, network, servers.overpass, *wishes)
            self._begin("Starting the download…", job, hand_over)

    def _settings(self) -> Servers | None:
        try:
            return current_servers()
        except InputError as error:
            self._fail(error)
            return None

    def _edit_servers(self) -> None:
        dialog = ServersDialog(self)
        dialog.accepted.connect(self._forget_size)
        dialog.accepted.connect(self._name_server)
        dialog.open()

    def _name_server(self) -> None:
        servers = self._settings()
        origin = f" from {host_of(servers.overpass)}" if servers else ""
        self._source.say(f"Streets © OpenStreetMap contributors{origin}. Incidents are never sent.")

    def _begin(self, doing: str, job: Job[Any], take: Callable[[Any], None]) -> None:
        def finish(outcome: Any) -> None:
            self._end()
            take(outcome)

        def hear(texts: list[str]) -> None:
            self._doing = texts[-1]
            self._show_progress()

        self._doing, self._started = doing, time.monotonic()
        self._task = self._thread.submit(Task(job, finish, self._fail, on_events=hear))
        self._clock.start()
        self._show(doing)
        self.cancel.setFocus()

    def _show_progress(self) -> None:
        seconds = time.monotonic() - self._started
        self._show(f"{self._doing} ({seconds:.0f} s)" if seconds >= 1 else self._doing)

    def _end(self) -> None:
        if self._task:
            self._task.abandon()
        self._task = None
        self._clock.stop()
        self._show("")

    def _fail(self, error: Exception) -> None:
        self._end()
        self._show("", explain(error)[0])
        self._focus_next_step()

    def _stop_or_close(self) -> None:
        if self.is_busy:
            self._end()
            self._show("Cancelled. Nothing has changed.")
            self._focus_next_step()
        else:
            self.reject()

    def _focus_next_step(self) -> None:
        if self.cancel.hasFocus():  # or Enter would close the dialog
            (self.start if self.start.isEnabled() else self.place.name).setFocus()

    def _show(self, status: str, failure: str = "") -> None:
        self.status.say(status)
        self.failure.say(failure)
        self.warning.setVisible(bool(self.warning.text()) and not failure)
        self._bar.setVisible(self.is_busy)
        self._fields.setEnabled(not self.is_busy)
        self._servers.setEnabled(not self.is_busy)
        self.start.setEnabled(self._is_measured and not self.is_busy)
        self.start.setText("Download Anyway" if self.warning.text() else "Download")
