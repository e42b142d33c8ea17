"""A form generated from the descriptions of parameters."""

import math
from collections.abc import Iterable, Mapping

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtGui import QAction
from PySide6.QtWidgets import (
    QCheckBox,
    QDoubleSpinBox,
    QLineEdit,
    QPushButton,
    QSlider,
    QSpinBox,
    QWidget,
)

from cutscope.engine.errors import InputError
from cutscope.engine.formats.parameter_tables import table_records
from cutscope.engine.formats.wording import counted
from cutscope.engine.parameters import Parameter, Value
from cutscope.gui.appearance import set_icon
from cutscope.gui.widgets import Choice, add_field, form, guard_wheel, plain_tooltip

_LARGEST = 2**31 - 1  # what a spin box holds
_SLIDER_STEPS = 100


class TableButton(QPushButton):
    """Holds a table's text, and says how many rows that has."""

    changed = Signal()

    def __init__(self, parameter: Parameter) -> None:
        super().__init__()
        self.parameter, self.table = parameter, ""

    def set_table(self, text: str) -> None:
        """Take another table."""
        shape, self.table = self.parameter.table, text
        assert shape
        try:
            rows = len(table_records(text, shape, self.parameter.name))
            title = counted(rows, "row") if rows or not shape.generate else "Generated"
        except InputError:
            title = "Unreadable"
        self.setText(f"{title}…")
        self.changed.emit()


Field = QCheckBox | Choice | QLineEdit | QSpinBox | QDoubleSpinBox | TableButton


class _NumberBox(QDoubleSpinBox):
    def textFromValue(self, value: float) -> str:
        """Leave out trailing zeros."""
        text = super().textFromValue(value)
        return text.rstrip("0").removesuffix(self.locale().decimalPoint())


class ParameterForm(QWidget):
    """One field per parameter, in ``fields`` by name.

    ``changed`` tells of any edit, and ``slid`` of one with any of the ``sliders``.
    ``selection_wanted`` names a list of nodes to fill in, and ``table_wanted`` a table to edit.
    """

    changed = Signal()
    slid = Signal()
    selection_wanted = Signal(str)
    table_wanted = Signal(object)

    def __init__(self, parameters: Iterable[Parameter] = ()) -> None:
        super().__init__()
        self.fields: dict[str, Field] = {}
        self.sliders: dict[str, QSlider] = {}
        self._parameters: dict[str, Parameter] = {}
        self._rows = form(self)
        self.set_parameters(parameters)

    def set_parameters(self, parameters: Iterable[Parameter]) -> None:
        """Replace the fields. Parameters that stay keep their values."""
        before, values = self._parameters, self.values()
        while self._rows.rowCount():
            self._rows.removeRow(0)
        self._parameters = {parameter.name: parameter for parameter in parameters}
        self.fields, self.sliders = {}, {}
        for name, parameter in self._parameters.items():
            field = self.fields[name] = self._make_field(parameter)
            field.setToolTip(plain_tooltip(parameter.help))
            field.setAccessibleDescription(parameter.help)
            if isinstance(field, QCheckBox):  # a long name fits after its box, but not before
                field.setText(parameter.label.replace("&", "&&"))
                self._rows.addRow(field)
            else:
                add_field(self._rows, parameter.label, field)
            if parameter.slider and isinstance(field, QDoubleSpinBox):
                self.sliders[name] = self._make_slider(field)
                self._rows.addRow(self.sliders[name])
        self.set_values(
            {
                name: values[name] if before.get(name) == parameter else parameter.default
                for name, parameter in self._parameters.items()
            }
        )

    def tab_order(self) -> list[QWidget]:
        """Return the fields and their sliders, from the top."""
        pairs = ((field, self.sliders.get(name)) for name, field in self.fields.items())
        return [widget for pair in pairs for widget in pair if widget is not None]

    def values(self) -> dict[str, Value]:
        """Return what the fields hold."""
        return {name: self._read(name) for name in self.fields}

    def set_values(self, values: Mapping[str, object]) -> None:
        """Fill in those of ``values`` that have a field."""
        for name in self.fields.keys() & values.keys():
            parameter, field = self._parameters[name], self.fields[name]
            value = parameter.parse(values[name])
            if isinstance(field, QCheckBox):
                field.setChecked(bool(value))
            elif isinstance(field, Choice):
                field.choose(value)
            elif isinstance(field, TableButton):
                field.set_table(str(value))
            elif isinstance(field, QLineEdit):
                field.setText(str(value))
            elif isinstance(field, QSpinBox):
                field.setValue(min(int(value), _LARGEST))
            else:
                field.setValue(float(value) * _unit(parameter))

    def _read(self, name: str) -> Value:
        field = self.fields[name]
        if isinstance(field, QCheckBox):
            return field.isChecked()
        if isinstance(field, Choice):
            return str(field.currentData())
        if isinstance(field, TableButton):
            return field.table
        if isinstance(field, QLineEdit):
            return field.text()
        if isinstance(field, QSpinBox):
            return field.value()
        return round(field.value() / _unit(self._parameters[name]), 10)

    def _make_field(self, parameter: Parameter) -> Field:
        if isinstance(parameter.default, bool):
            box = QCheckBox()
            box.toggled.connect(self.changed)
            return box
        if parameter.choices:
            choice = Choice()
            choice.offer(parameter.choices)
            choice.currentIndexChanged.connect(self.changed)
            return choice
        if parameter.table:
            button = TableButton(parameter)
            button.changed.connect(self.changed)
            button.clicked.connect(lambda: self.table_wanted.emit(button))
            return button
        if isinstance(parameter.default, str):
            line = QLineEdit(maxLength=_LARGEST)
            line.textChanged.connect(self.changed)
            if parameter.names_nodes:
                take = QAction("Take the nodes that are selected on the canvas", line)
                set_icon(take, "selection-marker")
                take.triggered.connect(lambda: self.selection_wanted.emit(parameter.name))
                line.addAction(take, QLineEdit.ActionPosition.TrailingPosition)
            return line
        number = _make_number_field(parameter)
        number.valueChanged.connect(self.changed)
        guard_wheel(number)
        return number

    def _make_slider(self, field: QDoubleSpinBox) -> QSlider:
        """Return a slider that moves with a field, in round steps."""
        step = 10.0 ** round(math.log10((field.maximum() - field.minimum()) / _SLIDER_STEPS))
        slider = QSlider(Qt.Orientation.Horizontal)
        slider.setRange(math.floor(field.minimum() / step), math.ceil(field.maximum() / step))
        slider.setAccessibleName(field.accessibleName())
        slider.setToolTip(field.toolTip())
        guard_wheel(slider)

        def follow(value: float) -> None:
            with QSignalBlocker(slider):
                slider.setValue(round(value / step))

        def lead(position: int) -> None:
            field.setValue(position * step)
            self.slid.emit()

        follow(field.value())
        field.valueChanged.connect(follow)
        slider.valueChanged.connect(lead)
        return slider


def _unit(parameter: Parameter) -> int:
    return 100 if parameter.percent else 1


def _make_number_field(parameter: Parameter) -> QSpinBox | QDoubleSpinBox:
    least = -_LARGEST if parameter.minimum is None else parameter.minimum * _unit(parameter)
    most = _LARGEST if parameter.maximum is None else parameter.maximum * _unit(parameter)
    if isinstance(parameter.default, int):
        return QSpinBox(minimum=int(max(least, -_LARGEST)), maximum=int(min(most, _LARGEST)))
    field = _NumberBox(decimals=4, minimum=least, maximum=most)
    field.setSuffix(" %" if parameter.percent else "")
    field.setSingleStep(1 if most - least > 10 else 0.05)
    return field
