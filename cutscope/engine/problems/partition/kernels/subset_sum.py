"""The cheapest subset with a given sum, by meeting in the middle (Horowitz and Sahni 1974)."""

import numpy as np

from cutscope.engine.arrays import Integers
from cutscope.engine.jit import subroutine
from cutscope.engine.problems.partition.kernels.board import EDGE_PRICE

#: Subsets are bit masks, which limits the number of items.
HALF_ITEMS = 30
#: Columns of the item table. The last three are masks of earlier items in the same half: an item
#: can be taken with all of NEEDS_ALL and, unless it is empty, one of NEEDS_ANY, and its price
#: rises by `SURCHARGE` for each of TOUCHES that is not taken.
AMOUNT, COST, NEEDS_ALL, NEEDS_ANY, TOUCHES = range(5)
#: Touching a bundle that stays turns a healed edge into a cut one, hence twice the price.
SURCHARGE = 2 * EDGE_PRICE
_SUM, _PRICE, _MASK = range(3)


@subroutine
def _count_bits(mask: int) -> int:
    count = 0
    while mask:
        mask &= mask - 1
        count += 1
    return count


@subroutine
def _list_sums(
    items: Integers, first: int, stop: int, budget: int, old: int, lists: Integers
) -> tuple[int, int]:
    """List the subset sums of the items ``first:stop`` in rising order, the cheapest way to each.

    Items are taken in turn while there is room. Returns the list's place and its length.
    """
    new, length = old + 1, 1
    lists[old, 0, _SUM] = lists[old, 0, _PRICE] = lists[old, 0, _MASK] = 0
    for item in range(first, stop):
        if 2 * length > lists.shape[1]:
            break
        amount, cost, touches = items[item, AMOUNT], items[item, COST], items[item, TOUCHES]
        needs_all, needs_any = items[item, NEEDS_ALL], items[item, NEEDS_ANY]
        plain, taken, written = 0, 0, 0
        while plain < length or taken < length:
            base = lists[old, min(taken, length - 1), _MASK]
            if taken < length and (needs_all & ~base or (needs_any and not needs_any & base)):
                taken += 1
                continue
            if taken == length or (
                plain < length and lists[old, plain, _SUM] <= lists[old, taken, _SUM] + amount
            ):
                total, price = lists[old, plain, _SUM], lists[old, plain, _PRICE]
                mask = lists[old, plain, _MASK]
                plain += 1
            else:
                total, mask = lists[old, taken, _SUM] + amount, base | 1 << item
                price = lists[old, taken, _PRICE] + cost + SURCHARGE * _count_bits(touches & ~base)
                taken += 1
                if price > budget + SURCHARGE:  # too dear for later items to make up for
                    continue
            if written and lists[new, written - 1, _SUM] == total:
                if lists[new, written - 1, _PRICE] <= price:
                    continue
                written -= 1
            lists[new, written, _SUM] = total
            lists[new, written, _PRICE] = price
            lists[new, written, _MASK] = mask
            written += 1
        old, new, length = new, old, written
    return old, length


def make_lists(capacity: int) -> Integers:
    """Allocate room for `cheapest_subset` to compare up to ``capacity``² subsets."""
    return np.empty((4, capacity, 3), np.int64)


@subroutine
def cheapest_subset(
    items: Integers, middle: int, count: int, least: int, most: int, budget: int, lists: Integers
) -> tuple[int, int]:
    """Find the subset within the budget whose sum is nearest to the range, and the cheapest such.

    The halves are the items ``:middle`` and ``middle:count``. Returns the subset as a mask, and
    the number of partial sums that were listed.
    """
    left, left_length = _list_sums(items, 0, middle, budget, 0, lists)
    right, right_length = _list_sums(items, middle, count, budget, 2, lists)
    best_mask, best_distance, best_price = 0, max(least, -most, 0), 0
    # As the left sum falls, the partners that fit are a rising range first:stop. The spare list
    # holds its candidates for the lowest price, as a monotone queue front:back.
    spare = right ^ 1
    first = stop = front = back = 0
    for row in range(left_length - 1, -1, -1):
        own = lists[left, row, _SUM]
        while stop < right_length and own + lists[right, stop, _SUM] <= most:
            price = lists[right, stop, _PRICE]
            while back > front and lists[right, lists[spare, back - 1, 0], _PRICE] >= price:
                back -= 1
            lists[spare, back, 0] = stop
            back += 1
            stop += 1
        while first < stop and own + lists[right, first, _SUM] < least:
            first += 1
        while front < back and lists[spare, front, 0] < first:
            front += 1
        cheapest = lists[spare, front, 0] if front < back else stop
        for partner in (cheapest, first - 1, stop):
            if not 0 <= partner < right_length:
                continue
            total = own + lists[right, partner, _SUM]
            distance = max(least - total, total - most, 0)
            price = lists[left, row, _PRICE] + lists[right, partner, _PRICE]
            if price > budget:
                continue
            if distance < best_distance or (distance == best_distance and price < best_price):
                best_distance, best_price = distance, price
                best_mask = lists[left, row, _MASK] | lists[right, partner, _MASK]
    return best_mask, left_length + right_length
