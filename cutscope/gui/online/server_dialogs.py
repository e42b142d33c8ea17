"""Choosing the map servers: all of them, or the one for the first place search."""

from collections.abc import Callable
from dataclasses import asdict
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QLabel,
    QLineEdit,
    QPushButton,
    QRadioButton,
    QWidget,
)

from cutscope.engine.errors import InputError
from cutscope.engine.maps.online import cache, servers
from cutscope.engine.maps.online.servers import Servers
from cutscope.gui.engine_thread import EngineThread, Task
from cutscope.gui.panels.message_bar import explain
from cutscope.gui.widgets import Text, add_field, column, form, plain_tooltip, rule

_WIDTH = 600
_BUTTONS = QDialogButtonBox.StandardButton
_FIELDS = {
    "overpass": ("Streets", "An Overpass API.", servers.OVERPASS_POLICY),
    "geocoder": ("Place search", "A Nominatim API.", servers.GEOCODER_POLICY),
    "tiles": ("Basemap", "Tiles, with {z}, {x} and {y}.", servers.TILE_POLICY),
    "tile_credit": ("Basemap credit", "", ""),
}


def _with_link(before: str, words: str, address: str, role: str = "") -> QLabel:
    """Return a label of our own words, which alone may be markup."""
    label = QLabel(f'{before} <a href="{address}">{words}</a>', wordWrap=True)
    label.setToolTip(address)
    label.setTextInteractionFlags(Qt.TextInteractionFlag.TextBrowserInteraction)
    label.setOpenExternalLinks(True)
    label.setProperty("role", role)
    return label


class _SettingsDialog(QDialog):
    """Saves `chosen` on OK, or says what is wrong with it."""

    def __init__(self, parent: QWidget, title: str) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.failure = Text(role="refusal")
        self.failure.hide()
        self.buttons = QDialogButtonBox(_BUTTONS.Ok | _BUTTONS.Cancel, self)
        self.buttons.accepted.connect(self.accept)
        self.buttons.rejected.connect(self.reject)

    def chosen(self) -> Servers:
        """Return the settings that the fields describe."""
        raise NotImplementedError

    def accept(self) -> None:
        """Save and close."""
        try:
            servers.save_servers(self.chosen())
        except InputError as error:
            self._fail(error)
        else:
            super().accept()

    def _lay_out(self, *contents: QWidget) -> None:
        column(self, *contents, self.failure, self.buttons, margin=16).setSpacing(10)
        self.resize(_WIDTH, self.heightForWidth(_WIDTH))

    def _fail(self, error: Exception) -> None:
        self.failure.say(explain(error)[0])
        self.resize(self.width(), max(self.height(), self.heightForWidth(self.width())))


class GeocoderQuestion(_SettingsDialog):
    """Offers OpenStreetMap's server and any other. Neither is chosen beforehand."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent, "Choose a Place Search")
        self.public = QRadioButton("OpenStreetMap's public Nominatim server")
        self.own = QRadioButton("Another Nominatim server, such as your organisation's")
        self.address = QLineEdit(placeholderText="https://")
        self.address.setAccessibleName("Its address")
        self.address.textEdited.connect(lambda: self.own.setChecked(True))
        for signal in (self.public.toggled, self.own.toggled, self.address.textChanged):
            signal.connect(self._allow_confirming)
        self._allow_confirming()
        terms = (
            "It runs on donations and allows only light use: one search a second among all users "
            "of Cutscope, and nothing confidential. By choosing it you accept its"
        )
        policy = _with_link(terms, "usage policy", servers.GEOCODER_POLICY, "muted")
        policy.setIndent(22)
        opening = Text(
            "To find a place, Cutscope sends the name that you typed to a server. "
            "Choose which. You can change it later under Map ▸ Map Servers."
        )
        self._lay_out(opening, self.public, policy, self.own, self.address)
        self.buttons.button(_BUTTONS.Cancel).setFocus()  # a radio button could check itself

    def chosen(self) -> Servers:
        """Add the choice to the saved settings."""
        return servers.saved_servers().changed(geocoder=self._geocoder())

    def _geocoder(self) -> str:
        if self.public.isChecked():
            return servers.PUBLIC_GEOCODER
        return self.address.text().strip() if self.own.isChecked() else ""

    def _allow_confirming(self) -> None:
        self.buttons.button(_BUTTONS.Ok).setEnabled(bool(self._geocoder()))


class ServersDialog(_SettingsDialog):
    """A field for each setting, which is blank for the default; and the cache."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent, "Map Servers")
        self._saved = asdict(Servers())
        try:
            self._saved = asdict(servers.saved_servers())
        except InputError as error:
            self.failure.say(f"{explain(error)[0]} OK replaces that file.")
        fields = QWidget()
        rows = form(fields)
        self.lines = {name: self._line(name) for name in _FIELDS}
        for name, (title, hint, policy) in _FIELDS.items():
            add_field(rows, title, self.lines[name])
            if hint:
                rows.addRow("", _with_link(hint, "Policy of the public server", policy, "muted"))
        self.cache_size, self.clear = Text(), QPushButton("Clear Cache", autoDefault=False)
        self.cache_size.setToolTip(plain_tooltip(str(cache.cache_folder())))
        self.buttons.addButton(self.clear, QDialogButtonBox.ButtonRole.ResetRole)
        self.clear.clicked.connect(lambda: self._look_at_cache(cache.clear))
        self._thread = EngineThread(self)
        self.finished.connect(self._thread.close)
        opening = Text(
            "A server is contacted only when you download, search or switch the basemap on. "
            "It learns the area or the name, and never an incident. "
            "These settings also hold on the command line."
        )
        self.cache_size.say("Measuring the cache…")
        self._lay_out(opening, fields, rule(), self.cache_size)
        self._look_at_cache(lambda: None)

    def chosen(self) -> Servers:
        """Take the fields, but keep what is saved for those that the environment sets."""
        typed = {name: line.text() for name, line in self.lines.items() if line.isEnabled()}
        return Servers().changed(**self._saved | typed)

    def _line(self, name: str) -> QLineEdit:
        default, saved = getattr(Servers(), name), self._saved[name]
        line = QLineEdit("" if saved == default else saved)
        line.setPlaceholderText(default or "None: the first search asks")
        if forced := servers.overrides().get(name):
            line.setText(forced)
            line.setEnabled(False)
            line.setToolTip(f"Set by the environment variable {servers.VARIABLES[name]}")
        line.setCursorPosition(0)
        return line

    def _look_at_cache(self, first: Callable[[], None]) -> None:
        def measure(_channel: Any) -> int:
            first()
            return cache.size()

        def show(size: int) -> None:
            held = f"holds {max(size / 1e6, 0.1):,.1f} MB of streets, places and tiles"
            self.cache_size.say(f"The cache {held if size else 'is empty'}.")
            self.clear.setEnabled(size > 0)

        self.clear.setEnabled(False)
        self._thread.submit(Task(measure, show, self._fail))
