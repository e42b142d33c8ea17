"""Puts a moment of a run into a scene, for the window and for exports alike."""

from dataclasses import replace

import numpy as np

from cutscope.engine.arrays import Array
from cutscope.engine.solving.events import Incumbent
from cutscope.engine.solving.marks import number_text
from cutscope.engine.solving.moment import Moment, Search
from cutscope.engine.solving.registry import DEFAULT_METHOD
from cutscope.engine.solving.request import Request
from cutscope.engine.solving.trace import Trace
from cutscope.gui.scene.colours import SLOT_COUNT, Colouring
from cutscope.gui.scene.scene import Scene


def with_room_for(scene: Scene, trace: Trace, request: Request) -> Scene:
    """Keep room for what any step of a run shows, so that the view stays still along it."""
    best, is_watched = trace.latest(Incumbent), request.method_id != DEFAULT_METHOD
    return replace(
        scene,
        is_classless=not best.drawing.has_regions if best else trace.is_illustrated,
        expects_plots=(is_watched and trace.has_plots) or bool(best and best.drawing.plots),
        expects_caption=is_watched and trace.is_illustrated,
    )


class Staging:
    """Colours the moments of one run.

    In a point a class keeps its colour by its number, since the cuts call it by that. So it does
    in the solutions of a search that the user has chosen to watch; elsewhere places keep theirs.
    """

    def __init__(self, trace: Trace, request: Request, colouring: Colouring) -> None:
        self.trace, self._colouring = trace, colouring
        self._is_watched = request.method_id != DEFAULT_METHOD
        self._search_slots: dict[tuple[int, int], Array] = {}

    def scene(self, bare: Scene, moment: Moment) -> Scene:
        """Return a scene of the run's own graph with all that a moment shows."""
        drawing, shares, best = moment.drawing, moment.shares, moment.incumbent
        count = drawing.class_count if drawing else 0
        if shares and shares.pies is not None:
            count = max(count, shares.pies.shape[1])
        is_by_number = moment.search and (shares or self._is_watched) and count <= SLOT_COUNT
        slots = None
        if drawing and drawing.class_count == count and not is_by_number:
            slots = self._colouring.slots(drawing)
        elif moment.search:
            slots = self._slots_of(moment.search, count)
        title = f"Best so far: {number_text(best.value)}" if best else "A draft"
        dressed = replace(bare, drawing=drawing, slots=slots, drawing_title=title)
        of_cut = moment.explanation.plots if moment.explanation else ()
        plots = of_cut or moment.plots or (drawing.plots if drawing and not shares else ())
        caption = moment.illustration.caption if moment.illustration else ""
        return replace(dressed, shares=shares, marks=moment.marks, plots=plots, caption=caption)

    def _slots_of(self, search: Search, count: int) -> Array:
        key = search.step, count
        if key not in self._search_slots:
            before = self.trace.moment(search.step).drawing
            self._search_slots[key] = np.arange(count) % SLOT_COUNT
            if before and before.class_count == count:
                self._search_slots[key] = self._colouring.slots(before)
        return self._search_slots[key]
