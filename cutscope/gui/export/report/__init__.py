"""The PDF report on a plan."""

from collections.abc import Callable
from pathlib import Path

from cutscope.engine.arrays import Array
from cutscope.engine.errors import InputError
from cutscope.engine.formats.atomic import atomic_write
from cutscope.engine.planning.comparison import compare
from cutscope.engine.planning.handover.account import credit_of, title_of
from cutscope.engine.planning.plan import Plan
from cutscope.engine.planning.scores import score
from cutscope.gui.export.report import chapters
from cutscope.gui.export.report.atlas import Atlas
from cutscope.gui.export.report.district_page import district_page
from cutscope.gui.export.report.pages import Pages

MOST_DISTRICTS = 2_000
_SHARE_OF_LAYOUT = 0.2


def write_report(
    path: str | Path,
    plan: Plan,
    reference: Plan | None = None,
    progress: Callable[[float], None] = lambda share: None,
    slots: Array | None = None,
) -> None:
    """Write the report, in the canvas's ``slots`` if given; any thread may.

    If ``progress`` raises, no file is left.
    """
    if not 0 < plan.count <= MOST_DISTRICTS:
        cause = (
            f"A report takes 1 to {MOST_DISTRICTS:,} districts, and this plan has {plan.count:,}."
        )
        raise InputError(f"{cause} Save a spreadsheet instead.", path)
    progress(0)
    atlas = Atlas.of(score(plan), slots)
    progress(_SHARE_OF_LAYOUT / 2)
    pages = Pages(title_of(plan), credit_of(plan))
    comparison = compare(reference, plan) if reference else None
    chapters.summary(pages, atlas, comparison)
    chapters.districts(pages, atlas)
    if comparison:
        chapters.changes(pages, atlas, comparison)
    for row in atlas.card.rows:
        if row.nodes:
            district_page(pages, atlas, row, comparison)
    chapters.method(pages, atlas.card)
    content = pages.as_pdf(lambda done: progress(_SHARE_OF_LAYOUT + (1 - _SHARE_OF_LAYOUT) * done))
    with atomic_write(path) as temporary:
        temporary.write_bytes(content)
