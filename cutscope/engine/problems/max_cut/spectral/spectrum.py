"""The spectrum of a graph, and the bound on its cuts that follows (Neto 2019, 3.4 and 3.5).

Write part i of a k-cut as the vector z that is r on the part and 1 elsewhere. The k values of
z'(W + Diag u)z add up to (r² + k − 1)(2w(E) + Σu) − 2(r − 1)²·cut. Each is at least λ₁‖z‖², plus
a *gain* because z cannot lie among the first eigenvectors. Max-cut is the case k = 2, r = −1.
"""

import math
from collections.abc import Callable

import numpy as np

from cutscope.engine.arrays import Array, Floats, Integers
from cutscope.engine.problems.max_cut.spectral.forms import EPSILON, Form

#: Eigenvalues within this share of the spectrum's width count as one. That only weakens a bound.
_CLUSTER = 1e-5


def weight_matrix(node_count: int, ends: Array, weights: Array) -> Floats:
    """Return the weighted adjacency matrix."""
    matrix = np.zeros((node_count, node_count))
    matrix[ends[:, 0], ends[:, 1]] = matrix[ends[:, 1], ends[:, 0]] = weights
    return matrix


class Spectrum:
    """The eigenvalues λ₁ ≤ … ≤ λₙ and the eigenvectors of W + Diag u.

    Nothing rests on the accuracy of the eigensolver. An orthogonal U lies within ``skew`` of the
    computed vectors, and UΛU' within ``error`` of the matrix, both measured afterwards. The bounds
    are those of UΛU', less these two.

    Attributes
    ----------
    ranks
        Each j after which the eigenvalues have a gap.
    """

    def __init__(self, matrix: Floats, shift: Floats | None = None) -> None:
        self.size = n = len(matrix)
        shifted = matrix if shift is None else matrix + np.diag(shift)
        self.values, self.vectors = values, vectors = np.linalg.eigh(shifted)
        self._total = float(shifted.sum())
        rounding = 4 * n * n * EPSILON
        self.skew = float(np.linalg.norm(vectors.T @ vectors - np.eye(n))) + rounding
        residual = float(np.linalg.norm(shifted - vectors * values @ vectors.T))
        self.error = residual + (3 * self.skew + 4 * rounding) * float(abs(values).max())
        self.ranks: list[int] = []
        level, least_gap = values[0], _CLUSTER * (values[-1] - values[0])
        for rank in range(1, n):
            if values[rank] - level > least_gap:
                self.ranks.append(rank)
                level = values[rank]

    def cut_bound(self, gain: float = 0.0, k: int = 2, r: float = -1.0) -> float:
        """Bound every k-cut, given that z'(W + Diag u)z ≥ λ₁‖z‖² + ``gain`` on {r, 1}ⁿ."""
        room = self._total - self.size * (float(self.values[0]) - self.error)
        return ((r * r + k - 1) * room - k * gain) / (2 * (r - 1) ** 2)

    def slack(self, r: float = -1.0) -> float:
        """Return by how much the computed vectors may misjudge a squared projection of any z."""
        return 4 * self.skew * self.size * max(r * r, 1.0)


class Distance:
    """The squared distance between {r, 1}ⁿ and the span of some eigenvectors.

    With z = m + hy for signs y, it is the least ‖z‖² − ‖V'z‖², a concave function of V'y and Σy.
    """

    def __init__(self, spectrum: Spectrum, chosen: Array, r: float = -1.0) -> None:
        basis = spectrum.vectors[:, chosen]
        self._slack, n = spectrum.slack(r), spectrum.size
        middle, half, weights = (1 + r) / 2, (1 - r) / 2, np.ones(basis.shape[1])
        centre = middle * basis.sum(axis=0)
        self._constant = n * (middle**2 + half**2) - float(centre @ centre)
        if middle:
            slopes = 2 * half * np.append(-centre, middle)
            vectors = np.column_stack((basis, np.ones(n)))
            self.form = Form(vectors, np.append(-half * half * weights, 0), slopes)
        else:
            self.form = Form(basis, -weights)

    def measure(self, should_stop: Callable[[], bool]) -> tuple[float, Integers]:
        """Return a lower bound on it, 0 if stopped, and the nearest z as signs, with −1 for r."""
        least = self.form.minimum(should_stop)
        return max(self._constant + least.floor - self._slack, 0.0), least.signs


def imbalance_distances(spectrum: Spectrum, r: float) -> Floats:
    """Bound the squared distance to the first 1, 2, … eigenvectors from below, without a search.

    If no z sums to zero, none is near a subspace that is orthogonal to the all-ones vector, as the
    first eigenvectors of a regular graph are (Neto 2019, Proposition 3.5.5).
    """
    n = spectrum.size
    imbalance = float(abs(n + (r - 1) * np.arange(n + 1)).min()) / math.sqrt(n)
    leak = np.sqrt((spectrum.vectors.sum(axis=0) ** 2).cumsum()) * max(abs(r), 1.0)
    distances: Floats = ((imbalance - leak).clip(0) ** 2 - spectrum.slack(r)).clip(0)
    return distances
