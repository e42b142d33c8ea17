"""The four ways to say which area is wanted: a page each."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QHBoxLayout, QLineEdit, QListWidget, QPushButton, QSpinBox, QWidget

from cutscope.engine.maps.boundary import POLYGON_FILE_PATTERNS
from cutscope.engine.maps.online import area
from cutscope.engine.maps.online.places import Place
from cutscope.gui.dialogs.files import ask_file_to_open
from cutscope.gui.online.jobs import Recipe
from cutscope.gui.widgets import PANEL_MARGIN, Text, add_field, column, form


class AreaPage(QWidget):
    """Emits ``changed`` whenever `recipe` may give another area."""

    changed = Signal()

    def __init__(self, title: str) -> None:
        super().__init__()
        fields = QWidget()
        self.title, self.rows = title, form(fields)
        self.hint = Text(role="muted")
        column(self, fields, self.hint, margin=PANEL_MARGIN).addStretch(1)

    def recipe(self) -> Recipe | None:
        """Return how to make the area, or None while a field is blank."""
        raise NotImplementedError

    def _add_line(self, title: str, example: str, button: QPushButton | None = None) -> QLineEdit:
        line, row = QLineEdit(placeholderText=example), QWidget()
        line.setAccessibleName(title)
        row.setFocusProxy(line)
        layout = QHBoxLayout(row)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(line, 1)
        if button:
            layout.addWidget(button)
        add_field(self.rows, title, row)
        return line

    def _add_radius(self) -> QSpinBox:
        radius = QSpinBox(minimum=10, maximum=area.LARGEST_RADIUS, singleStep=500, suffix=" m")
        radius.setValue(area.DEFAULT_RADIUS)
        radius.valueChanged.connect(self.changed)
        add_field(self.rows, "Radius", radius)
        return radius


class PlacePage(AreaPage):
    """A name, sent only on request, and the places that it fits."""

    def __init__(self) -> None:
        super().__init__("&Place")
        self.search = QPushButton("&Search", autoDefault=False)
        self.name = self._add_line("Name", "A town or a district, and its country", self.search)
        self.matches = QListWidget()
        self.matches.setAccessibleName("Places found")
        self.matches.setWordWrap(True)
        self.matches.setSpacing(2)
        self.matches.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.matches.setFixedHeight(8 * self.fontMetrics().height())
        self.rows.addRow(self.matches)
        self.radius = self._add_radius()
        self._places: list[Place] = []
        self.name.textChanged.connect(self._forget_matches)
        self.matches.currentRowChanged.connect(self._follow_choice)
        self._forget_matches()
        self._follow_choice()

    def offer(self, found: list[tuple[Place, str]]) -> None:
        """List the places with their descriptions, and choose the first."""
        self.matches.clear()
        self._places = [place for place, _ in found]
        self.matches.addItems([description for _, description in found])
        self.hint.say(self._places[0].credit if found else "")
        self.matches.setCurrentRow(0)

    def recipe(self) -> Recipe | None:
        """Take the chosen place's outline or, if it has none, a circle."""
        if (place := self._chosen()) is None:
            return None
        return partial(place.to_area, None if place.area else self.radius.value())

    def _chosen(self) -> Place | None:
        row = self.matches.currentRow()
        return self._places[row] if row >= 0 else None

    def _forget_matches(self) -> None:
        self.search.setEnabled(bool(self.name.text().strip()))
        self.offer([])

    def _follow_choice(self) -> None:
        place = self._chosen()
        self.rows.setRowVisible(self.radius, place is not None and place.area is None)
        self.changed.emit()


class RectanglePage(AreaPage):
    """Four sides in degrees."""

    def __init__(self) -> None:
        super().__init__("&Rectangle")
        self.sides = self._add_line("Sides", "24.92, 60.15, 24.98, 60.18")
        self.sides.textChanged.connect(self.changed)
        self.hint.say("The sides are west, south, east and north, in degrees.")
        self.from_view = QPushButton("Use the Current View", autoDefault=False)
        self.rows.addRow("", self.from_view)

    def recipe(self) -> Recipe | None:
        """Take the sides."""
        return partial(area.rectangle, text) if (text := self.sides.text().strip()) else None


class PointPage(AreaPage):
    """A centre and a radius."""

    def __init__(self) -> None:
        super().__init__("P&oint and Radius")
        self.centre = self._add_line("Centre", "60.17, 24.94")
        self.centre.textChanged.connect(self.changed)
        self.hint.say("The centre is latitude and longitude in degrees, as web maps copy them.")
        self.radius = self._add_radius()

    def recipe(self) -> Recipe | None:
        """Take the circle."""
        text = self.centre.text().strip()
        return partial(area.around_point, text, self.radius.value()) if text else None


class BoundaryPage(AreaPage):
    """A file of polygons."""

    def __init__(self) -> None:
        super().__init__("&Boundary File")
        self.browse = QPushButton("Choose…", autoDefault=False)
        self.browse.clicked.connect(self._ask_for_file)
        self._shown = self._add_line("File", "None chosen", self.browse)
        self._shown.setReadOnly(True)
        self.hint.say(
            "Polygons in a GeoJSON, Shapefile, GeoPackage, KML or KMZ file. "
            "The server learns their rough outline, and nothing else from the file."
        )
        self._path: Path | None = None
        self._options: dict[str, str] = {}

    def set_option(self, name: str, value: str) -> None:
        """Settle the file's layer or coordinate system."""
        self._options[name] = value
        self.changed.emit()

    def recipe(self) -> Recipe | None:
        """Take all that the polygons cover."""
        return partial(area.within_file, self._path, **self._options) if self._path else None

    def _ask_for_file(self) -> None:
        if path := ask_file_to_open(self, "Choose a Boundary", "Polygons", POLYGON_FILE_PATTERNS):
            self._path, self._options = path, {}
            self._shown.setText(path.name)
            self.changed.emit()
