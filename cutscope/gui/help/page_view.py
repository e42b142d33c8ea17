"""Shows pages of the manual, and remembers the way back."""

import html
from dataclasses import asdict
from importlib import resources
from pathlib import Path
from string import Template
from typing import Any

from PySide6.QtCore import Qt, QUrl, Signal
from PySide6.QtGui import (
    QColor,
    QDesktopServices,
    QFontDatabase,
    QImage,
    QMouseEvent,
    QResizeEvent,
    QTextCursor,
    QTextDocument,
    QTextOption,
)
from PySide6.QtWidgets import QFrame, QTextBrowser, QTextEdit

from cutscope.gui.help.manual import Manual, Place
from cutscope.gui.theme import Theme

_STYLE = resources.files("cutscope") / "resources" / "manual.css"
_MARGIN = 24
_PICTURE_SUFFIXES = (".png", ".jpg", ".gif", ".svg")
_IMAGE = QTextDocument.ResourceType.ImageResource


def page_style(theme: Theme) -> str:
    """Return the style sheet for text to be read at length."""
    family = QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont).family()
    return Template(_STYLE.read_text(encoding="utf-8")).substitute(asdict(theme), fixed=family)


class PageView(QTextBrowser):
    """Reads only the manual's files. A click on a web address hands it to the user's browser."""

    moved = Signal()

    def __init__(self, manual: Manual, theme: Theme) -> None:
        super().__init__(openLinks=False)
        self.manual, self.theme = manual, theme
        self.place = Place(manual.front)
        #: The places before and after this one, each with how far it was scrolled.
        self.earlier: list[tuple[Place, int]] = []
        self.later: list[tuple[Place, int]] = []
        self._words: list[str] = []
        self._pictures: dict[str, QImage] = {}
        self.setAccessibleName("Page")
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)  # a steady width
        self.setWordWrapMode(QTextOption.WrapMode.WordWrap)  # a narrow column must widen instead
        self.document().setDocumentMargin(_MARGIN)
        self.anchorClicked.connect(self._follow)
        self._show(self.place)

    def go(self, place: Place) -> None:
        """Turn to a place, from which Back returns."""
        if place != self.place:
            self.earlier.append(self._bookmark())
            self.later.clear()
        self._show(place)

    def backward(self) -> None:
        """Return to the place before."""
        if self.earlier:
            self.later.append(self._bookmark())
            self._show(*self.earlier.pop())

    def forward(self) -> None:
        """Undo a step back."""
        if self.later:
            self.earlier.append(self._bookmark())
            self._show(*self.later.pop())

    def set_theme(self, theme: Theme) -> None:
        """Recolour the page."""
        if theme != self.theme:
            self.theme = theme
            self._show(*self._bookmark())

    def highlight(self, words: list[str]) -> None:
        """Mark these words, on this page and the next ones."""
        self._words, marks = words, []
        for word in words:
            cursor = QTextCursor(self.document())
            while not (cursor := self.document().find(word, cursor)).isNull():
                mark: Any = QTextEdit.ExtraSelection()
                mark.cursor = cursor
                mark.format.setBackground(QColor(self.theme.caution))
                mark.format.setForeground(QColor(self.theme.field))
                marks.append(mark)
        self.setExtraSelections(marks)

    def reveal_highlight(self) -> None:
        """Scroll on to the first marked word, should a long section hide it."""
        top = self.cursorForPosition(self.viewport().rect().topLeft()).position()
        marks: list[Any] = self.extraSelections()
        if below := [mark.cursor for mark in marks if mark.cursor.position() >= top]:
            line, height = self.cursorRect(min(below)), self.viewport().height()
            if line.bottom() > height:
                bar = self.verticalScrollBar()
                bar.setValue(bar.value() + line.top() - height // 3)

    def loadResource(self, kind: int, name: QUrl | str) -> Any:
        """Give a picture of the manual, fitted to the page, and a blank for anything else."""
        address = QUrl(name).toString()
        if address not in self._pictures:
            place = self.manual.resolve(self.place.path, address)
            self._pictures[address] = QImage(str(place.path)) if place else QImage()
        return self._fitted(self._pictures[address])

    def resizeEvent(self, event: QResizeEvent) -> None:
        """Fit the pictures again."""
        for address, picture in self._pictures.items():
            self.document().addResource(_IMAGE, QUrl(address), self._fitted(picture))
        super().resizeEvent(event)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        """Obey the mouse's own back and forward buttons."""
        if event.button() == Qt.MouseButton.BackButton:
            self.backward()
        elif event.button() == Qt.MouseButton.ForwardButton:
            self.forward()
        else:
            super().mousePressEvent(event)

    def _fitted(self, picture: QImage) -> QImage:
        """Scale here, since Qt's own scaling makes the text in a screenshot ragged."""
        if picture.isNull():  # given nothing, Qt would look for the file itself
            picture = QImage(1, 1, QImage.Format.Format_ARGB32)
            picture.fill(0)
        room = max(self.viewport().width() - 2 * _MARGIN - 2, 1)
        ratio = self.devicePixelRatioF()
        width = int(min(picture.width(), room) * ratio)
        fitted = picture.scaledToWidth(width, Qt.TransformationMode.SmoothTransformation)
        fitted.setDevicePixelRatio(ratio)
        return fitted

    def _bookmark(self) -> tuple[Place, int]:
        return self.place, self.verticalScrollBar().value()

    def _show(self, place: Place, scrolled: int | None = None) -> None:
        self.place, document = place, self.document()
        self._pictures.clear()
        document.clear()  # forgets the pictures, whose addresses are relative to their page
        document.setDefaultStyleSheet(page_style(self.theme))
        self.setHtml(self._body(place.path))
        document.documentLayout().blockBoundingRect(document.lastBlock())  # ends the lazy layout
        self.highlight(self._words)
        if scrolled is None and place.anchor:
            self.scrollToAnchor(place.anchor)
            scrolled = self.verticalScrollBar().value() - _MARGIN // 2
        self.verticalScrollBar().setValue(scrolled or 0)
        self.moved.emit()

    def _body(self, path: Path) -> str:
        if path.suffix.lower() in _PICTURE_SUFFIXES:
            return f'<img src="{html.escape(path.name)}">'
        return self.manual.page(path).html

    def _follow(self, address: QUrl) -> None:
        if address.scheme() in ("http", "https"):
            QDesktopServices.openUrl(address)
        elif place := self.manual.resolve(self.place.path, address.toString()):
            self.go(place)
