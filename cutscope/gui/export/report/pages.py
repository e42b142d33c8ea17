"""A4 pages that fill from the top. All are laid out before any is painted, so as to count them."""

from collections.abc import Callable
from typing import NamedTuple

from PySide6.QtCore import QBuffer, QLineF, QMarginsF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QPageSize, QPainter, QPdfWriter, QTextLayout, QTextOption

from cutscope.gui.scene import marks
from cutscope.gui.theme import LIGHT

# In the canvas's page units, of which 96 make an inch.
LEFT, WIDTH, TOP, BOTTOM = 62, 670, 66, 1046
_UNITS_PER_INCH = 96
_LEAD_WIDTH = 128

Paint = Callable[[QPainter, QRectF], None]


class Style(NamedTuple):
    """A kind of text."""

    size: int
    bold: bool = False
    colour: str = LIGHT.ink

    @property
    def font(self) -> QFont:
        """The font, unhinted so that letters are evenly spaced in print."""
        font = marks.page_font(self.size, bold=self.bold)
        font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
        return font

    @property
    def pitch(self) -> float:
        """The distance from one line to the next."""
        return 1.2 * self.size + 3

    def width(self, text: str) -> float:
        """Return the width of one line."""
        return marks.text_width(self.font, marks.printable(text))

    def lines(self, text: str, width: float, most: int | None = None) -> list[str]:
        """Break text into lines; the last of ``most`` ends in an ellipsis if more would follow."""
        text, option = marks.printable(text), QTextOption()
        option.setWrapMode(QTextOption.WrapMode.WrapAtWordBoundaryOrAnywhere)
        layout = QTextLayout(text, self.font)
        layout.setTextOption(option)
        units, lines = text.encode("utf-16-le"), list[str]()  # Qt counts in those
        layout.beginLayout()
        while (line := layout.createLine()).isValid():
            line.setLineWidth(width)
            rest = units[2 * line.textStart() :]
            if len(lines) + 1 == most:
                lines.append(marks.elided(self.font, rest.decode("utf-16-le"), width))
                break
            lines.append(rest[: 2 * line.textLength()].decode("utf-16-le").rstrip())
        layout.endLayout()
        return lines

    def write(
        self,
        painter: QPainter,
        box: QRectF,
        text: str,
        side: Qt.AlignmentFlag = Qt.AlignmentFlag.AlignLeft,
    ) -> None:
        """Write one line, halfway down its box."""
        painter.setFont(self.font)
        painter.setPen(QColor(self.colour))
        placing = side | Qt.AlignmentFlag.AlignAbsolute | Qt.AlignmentFlag.AlignVCenter
        painter.drawText(box, int(placing) | Qt.TextFlag.TextDontClip, marks.printable(text))


TITLE, CHAPTER, HEADING = Style(26, True), Style(20, True), Style(13, True, LIGHT.accent)
LEAD, BODY, STRONG = Style(14), Style(11), Style(11, True)
WARNING = Style(11, True, LIGHT.bad)
SMALL, SMALL_STRONG, NOTE = Style(10), Style(10, True), Style(10, colour=LIGHT.muted)
_FOOT = Style(9, colour=LIGHT.muted)


def rule(
    painter: QPainter, left: float, right: float, y: float, colour: str = LIGHT.border
) -> None:
    """Draw a thin horizontal line."""
    painter.setPen(marks.round_pen(colour, 0.7))
    painter.drawLine(QLineF(left, y, right, y))


class Pages:
    """A document in the making. ``y`` is how far down its last page is filled."""

    def __init__(self, title: str, credit: str) -> None:
        self._title, self._credit = title, credit
        self._pages: list[list[tuple[Paint, QRectF]]] = [[]]
        self.y = float(TOP)

    @property
    def room(self) -> float:
        """The height that is left on this page."""
        return BOTTOM - self.y

    def turn(self) -> None:
        """Go on at the top of a blank page."""
        if self._pages[-1]:
            self._pages.append([])
        self.y = TOP

    def need(self, height: float) -> None:
        """Turn the page unless so much is left of it."""
        if height > self.room:
            self.turn()

    def put(self, paint: Paint, box: QRectF) -> None:
        """Put something anywhere on this page."""
        self._pages[-1].append((paint, box))

    def put_text(
        self,
        style: Style,
        text: str,
        left: float,
        width: float,
        side: Qt.AlignmentFlag = Qt.AlignmentFlag.AlignLeft,
    ) -> None:
        """Put one line at the present height, without moving on."""
        box = QRectF(left, self.y, width, style.pitch)
        self.put(lambda painter, box: style.write(painter, box, text, side), box)

    def add(self, paint: Paint, height: float, gap: float = 8) -> None:
        """Add something as wide as the text."""
        self.need(height)
        self.put(paint, QRectF(LEFT, self.y, WIDTH, height))
        self.y += height + gap

    def add_rule(self, colour: str = LIGHT.border, width: float = WIDTH) -> None:
        """Draw a line at the present height."""
        box = QRectF(LEFT, self.y, width, 0)
        self.put(lambda painter, box: rule(painter, LEFT, box.right(), box.top(), colour), box)

    def add_text(
        self,
        text: str,
        style: Style = BODY,
        gap: float = 7,
        indent: float = 0,
        most: int | None = None,
    ) -> None:
        """Add a paragraph, which may run on to the next page."""
        for line in style.lines(text, WIDTH - indent, most):
            self.need(style.pitch)
            self.put_text(style, line, LEFT + indent, WIDTH - indent)
            self.y += style.pitch
        self.y += gap

    def add_heading(self, text: str, followed_by: float = 50) -> None:
        """Add a heading, on the same page as the start of what follows."""
        self.y += 8
        self.need(HEADING.pitch + followed_by)
        self.add_text(text, HEADING, 5)

    def add_entry(self, lead: str, text: str) -> None:
        """Add a paragraph with a word in the margin, if there is one."""
        self.need(2 * BODY.pitch)
        if lead:
            self.put_text(STRONG, lead, LEFT, _LEAD_WIDTH)
        self.add_text(text, BODY, 4, _LEAD_WIDTH if lead else 0)

    def as_pdf(self, progress: Callable[[float], None]) -> bytes:
        """Paint the pages."""
        buffer = QBuffer()
        buffer.open(QBuffer.OpenModeFlag.WriteOnly)
        writer = QPdfWriter(buffer)
        writer.setResolution(_UNITS_PER_INCH)
        writer.setPageSize(QPageSize(QPageSize.PageSizeId.A4))
        writer.setPageMargins(QMarginsF())
        writer.setTitle(marks.printable(self._title))
        writer.setCreator("Cutscope")
        with QPainter(writer) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            for number, page in enumerate(self._pages, start=1):
                if number > 1:
                    writer.newPage()
                for paint, box in page:
                    painter.save()
                    try:
                        paint(painter, box)
                    finally:
                        painter.restore()
                self._paint_margins(painter, number)
                progress(number / len(self._pages))
        return bytes(buffer.data().data())

    def _paint_margins(self, painter: QPainter, number: int) -> None:
        if number > 1:
            (title,) = _FOOT.lines(self._title, WIDTH, 1)
            _FOOT.write(painter, QRectF(LEFT, TOP - 34, WIDTH, _FOOT.pitch), title)
        rule(painter, LEFT, LEFT + WIDTH, BOTTOM + 14)
        box = QRectF(LEFT, BOTTOM + 19, WIDTH, _FOOT.pitch)
        _FOOT.write(
            painter, box, f"Page {number} of {len(self._pages)}", Qt.AlignmentFlag.AlignRight
        )
        for row, line in enumerate(_FOOT.lines(self._credit, WIDTH - 110, 2)):
            _FOOT.write(painter, box.translated(0, row * _FOOT.pitch), line)
