"""Finding {0, ½}-cuts (Caprara and Fischetti 1996) by short walks from row to row.

Add up some rows. Make each odd coefficient even by x ≥ 0 or x ≤ 1, whichever is nearer, and halve
the sum. If its need was odd, that is rounded up. The cut is violated if the slacks of the rows and
of those bounds, which are the sum's loss, come to less than 1.
"""

from cutscope.engine.arrays import Array, Bools, Floats, Indices
from cutscope.engine.jit import kernel

#: What a row adds if the walk has it already, and the loss at which a walk is hopeless.
_TAKEN, _MOST_LOSS = 1e3, 2.5
#: After this much work, walks end at their first row.
_MOST_WORK = 100_000_000
#: A longer sum must gain so much. A row that makes the sum odd is preferred by so much.
_GAIN, _ODD_BONUS = 0.01, 0.05


@kernel
def walk_sums(
    starts: Array,
    others: Array,
    losses: Floats,
    deltas: Floats,
    is_odd: Bools,
    walks: Indices,
    least_losses: Floats,
) -> int:
    """Continue each walk from its first row, always by the row that adds least; return the work.

    Columns and rows list each other where a coefficient is odd. ``losses`` is what a column adds if
    its parity changes, and ``deltas`` what a row adds. ``is_odd`` is the parity of a row's need. A
    walk is cut off by −1 after its best odd sum, if that beats its entry in ``least_losses``.
    """
    work, longest = 0, walks.shape[1]
    for number in range(len(walks)):
        loss, parity, kept, length, undone, row = 0.0, False, 0, 0, 0, walks[number, 0]
        while row >= 0 or undone < length:
            # When the walk has ended, its rows are added once more, which undoes them.
            is_going = row >= 0 and length < longest
            if is_going:
                walks[number, length] = row
                loss, parity, length = loss + deltas[row], parity != is_odd[row], length + 1
                if parity and loss < least_losses[number] - _GAIN:
                    least_losses[number], kept = loss, length
            else:
                row, undone = walks[number, undone], undone + 1
            deltas[row] += _TAKEN if is_going else -_TAKEN
            for slot in range(starts[row], starts[row + 1]):
                column = others[slot]
                change = losses[column] = -losses[column]
                for place in range(starts[column], starts[column + 1]):
                    deltas[others[place]] += 2 * change
                    work += 2
            row, least = -1, _MOST_LOSS - loss
            for step in range(length if is_going and work < _MOST_WORK else 0):
                taken = walks[number, step]
                for slot in range(starts[taken], starts[taken + 1]):
                    column = others[slot]
                    if losses[column] < 0:
                        for place in range(starts[column], starts[column + 1]):
                            other = others[place]
                            delta = deltas[other] - _ODD_BONUS * (is_odd[other] != parity)
                            if delta < least:
                                row, least = other, delta
                            work += 2
        for step in range(kept, longest):
            walks[number, step] = -1
    return work
