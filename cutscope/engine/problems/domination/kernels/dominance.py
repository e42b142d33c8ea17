"""Finding the rows that another row implies, and the columns that another can replace."""

from cutscope.engine.arrays import Bools, Floats, Indices, Integers
from cutscope.engine.jit import kernel

_WORK_PER_CALL = 3_000_000


@kernel
def strike_dominated(
    starts: Indices,
    members: Indices,
    amounts: Indices,
    holder_starts: Indices,
    holders: Indices,
    ranks: Floats,
    needs: Integers,
    are_rows: bool,
    is_struck: Bools,
    first: int,
) -> int:
    """Compare sorted lines from ``first`` on with the lines that contain them; return the next.

    The larger line must rank no higher: by need if they are rows, by cost if they are columns.
    A larger row is struck if each node gives it as much as to the smaller. A smaller column is
    struck if the larger one alone meets every need that it serves.
    """
    work = 0
    for small in range(first, len(starts) - 1):
        if work > _WORK_PER_CALL:
            return small
        begin, length = starts[small], starts[small + 1] - starts[small]
        if is_struck[small] or length == 0:
            continue
        rarest, fewest, witness = 0, len(starts), 0
        for slot in range(begin, begin + length):
            count = holder_starts[members[slot] + 1] - holder_starts[members[slot]]
            if count < fewest:
                rarest, fewest = members[slot], count
        work += length + fewest
        for place in range(holder_starts[rarest], holder_starts[rarest + 1]):
            large = holders[place]
            end = starts[large + 1]
            if large == small or is_struck[large] or ranks[large] > ranks[small]:
                continue
            left = length if end - starts[large] >= length else -1
            # The member that the last candidate lacked is the likeliest to be lacking again.
            while left > 0:
                member, low, high = members[begin + witness], starts[large], end - 1
                while low < high:
                    middle = (low + high) >> 1
                    low, high = (middle + 1, high) if members[middle] < member else (low, middle)
                wanted = min(amounts[begin + witness], needs[large]) if are_rows else needs[member]
                work += 4
                if members[low] != member or amounts[low] < wanted:
                    break
                left, witness = left - 1, (witness + 1) % length
            if left == 0:
                is_struck[large if are_rows else small] = True
                if not are_rows:
                    break
    return len(starts) - 1
