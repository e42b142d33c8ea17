"""Puts the document and the marks of its run together into a scene."""

from dataclasses import replace

import numpy as np

from cutscope.engine.arrays import Array
from cutscope.engine.graph.districts import PLAN, STATION
from cutscope.engine.graph.graph import Graph
from cutscope.engine.solving.marks import Drawing
from cutscope.engine.solving.moment import Moment
from cutscope.engine.solving.registry import DEFAULT_METHOD
from cutscope.engine.solving.request import Request
from cutscope.gui.document.carrying import Carrier
from cutscope.gui.document.document import Document
from cutscope.gui.document.playback import Playback
from cutscope.gui.document.runner import Runner
from cutscope.gui.scene.colours import GREY_SLOT, SLOT_COUNT, Colouring
from cutscope.gui.scene.scene import Layer, Scene
from cutscope.gui.scene.shapes import Shapes
from cutscope.gui.scene.staging import Staging, with_room_for
from cutscope.gui.theme import Theme


class Stage:
    """Keeps a run's marks on the nodes that survive an edit, and until a quiet rerun has any."""

    def __init__(self, document: Document, runner: Runner, playback: Playback) -> None:
        self._document, self._runner, self._playback = document, runner, playback
        self._staging: Staging | None = None
        self._marked: tuple[Scene, Graph] | None = None  # with the graph that its marks are about
        self._carried: tuple[Scene, Carrier, Scene] | None = None
        self._last_plan: Scene | None = None

    def scene(self, theme: Theme, layers: frozenset[Layer], draft: Drawing | None) -> Scene | None:
        """Return the scene of a plan in the making or, without one, of the timeline's moment."""
        dataset, shapes, runner = self._document.dataset, self._document.shapes, self._runner
        if dataset is None or shapes is None:
            return None
        bare = Scene(dataset, shapes, theme=theme, layers=layers)
        if draft:
            return self._remembered(replace(bare, drawing=draft, slots=self._slots_of(draft, bare)))
        moment, is_outdated = self.moment(), runner.is_outdated
        if moment and runner.request and (moment.drawing or moment.shares or moment.illustration):
            self._marked = self._staged(bare, moment, runner.request), runner.request.instance.graph
        elif runner.is_quiet and runner.is_active:
            is_outdated = True
        else:
            self._marked = None
        scene = bare
        if self._marked:
            marked = self._carry(*self._marked, dataset.graph) if is_outdated else self._marked[0]
            scene = replace(marked, dataset=dataset, shapes=shapes, theme=theme, layers=layers)
        self._remembered(scene)
        return with_room_for(scene, runner.trace, runner.request) if runner.request else scene

    def moment(self) -> Moment | None:
        """Return the timeline's moment. Whoever merely waits for an answer sees no cuts."""
        moment, request = self._playback.moment(), self._runner.request
        is_waiting = self._playback.is_following and request and request.method_id == DEFAULT_METHOD
        if is_waiting and moment and moment.drawing:
            return moment.plain()
        return moment

    def _remembered(self, scene: Scene) -> Scene:
        if scene.classes and scene.classes.is_plan:
            self._last_plan = scene
        return scene

    def _slots_of(self, draft: Drawing, bare: Scene) -> Array:
        """Let districts keep the colours of their numbers. The last slot is for no district."""
        last, count = self._last_plan, draft.class_count
        if (
            last
            and last.drawing
            and last.slots is not None
            and last.shapes.sheet is bare.shapes.sheet
        ):
            if last.drawing is draft:
                return last.slots
            if last.drawing.class_count >= count - 1:
                kept = last.slots[: min(last.drawing.class_count, count)]
                spare = np.bincount(kept, minlength=SLOT_COUNT).argmin()
                return np.concatenate([kept, [spare] * (count - len(kept)), [GREY_SLOT]]).astype(
                    int
                )
        whole = replace(draft, node_class=np.maximum(draft.node_class, 0))
        return np.append(Colouring(bare.graph, bare.shapes).slots(whole), GREY_SLOT)

    def _staged(self, bare: Scene, moment: Moment, request: Request) -> Scene:
        trace = self._runner.trace
        if self._staging is None or self._staging.trace is not trace:
            colouring = self._colouring(request.instance.graph, bare.shapes)
            self._staging = Staging(trace, request, colouring)
        return self._staging.scene(bare, moment)

    def _colouring(self, graph: Graph, shapes: Shapes) -> Colouring:
        if self._runner.is_outdated:  # the land is that of other nodes
            shapes = replace(shapes, cells=None)
        before, last = None, self._last_plan  # solving again must not shuffle the colours
        if self._runner.is_quiet and self._marked:
            before = self._carry(*self._marked, graph)
        elif last and last.graph.ids == graph.ids and last.shapes.sheet is shapes.sheet:
            before = last
        if before and before.drawing and before.slots is not None:
            node_class = np.maximum(before.drawing.node_class, 0)
            are_named = PLAN in graph.node_columns or STATION in graph.node_columns
            by_number = before.slots[: before.drawing.class_count] if are_named else None
            return Colouring(graph, shapes, before.slots[node_class], by_number)
        return Colouring(graph, shapes)

    def _carry(self, scene: Scene, old: Graph, new: Graph) -> Scene:
        known = self._carried
        if known is None or known[1].old is not old or not _has_same_parts(known[1].new, new):
            carrier = Carrier(old, new)
        elif known[0].has_marks_of(scene):
            return known[2]
        else:
            carrier = known[1]
        self._carried = scene, carrier, carrier.scene(scene)
        return self._carried[2]


def _has_same_parts(graph: Graph, other: Graph) -> bool:
    return graph is other or (graph.ids is other.ids and np.array_equal(graph.edges, other.edges))
