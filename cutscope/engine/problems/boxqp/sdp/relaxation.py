"""The semidefinite relaxation of a face with k-gonal inequalities, and its proofs.

Y stands for yyᵀ, so Y ⪰ 0 and Yᵢᵢ ≤ 1. The k-gonal inequalities are linear in each yᵢ, and so hold
on the whole box (Burer and Letchford 2009); the triangles through y₀ are McCormick's inequalities.
For any multipliers γ the gain is at most ⟨M, Y⟩ + constant, and any u with Diag(u) − M ⪰ 0 that is
not negative where Yᵢᵢ may be below 1 bounds ⟨M, Y⟩ by Σu. So the solver's accuracy decides how
tight the bound is, never whether it holds.
"""

import math
from typing import NamedTuple

import numpy as np

from cutscope.engine.arrays import Array, Floats, Integers
from cutscope.engine.problems.boxqp.program import EPSILON
from cutscope.engine.problems.boxqp.sdp.face import Face
from cutscope.engine.problems.max_cut.sdp import gonal
from cutscope.engine.search.definiteness import allowance, factorise
from cutscope.engine.search.elliptope import random_vectors
from cutscope.engine.search.kernels.lagrangian import Constraints, maximise

_NOISE, _FIRST_SLACK = 0.02, 0.1
_LEAST_WEIGHT = 1e-3
#: The separator overlooks violations below 1%. Stretching Y by nearly that much reveals them.
_STRETCH = 1.00495
_LEAST_VIOLATION = 2e-5
#: How many directions lead out of a saddle at once, and how far.
_ESCAPES, _ESCAPE_LENGTH = 3, 0.3
_LARGEST_RANK = 48


class WarmStart(NamedTuple):
    """A relaxation's state in terms of y₀ and all variables, which suits any smaller face."""

    vectors: Array
    rows: Array
    multipliers: Array
    #: For each variable that is between its bounds, those of its equations.
    equation_multipliers: dict[int, Floats]

    @classmethod
    def cold(cls, variable_count: int, random: np.random.Generator) -> "WarmStart":
        """Start from random vectors. The cuts raise the optimum's rank well beyond √(2n)."""
        count = variable_count + 1
        rank = min(8 * math.ceil(math.sqrt(count) / 2), count + 1, _LARGEST_RANK)
        return cls(random_vectors(count, rank, random), gonal.NO_ROWS, np.zeros(0), {})


class Relaxation:
    """Holds the inequalities, the multipliers and the vectors, and improves them.

    Attributes
    ----------
    gram
        The matrix Y.
    estimate
        The gain that the bound is heading for with the present inequalities. No proof.
    """

    def __init__(self, face: Face, start: WarmStart, random: np.random.Generator) -> None:
        self.face, count = face, face.count
        self._leaders = np.append(0, face.variables + 1)
        self._scale = float(np.linalg.norm(face.costs, axis=1).mean()) or 1.0
        self._costs = face.costs / self._scale
        self.vectors: Floats = start.vectors[self._leaders].astype(float)
        self._extras = np.sqrt(np.maximum(1 - (self.vectors**2).sum(axis=1), _FIRST_SLACK**2))
        self._extras[face.is_bit] = 0
        # The gradient alone cannot bring back a dimension that the vectors have lost.
        self.vectors += _NOISE * random_vectors(count, self.vectors.shape[1], random)
        self.gram, self._matrix = np.empty((count, count)), np.empty((count, count))
        self.estimate = math.inf
        known, zeros = start.equation_multipliers, np.zeros(len(face.images))
        of_equations = [known.get(node, zeros)[self._leaders] for node in face.between.tolist()]
        self._hold(
            gonal.renamed(start.rows, face.images),
            start.multipliers / self._scale,
            np.ravel(of_equations) / self._scale,
        )

    def all_vectors(self) -> Floats:
        """Return the vectors of y₀ and of each of the program's variables."""
        images = self.face.images
        vectors: Floats = self.vectors[images >> 1] * gonal.signs_of(images)[:, None]
        return vectors

    def in_all_variables(self, rows: Integers) -> Integers:
        """Rewrite inequalities in terms of y₀ and the program's variables."""
        return gonal.renamed(rows, 2 * self._leaders)

    def warm_start(self) -> WarmStart:
        """Return the present state, compactly, since every open node keeps one."""
        of_rows, of_equations = np.split(self._multipliers * self._scale, [len(self.rows)])
        spread = np.zeros((len(self.face.between), len(self.face.images)))
        spread[:, self._leaders] = of_equations.reshape(-1, self.face.count)
        return WarmStart(
            self.all_vectors().astype(np.float32),
            self.in_all_variables(self.rows[of_rows > 0]).astype(np.int16),
            of_rows[of_rows > 0].astype(np.float32),
            dict(zip(self.face.between.tolist(), spread, strict=True)),
        )

    def violated(self, most: int, largest: int, random: np.random.Generator) -> Integers:
        """Return new inequalities on up to ``largest`` coordinates that Y violates."""
        stretched = self.gram * _STRETCH
        np.fill_diagonal(stretched, 1)
        rows = gonal.separate(stretched, self.rows, most, largest, random)
        starts, entries, signs, offsets = gonal.terms_of(rows, self.face.count)
        terms = signs * self.gram.ravel()[entries]
        slacks = offsets + np.add.reduceat(terms, starts[:-1].astype(np.int64))
        return rows[slacks < -_LEAST_VIOLATION]

    def add(self, rows: Integers) -> None:
        """Take in new inequalities, and drop those without a multiplier."""
        of_rows, of_equations = np.split(self._multipliers, [len(self.rows)])
        self._hold(
            np.concatenate((self.rows[of_rows > 0], rows)),
            np.append(of_rows[of_rows > 0], np.zeros(len(rows))),
            of_equations,
        )

    def improve(self, updates: int, steps: int, penalty: float) -> None:
        """Update the multipliers so many times, each after so many steps of the vectors.

        A high penalty moves the multipliers fast, and a low one lets the vectors catch up.
        """
        count, rank = self.vectors.shape
        constraints: Constraints = (*self._terms, penalty * self._weights)
        is_active = self._multipliers[: len(self.rows)] > 0
        loads = np.bincount(self.rows[is_active].ravel() >> 1, minlength=count)[:count]
        # A row as long as the root of its curvature makes all rows equally stiff.
        curvatures = np.linalg.norm(self._costs, axis=1) + 2 * penalty * loads / rank
        lengths = np.sqrt(2 * (curvatures + _LEAST_WEIGHT))
        point = np.append(self.vectors * lengths[:, None], self._extras * lengths)
        state = self._multipliers, point, self.vectors, self.gram, self._matrix
        value = maximise(self._costs.ravel(), constraints, *state, updates, steps)
        free, extras = point[:-count].reshape(count, rank), point[-count:]
        self._extras = np.abs(extras) / np.sqrt((free**2).sum(axis=1) + extras**2)
        self.estimate = self.face.constant + self._scale * value

    def holds(self) -> Floats:
        """Return the u that the vectors suggest: how firmly each is held in its place."""
        holds: Floats = np.einsum("ij,ij->i", self._matrix, self.gram)
        return holds

    def bound(self) -> float:
        """Return a gain that no maximum within the face exceeds. It needs an `improve` first."""
        holds, shares, scaled = self._dual()
        try:
            lowest = np.linalg.eigvalsh(scaled)
            room = 16 * len(holds) * EPSILON * max(lowest[-1], 1) + 1e-6 * abs(lowest[0])
            holds += (room - min(lowest[0], 0)) * shares**2
            slack = np.diag(holds) - self._matrix
            of_factor = allowance(slack.diagonal())
            for _ in factorise(slack):
                pass
        except np.linalg.LinAlgError:
            return math.inf
        offsets = self._terms[3]
        # Each entry of M, and the constant, is a sum with at most one rounding per constraint. An
        # equation's coefficients are sums themselves, of terms of at most 1.
        of_rows, of_equations = np.split(np.abs(self._multipliers), [len(self.rows)])
        mass = np.abs(self._costs).sum() + np.abs(holds).sum() + 24 * of_rows.sum()
        mass += 4 * len(self.face.images) * of_equations.sum()
        rounding = EPSILON * (len(offsets) + len(self.face.images) + 4) * float(mass) + of_factor
        total = math.fsum(holds) + float(self._multipliers @ offsets) + rounding
        return self.face.constant + self._scale * total + 2 * self.face.program.rounding

    def escape(self) -> None:
        """Leave a saddle: put the directions in which the value rises into the least used ones."""
        wish = np.minimum(-self.holds(), _FIRST_SLACK)
        self._extras = np.where(self.face.is_bit, 0, np.maximum(self._extras, wish))
        _, shares, scaled = self._dual()
        rises, axes = (part[..., :_ESCAPES] for part in np.linalg.eigh(scaled))
        unused = np.linalg.eigh(self.vectors.T @ self.vectors)[1][:, : len(rises)]
        lengths = _ESCAPE_LENGTH * np.sqrt(np.clip(-rises, 0, 1))
        self.vectors += (axes * lengths / shares[:, None]) @ unused.T

    def _dual(self) -> tuple[Floats, Floats, Floats]:
        """Return u, weights for its entries, and Diag(u) − M divided by those on either side."""
        holds = np.where(self.face.is_bit, self.holds(), np.maximum(self.holds(), 0))
        # Where rows differ in weight, it is cheaper to raise the heavy ones more.
        shares = np.sqrt(np.abs(holds) + 0.1 * np.abs(holds).mean() + _LEAST_WEIGHT)
        return holds, shares, (np.diag(holds) - self._matrix) / np.outer(shares, shares)

    def _hold(self, rows: Integers, of_rows: Array, of_equations: Floats) -> None:
        """Merge copies, drop what has cancelled to one coordinate, and add the equations Ye = 0."""
        is_proper, count = rows[:, 1] != gonal.BLANK, self.face.count
        keys = gonal.keys_of(rows[is_proper])
        _, firsts, copies = np.unique(keys, return_index=True, return_inverse=True)
        self.rows: Integers = rows[is_proper][firsts]
        merged = np.bincount(copies, of_rows[is_proper], len(firsts))
        self._multipliers: Floats = np.append(merged, of_equations).astype(float)
        starts, entries, signs, offsets = gonal.terms_of(self.rows, count)
        equations, more = self.face.equations, len(of_equations)
        self._terms = (
            np.append(starts, starts[-1] + count * np.arange(1, more + 1)).astype(np.uint32),
            np.append(entries, np.tile(np.arange(count**2), len(equations))).astype(np.uint32),
            np.append(signs, equations.repeat(count, axis=0)),
            np.append(offsets, np.zeros(more)),
            np.append(np.zeros(len(offsets)), np.full(more, -np.inf)),
        )
        squares = np.maximum((equations**2).sum(axis=1), _LEAST_WEIGHT)
        self._weights = np.append(1 / offsets, (1 / squares).repeat(count))
