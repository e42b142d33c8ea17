"""1-wheels and their inequalities (Cheng and Cunningham 1997; de Vries 2015).

A hub h has spokes to an odd number of spoke ends v_i, which rim walks of odd length join in a ring.
The spokes are all odd (type A) or all even (type B). With w_ij = 1 − x_i − x_j on the edges, every
stable set has

    Σ_i (w(spoke i) + x(v_i) + w(rim walk i) − 1) ≥ τ,

where τ is 1 − x_h for type A and x_h for type B. Halved, these are the inequalities I'_A and I'_B.
Walks may share nodes, whose coefficients then add up, and an even spoke may have no edge.
"""

from collections import Counter
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from cutscope.engine.arrays import Array

Walk = tuple[int, ...]


class Wheel(NamedTuple):
    """Spoke i runs from the hub to v_i, and rim walk i from v_i to the next spoke end."""

    spokes: tuple[Walk, ...]
    rim: tuple[Walk, ...]

    @property
    def hub(self) -> int:
        """The node in the middle."""
        return self.spokes[0][0]

    @property
    def is_odd(self) -> bool:
        """Whether it is of type A."""
        return len(self.spokes[0]) % 2 == 0

    def inequality(self) -> tuple[Array, Array, float]:
        """Return the columns, the coefficients and the limit."""
        edges = [edge for walk in (*self.spokes, *self.rim) for edge in pairwise(walk)]
        doubled = Counter(node for edge in edges for node in edge)
        doubled.subtract(spoke[-1] for spoke in self.spokes)
        doubled[self.hub] += -1 if self.is_odd else 1
        nodes = [node for node, count in doubled.items() if count]
        limit = (len(edges) - len(self.spokes) - self.is_odd) / 2
        return np.array(nodes, int), np.array([doubled[node] / 2 for node in nodes]), limit
