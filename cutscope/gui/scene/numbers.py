"""Finds a place for each class's number, within the part of the class that is in sight."""

from itertools import product

import numpy as np
from PySide6.QtCore import QPointF, QRectF

from cutscope.engine.arrays import Array, Floats
from cutscope.engine.solving.marks import Highlight, Tone
from cutscope.gui.scene import rules
from cutscope.gui.scene.marks import badge_box, elided, page_font, text_width
from cutscope.gui.scene.scene import Scene
from cutscope.gui.scene.view import View

_BADGE_HEIGHT = 20
_TAG_HEIGHT, _WIDEST_TAG = 18, 130
#: Where a tag may stand, in half sides of the box that just clears its node: labels go above.
_SIDES = ((0, 1), (1, 1), (-1, 1), (0, -1), (-1, 0), (1, 0), (-1, -1))
_MOST_NUMBERS = 200
_MOST_NODES = 20_000
_SAMPLE = 250
_ATTEMPTS = 8
_GOLDEN_RATIO = (1 + 5**0.5) / 2


def place_numbers(scene: Scene, view: View, page: Floats) -> list[tuple[int, str, QRectF]]:
    """Return classes with their numbers and boxes, given the nodes' page points.

    A number stands on a node that is deep inside its class. No two overlap: the larger classes
    choose first, and one that finds no room goes without. Nor does one hide a node that the
    drawing highlights.
    """
    drawing, cells = scene.drawing, scene.shapes.cells
    assert drawing
    nodes = _sample(np.flatnonzero(view.contains(page, -_BADGE_HEIGHT / 2)), _MOST_NODES)
    classes = drawing.node_class[nodes]
    if cells:
        sides = cells.side_classes(drawing.node_class)
        on_border = sides[:, 0] != sides[:, 1]
        sides, border = sides[on_border], view.to_page(cells.corners[cells.ridges[on_border, 0]])

    lit = [mark for mark in drawing.marks if isinstance(mark, Highlight)]
    rings = [page[m.nodes] for m in lit if m.nodes is not None and m.tone is not Tone.FADED]
    stations = page[rules.shown(scene).station > 0]
    ringed = _sample(np.concatenate([stations, *rings]))

    placed: list[tuple[int, str, QRectF]] = []
    present, sizes = np.unique(classes[classes >= 0], return_counts=True)
    for index in present[np.argsort(-sizes, kind="stable")][:_MOST_NUMBERS].tolist():
        spots = _sample(page[nodes[classes == index]])
        merit = -np.linalg.norm(spots - spots.mean(axis=0), axis=1)
        if cells:
            merit += 8 * _depth(spots, _sample(border[(sides == index).any(axis=1)]), view)
        gaps = np.linalg.norm(spots[:, None] - ringed, axis=2).min(axis=1, initial=np.inf)
        order = np.argsort(-merit)
        for spot in spots[order[gaps[order] > _BADGE_HEIGHT][:_ATTEMPTS]]:
            text, box = _badge(scene, index, QPointF(*spot))
            if not any(box.intersects(other) for *_, other in placed):
                placed.append((index, text, box))
                break
    return placed


def _badge(scene: Scene, index: int, centre: QPointF) -> tuple[str, QRectF]:
    """Return a class's number with its box, and with its name if it was given one."""
    assert scene.drawing
    number, name = str(index + 1), scene.class_name(index)
    if name == scene.drawing.name_of(index):
        return number, badge_box(centre, number, _BADGE_HEIGHT)
    font = page_font(round(0.58 * _BADGE_HEIGHT), bold=True)
    text = elided(font, f"{number} · {name}", _WIDEST_TAG)
    box = QRectF(0, 0, text_width(font, text) + 14, _BADGE_HEIGHT)
    box.moveCenter(centre)
    return text, box


def place_tags(
    scene: Scene, view: View, page: Floats, radii: Floats
) -> list[tuple[int, str, QRectF]]:
    """Return classes with their names and boxes, each beside a node and clear of all nodes.

    Where nodes are labelled, a bare number on one of them would read as its label.
    """
    drawing, font = scene.drawing, page_font(round(0.58 * _TAG_HEIGHT), bold=True)
    assert drawing
    nodes = np.flatnonzero(view.contains(page))
    spots, radii, classes = page[nodes], radii[nodes], drawing.node_class[nodes]
    sheet = QRectF(0, 0, view.width, view.height)
    placed: list[tuple[int, str, QRectF]] = []
    for index in np.unique(classes[classes >= 0])[:_MOST_NUMBERS].tolist():
        name = elided(font, scene.class_name(index), _WIDEST_TAG)
        half = np.array([text_width(font, name) + 12, _TAG_HEIGHT]) / 2
        own = np.flatnonzero(classes == index)
        off_centre = np.linalg.norm(spots[own] - spots[own].mean(axis=0), axis=1)
        own = own[np.argsort(off_centre)[:_ATTEMPTS]]
        for side, node in product(_SIDES, own):
            centre = spots[node] + (half + radii[node] + 2) * side
            gaps = np.linalg.norm(np.maximum(np.abs(spots - centre) - half, 0), axis=1) - radii
            box = QRectF(*(centre - half), *(2 * half))
            is_clear = sheet.contains(box) and not any(box.intersects(tag[2]) for tag in placed)
            if is_clear and gaps.min() > 0 and classes[gaps.argmin()] == index:
                placed.append((index, name, box))
                break
    return placed


def _sample(rows: Array, most: int = _SAMPLE) -> Array:
    """Pick rows by the golden ratio: an even stride would pick one column of a grid."""
    if len(rows) <= most:
        return rows
    picked: Array = rows[(np.arange(most) * _GOLDEN_RATIO % 1 * len(rows)).astype(int)]
    return picked


def _depth(spots: Floats, border: Floats, view: View) -> Floats:
    """Return how far each spot is from the border, or from the side of the page."""
    to_border = np.linalg.norm(spots[:, None] - border, axis=2).min(axis=1, initial=np.inf)
    to_side = np.minimum(spots, (view.width, view.height) - spots).min(axis=1)
    depth: Floats = np.minimum(to_border, to_side)
    return depth
