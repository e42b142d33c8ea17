"""From incidents and a shaping to the weights of a map."""

from dataclasses import replace

import numpy as np

from cutscope.engine.arrays import Floats
from cutscope.engine.errors import InputError
from cutscope.engine.formats.wording import share_text
from cutscope.engine.graph.graph import Graph
from cutscope.engine.maps.incidents import Incidents
from cutscope.engine.maps.shaping import RADIUS, Shaping
from cutscope.engine.maps.workload import reach_of


def weigh(
    graph: Graph, incidents: Incidents, shaping: Shaping, *, are_placed: bool
) -> tuple[Graph, Incidents, str]:
    """Return the weighted map, the incidents that count, and a sentence on the weights.

    ``are_placed`` says that the incidents know already which of them lie on this very map.
    """
    if graph.areas and (shaping.radius != RADIUS or shaping.length_share):
        raise InputError(
            "A map of areas counts the incidents inside each area, so it has neither a radius "
            "nor a share of street length."
        )
    if not graph.node_count:
        raise InputError("The map has no nodes to weigh.")
    ledger, on_map = incidents.books()
    shaping, reach = ledger.checked(shaping), reach_of(graph, shaping.radius)
    if not are_placed or shaping.radius != incidents.shaping.radius:
        on_map = np.isfinite(reach.distances(ledger.points))
    if not on_map.any():
        raise InputError(f"No incident is on the map: all are {reach.beyond}.")
    incidents = replace(incidents, in_areas=bool(graph.areas)).recounted(shaping, on_map)
    if not incidents.used:
        raise _nothing_left(incidents)
    weights = reach.workload(incidents.points, incidents.factors)
    if not weights.any():
        raise InputError(
            "The count or severity is 0 for every incident that counts. Choose another column.",
            option="incidents_weight",
            choices=incidents.weight_columns,
        )
    weighting, share = reach.weighting, shaping.length_share
    incidents = replace(incidents, unblended=weights if share else None)
    if share:
        if not half_lengths(graph).any():
            raise InputError("The map has no streets, so their length can have no share.")
        weights = blended(weights, graph, share)
        weighting += f" {share_text(share)} of the total is handed out by street length instead."
    return replace(graph, node_weights=weights, weight_name=reach.weight_name), incidents, weighting


def blended(workload: Floats, graph: Graph, share: float) -> Floats:
    """Hand out a share of the total workload by street length, in whole numbers.

    Running sums are rounded, so each node is within 1 of its due, and the total stays.
    """
    lengths = half_lengths(graph)
    if not lengths.any():
        return workload
    due = (1 - share) * workload + share * workload.sum() * lengths / lengths.sum()
    rounded: Floats = np.diff(np.floor(np.cumsum(due) + 0.5), prepend=0)
    return rounded


def half_lengths(graph: Graph) -> Floats:
    """Return half the length of the edges at each node; without a column, as the crow flies."""
    lengths = graph.edge_columns.get("length")
    if lengths is None or lengths.dtype.kind != "f":
        assert graph.positions is not None
        lengths = np.hypot(*np.diff(graph.positions[graph.edges], axis=1)[:, 0].T)
    halves = np.repeat(np.maximum(np.nan_to_num(lengths), 0) / 2, 2)
    return np.bincount(graph.edges.ravel(), halves, graph.node_count).astype(np.float64)


def _nothing_left(incidents: Incidents) -> InputError:
    shaping, span = incidents.shaping, ""
    if incidents.period and (shaping.first_day or shaping.last_day):
        span = " Their dates run from {} to {}.".format(*incidents.period)
    return InputError(
        f"Nothing would count: the map has no incidents{shaping.conditions}.{span} "
        "Widen the filters."
    )
