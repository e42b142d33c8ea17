"""Both models in one form: each customer ranks some sites by cost, and has a fallback."""

import math
from dataclasses import dataclass

import numpy as np

from cutscope.engine.arrays import Array, Floats, Indices, Integers
from cutscope.engine.problems.p_median.kernels.lists import CLOSED, OPEN, narrow

#: With `OPEN` and `CLOSED`, what is decided about a node.
FREE = 0


@dataclass(frozen=True, eq=False)
class Table:
    """Choose p of the sites. Each customer pays for the first one on its list, or its fallback.

    No plan costs more here than it does in truth, so a bound on a table holds for the instance.

    Attributes
    ----------
    starts, sites, costs
        Customer c owns the slots ``starts[c]:starts[c + 1]`` of the other two.
    nodes
        The node of each site, in ascending order.
    customers
        Each customer's number in the table that this one was narrowed from in the first place.
    opened, constant
        The nodes that are centres besides the p, and what every plan costs besides.
    """

    starts: Integers
    sites: Indices
    costs: Floats
    fallbacks: Floats
    opening: Floats
    nodes: Integers
    customers: Integers
    p: int
    opened: Integers
    constant: float

    @property
    def arrays(self) -> tuple[Integers, Indices, Floats, Floats, Floats]:
        """What the kernels take."""
        return self.starts, self.sites, self.costs, self.fallbacks, self.opening

    @property
    def has_choice(self) -> bool:
        """Whether there is more than one plan."""
        return 0 < self.p < len(self.nodes)

    def centres(self, sites: Array) -> Integers:
        """Return all the centres of the plan that chooses some sites, in order."""
        return np.sort(np.concatenate((self.opened, self.nodes[sites])))

    def narrowed(self, states: Array) -> "Table":
        """Leave out what is decided, given the state of every node. It may leave no plan at all."""
        own = states[self.nodes]
        is_free, is_open = own == FREE, own == OPEN
        if is_free.all():
            return self
        places = np.where(is_free, np.cumsum(is_free) - 1, own).astype(np.int32)
        starts, sites, costs, fallbacks = map(np.empty_like, self.arrays[:4])
        narrow(*self.arrays[:4], places, starts, sites, costs, fallbacks)
        has_list = starts[1:] > starts[:-1]
        settled = np.concatenate(([self.constant], fallbacks[~has_list], self.opening[is_open]))
        return Table(
            starts[np.append(True, has_list)],
            sites[: starts[-1]],
            costs[: starts[-1]],
            fallbacks[has_list],
            self.opening[is_free],
            self.nodes[is_free],
            self.customers[has_list],
            self.p - int(np.count_nonzero(is_open)),
            np.concatenate((self.opened, self.nodes[is_open])),
            math.fsum(settled.tolist()),
        )


def states_of(size: int, free: Array, opened: Array) -> Array:
    """Return the state of every node: closed unless it is named."""
    states = np.full(size, CLOSED, np.int8)
    states[free], states[opened] = FREE, OPEN
    return states
