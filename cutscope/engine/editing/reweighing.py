"""How an edit changes a map's node weights. Changes are added, so that typed weights survive."""

from dataclasses import replace

import numpy as np

from cutscope.engine.arrays import Floats, Integers
from cutscope.engine.editing import attributes, courses
from cutscope.engine.editing.operations import positions_of
from cutscope.engine.editing.steps import Rewrite, Steps, carried, others
from cutscope.engine.graph.graph import Graph, NodeAreas
from cutscope.engine.maps.incidents import Incidents
from cutscope.engine.maps.weighing import blended, half_lengths
from cutscope.engine.maps.workload import Inside, Reach, in_box

_STREET_LENGTH = "street length (m)"


def by_streets(before: Graph, after: Graph, origins: Integers) -> Steps:
    """Return the steps after which nodes weigh half the length of their streets again."""
    if after.weight_name != _STREET_LENGTH or not courses.has_lengths(before):
        return ()
    gain = half_lengths(after).round() - carried(half_lengths(before).round(), origins, 0)
    nodes = np.flatnonzero((gain != 0) | (origins < 0))
    weights = np.where(origins < 0, 0, after.node_weights)[nodes] + gain[nodes]
    step = Rewrite(nodes, {attributes.NODE_WEIGHTS: np.maximum(weights, 0)})
    return (step,) if len(nodes) else ()


def by_incidents(
    before: Graph, after: Graph, origins: Integers, incidents: Incidents
) -> tuple[Floats, Incidents]:
    """Return the weights after an edit, and the incidents that count then."""
    recount = _in_areas if incidents.in_areas else _on_streets
    gain, recounted = recount(before, after, origins, incidents)
    if (old := incidents.unblended) is not None:
        new, share = carried(old, origins, 0) + gain, incidents.shaping.length_share
        gain = blended(new, after, share) - carried(blended(old, before, share), origins, 0)
        if not np.array_equal(old, new):
            recounted = replace(recounted, unblended=new)
    return np.maximum(carried(before.node_weights, origins, 0) + gain, 0), recounted


def _on_streets(
    before: Graph, after: Graph, origins: Integers, incidents: Incidents
) -> tuple[Floats, Incidents]:
    """Return what each node gains, sharing out again only the incidents around the edit."""
    old, new, radius = positions_of(before), positions_of(after), incidents.shaping.radius
    kept = np.flatnonzero(origins >= 0)
    still = kept[(old[origins[kept]] == new[kept]).all(axis=1)]
    changed = np.concatenate([old[others(len(old), origins[still])], new[others(len(new), still)]])
    if not len(changed):
        return np.zeros(len(new)), incidents

    # Shares change within two radii. Rounding needs the whole workload of the nodes there,
    # which comes from incidents within three, shared among nodes within four.
    step = radius + 1
    is_affected = in_box(new, changed, 2 * step)
    recounted = _recounted(incidents, Reach(new[is_affected], radius), changed, step)

    def shares(positions: Floats, counting: Incidents) -> Floats:
        nodes, local = in_box(positions, changed, 4 * step), np.zeros(len(positions))
        near = in_box(counting.points, changed, 3 * step)
        reach = Reach(positions[nodes], radius)
        local[nodes] = reach.workload(counting.points[near], counting.factors[near])
        return local

    gain = shares(new, recounted) - carried(shares(old, incidents), origins, 0)
    return np.where(is_affected, gain, 0), recounted


def _in_areas(
    before: Graph, after: Graph, origins: Integers, incidents: Incidents
) -> tuple[Floats, Incidents]:
    """Return what each area gains. Areas never move, so only those that come or go matter."""
    if not (before.areas and after.areas) or np.array_equal(origins, range(before.node_count)):
        return np.zeros(after.node_count), incidents

    def corners(areas: NodeAreas, nodes: Integers) -> Floats:
        sizes = np.diff(areas.starts[areas.first_rings])
        return areas.points[np.repeat(np.isin(np.arange(len(sizes)), nodes), sizes)]

    gone, come = others(before.node_count, origins[origins >= 0]), np.flatnonzero(origins < 0)
    changed = np.concatenate([corners(before.areas, gone), corners(after.areas, come)])
    old, new = Inside(before.areas), Inside(after.areas)
    recounted = _recounted(incidents, new, changed, 0)

    def counts(inside: Inside, counting: Incidents) -> Floats:
        near = in_box(counting.points, changed)
        return inside.workload(counting.points[near], counting.factors[near])

    return counts(new, recounted) - carried(counts(old, incidents), origins, 0), recounted


def _recounted(
    incidents: Incidents, reach: Reach | Inside, changed: Floats, margin: float
) -> Incidents:
    """Find out again which of the incidents around the changed places lie on the map."""
    ledger, was_on_map = incidents.books()
    on_map, near = was_on_map.copy(), in_box(ledger.points, changed, margin)
    on_map[near] = np.isfinite(reach.distances(ledger.points[near]))
    if np.array_equal(on_map, was_on_map):
        return incidents
    return incidents.recounted(incidents.shaping, on_map)
