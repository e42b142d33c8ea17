"""Gives classes palette slots: neighbours differ, and places keep their colour over a run."""

from weakref import WeakKeyDictionary

import numpy as np

from cutscope.engine.arrays import Array, Floats
from cutscope.engine.graph.graph import Graph
from cutscope.engine.solving.marks import Drawing
from cutscope.gui.scene.areas import OUTSIDE
from cutscope.gui.scene.shapes import Shapes
from cutscope.gui.theme import LIGHT

SLOT_COUNT = len(LIGHT.classes)
GREY_SLOT = SLOT_COUNT - 1
_MOST_CLASSES_TO_ARRANGE = 2_000
_STRONG_SLOTS = 6
_DISTINCT_ENOUGH = 0.25


def _slot_contrasts() -> Floats:
    """Return how far apart two slots look to someone who cannot tell red from green."""
    rgb = np.array([list(bytes.fromhex(colour[1:])) for colour in LIGHT.classes]) / 255
    seen = np.column_stack([rgb @ [0.3, 0.7, 0.0], rgb[:, 2]])
    distances: Floats = np.linalg.norm(seen[:, None] - seen, axis=2)
    return np.minimum(distances, _DISTINCT_ENOUGH)


_CONTRASTS = _slot_contrasts()


class Colouring:
    """The palette slots of one run's drawings. Asking twice gives the same answer.

    ``node_slots`` are the colours to start from, such as those of the run before. Where
    the classes' numbers mean something, ``by_number`` gives theirs.
    """

    def __init__(
        self,
        graph: Graph,
        shapes: Shapes,
        node_slots: Array | None = None,
        by_number: Array | None = None,
    ) -> None:
        self._by_number = by_number
        self._graph = graph
        self._cells = shapes.cells
        self._known: WeakKeyDictionary[Drawing, Array] = WeakKeyDictionary()
        self._node_slots = node_slots

    def slots(self, drawing: Drawing) -> Array:
        """Return each class's slot, following the drawing that was coloured last."""
        if drawing not in self._known:
            slots = self._known[drawing] = self._arrange(drawing)
            if drawing.class_count:
                self._node_slots = slots[drawing.node_class]
        return self._known[drawing]

    def _arrange(self, drawing: Drawing) -> Array:
        count = drawing.class_count
        # A class with a name of its own keeps its colour wherever it moves.
        if not count or drawing.class_names or count > _MOST_CLASSES_TO_ARRANGE:
            return np.arange(count) % SLOT_COUNT
        given = self._by_number
        if given is not None and len(given) == len(set(given.tolist())) == count:
            return given
        touching = self._touching(drawing)
        slots = np.full(count, -1)
        uses = np.zeros(SLOT_COUNT, dtype=int)

        if self._node_slots is not None:
            # By overlap and not by number, since a method may renumber its classes at any time.
            pairs = drawing.node_class * SLOT_COUNT + self._node_slots
            overlap = np.bincount(pairs, minlength=count * SLOT_COUNT).reshape(count, -1)
            for index in np.argsort(-overlap.max(axis=1), kind="stable"):
                slot = overlap[index].argmax()
                taken = uses[slot] if count <= SLOT_COUNT else slot in slots[touching[index]]
                if not taken:
                    slots[index] = slot
                    uses[slot] += 1

        for index in np.argsort(-touching.sum(axis=1), kind="stable"):
            if slots[index] < 0:
                around = slots[touching[index] & (slots >= 0)]
                contrast = _CONTRASTS[:, around].min(axis=1, initial=_DISTINCT_ENOUGH)
                if count <= SLOT_COUNT:  # a colour each, from the strongest ones
                    ranks = uses, np.arange(SLOT_COUNT) >= max(count, _STRONG_SLOTS), -contrast
                else:
                    ranks = -contrast, uses, np.arange(SLOT_COUNT)
                slots[index] = np.lexsort(ranks[::-1])[0]
                uses[slots[index]] += 1
        return slots

    def _touching(self, drawing: Drawing) -> Array:
        """Say which classes share an edge or, where there are areas, a border."""
        touching = np.zeros((drawing.class_count,) * 2, dtype=bool)
        pair_lists = [drawing.node_class[self._graph.edges]]
        if self._cells is not None:
            pair_lists.append(self._cells.side_classes(drawing.node_class))
        for pairs in pair_lists:
            across = pairs[pairs[:, 0] != pairs[:, 1]]
            first, second = across[(across != OUTSIDE).all(axis=1)].T
            touching[first, second] = touching[second, first] = True
        return touching
