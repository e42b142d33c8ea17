"""Paths with the amounts that they carry: what proves a solution feasible."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from cutscope.engine.arrays import Array, Floats, Integers
from cutscope.engine.errors import CheckError
from cutscope.engine.problems.multicommodity_flow.network import Network
from cutscope.engine.solving.problem import Solution

#: The share of a demand that sums of its paths may miss, and below which a path is noise.
ROUNDING = 1e-11


class Routes(NamedTuple):
    """Path p carries ``amounts[p]`` of one demand in one state, over the next ``sizes[p]`` arcs."""

    states: Integers
    demands: Integers
    amounts: Floats
    sizes: Integers
    arcs: Integers

    @property
    def size(self) -> int:
        """The number of paths."""
        return len(self.sizes)

    @property
    def owners(self) -> Integers:
        """The path to which each entry of ``arcs`` belongs."""
        return np.repeat(np.arange(self.size), self.sizes)

    def where(self, is_kept: Array) -> "Routes":
        """Return the paths that a mask marks."""
        return self._picked(is_kept, self.arcs[np.repeat(is_kept, self.sizes)])

    def _picked(self, paths: Array, arcs: Integers) -> "Routes":
        states, demands = self.states[paths], self.demands[paths]
        return Routes(states, demands, self.amounts[paths], self.sizes[paths], arcs)

    def in_state(self, state: int) -> "Routes":
        """Return the same paths for another state."""
        return self._replace(states=np.full(self.size, state))

    def taken(self, paths: Integers) -> "Routes":
        """Return some paths, in this order."""
        sizes = self.sizes[paths]
        shifts = np.cumsum(self.sizes)[paths] - np.cumsum(sizes)
        slots = np.repeat(shifts, sizes) + np.arange(sizes.sum())
        return self._picked(paths, self.arcs[slots])

    def by_state(self, count: int) -> list["Routes"]:
        """Return the paths of each of so many states."""
        ordered = self.taken(np.argsort(self.states, kind="stable"))
        ends = np.cumsum(np.bincount(self.states, minlength=count))[:-1]
        arc_ends = np.concatenate(([0], np.cumsum(ordered.sizes)))[ends]
        fields = [np.split(part, ends) for part in ordered[:4]]
        return list(map(Routes, *fields, np.split(ordered.arcs, arc_ends)))

    def sums(self, entries: Array) -> Floats:
        """Add up, path by path, a number for each entry of ``arcs``."""
        return np.bincount(self.owners, entries, self.size).astype(float)

    def loads(self, places: Array, count: int) -> Floats:
        """Add up the amounts by place, given one for each entry of ``arcs``."""
        return np.bincount(places, np.repeat(self.amounts, self.sizes), count).astype(float)

    def split(self) -> list[Integers]:
        """Return each path's arcs."""
        ends = np.cumsum(self.sizes).tolist()
        return [self.arcs[start:end] for start, end in zip([0, *ends], ends, strict=False)]

    def tidied(self, amounts: Floats) -> "Routes":
        """Drop the noise from an LP's flows, and make the rest add up to the demands."""
        kept = self.where((self.amounts > ROUNDING * amounts[self.demands]) & (self.sizes > 0))
        keys = kept.states * len(amounts) + kept.demands
        shares = kept.amounts / np.bincount(keys, kept.amounts)[keys]
        return kept._replace(amounts=shares * amounts[kept.demands])


_NONE = np.zeros(0, np.int64)
NO_ROUTES = Routes(_NONE, _NONE, np.zeros(0), _NONE, _NONE)


def joined(parts: Sequence[Routes]) -> Routes:
    """Put lists of paths one after the other."""
    return Routes(*map(np.concatenate, zip(NO_ROUTES, *parts, strict=True)))


def routed_solution(network: Network, routes: Routes, edges: Floats) -> Solution:
    """Return the edges' values with the paths as their witness.

    It lists each path's state, demand, amount and number of arcs, and then the arcs' slots.
    """
    firsts = np.repeat(np.cumsum(routes.sizes) - routes.sizes, 4)
    slots = network.slots[routes.arcs].astype(float)
    return Solution(
        edges=edges, witness=np.insert(slots, firsts, np.column_stack(routes[:4]).ravel())
    )


def routes_of(network: Network, solution: Solution) -> Routes:
    """Read a solution's paths; raise `CheckError` if they cannot be read."""
    arc_of_slot = np.full(2 * network.graph.edge_count, -1)
    arc_of_slot[network.slots] = np.arange(len(network.slots))
    try:
        numbers = solution.witness
        places, place, listed = [], 0, np.asarray(numbers).tolist()
        while place < len(listed):
            places.append(place)
            place += 4 + abs(int(listed[place + 3]))
        heads = np.array(places, np.int64) + np.arange(4)[:, None]
        states, demands, amounts, sizes = numbers[heads]
        slots = np.delete(numbers, heads.ravel())
        if place != len(numbers) or not ((numbers >= 0) & (numbers < np.inf)).all():
            raise ValueError
        arcs = arc_of_slot[slots.astype(np.int64)]
    except (TypeError, ValueError, IndexError, OverflowError) as error:
        raise CheckError("The solution's paths cannot be read.") from error
    return Routes(states.astype(int), demands.astype(int), amounts, sizes.astype(int), arcs)


def check_routes(network: Network, routes: Routes, wanted: Floats) -> None:
    """Verify that the paths are walks that deliver ``wanted[state, demand]``."""
    for numbers, count in zip(routes[:2], wanted.shape, strict=True):
        if ((numbers < 0) | (numbers >= count)).any():
            raise CheckError("A path belongs to a state or a demand that does not exist.")
    if (routes.arcs < 0).any() or (routes.sizes < 1).any():
        raise CheckError("A path is empty, or runs against a one-way edge.")
    lasts = np.cumsum(routes.sizes) - 1
    expected = np.roll(network.heads[routes.arcs], 1)
    expected[lasts - routes.sizes + 1] = network.sources[routes.demands]
    arrives = network.heads[routes.arcs[lasts]] == network.targets[routes.demands]
    if (network.tails[routes.arcs] != expected).any() or not arrives.all():
        raise CheckError("A path does not lead from its demand's source to its target.")
    keys = routes.states * network.demand_count + routes.demands
    sent = np.bincount(keys, routes.amounts, wanted.size).reshape(wanted.shape)
    if len(wrong := np.argwhere(~(np.abs(sent - wanted) <= ROUNDING * wanted))):
        raise CheckError(f"The paths do not add up to {network.demand_name(wrong[0, 1])}.")
