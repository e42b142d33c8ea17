"""The dual simplex method (Lemke 1954) for min c·x with A·x − s = f, s ≥ 0, A ≥ 0 and boxed x.

The variables are the columns and then the rows' slacks. A basis is as many tight rows as basic
columns. Their square of A is small or sparse, so its inverse is kept as it is: ``inverse[q, p]`` is
how the basic column at place p follows the slack of the tight row at place q, and 0 beyond them.
The leaving variable is that of the steepest edge (Forrest and Goldfarb 1992).

``starts``, ``others`` and ``amounts`` list the slacks of each column and the columns of each slack.
"""

import numpy as np

from cutscope.engine.arrays import Array, Floats, Integers
from cutscope.engine.jit import kernel

#: The rows of ``table``. WAY is 1 or −1 if a variable may enter upwards or downwards, and else 0.
VALUE, REDUCED_COST, WEIGHT, LOWER, UPPER, WAY = range(6)
#: The rows of ``places``: each variable's place or −1, and who is at each place. Bit p mod 64 of
#: PATTERN is set at place q if ``inverse[q, p]`` may differ from 0, which spares most reads.
PLACE, COLUMN_AT, ROW_AT, PATTERN = range(4)
#: The rows of ``scratch``. The leaving variable follows the tight rows by PULL and all variables by
#: SLOPE. The basic columns follow the entering one by MOVE, and all variables by CHANGE. OVERLAP
#: and PRODUCT are their inner products with the pulls, and MERIT ranks them for leaving.
PULL, SLOPE, MOVE, CHANGE, OVERLAP, PRODUCT, MERIT = range(7)
#: Why `pivot` has returned. BEYOND is a rise past the limit, or one without end.
OPTIMAL, BEYOND, UNFINISHED, FULL = range(4)

_FEASIBLE, _LEAST_PIVOT, _TIE, _NOISE = 1e-7, 1e-6, 1e-11, 1e-11
_ROUNDING = 1e-12


@kernel
def pivot(  # noqa: C901 (a call would count references to every array)
    starts: Array,
    others: Array,
    amounts: Floats,
    table: Floats,
    places: Integers,
    inverse: Floats,
    scratch: Floats,
    touched: Array,
    columns: int,
    size: int,
    most_rise: float,
    most_work: int,
) -> tuple[int, int, float, int]:
    """Go on from a basis of some size; return the ending, its size, the rise and the work.

    ``scratch`` starts as 0. ``touched`` has room for all entries and variables. Work is in about
    nanoseconds.
    """
    rise, work, count = 0.0, 0, table.shape[1]
    excess, weight, scale, changed = 0.0, 0.0, 0.0, count
    for one in range(count):
        touched[one] = one
    while True:
        # The last pivot moves the variables that it has touched.
        for at in range(changed):
            own = touched[at]
            ratio = scratch[CHANGE, own] * scale
            value = table[VALUE, own] - excess * ratio
            steep = table[WEIGHT, own] + ratio * (ratio * weight - 2 * scratch[PRODUCT, own])
            table[VALUE, own], table[WEIGHT, own] = value, max(steep, 1e-4)
            off = max(table[LOWER, own] - value, value - table[UPPER, own])
            scratch[MERIT, own] = (off > _FEASIBLE) * off * off / table[WEIGHT, own]
            scratch[CHANGE, own] = scratch[PRODUCT, own] = 0.0
        leaving, best = -1, 0.0
        for one in range(count):
            if scratch[MERIT, one] > best:
                leaving, best = one, scratch[MERIT, one]
        if leaving < 0 or rise > most_rise or work > most_work or size + 1 >= len(inverse):
            ending = BEYOND if rise > most_rise else UNFINISHED if work > most_work else FULL
            return OPTIMAL if leaving < 0 else ending, size, rise, work
        sign = 1.0 if table[VALUE, leaving] < table[LOWER, leaving] else -1.0
        excess = table[VALUE, leaving] - table[LOWER if sign > 0 else UPPER, leaving]

        # A leaving slack's row and an entering column get the next free places.
        is_slack, weight, sloped = leaving >= columns, 0.0, 0
        rows, first = size + is_slack, starts[leaving]
        for slot in range(first, starts[leaving + 1] if is_slack else first + 1):
            place = places[PLACE, others[slot] if is_slack else leaving]
            amount, bit = amounts[slot] if is_slack else 1.0, 1 << (place & 63)
            for at in range(size if place >= 0 else 0):
                if places[PATTERN, at] & bit:
                    scratch[PULL, at] += amount * inverse[at, place]
        scratch[PULL, size], places[ROW_AT, size], places[PATTERN, size] = -1.0, leaving, 0
        for at in range(rows):
            pull = scratch[PULL, at]
            if abs(pull) > _NOISE:
                row = places[ROW_AT, at]
                scratch[SLOPE, row], touched[sloped] = pull, row
                weight, sloped = weight + pull * pull, sloped + 1
                work += 3 * (starts[row + 1] - starts[row]) + 30 + size // 3
                for slot in range(starts[row], starts[row + 1]):
                    own = touched[sloped] = others[slot]
                    sloped += scratch[SLOPE, own] == 0
                    scratch[SLOPE, own] -= pull * amounts[slot]
        entering, best, slope = -1, 0.0, 1.0
        for at in range(sloped):
            own = touched[at]
            gain = sign * table[WAY, own] * scratch[SLOPE, own]
            cost = abs(table[REDUCED_COST, own]) + _TIE
            if gain > best * cost and gain > _LEAST_PIVOT:
                entering, best, slope = own, gain / cost, scratch[SLOPE, own]
        price, scale = (entering >= 0) * table[REDUCED_COST, entering] / slope, 1 / slope
        for at in range(sloped):
            table[REDUCED_COST, touched[at]] -= price * scratch[SLOPE, touched[at]]
            scratch[SLOPE, touched[at]] = 0.0
        if entering < 0:
            for at in range(size + 1):
                scratch[PULL, at] = 0.0
            return BEYOND, size, np.inf, work

        is_column, pattern, changed = entering < columns, 0, 0
        basics, first = size + is_column, starts[entering]
        for slot in range(first, starts[entering + 1] if is_column else first + 1):
            place = places[PLACE, others[slot] if is_column else entering]
            amount = -amounts[slot] if is_column else 1.0
            for at in range(size if place >= 0 else 0):
                scratch[MOVE, at] += amount * inverse[place, at]
        if is_column:
            scratch[MOVE, size], places[COLUMN_AT, size] = 1.0, entering
            places[PLACE, entering] = size
        for at in range(basics):
            pattern |= (abs(scratch[MOVE, at]) > 0) << (at & 63)
        for place in range(rows):
            pull = scratch[PULL, place]
            if abs(pull) > _NOISE:
                places[PATTERN, place] |= pattern
                for at in range(basics):
                    scratch[OVERLAP, at] += pull * inverse[place, at]
                    inverse[place, at] -= pull * scale * scratch[MOVE, at]
        for at in range(basics):
            move, overlap = scratch[MOVE, at], scratch[OVERLAP, at]
            if abs(move) + abs(overlap) > _NOISE:
                column = touched[changed] = places[COLUMN_AT, at]
                scratch[CHANGE, column], scratch[PRODUCT, column] = move, overlap
                changed, work = changed + 1, work + 2 * (starts[column + 1] - starts[column])
                for slot in range(starts[column], starts[column + 1]):
                    own = touched[changed] = others[slot]
                    changed += scratch[CHANGE, own] == 0
                    scratch[CHANGE, own] += move * amounts[slot]
                    scratch[PRODUCT, own] += overlap * amounts[slot]
        for at in range(size + 1):
            scratch[PULL, at] = scratch[MOVE, at] = scratch[OVERLAP, at] = 0.0
        table[WEIGHT, entering], scratch[PRODUCT, entering] = 0.0, 0.0
        table[WAY, leaving] = sign * (table[LOWER, leaving] < table[UPPER, leaving])
        table[WAY, entering] = 0.0
        rise, work = rise - price * excess, work + count + 6 * (size + changed + sloped)

        # The last places move to those of a leaving column and of an entering slack.
        size = basics - (not is_slack)
        if is_slack:
            places[PLACE, leaving] = rows - 1
        else:
            hole, last = places[PLACE, leaving], places[COLUMN_AT, size]
            bits = 1 << (hole & 63), 1 << (size & 63)
            for at in range(rows):
                if places[PATTERN, at] & (bits[0] | bits[1]):
                    inverse[at, hole] = inverse[at, size]
                    inverse[at, size] = 0.0
                    places[PATTERN, at] |= bits[0] * (inverse[at, hole] != 0)
            places[COLUMN_AT, hole], places[PLACE, last], places[PLACE, leaving] = last, hole, -1
        if not is_column:
            hole, last = places[PLACE, entering], places[ROW_AT, size]
            for at in range(basics):
                inverse[hole, at] = inverse[size, at]
                inverse[size, at] = 0.0
            places[ROW_AT, hole], places[PLACE, last], places[PLACE, entering] = last, hole, -1
            places[PATTERN, hole] = places[PATTERN, size]


@kernel
def certify(
    starts: Array,
    others: Array,
    amounts: Floats,
    table: Floats,
    costs: Floats,
    needs: Floats,
    margins: Floats,
    cutoff: float,
) -> float:
    """Return the bound that the prices prove, however they were found; infinity if no x fits.

    The prices y are the slacks' reduced costs, and ``margins`` becomes c − Aᵀy. A column at a bound
    is fixed there if moving it would lift the result above ``cutoff``.
    """
    columns, bound, scale = len(costs), 0.0, 0.0
    for column in range(columns):
        margins[column] = costs[column]
    for row in range(columns, columns + len(needs)):
        price, supply = max(table[REDUCED_COST, row], 0.0), 0.0
        for slot in range(starts[row], starts[row + 1]):
            margins[others[slot]] -= price * amounts[slot]
            supply += amounts[slot] * table[UPPER, others[slot]]
        if supply < needs[row - columns]:
            return np.inf
        bound, scale = bound + price * needs[row - columns], scale + price * supply
    for column in range(columns):
        bound += margins[column] * table[LOWER if margins[column] > 0 else UPPER, column]
    bound -= _ROUNDING * (scale + abs(bound))
    for column in range(columns):
        way = table[WAY, column]
        if way != 0 and bound + way * margins[column] * (1 - _ROUNDING) > cutoff:
            kept = table[LOWER if way > 0 else UPPER, column]
            table[LOWER, column], table[UPPER, column], table[WAY, column] = kept, kept, 0.0
    return bound
