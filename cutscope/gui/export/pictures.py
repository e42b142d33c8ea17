"""PNG, SVG, PDF and TikZ files, painted by the same code as the canvas."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QBuffer, QMarginsF, QRectF, QSize, QSizeF, Qt
from PySide6.QtGui import (
    QColor,
    QFont,
    QFontMetricsF,
    QImage,
    QImageWriter,
    QPageSize,
    QPaintDevice,
    QPainter,
    QPdfWriter,
)
from PySide6.QtSvg import QSvgGenerator

from cutscope.engine.errors import InputError
from cutscope.engine.formats.atomic import atomic_write
from cutscope.gui.export import tikz
from cutscope.gui.scene import marks
from cutscope.gui.scene.inset import has_inset, paint_inset
from cutscope.gui.scene.overlays import paint_overlays
from cutscope.gui.scene.painter import paint_graph
from cutscope.gui.scene.scene import Scene
from cutscope.gui.scene.view import View

_UNITS_PER_INCH = 96
PNG_PIXELS_PER_UNIT = 2
LONGEST_PNG_SIDE = 12_000
_CAPTION_PADDING = 14


@dataclass(frozen=True)
class Picture:
    """A view of a scene, over a caption that starts with the graph's name."""

    scene: Scene
    view: View
    verdict: str = ""
    #: The width of a PNG; by default, twice that of the page.
    pixels_across: int | None = None
    #: The frames of an animation are all as high as the one with the longest caption.
    least_height: int = 0

    @property
    def title(self) -> str:
        """The graph's name."""
        return marks.printable(self.scene.graph.name)

    @property
    def size(self) -> QSize:
        """The size of the page, caption included."""
        rows = self._caption_rows()
        bottom = rows[-1][2].bottom() + _CAPTION_PADDING if rows else self.view.height
        return QSize(math.ceil(self.view.width), max(math.ceil(bottom), self.least_height))

    def paint(self, device: QPaintDevice, scale: float = 1) -> None:
        """Paint the page."""
        scene, view, size = self.scene, self.view, self.size
        with QPainter(device) as painter:
            painter.scale(scale, scale)
            paint_graph(painter, scene, view)
            if has_inset(scene):
                paint_inset(painter, scene, view)
            paint_overlays(painter, scene, view)
            # The caption's ground also covers the edges that run off the bottom of the view.
            ground = QRectF(0, view.height, size.width(), size.height() - view.height)
            painter.fillRect(ground, QColor(scene.theme.window))
            painter.setPen(QColor(scene.theme.ink))
            for font, text, box in self._caption_rows():
                painter.setFont(font)
                painter.drawText(box.adjusted(0, 0, 0, 99), Qt.TextFlag.TextWordWrap, text)

    def _caption_rows(self) -> list[tuple[QFont, str, QRectF]]:
        rows, top = [], self.view.height + _CAPTION_PADDING - 4
        for font, text in (
            (marks.page_font(15, bold=True), self.title),
            (marks.page_font(12), marks.printable(self.verdict)),
        ):
            if text:
                box = QRectF(_CAPTION_PADDING, top, self.view.width - 2 * _CAPTION_PADDING, 0)
                needed = QFontMetricsF(font).boundingRect(box, Qt.TextFlag.TextWordWrap, text)
                box.setHeight(needed.height())
                rows.append((font, text, box))
                top = box.bottom() + 4
        return rows


def picture_image(picture: Picture) -> QImage:
    """Paint a picture into pixels. Any thread may."""
    page = picture.size
    scale = picture.pixels_across / page.width() if picture.pixels_across else PNG_PIXELS_PER_UNIT
    image = QImage(page * scale, QImage.Format.Format_RGB32)
    if image.isNull():
        raise InputError("There is not enough memory for a picture of this size.")
    image.fill(QColor(picture.scene.theme.window))
    picture.paint(image, scale)
    dots_per_metre = round(scale * _UNITS_PER_INCH / 0.0254)
    image.setDotsPerMeterX(dots_per_metre)
    image.setDotsPerMeterY(dots_per_metre)
    return image


def _png(picture: Picture, buffer: QBuffer) -> None:
    QImageWriter(buffer, b"png").write(picture_image(picture))


def _svg(picture: Picture, buffer: QBuffer) -> None:
    generator = QSvgGenerator()
    generator.setOutputDevice(buffer)
    generator.setResolution(_UNITS_PER_INCH)
    generator.setSize(picture.size)
    generator.setViewBox(QRectF(0, 0, picture.size.width(), picture.size.height()))
    generator.setTitle(picture.title)
    generator.setDescription(marks.printable(picture.verdict))
    picture.paint(generator)


def _pdf(picture: Picture, buffer: QBuffer) -> None:
    writer = QPdfWriter(buffer)
    writer.setResolution(_UNITS_PER_INCH)
    inches = QSizeF(picture.size) / _UNITS_PER_INCH
    exact = QPageSize.SizeMatchPolicy.ExactMatch
    writer.setPageSize(QPageSize(inches, QPageSize.Unit.Inch, "", exact))
    writer.setPageMargins(QMarginsF())
    writer.setTitle(picture.title)
    writer.setCreator("Cutscope")
    picture.paint(writer)


def _tikz(picture: Picture, buffer: QBuffer, *, as_document: bool = False) -> None:
    picture = replace(picture, scene=replace(picture.scene, basemap=None))  # it holds no pixels
    size = picture.size.width(), picture.size.height()
    code = tikz.tikz_picture(_encoded(picture, _svg), *size)
    buffer.write((tikz.latex_document(code, *size) if as_document else code).encode())


def _encoded(picture: Picture, encode: Callable[[Picture, QBuffer], None]) -> bytes:
    buffer = QBuffer()
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    encode(picture, buffer)
    return bytes(buffer.data().data())


_ENCODERS: dict[str, Callable[[Picture, QBuffer], None]] = {
    ".png": _png,
    ".svg": _svg,
    ".pdf": _pdf,
    ".tikz": _tikz,
    ".tex": partial(_tikz, as_document=True),
}
PICTURE_SUFFIXES = tuple(_ENCODERS)
_TITLES = {".tikz": "TikZ", ".tex": "LaTeX Document"}
PICTURE_FORMATS = {suffix: _TITLES.get(suffix, suffix[1:].upper()) for suffix in _ENCODERS}


def write_picture(path: Path, picture: Picture) -> None:
    """Write a picture in the format that the suffix names. Any thread may."""
    encode = _ENCODERS.get(path.suffix.lower())
    if encode is None:
        raise InputError(f"A picture's name must end in {', '.join(PICTURE_SUFFIXES)}.", path)
    # Qt fails silently on a file that it cannot write, so Python does the writing.
    content = _encoded(picture, encode)
    with atomic_write(path) as temporary:
        temporary.write_bytes(content)
