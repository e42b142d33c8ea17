"""The report's chapters on the plan as a whole."""

from collections.abc import Sequence
from datetime import date
from functools import partial

from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QColor, QPainter

from cutscope.engine.formats.wording import counted
from cutscope.engine.planning.comparison import Comparison
from cutscope.engine.planning.handover.account import (
    CAVEAT,
    MADE_UP,
    account,
    standing,
    transfer_rows,
)
from cutscope.engine.planning.measures import DistrictScore, Measure
from cutscope.engine.planning.scores import MEASURES, Scorecard
from cutscope.engine.solving.marks import number_text, percent_text
from cutscope.gui.export.report import pages as layout
from cutscope.gui.export.report.atlas import Atlas
from cutscope.gui.export.report.pages import CHAPTER, LEFT, NOTE, STRONG, WIDTH, Pages, Style
from cutscope.gui.export.report.tables import Column, Row, add_table, paint_balance
from cutscope.gui.scene import marks
from cutscope.gui.theme import LIGHT

_MEASURE = {measure.key: measure for measure in MEASURES}
_SITE_KEYS = ("site", "site_km", "station", "station_km")
_FIGURE = Style(17, True)
_LEGEND_COLUMNS, _LEGEND_PITCH, _MOST_IN_LEGEND = 3, 20, 18
_MOST_TRANSFERS = 40


def summary(pages: Pages, atlas: Atlas, comparison: Comparison | None) -> None:
    """Add the first page: the verdict over a map of the whole."""
    card, plan = atlas.card, atlas.card.plan
    incidents, today = plan.dataset.incidents, date.today()
    pages.add_text(f"District plan, {today.day} {today:%B %Y}", layout.HEADING, 2)
    pages.add_text(plan.graph.name or counted(plan.count, "district"), layout.TITLE, 10, most=3)
    pages.add_text(card.sentence, layout.LEAD, most=5)
    pages.add_text(standing(plan))
    if comparison:
        pages.add_text(f"Against the earlier plan: {comparison.sentence}")
    for warning in (*card.warnings, *([MADE_UP] if incidents and incidents.made_up else [])):
        pages.add_text(warning, layout.WARNING, 4, most=3)
    pages.y += 4
    pages.add(partial(_paint_key_figures, card), 54, 12)

    needs_legend = any(plan.graph.district_names) or card.tiling is None
    has_legend = needs_legend and plan.count <= _MOST_IN_LEGEND
    legend = _LEGEND_PITCH * -(-plan.count // _LEGEND_COLUMNS) if has_legend else 0
    notes = (
        ["Black squares are stations."] if card.tiling and any(r.station for r in card.rows) else []
    )
    notes += ["Grey is in no district."] if card.unassigned else []
    note = " ".join([*notes, CAVEAT if incidents else ""]).strip()
    below = legend + len(NOTE.lines(note, WIDTH)) * NOTE.pitch + 20
    pages.add(atlas.paint_whole, max(pages.room - below, 300))
    if has_legend:
        pages.add(partial(_paint_legend, atlas), legend)
    pages.add_text(note, NOTE)


def districts(pages: Pages, atlas: Atlas) -> None:
    """Add the chart of the balance, and the tables of all districts."""
    card = atlas.card
    pages.turn()
    pages.add_text("The districts", CHAPTER)
    pages.add_heading("Workload against the mean")
    pages.add(partial(paint_balance, atlas), 180)
    shown = [m for m in card.measures if not m.is_detail and m.key != "district"]
    pages.add_heading("Measures", 110)
    figures = [measure for measure in shown if measure.key not in _SITE_KEYS]
    _add_scores(pages, atlas, figures, (*card.all_rows, card.total))
    if sites := [measure for measure in shown if measure.key in _SITE_KEYS]:
        pages.add_heading("Stations", 110)
        _add_scores(pages, atlas, [_MEASURE["name"], *sites], card.rows)
    if pages.room > NOTE.pitch:
        pages.add_text("The measures are defined under Method, at the end.", NOTE)


def changes(pages: Pages, atlas: Atlas, comparison: Comparison) -> None:
    """Add both plans side by side, and what passed between districts."""
    earlier, half = atlas.earlier(comparison), WIDTH / 2 - 6
    pages.turn()
    pages.add_text("What changed", CHAPTER)
    pages.add_text(comparison.sentence, layout.LEAD)
    pages.add_entry("Before", " ".join([earlier.card.sentence, *earlier.card.warnings]))
    pages.add_entry("Now", atlas.card.sentence)
    pages.y += 8
    pages.need(380)
    pages.put_text(STRONG, "Before", LEFT, half)
    pages.put_text(STRONG, "Now, with a dot on each node that moved", LEFT + WIDTH - half, half)
    pages.y += STRONG.pitch + 3
    pages.put(earlier.paint_whole, QRectF(LEFT, pages.y, half, 350))
    dotted = partial(atlas.paint_whole, dotted=comparison.moved)
    pages.put(dotted, QRectF(LEFT + WIDTH - half, pages.y, half, 350))
    pages.y += 358
    _add_before_and_now(pages, atlas, earlier.card, comparison)
    if comparison.transfers:
        _add_transfers(pages, atlas, comparison)


def method(pages: Pages, card: Scorecard) -> None:
    """Add the account of the data, the rules, the run and the measures."""
    pages.turn()
    pages.add_text("Method", CHAPTER, 0)
    for title, entries in account(card):
        pages.add_heading(title)
        for lead, text in entries:
            pages.add_entry(lead, text)


def _add_scores(
    pages: Pages, atlas: Atlas, measures: Sequence[Measure], scores: Sequence[DistrictScore]
) -> None:
    columns = [Column(measure.heading, measure.kind is str) for measure in measures]
    rows = [
        Row([measure.text(row) for measure in measures], row.number, row is atlas.card.total)
        for row in scores
    ]
    add_table(pages, atlas, columns, rows)


def _add_before_and_now(
    pages: Pages, atlas: Atlas, before: Scorecard, comparison: Comparison
) -> None:
    known = [measure.key for measure in atlas.card.measures]
    measures = [_MEASURE[key] for key in ("workload", "deviation", "compact") if key in known]
    columns = [Column("District", True), Column("Was number")]
    columns += [Column(heading) for m in measures for heading in (m.heading, "Was")]
    was = dict(zip(comparison.counterpart[1:].tolist(), before.rows, strict=True))
    rows = []
    for row in atlas.card.rows:
        old = was.get(row.number)
        pairs = [text for m in measures for text in (m.text(row), m.text(old) if old else "")]
        rows.append(Row([row.name, str(old.number) if old else "new", *pairs], row.number))
    pages.add_heading("Each district, and the one that it continues", 110)
    add_table(pages, atlas, columns, rows)


def _add_transfers(pages: Pages, atlas: Atlas, comparison: Comparison) -> None:
    moves = transfer_rows(comparison)
    lines, rest = moves[:_MOST_TRANSFERS], comparison.transfers[_MOST_TRANSFERS:]
    if rest:
        sums = sum(move.nodes for move in rest), sum(move.workload for move in rest)
        lines.append((counted(len(rest), "smaller transfer"), "", *sums))
    lines.append(("Total", "", int(comparison.moved.sum()), comparison.moved_workload))
    rows = [
        Row([source, target, number_text(nodes), number_text(load)], is_total=n == len(lines))
        for n, (source, target, nodes, load) in enumerate(lines, start=1)
    ]
    ends = [Column("From", True), Column("To", True)]
    pages.add_heading("What moved", 110)
    add_table(pages, atlas, [*ends, Column("Nodes"), Column("Workload")], rows)


def _paint_key_figures(card: Scorecard, painter: QPainter, box: QRectF) -> None:
    worst = card.largest_deviation
    figures = [
        ("Districts", f"{len(card.rows):,}"),
        ("Largest deviation", "" if worst is None else percent_text(worst)),
        *(
            (_MEASURE[key].heading, _MEASURE[key].text(card.total))
            for key in ("incidents", "street_km", "area_km2", "nodes")
        ),
    ]
    figures = [figure for figure in figures if figure[1]][:5]
    widths = [max(NOTE.width(label), _FIGURE.width(text)) for label, text in figures]
    painter.fillRect(box, QColor(LIGHT.window))
    gap = (box.width() - sum(widths)) / len(widths)
    left = box.left() + min(gap / 2, 16)
    for (label, text), width in zip(figures, widths, strict=True):
        _FIGURE.write(painter, QRectF(left, box.top() + 7, width, 24), text)
        NOTE.write(painter, QRectF(left, box.top() + 31, width, 15), label)
        left += width + gap


def _paint_legend(atlas: Atlas, painter: QPainter, box: QRectF) -> None:
    width = box.width() / _LEGEND_COLUMNS
    for index, row in enumerate(atlas.card.rows):
        line, column = divmod(index, _LEGEND_COLUMNS)
        left, top = box.left() + column * width, box.top() + line * _LEGEND_PITCH
        badge = marks.badge_box(QPointF(left + 9, top + 9), str(index + 1), 15)
        atlas.badge(index + 1)(painter, badge)
        name = marks.elided(layout.SMALL.font, row.name, width - 30)
        layout.SMALL.write(painter, QRectF(left + 23, top, width - 30, 18), name)
