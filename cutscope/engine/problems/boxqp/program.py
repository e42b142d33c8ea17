"""The form in which every method sees an instance: a maximisation over the unit box."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from cutscope.engine.arrays import Array, Bools, Floats, Indices
from cutscope.engine.graph.graph import Graph

EPSILON = float(np.finfo(float).eps)
_ASCENT_STEPS = 40
#: No proof in floating point comes nearer than this share of the coefficients' total size.
_FINEST = 1e-11


@dataclass(frozen=True, eq=False)
class Program:
    """Maximise the gain Σ linearᵢtᵢ + ½Σ diagonalᵢtᵢ² + Σ couplingsᵢⱼtᵢtⱼ over 0 ≤ t ≤ 1.

    The user's variables are x = lower + (upper − lower)·t, and their value is
    ``unit``·gain + ``offset``. The unit is a power of two that brings the coefficients near 1.

    Attributes
    ----------
    couplings
        One for each edge of the graph.
    rounding
        How far rescaling the box and evaluating a point can have moved any gain.
    """

    graph: Graph
    linear: Floats
    diagonal: Floats
    couplings: Floats
    lower: Floats
    upper: Floats
    unit: float
    offset: float
    rounding: float

    @classmethod
    def of(
        cls, graph: Graph, diagonal: Floats, lower: Floats, upper: Floats, sign: int
    ) -> "Program":
        """Rescale the box; ``sign`` is 1 to maximise and −1 to minimise."""
        width, reach = upper - lower, np.maximum(np.abs(lower), np.abs(upper))
        slopes = graph.node_weights + diagonal * lower + _pulls(graph, graph.edge_weights, lower)
        parts = slopes * width, diagonal * width**2, graph.edge_weights * products(graph, width)
        largest = max(float(np.abs(part).max(initial=0)) for part in parts)
        unit = sign * 2.0 ** max(math.frexp(largest)[1], -1000)
        linear, squares, couplings = (part / unit for part in parts)
        degree = int(np.bincount(graph.edges.ravel(), minlength=1).max())
        size = float(np.abs(terms(graph, diagonal, reach)).sum())
        rounding = 4 * (degree + 8 + math.log2(len(width))) * EPSILON * size / abs(unit)
        offset = math.fsum(terms(graph, diagonal, lower))
        return cls(graph, linear, squares, couplings, lower, upper, unit, offset, rounding)

    @property
    def count(self) -> int:
        """The number of variables."""
        return len(self.linear)

    @property
    def edges(self) -> Indices:
        """The pairs that ``couplings`` belong to."""
        return self.graph.edges

    @cached_property
    def is_concave(self) -> Bools:
        """Which variables can gain from lying between their bounds. The others may be bits."""
        return self.diagonal < 0

    @cached_property
    def matrix(self) -> Floats:
        """The dense symmetric matrix of second derivatives."""
        matrix, (one, other) = np.diag(self.diagonal), self.edges.T
        matrix[one, other] = matrix[other, one] = self.couplings
        return matrix

    def slopes(self, point: Floats) -> Floats:
        """Return the gradient."""
        return self.linear + self.diagonal * point + _pulls(self.graph, self.couplings, point)

    def gain(self, point: Floats) -> float:
        """Return what a point gains over the corner t = 0."""
        return float((point * (self.linear + self.slopes(point))).sum()) / 2

    def value(self, gain: float) -> float:
        """Turn a gain into the user's sign and units."""
        return self.unit * gain + self.offset

    def variables(self, point: Floats) -> Floats:
        """Return the user's x, exactly on a bound wherever t is."""
        return np.clip(self.lower * (1 - point) + self.upper * point, self.lower, self.upper) + 0.0

    def termwise_bound(self) -> float:
        """Return the gain if every node and every edge could have its own way."""
        peaks = peak(self.linear, self.diagonal)
        own = peaks * (self.linear + self.diagonal * peaks / 2)
        return math.fsum(own) + math.fsum(np.maximum(self.couplings, 0)) + self.rounding

    def tangent_bound(self, point: Floats, movable: Array, curvature: float) -> float:
        """Bound the gain by a tangent plane, for all moves d of some variables.

        ``curvature`` must bound dᵀQd. At the maximum of a concave function it is exact.
        """
        slopes, inside = self.slopes(point)[movable], point[movable]
        rise = math.fsum(np.maximum(slopes * (1 - inside), -slopes * inside))
        return self.gain(point) + rise + curvature / 2 + 2 * self.rounding

    def dominant_bound(self, point: Floats) -> float:
        """Return the tangent bound with Gershgorin's curvature, which needs no dense matrix."""
        excess = self.diagonal + _pulls(self.graph, np.abs(self.couplings), np.ones(self.count))
        return self.tangent_bound(point, np.arange(self.count), math.fsum(np.maximum(excess, 0)))

    @cached_property
    def rough_point(self) -> Floats:
        """A fair point, by a few steps of Frank and Wolfe (1956). It needs no kernel."""
        point = np.full(self.count, 0.5)
        for _ in range(_ASCENT_STEPS):
            slopes = self.slopes(point)
            step = peak(slopes - self.diagonal * point, self.diagonal) - point
            curvature = step @ (self.slopes(step) - self.linear)
            point = np.clip(point + step * peak(np.array(step @ slopes), curvature), 0, 1)
        alone = peak(self.linear, self.diagonal)
        alone *= (
            np.arange(self.count) == (alone * (self.linear + self.diagonal * alone / 2)).argmax()
        )
        return max(point, alone, key=self.gain)

    def precision(self, tolerance: float) -> float:
        """Return at most ``tolerance`` times the optimum's size, unless rounding forbids it.

        The optimum lies between the rough point and the termwise bound, so it is at least as far
        from 0 as that interval.
        """
        ends = self.value(self.gain(self.rough_point)), self.value(self.termwise_bound())
        distance = max(min(ends), -max(ends), 0)
        size = sum(float(np.abs(p).sum()) for p in (self.linear, self.diagonal, self.couplings))
        return max(tolerance * distance, abs(self.unit) * (_FINEST * size + 8 * self.rounding))


def peak(slopes: Array, curvatures: Array) -> Floats:
    """Return the t from 0 to 1 with the greatest slope·t + ½·curvature·t²."""
    is_concave = curvatures < 0
    top = np.clip(slopes, 0, np.abs(curvatures)) / np.where(is_concave, -curvatures, 1)
    return np.where(is_concave, top, slopes + curvatures / 2 > 0)


def products(graph: Graph, point: Array) -> Floats:
    """Return the product of the two ends of each edge."""
    product: Floats = point[graph.edges[:, 0]] * point[graph.edges[:, 1]]
    return product


def terms(graph: Graph, diagonal: Floats, x: Floats) -> Floats:
    """Return the terms of ½x'Qx + c'x: the linear ones first, then the squares, then the edges."""
    on_edges = graph.edge_weights * products(graph, x)
    return np.concatenate((graph.node_weights * x, diagonal * x * x / 2, on_edges))


def _pulls(graph: Graph, weights: Floats, point: Floats) -> Floats:
    (one, other), count = graph.edges.T, graph.node_count
    pulls = np.bincount(one, weights * point[other], count)
    return np.add(pulls, np.bincount(other, weights * point[one], count), dtype=np.float64)
