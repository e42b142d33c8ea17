"""The panel that says which incidents count, and how much."""

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QWidget

from cutscope.gui.document.document import Document


class WorkloadPanel(QWidget):
    """Shows the shaping of the document's incidents, and changes it."""

    def __init__(self, document: Document, heat: QAction) -> None:
        super().__init__()
        self._document, self._heat = document, heat
