"""Reversible changes of a dataset, which keep the weights of a map true to its streets."""

from dataclasses import dataclass, replace
from typing import NamedTuple, Protocol

import numpy as np

from cutscope.engine.arrays import Floats, Integers
from cutscope.engine.dataset import Dataset
from cutscope.engine.editing import reweighing
from cutscope.engine.editing.attributes import COURSES, LABELS, NODE_WEIGHTS, POSITIONS
from cutscope.engine.editing.steps import (
    NO_ROWS,
    Insert,
    Remove,
    Replace,
    Rewrite,
    Rows,
    Step,
    Steps,
    apply_steps,
    carried,
    node_origins,
)
from cutscope.engine.graph.graph import Graph
from cutscope.engine.maps.incidents import Incidents

_LOOKS = {attribute.field for attribute in (POSITIONS, LABELS, COURSES)}


class Outcome(NamedTuple):
    """A changed dataset, and the change that undoes it.

    Attributes
    ----------
    origins
        Each node's number before the change, or -1 if it is new.
    added
        The new rows, or None if no row came or went.
    is_cosmetic
        Whether only the looks changed, so that a solution still holds.
    """

    dataset: Dataset
    inverse: "Change"
    origins: Integers
    added: Rows | None = None
    is_cosmetic: bool = False


class Change(Protocol):
    """Something that can be done to a dataset, and undone."""

    def apply(self, dataset: Dataset) -> Outcome:
        """Return the outcome, leaving ``dataset`` as it is."""


@dataclass(frozen=True, eq=False)
class Edit:
    """A user's steps. Weights that come from street lengths or incidents follow them."""

    steps: Steps

    def apply(self, dataset: Dataset) -> Outcome:
        """Return the outcome, leaving ``dataset`` as it is."""
        plain = _plain(dataset).graph
        graph, back = apply_steps(plain, self.steps)
        origins = node_origins(plain.node_count, self.steps)
        graph, further_back = apply_steps(graph, reweighing.by_streets(plain, graph, origins))
        workload, incidents = None, dataset.incidents
        if incidents and dataset.before_incidents:
            workload, incidents = reweighing.by_incidents(dataset.graph, graph, origins, incidents)
            for step in self.steps:
                if isinstance(step, Rewrite) and NODE_WEIGHTS in step.values:
                    workload[step.rows] = step.values[NODE_WEIGHTS]
        return _outcome(dataset, graph, workload, incidents, origins, further_back + back)

    def rehearsed(self, dataset: Dataset) -> Change:
        """Return the same change with its consequences worked out, so that it is quick to make."""
        outcome = self.apply(dataset)
        return outcome.inverse.apply(outcome.dataset).inverse


class _Recount(NamedTuple):
    """How incidents differ after an edit: the rows that come onto the map or leave it."""

    crossing: Integers
    unblended: Floats | None

    @classmethod
    def between(cls, start: Incidents, end: Incidents) -> "_Recount":
        (_, first), (_, second) = start.books(), end.books()
        return cls(np.flatnonzero(first != second), end.unblended)

    def apply(self, incidents: Incidents) -> Incidents:
        if len(self.crossing):
            on_map = incidents.books()[1].copy()
            on_map[self.crossing] ^= True
            incidents = incidents.recounted(incidents.shaping, on_map)
        return replace(incidents, unblended=self.unblended)


@dataclass(frozen=True, eq=False)
class _Replay:
    """Steps with all their consequences, and the workload of the nodes where that changes."""

    steps: Steps
    nodes: Integers
    workload: Floats
    recount: _Recount | Incidents | None

    def apply(self, dataset: Dataset) -> Outcome:
        graph, back = apply_steps(_plain(dataset).graph, self.steps)
        origins = node_origins(dataset.graph.node_count, self.steps)
        workload = None
        if dataset.before_incidents:
            workload = carried(dataset.graph.node_weights, origins, 0)
            workload[self.nodes] = self.workload
        incidents = dataset.incidents
        if incidents and isinstance(self.recount, _Recount):
            incidents = self.recount.apply(incidents)
        elif isinstance(self.recount, Incidents):
            incidents = self.recount
        return _outcome(dataset, graph, workload, incidents, origins, back)


@dataclass(frozen=True, eq=False)
class Weighting:
    """Gives a dataset other incidents, or none, with the weights that come of them."""

    incidents: Incidents | None
    weights: Floats
    weight_name: str
    notes: tuple[str, ...]

    @classmethod
    def of(cls, dataset: Dataset) -> "Weighting":
        """Return the change that weights the same graph as ``dataset`` is."""
        graph = dataset.graph
        incidents = dataset.incidents and dataset.incidents.packed()
        return cls(incidents, graph.node_weights, graph.weight_name, dataset.notes)

    def apply(self, dataset: Dataset) -> Outcome:
        """Return the outcome, leaving ``dataset`` as it is."""
        changed = plain = _plain(dataset)
        if self.incidents:
            graph = replace(plain.graph, node_weights=self.weights, weight_name=self.weight_name)
            changed = replace(
                plain,
                graph=graph,
                notes=self.notes,
                incidents=self.incidents.unpacked(),
                before_incidents=plain,
            )
        return Outcome(changed, Weighting.of(dataset), np.arange(dataset.graph.node_count))


def with_positions(dataset: Dataset, positions: Floats) -> Dataset:
    """Return the dataset with these positions; the very same one if it has them already."""
    own = dataset.graph.positions
    if own is not None and np.array_equal(own, positions):
        return dataset
    return Edit((Replace({"positions": positions}),)).apply(dataset).dataset


def _plain(dataset: Dataset) -> Dataset:
    return dataset.before_incidents or dataset


def _outcome(
    before: Dataset,
    graph: Graph,
    workload: Floats | None,
    incidents: Incidents | None,
    origins: Integers,
    back: Steps,
) -> Outcome:
    dataset, old = replace(_plain(before), graph=graph), before.graph
    nodes = NO_ROWS
    if workload is not None:
        weighted = replace(graph, node_weights=workload, weight_name=old.weight_name)
        dataset = replace(before, graph=weighted, incidents=incidents, before_incidents=dataset)
        returned = carried(workload, node_origins(graph.node_count, back), 0)
        nodes = np.flatnonzero(returned != old.node_weights)
    added = None
    for step in back:
        if isinstance(step, Insert | Remove):
            added = step.rows if isinstance(step, Remove) else Rows()
    is_cosmetic = not len(nodes) and all(map(_changes_looks_only, back))
    recount: _Recount | Incidents | None = None
    if incidents and (earlier := before.incidents) and incidents is not earlier:
        # Incidents without a ledger cannot be worked out again.
        recount = _Recount.between(incidents, earlier) if earlier.ledger else earlier
    inverse = _Replay(back, nodes, old.node_weights[nodes], recount)
    return Outcome(dataset, inverse, origins, added, is_cosmetic)


def _changes_looks_only(step: Step) -> bool:
    if isinstance(step, Rewrite):
        return {attribute.field for attribute in step.values} <= _LOOKS
    return isinstance(step, Replace) and (step.is_cosmetic or set(step.fields) <= _LOOKS)
