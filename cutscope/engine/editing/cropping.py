"""Cutting a map down to a study area."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from cutscope.engine.dataset import Dataset
from cutscope.engine.editing import operations
from cutscope.engine.editing.changes import Change, Edit, Outcome
from cutscope.engine.editing.steps import Replace, Rows
from cutscope.engine.errors import InputError
from cutscope.engine.formats.wording import counted
from cutscope.engine.graph.districts import Rules
from cutscope.engine.graph.graph import Graph, connected_components
from cutscope.engine.maps.pointing import nodes_inside

#: How many metres of land belong to a map beyond its outermost nodes.
_FRINGE = 100.0


@dataclass(frozen=True, eq=False)
class _Noted:
    """A change that adds a note to the dataset's, before that on the weights, or takes it back."""

    change: Change
    note: str
    adds: bool = True

    def apply(self, dataset: Dataset) -> Outcome:
        outcome = self.change.apply(dataset)
        inverse = _Noted(outcome.inverse, self.note, not self.adds)
        return outcome._replace(dataset=self._noted(outcome.dataset), inverse=inverse)

    def _noted(self, dataset: Dataset) -> Dataset:
        notes, before = list(dataset.notes), dataset.before_incidents
        if self.adds:
            notes.insert(-1, self.note)
        elif self.note in notes:
            notes.remove(self.note)
        return replace(dataset, notes=tuple(notes), before_incidents=before and self._noted(before))


def crop(dataset: Dataset, area: Any) -> tuple[Change, str]:
    """Return the change that keeps what lies in a shapely polygon, and a note on it.

    Of streets, the largest connected part is kept, as on opening a map. An area is kept whole if
    its node is inside.
    """
    graph = dataset.graph
    is_kept = np.zeros(graph.node_count, bool)
    is_kept[nodes_inside(graph, area)] = True
    if (inside := int(is_kept.sum())) < 2:
        raise InputError(f"The area holds {counted(inside, 'node')} of the map, which is too few.")
    if graph.areas is None:
        _, part = connected_components(graph.node_count, graph.edges[is_kept[graph.edges].all(1)])
        is_kept &= part == np.bincount(part[is_kept]).argmax()
    kept = int(is_kept.sum())
    note = f"The map was then cropped to {kept:,} of its {graph.node_count:,} nodes."
    if kept < inside:
        note += f" That leaves out {inside - kept:,} in the area, which it cut off from the rest."
    rules = Rules.of(graph)
    if lost := int(np.count_nonzero(rules.station[~is_kept])):
        note += f" It lost {counted(lost, 'station')}."
    if rules.lock[~is_kept].any():
        note += " It cut into a locked district."
    steps = operations.remove(graph, Rows(np.flatnonzero(~is_kept)))
    outline = Replace({"boundary": "" if graph.areas else _outline(graph, area)})
    return _Noted(Edit((*steps, outline)).rehearsed(dataset), note), note


def _outline(graph: Graph, area: Any) -> str:
    """Return the part of an area that the map covers: a city's limits may reach far beyond it."""
    import shapely

    covered = shapely.multipoints(operations.positions_of(graph)).convex_hull.buffer(_FRINGE)
    both = area.intersection(shapely.from_wkt(graph.boundary) if graph.boundary else covered)
    return "" if both.buffer(0).is_empty else str(shapely.to_wkt(both.buffer(0), 3))
