"""The report's page on one district."""

from functools import partial

import numpy as np
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QPainter

from cutscope.engine.formats.wording import counted, listed
from cutscope.engine.planning.comparison import Comparison
from cutscope.engine.planning.scores import DistrictScore, Scorecard
from cutscope.engine.solving.marks import percent_text
from cutscope.gui.export.report.atlas import Atlas, paint_best_site, paint_station
from cutscope.gui.export.report.pages import (
    BODY,
    CHAPTER,
    LEFT,
    NOTE,
    STRONG,
    WARNING,
    WIDTH,
    Pages,
)
from cutscope.gui.scene import marks

_LOCATOR, _LABEL_WIDTH, _ROW_GAP = 190, 130, 5
_FIGURES_WIDTH = WIDTH - _LOCATOR - 20


def district_page(
    pages: Pages, atlas: Atlas, row: DistrictScore, comparison: Comparison | None
) -> None:
    """Add a page with the district's map, its figures and a locator."""
    assert row.number
    pages.turn()
    badge = marks.badge_box(QPointF(0, pages.y + CHAPTER.pitch / 2), str(row.number), 28)
    badge.moveLeft(LEFT)
    pages.put(atlas.badge(row.number), badge)
    pages.add_text(row.name, CHAPTER, 8, badge.width() + 10, most=3)
    pages.add_text(_verdict(atlas.card, row, comparison))
    if row.pieces != 1:
        warning = f"It is in {row.pieces:,} pieces, so not all of it can be reached from within."
        pages.add_text(warning, WARNING)

    figures = [
        (label, BODY.lines(text, _FIGURES_WIDTH - _LABEL_WIDTH, 3))
        for label, text in _figures(atlas.card, row)
    ]
    height = sum(len(lines) * BODY.pitch + _ROW_GAP for _, lines in figures)
    pages.add(partial(atlas.paint_district, row), pages.room - max(height, _LOCATOR) - 38, 4)
    pages.add(partial(_paint_key, row if atlas.card.tiling else None), 20, 10)
    locator = QRectF(LEFT + WIDTH - _LOCATOR, pages.y, _LOCATOR, _LOCATOR)
    pages.put(partial(atlas.paint_locator, row.number), locator)
    for label, lines in figures:
        pages.add_rule(width=_FIGURES_WIDTH)
        pages.y += _ROW_GAP / 2
        pages.put_text(STRONG, label, LEFT, _LABEL_WIDTH)
        for line in lines:
            pages.put_text(BODY, line, LEFT + _LABEL_WIDTH, _FIGURES_WIDTH - _LABEL_WIDTH)
            pages.y += BODY.pitch
        pages.y += _ROW_GAP / 2


def _verdict(card: Scorecard, row: DistrictScore, comparison: Comparison | None) -> str:
    sentences = []
    if row.deviation is not None:
        side = "above" if row.deviation > 0 else "below"
        is_even = abs(row.deviation) < 1e-12
        place = "equals" if is_even else f"is {percent_text(abs(row.deviation))} {side}"
        sentences.append(f"Its workload {place} the mean of all districts.")
    if comparison:
        (earlier,) = np.nonzero(comparison.counterpart == row.number)
        gained = sum(move.nodes for move in comparison.transfers if move.target == row.number)
        lost = sum(move.nodes for move in comparison.transfers if move.source in earlier)
        if not len(earlier):
            sentences.append("It continues no district of the earlier plan.")
        elif gained or lost:
            change = f"it gains {counted(gained, 'node')} and loses {lost:,}"
            sentences.append(f"Against the earlier plan, {change}.")
        else:
            sentences.append("It is as in the earlier plan.")
    return " ".join(sentences)


def _figures(card: Scorecard, row: DistrictScore) -> list[tuple[str, str]]:
    sites = {"site": row.best_site, "station": row.station}
    figures = []
    for measure in card.measures:
        text = measure.text(row)
        if (site := sites.get(measure.key)) and site.lat is not None and site.lon is not None:
            north, east = "NS"[site.lat < 0], "EW"[site.lon < 0]
            place = f"{abs(site.lat):.5f}° {north}, {abs(site.lon):.5f}° {east}"
            text += f" ({place.replace(' ', chr(0xA0))})"
        if text and not measure.is_detail and measure.key not in ("district", "name", "pieces"):
            figures.append((measure.heading, text))
    ends = card.plan.district[card.plan.graph.edges]
    around = np.setdiff1d(ends[(ends == row.number).any(axis=1)], [0, row.number or 0])
    if len(around):
        figures.append(("Connects to", listed(card.rows[d - 1].name for d in around.tolist())))
    return figures


def _paint_key(row: DistrictScore | None, painter: QPainter, box: QRectF) -> None:
    entries = (
        (row and row.station, paint_station, "Station"),
        (row and row.best_site, paint_best_site, "Best site for a station"),
    )
    for site, paint, text in entries:
        if site:
            paint(painter, QPointF(box.left() + 8, box.center().y()), 5.5)
            NOTE.write(painter, box.adjusted(20, 0, 0, 0), text)
            box = box.adjusted(NOTE.width(text) + 40, 0, 0, 0)
