"""The semidefinite relaxation of a subproblem with k-gonal inequalities, and its proofs.

For multipliers γ ≥ 0, every cut has ⟨C, X⟩ ≤ ⟨C, X⟩ + Σγ(bᵀXb − 1)/2 = ⟨M, X⟩ + constant, and any
u with Diag(u) − M ⪰ 0 bounds ⟨M, X⟩ by Σu. So the solver's accuracy decides only how tight the
bound is, never whether it holds.
"""

import math
from typing import NamedTuple

import numpy as np

from cutscope.engine.arrays import Array, Floats, Integers
from cutscope.engine.problems.max_cut.sdp import gonal
from cutscope.engine.problems.max_cut.sdp.subproblem import Subproblem
from cutscope.engine.search.definiteness import EPSILON, allowance, factorise
from cutscope.engine.search.elliptope import random_vectors
from cutscope.engine.search.kernels.lagrangian import maximise

_LARGEST_RANK = 64
_NOISE = 0.02
#: Added to every row's weight, so that an isolated node's is not 0.
_LEAST_WEIGHT = 1e-3


class WarmStart(NamedTuple):
    """A relaxation's state in terms of the network's own nodes, which suits any subproblem."""

    vectors: Array
    rows: Array
    multipliers: Array

    @classmethod
    def cold(cls, count: int, random: np.random.Generator) -> "WarmStart":
        """Start from random vectors. The cuts raise the optimum's rank well beyond √(2n)."""
        rank = min(8 * math.ceil(0.6 * math.sqrt(count)), count + 1, _LARGEST_RANK)
        return cls(random_vectors(count, rank, random), gonal.NO_ROWS, np.zeros(0))


class Relaxation:
    """Holds the inequalities, their multipliers and the vectors, and improves them.

    Attributes
    ----------
    gram
        The matrix X of the vectors' inner products.
    estimate
        Where the bound is heading with the present inequalities, as a cut's weight. No proof.
    """

    def __init__(
        self, subproblem: Subproblem, start: WarmStart, random: np.random.Generator
    ) -> None:
        self.subproblem, count, leaders = subproblem, subproblem.count, subproblem.leaders
        self.vectors: Floats = start.vectors[leaders >> 1] * gonal.signs_of(leaders)[:, None]
        # The gradient alone cannot bring back a dimension that the vectors have lost.
        self.vectors += _NOISE * random_vectors(count, self.vectors.shape[1], random)
        self.gram, self._matrix = np.empty((count, count)), np.empty((count, count))
        self.estimate = math.inf
        self._hold(
            gonal.renamed(start.rows, subproblem.images), start.multipliers * subproblem.row_length
        )

    def node_vectors(self) -> Floats:
        """Return the vector of each of the network's nodes."""
        images = self.subproblem.images
        vectors: Floats = self.vectors[images >> 1] * gonal.signs_of(images)[:, None]
        return vectors

    def warm_start(self) -> WarmStart:
        """Return the present state, compactly, since every open node keeps one."""
        vectors, is_active = self.node_vectors(), self._multipliers > 0
        rows = gonal.renamed(self.rows[is_active], self.subproblem.leaders)
        multipliers = self._multipliers[is_active] / self.subproblem.row_length
        return WarmStart(
            vectors.astype(np.float32), rows.astype(np.int16), multipliers.astype(np.float32)
        )

    def add(self, rows: Integers) -> None:
        """Take in new inequalities, and drop those without a multiplier."""
        is_active = self._multipliers > 0
        self._hold(
            np.concatenate((self.rows[is_active], rows)),
            np.append(self._multipliers[is_active], np.zeros(len(rows))),
        )

    def improve(self, updates: int, steps: int, penalty: float) -> None:
        """Update the multipliers so many times, each after so many steps of the vectors.

        A high penalty moves the multipliers fast, and a low one lets the vectors catch up.
        """
        costs, offsets = self.subproblem.costs, self._terms[3]
        penalties = penalty * self.subproblem.row_length / offsets
        # A row as long as the root of its curvature makes all rows equally stiff.
        loads = np.repeat(penalties * offsets * (self._multipliers > 0), gonal.WIDTH)
        stiffness = np.bincount(self.rows.ravel() >> 1, loads, len(costs))[: len(costs)]
        curvature = (
            np.linalg.norm(costs, axis=1) + _LEAST_WEIGHT + 2 * stiffness / self.vectors.shape[1]
        )
        # No row has slack, and every constraint is an inequality.
        point = np.append(self.vectors * np.sqrt(2 * curvature)[:, None], np.zeros(len(costs)))
        constraints = *self._terms, np.zeros(len(offsets)), penalties
        problem = costs.ravel(), constraints, self._multipliers
        value = maximise(*problem, point, self.vectors, self.gram, self._matrix, updates, steps)
        self.estimate = self.subproblem.weight_at(value)

    def shift(self) -> Floats:
        """Return the u that the vectors suggest: how firmly each class is held in its place."""
        shift: Floats = np.einsum("ij,ij->i", self._matrix, self.gram)
        return shift

    def bound(self) -> float:
        """Return a weight that no cut of the subproblem exceeds. It needs an `improve` first."""
        shift, offsets = self.shift(), self._terms[3]
        # Where rows differ in weight, it is cheaper to raise the heavy ones more.
        shares = np.sqrt(np.abs(shift) + 0.1 * np.abs(shift).mean() + _LEAST_WEIGHT)
        try:
            scaled = (np.diag(shift) - self._matrix) / np.outer(shares, shares)
            lowest = np.linalg.eigvalsh(scaled)[0]
            # Cholesky's method needs a little room beyond the exact eigenvalue.
            shift += (16 * len(shift) * EPSILON + 1e-6 * abs(lowest) - lowest) * shares**2
            slack = np.diag(shift) - self._matrix
            diagonal = slack.diagonal().copy()
            for _ in factorise(slack):
                pass
        except np.linalg.LinAlgError:
            return math.inf
        constant = float(self._multipliers @ offsets)
        # Each entry of M, and the constant, is a sum with at most one rounding per term.
        mass = np.abs(self.subproblem.costs).sum() + np.abs(shift).sum() + 8 * constant
        rounding = EPSILON * (len(self._terms[1]) + 4) * float(mass) + allowance(diagonal)
        return self.subproblem.weight_at(math.fsum(shift) + constant + rounding)

    def _hold(self, rows: Integers, multipliers: Array) -> None:
        """Merge copies, and drop what has cancelled to a single node."""
        is_proper = rows[:, 1] != gonal.BLANK
        rows, multipliers = rows[is_proper], multipliers[is_proper]
        _, firsts, copies = np.unique(gonal.keys_of(rows), return_index=True, return_inverse=True)
        self.rows: Integers = rows[firsts]
        self._multipliers = np.bincount(copies, multipliers, len(firsts)).astype(float)
        self._terms = gonal.terms_of(self.rows, self.subproblem.count)
