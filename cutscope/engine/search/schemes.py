"""Where to separate: the classical, In/Out and multiple-points cutting-plane schemes.

All three end only when the oracle accepts the relaxation's optimum, so with an exact oracle they
reach the same bound (Neto 2019, chapter 1; Ben-Ameur and Neto 2006 and 2007).
"""

from collections import deque
from collections.abc import Callable, Sequence
from functools import partial
from typing import Protocol

import highspy
import numpy as np

from cutscope.engine.arrays import Floats
from cutscope.engine.search.cuts import LEAST_EFFICACY, efficacies, taken, violated
from cutscope.engine.search.options import SearchOptions
from cutscope.engine.search.relaxation import quiet_solver
from cutscope.engine.solving.model import NO_CUTS, Cuts

#: Returns valid inequalities that a point violates.
Oracle = Callable[[Floats], Cuts]

#: In/Out separates the optimum itself once the inner point has come this near.
_NEAR = 0.01
_MOST_ORACLE_CALLS, _CALLS_PER_POINT = 30, 5
_BISECTIONS = 30
#: A sum of cuts must be this deep. There are infinitely many sums, so shallow ones need not end.
_LEAST_COMBINED_EFFICACY = 1e-4


class Scheme(Protocol):
    """Chooses the points that the oracle is asked about."""

    def restart(self) -> None:
        """Forget earlier optima: the search has moved to another node."""

    def separate(self, optimum: Floats) -> Cuts:
        """Return cuts that cut off the relaxation's optimum, if the oracle knows any."""


class Classical:
    """Separates the optimum."""

    def __init__(self, oracle: Oracle) -> None:
        self._oracle = oracle

    def restart(self) -> None:
        """Do nothing, since nothing is remembered."""

    def separate(self, optimum: Floats) -> Cuts:
        """Ask the oracle."""
        return self._oracle(optimum)


class InOut:
    """Separates α·optimum + (1 − α)·inner, which takes a deeper cut than the optimum does.

    A point that the oracle accepts becomes the inner point. A heuristic oracle's acceptance
    proves nothing, so with one the inner point stays, and α rises for that round instead.
    """

    def __init__(
        self, oracle: Oracle, inner: Floats, alpha: float, *, is_exact: bool, near: float = _NEAR
    ) -> None:
        self.inner, self._near = inner, near
        self._oracle, self._first_inner = oracle, inner
        self._alpha, self._is_exact = alpha, is_exact

    def restart(self) -> None:
        """Go back to the first inner point."""
        self.inner = self._first_inner

    def separate(self, optimum: Floats) -> Cuts:
        """Walk from the inner point towards the optimum until the oracle objects."""
        point = self.inner
        while True:
            point = self._alpha * optimum + (1 - self._alpha) * point
            if (np.abs(point - optimum) <= self._near * (1 + np.abs(optimum))).all():
                return self._oracle(optimum)
            found = self._oracle(point)
            if (cuts := violated(found, optimum)).size:
                return cuts
            if self._is_exact and not found.size:
                self.inner = point


class Supporting:
    """Separates where the segment from a fixed inner point leaves the region (Veinott 1967)."""

    def __init__(self, oracle: Oracle, inner: Floats) -> None:
        self._oracle, self.inner = oracle, inner

    def restart(self) -> None:
        """Do nothing, since the inner point never moves."""

    def separate(self, optimum: Floats) -> Cuts:
        """Bisect the segment, and cut at the nearest point that the oracle objects to."""
        cuts, inside, outside = self._oracle(optimum), self.inner, optimum
        for _ in range(_BISECTIONS if cuts.size else 0):
            middle = (inside + outside) / 2
            if (found := self._oracle(middle)).size:
                cuts, outside = found, middle
            else:
                inside = middle
        return cuts


class MultiplePoints:
    """l-RELAX: looks for a cut that the last l optima all violate, and else for fewer of them.

    It drops the oldest points, or grows a ``maximal`` set that can be separated, or drops a point
    from each ``minimal`` set that cannot. With ``apart``, it returns the terms of a sum of cuts.

    Attributes
    ----------
    points
        Those that the last cuts were found for, the newest first.
    """

    def __init__(
        self,
        oracle: Oracle,
        reach: Floats,
        count: int,
        *,
        maximal: bool,
        minimal: bool = False,
        apart: bool = False,
    ) -> None:
        self.points: list[Floats] = []
        self._together = partial(separate_together, oracle=oracle, reach=reach, apart=apart)
        self._oracle, self._maximal, self._minimal = oracle, maximal, minimal
        self._earlier: deque[Floats] = deque(maxlen=count - 1)

    def restart(self) -> None:
        """Forget the earlier optima."""
        self._earlier.clear()

    def separate(self, optimum: Floats) -> Cuts:
        """Cut off the optimum together with as many earlier ones as can be."""
        cuts, self.points = self._oracle(optimum), [optimum]
        if cuts.size:
            cuts = self._grow(cuts) if self._maximal else self._shrink(cuts)
        self._earlier.appendleft(optimum)
        return cuts

    def _grow(self, cuts: Cuts) -> Cuts:
        for point in self._earlier:
            if (joint := self._together([*self.points, point], cuts)).size:
                self.points, cuts = [*self.points, point], joint
        return cuts

    def _shrink(self, cuts: Cuts) -> Cuts:
        """Drop points for good: a set whose hull meets the region will always do so."""
        earlier = self._earlier
        while earlier:
            if (joint := self._together([*self.points, *earlier], cuts)).size:
                self.points += earlier
                return joint
            del earlier[self._inseparable(cuts)[-1] if self._minimal else -1]
        return cuts

    def _inseparable(self, cuts: Cuts) -> list[int]:
        """Return the places of a minimal set of points that cannot be cut off with the optimum."""
        places = list(range(len(self._earlier)))
        for place in reversed(range(len(places))):
            rest = [other for other in places if other != place]
            points = [*self.points, *(self._earlier[other] for other in rest)]
            if rest and not self._together(points, cuts).size:
                places = rest
        return places


def separate_together(
    points: Sequence[Floats], known: Cuts, oracle: Oracle, reach: Floats, *, apart: bool = False
) -> Cuts:
    """Return cuts that all the points violate; none if their hull meets the feasible region.

    Row generation on max Σu with u ≥ 0, Σu ≤ 1 and Σ_l u_l (a·x_l − b) ≤ 0 for each cut, starting
    from the ``known`` ones. At the value 1, Σ u_l x_l is a point for the oracle. At the value 0,
    the duals weigh the cuts into one that every point violates. No feasible point has a
    coordinate beyond ``reach`` in size. With ``apart``, the cuts that have weight are returned.
    """
    count, highs = len(points), quiet_solver()
    everyone = np.arange(count, dtype=np.int32)
    highs.addVars(count, np.zeros(count), np.full(count, np.inf))
    highs.changeColsCost(count, everyone, -np.ones(count))
    highs.addRow(-np.inf, 1.0, count, everyone, np.ones(count))
    generated, fresh = NO_CUTS, known
    for _ in range(max(_MOST_ORACLE_CALLS, _CALLS_PER_POINT * count)):
        depths = np.column_stack([efficacies(fresh, point) for point in points])
        if len(common := (depths.min(axis=1) > LEAST_EFFICACY).nonzero()[0]):
            return taken(fresh, common)
        generated = Cuts.stacked([generated, fresh])
        limits = np.full(fresh.size, -np.inf), np.zeros(fresh.size)
        starts = np.arange(0, depths.size, count, dtype=np.int32)
        columns = np.tile(everyone, fresh.size)
        highs.addRows(fresh.size, *limits, depths.size, starts, columns, depths.ravel())
        highs.run()
        if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            break
        solution = highs.getSolution()
        shares = np.maximum(solution.col_value, 0)
        if shares.sum() < 0.5:
            weights = -np.array(solution.row_dual[1:])
            if apart:
                return taken(generated, (weights > 0).nonzero()[0])
            joint = _combined(generated, weights, reach)
            depth = min(efficacies(joint, point)[0] for point in points)
            return joint if depth > _LEAST_COMBINED_EFFICACY else NO_CUTS
        fresh = oracle(shares @ np.array(points) / shares.sum())
        if not fresh.size:
            break
    return NO_CUTS


def _combined(cuts: Cuts, weights: Floats, reach: Floats) -> Cuts:
    """Add up cuts, each scaled to unit length and weighted. The tag counts them."""
    used = (weights > 0).nonzero()[0]
    total, limit, magnitude = np.zeros(len(reach)), 0.0, 0.0
    for row in used.tolist():
        columns, values = cuts.rows.row(row)
        weight = weights[row] / (np.linalg.norm(values) or 1.0)
        total[columns] += weight * values
        limit += weight * cuts.limits[row]
        magnitude += weight * (np.abs(values) @ reach[columns] + abs(cuts.limits[row]))
    limit += 1e-12 * magnitude  # for rounding
    columns, largest = total.nonzero()[0].astype(np.int32), np.abs(total).max() or 1.0
    values = total[columns] / largest
    return Cuts.of(0, [0, len(columns)], columns, values, [limit / largest], [len(used)])


def make_scheme(
    options: SearchOptions, oracle: Oracle, inner: Floats, reach: Floats, *, is_exact: bool
) -> Scheme:
    """Return the scheme that the options ask for."""
    if options.scheme == "in-out":
        return InOut(oracle, inner, options.alpha, is_exact=is_exact)
    if options.scheme == "multiple-points":
        maximal, minimal = (options.point_choice == kind for kind in ("maximal", "minimal"))
        return MultiplePoints(oracle, reach, options.points, maximal=maximal, minimal=minimal)
    return Classical(oracle)
