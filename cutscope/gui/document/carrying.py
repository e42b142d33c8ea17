"""Carries what a run has drawn over to its graph as it is after edits."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from cutscope.engine.arrays import Array
from cutscope.engine.editing.steps import carried
from cutscope.engine.graph.graph import Graph, origins_by_id
from cutscope.engine.solving.marks import Arrows, Chords, Highlight, Mark, Shares, Strokes
from cutscope.gui.scene.colours import GREY_SLOT
from cutscope.gui.scene.scene import Scene


class Carrier:
    """Matches nodes by their ids, and edges by their ends. What is gone loses its marks."""

    def __init__(self, old: Graph, new: Graph) -> None:
        self.old, self.new = old, new
        self._origins = origins_by_id(old, new)
        self._nodes = _inverse(self._origins, old.node_count)

    def scene(self, scene: Scene) -> Scene:
        """Renumber a scene's marks. The class -1 of new nodes finds the last slot."""
        drawing, shares, slots = scene.drawing, scene.shares, scene.slots
        if drawing:
            node_class = carried(drawing.node_class, self._origins, -1)
            marks = tuple(map(self._mark, drawing.marks))
            drawing = replace(drawing, node_class=node_class, marks=marks)
        return replace(
            scene,
            drawing=drawing,
            slots=None if slots is None else np.append(slots, GREY_SLOT),
            shares=shares and self._shares(shares),
            marks=tuple(map(self._mark, scene.marks)),
            outdated=True,
        )

    @cached_property
    def _edge_origins(self) -> Array:
        if not self.old.edge_count:
            return np.full(self.new.edge_count, -1)
        old, new = _keys(self.old.edges), _keys(self._origins[self.new.edges])
        order = np.argsort(old)
        found = order[np.searchsorted(old, new, sorter=order) % len(old)]
        return np.where(old[found] == new, found, -1)

    @cached_property
    def _edges(self) -> Array:
        return _inverse(self._edge_origins, self.old.edge_count)

    def _shares(self, shares: Shares) -> Shares:
        pies, fill, shade = shares.pies, shares.node_fill, shares.edge_shade
        return Shares(
            None if pies is None else _taken(pies, self._origins),
            shares.class_name,
            None if fill is None else _taken(fill, self._origins),
            None if shade is None else _taken(shade, self._edge_origins),
            shares.is_cut,
        )

    def _mark(self, mark: Mark) -> Mark:
        if isinstance(mark, Arrows):
            kept = self._edges[mark.edges] >= 0
            old = mark.edges[kept]
            is_turned = self._nodes[self.old.edges[old, 0]] != self.new.edges[self._edges[old], 0]
            backward = mark.backward[kept] != is_turned
            return Arrows(mark.name, self._edges[old], backward, mark.amounts[kept])
        if isinstance(mark, Strokes):
            kept = self._edges[mark.edges] >= 0
            widths = None if mark.widths is None else mark.widths[kept]
            return replace(mark, edges=self._edges[mark.edges[kept]], widths=widths)
        if isinstance(mark, Chords):
            pairs = self._nodes[mark.pairs]
            return replace(mark, pairs=pairs[(pairs >= 0).all(axis=1)])
        if not isinstance(mark, Highlight):
            return replace(mark, nodes=_survivors(self._nodes[mark.nodes]))
        if mark.edges is not None:
            mark = replace(mark, edges=_survivors(self._edges[mark.edges]))
        if mark.nodes is None:
            return mark
        nodes = self._nodes[mark.nodes]
        badges = tuple(badge for badge, node in zip(mark.badges, nodes, strict=False) if node >= 0)
        return replace(mark, nodes=_survivors(nodes), badges=badges)


def _inverse(origins: Array, count: int) -> Array:
    numbers = np.full(count, -1)
    numbers[origins[origins >= 0]] = np.flatnonzero(origins >= 0)
    return numbers


def _keys(pairs: Array) -> Array:
    low, high = np.sort(pairs.astype(np.int64), axis=1).T
    keys: Array = low * 2**32 + high
    return keys


def _taken(values: Array, origins: Array) -> Array:
    """Return the rows that survive, with zeros for new ones."""
    rows: Array = np.concatenate([values, np.zeros((1, *values.shape[1:]))])[origins]
    return rows


def _survivors(numbers: Array) -> Array:
    kept: Array = numbers[numbers >= 0]
    return kept
