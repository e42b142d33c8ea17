"""Finding the rows that another row implies, and the columns that another can replace."""

from cutscope.engine.arrays import Bools, Floats, Indices, Integers
from cutscope.engine.jit import kernel

#: What has become of a node.
OPEN, FORCED, TAKEN, STRUCK = range(4)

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
    is_changed: Bools,
    is_struck: Bools,
    first: int,
) -> int:
    """Compare changed, sorted lines from ``first`` on with those containing them; return the next.

    The larger line must rank no higher: by need if they are rows, by cost if they are columns.
    A larger row is struck if each node gives it as much as to the smaller. A smaller column is
    struck if the larger one alone meets every need that it serves.
    """
    work = 0
    for small in range(first, len(starts) - 1):
        if work > _WORK_PER_CALL:
            return small
        begin, length = starts[small], starts[small + 1] - starts[small]
        if is_struck[small] or length == 0 or not is_changed[small]:
            continue
        is_changed[small] = False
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


@kernel
def prune(
    starts: Indices,
    members: Indices,
    amounts: Indices,
    needs: Integers,
    fates: Indices,
    are_rows: bool,
    is_changed: Bools,
) -> int:
    """Drop, in place, the entries of met needs and of decided nodes; return how many are left.

    Rows count what is TAKEN against their needs, and mark as FORCED whom they cannot do without.
    """
    kept, begin = 0, 0
    for line in range(len(needs)):
        end, first, supply = starts[line + 1], kept, 0
        for slot in range(begin, end if are_rows else 0):
            needs[line] = max(needs[line] - amounts[slot] * (fates[members[slot]] == TAKEN), 0)
        for slot in range(begin, end):
            member = members[slot]
            need, fate = needs[line if are_rows else member], fates[member if are_rows else line]
            members[kept], amounts[kept] = member, min(amounts[slot], need)
            if need and fate <= FORCED:
                kept, supply = kept + 1, supply + amounts[kept]
        for slot in range(first, kept if are_rows else 0):
            if amounts[slot] > supply - needs[line]:
                fates[members[slot]] = FORCED
        is_changed[line] |= kept - first < end - begin
        starts[line + 1], begin = kept, end
    return kept
