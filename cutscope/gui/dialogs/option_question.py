"""Asks for the input option that a file needs, such as a layer or a coordinate system."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QWidget

from cutscope.engine.errors import InputError
from cutscope.gui.panels.message_bar import explain
from cutscope.gui.widgets import Choice, Text, add_field, column, form

_WIDTH = 480
_FIELD_NAMES = {
    "crs": "Coordinate system",
    "x": "East or longitude",
    "y": "North or latitude",
    "weight": "Count by",
    "layer": "Layer or sheet",
    "source": "Edges start in",
    "target": "Edges end in",
    "header": "Has a header",
    "node_id": "Node ids in",
}


class OptionQuestion(QDialog):
    """Shows the reader's message over a field, and hands the answer to ``retry``."""

    def __init__(self, parent: QWidget, error: InputError, retry: Callable[[str], None]) -> None:
        super().__init__(parent)
        self.setWindowTitle("More Information Needed")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        subject = str(error.option).removeprefix("incidents_").removeprefix("plan_")
        self.answer = Choice()
        # Suggested coordinate systems are guesses; layers and columns are all that there is.
        self.answer.setEditable(subject == "crs" or not error.choices)
        self.answer.addItems(error.choices)
        if subject == "crs" and (line := self.answer.lineEdit()):
            line.setPlaceholderText("An EPSG code, such as EPSG:4326")
        fields = QWidget()
        name = _FIELD_NAMES.get(subject, subject.replace("_", " ").capitalize())
        add_field(form(fields), name, self.answer)

        standard = QDialogButtonBox.StandardButton
        buttons = QDialogButtonBox(standard.Ok | standard.Cancel, self)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        confirm = buttons.button(standard.Ok)
        confirm.setEnabled(bool(error.choices))
        self.answer.currentTextChanged.connect(lambda text: confirm.setEnabled(bool(text.strip())))
        self.accepted.connect(lambda: retry(self._value()))
        message = Text()
        message.say(explain(error)[0])
        column(self, message, fields, buttons, margin=16).setSpacing(14)
        self.resize(_WIDTH, self.heightForWidth(_WIDTH))

    def _value(self) -> str:
        text = self.answer.currentText()
        return text.strip() if self.answer.isEditable() else text
