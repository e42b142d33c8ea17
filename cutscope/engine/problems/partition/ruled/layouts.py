"""Drafts of a plan that lie round the stations and pins, and the pull that keeps them there."""

import numpy as np

from cutscope.engine.arrays import Array, Floats, Indices
from cutscope.engine.problems.partition.kernels.board import EDGE_PRICE, NO_LEASH
from cutscope.engine.problems.partition.ruled.territory import Territory

#: Nodes times districts. Beyond this, no table of distances is kept.
MOST_DISTANCES = 10_000_000
BALANCING_STEPS = 40
#: What a node pays, in cut edges, for each radius that it lies from its district's station.
_PULL = 1.0
#: Within this many radii it pays nothing, and from that many on no more.
_NEAR, _FAR = 0.7, 3.0


def station_fees(territory: Territory) -> Indices:
    """Charge nodes for their distance from the station, in radii of a round district about it."""
    weights, k = territory.simple.weights, territory.k
    if not territory.stations or len(weights) * k > MOST_DISTANCES:
        return NO_LEASH.fees
    fees = np.zeros((len(weights), k), np.int32)
    for district, station in territory.stations.items():
        distance = territory.distances(np.array([station]))
        order = np.argsort(distance)[: np.isfinite(distance).sum()]
        inside = np.searchsorted(np.cumsum(weights[order]), weights.sum() / k)
        radius = max(distance[order[min(inside, len(order) - 1)]], 1.0)
        fees[:, district] = EDGE_PRICE * _PULL * (np.clip(distance / radius, _NEAR, _FAR) - _NEAR)
    return fees


def power_diagram(territory: Territory, draft: Indices, random: np.random.Generator) -> Indices:
    """Give each node to the district with the least squared distance plus handicap.

    A district is measured from its pins or else from the middle of its part of the ``draft``. The
    handicaps are adjusted until the weights are about even (Aurenhammer, Hoffmann, Aronov 1998).
    """
    weights, k, pin = territory.simple.weights, territory.k, territory.pin
    ends = territory.simple.ends
    border = np.unique(ends[draft[ends[:, 0]] != draft[ends[:, 1]]])
    if not len(border):
        return draft
    depth = np.nan_to_num(territory.distances(border), posinf=0) * random.uniform(0.5, 1, len(pin))
    squares = np.empty((len(pin), k), np.float32)
    for district in range(k):
        sources: Array = np.flatnonzero(pin == district)
        if not len(sources):
            sources = np.where(draft == district, depth, -1).argmax(axis=0, keepdims=True)
        squares[:, district] = territory.distances(sources) ** 2 * random.uniform(0.7, 1.3)

    nearest = squares.min(axis=1)
    steps: Floats = np.full(k, 0.3 * nearest[np.isfinite(nearest)].mean())
    handicap, trend = np.zeros(k, np.float32), np.zeros(k)
    for _ in range(BALANCING_STEPS):
        label = (squares + handicap).argmin(axis=1)
        sign = np.sign(np.bincount(label, weights, k) - weights.sum() / k)
        steps *= np.where(sign == trend, 1.2, 0.6)
        handicap += sign * steps
        trend = sign
    return np.where(np.isfinite(nearest), label, -1).astype(np.int32)
