"""The solutions of any two runs, side by side."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
from PySide6.QtWidgets import QWidget

from cutscope.engine.formats.wording import counted
from cutscope.engine.graph.districts import matched_numbers
from cutscope.engine.solving.events import Incumbent
from cutscope.gui.canvas.side_by_side import SideBySide
from cutscope.gui.comparing.run_log import Entry, RunLog
from cutscope.gui.document.carrying import Carrier
from cutscope.gui.scene.colours import Colouring
from cutscope.gui.scene.scene import Layer, Scene
from cutscope.gui.widgets import Choice, Text, column, side_by_side


def difference(first: Incumbent, second: Incumbent) -> str:
    """Say how far two solutions of one problem on one graph differ."""
    one, other = first.solution, second.solution
    noun, ours, theirs = "node", one.nodes, other.nodes
    if not len(ours):
        noun, ours, theirs = "edge", one.edges, other.edges
    elif first.drawing.class_count and second.drawing.class_count and ours.dtype != object:
        theirs = second.drawing.node_class + 1  # renumbering classes changes no solution
        ours = matched_numbers(first.drawing.node_class + 1, theirs)[first.drawing.node_class + 1]
    is_real = ours.dtype.kind == "f" and theirs.dtype.kind == "f"
    is_same = np.isclose(ours, theirs, equal_nan=True) if is_real else ours == theirs
    if count := int(np.count_nonzero(~is_same)):
        return f"The solutions differ at {counted(count, noun)} of {len(ours):,}."
    return "The solutions are the same."


class SolutionPair(QWidget):
    """A choice of run over each canvas."""

    def __init__(self, log: RunLog) -> None:
        super().__init__()
        self._log = log
        self.choices = Choice("The run on the left."), Choice("The run on the right.")
        self.maps, self.verdict = SideBySide(), Text()
        self._titles: Mapping[Entry, str] = {}
        self._page: Scene | None = None
        self._drawn: tuple[object, ...] = ()
        column(self, side_by_side(*self.choices), self.maps, self.verdict, margin=8).setStretch(
            1, 1
        )
        for choice in self.choices:
            choice.activated.connect(self._draw)

    def offer(self, titles: Mapping[Entry, str], page: Scene | None) -> None:
        """List the runs that have solutions, to be drawn in the manner of a scene."""
        self._titles, self._page = titles, page
        names = {entry.number: title for entry, title in titles.items()}
        chosen = [choice.currentData() for choice in self.choices]
        if not set(chosen) <= set(names) or chosen[0] == chosen[1]:
            chosen = [0, 0, *names][-2:]
        for choice, number in zip(self.choices, chosen, strict=True):
            if not choice.view().isVisible():
                choice.offer(names, number)
        self._draw()

    def choose(self, left: Entry, right: Entry) -> None:
        """Show two runs, if both have solutions."""
        if left in self._titles and right in self._titles:
            for choice, entry in zip(self.choices, (left, right), strict=True):
                choice.choose(entry.number)
            self._draw()

    def _draw(self) -> None:
        numbered, page = {entry.number: entry for entry in self._titles}, self._page
        self.maps.setVisible(bool(numbered and page))
        if not numbered or page is None:
            self.verdict.say("No run has a solution yet.")
            return
        pair = [numbered.get(own.currentData(), [*self._titles][-1]) for own in self.choices]
        state = *pair, page.dataset, page.shapes, page.theme, page.layers
        if state == self._drawn:
            return
        self._drawn, layers = state, page.layers - {Layer.PLOTS}
        bare = Scene(page.dataset, page.shapes, theme=page.theme, layers=layers)
        colouring, solutions = Colouring(page.graph, page.shapes), []
        for side, entry in enumerate(pair):
            best, own = entry.result.incumbent, entry.result.request.instance.graph
            assert best is not None
            scene = replace(bare, drawing=best.drawing, is_classless=not best.drawing.has_regions)
            if self._log.is_current(entry):
                scene, note = replace(scene, slots=colouring.slots(best.drawing)), ""
            else:
                slots = Colouring(own, replace(page.shapes, cells=None)).slots(best.drawing)
                scene = Carrier(own, page.graph).scene(replace(scene, slots=slots))
                note = " The graph has changed since."
            self.maps.show_scene(side, scene, "", best.summary.sentence + note)
            solutions.append(best)
        left, right = (entry.result.request for entry in pair)
        is_alike = left.problem_id == right.problem_id and pair[0].revision is pair[1].revision
        self.verdict.say(difference(*solutions) if is_alike else "")
