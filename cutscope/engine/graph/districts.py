"""What a planner has laid down about districts, as node columns of the graph.

Being columns, they follow edits and are kept by projects, GraphML and node tables. Districts and
groups count from 1; a node of which a column says nothing has NaN there, which is read as 0.
"""

from dataclasses import dataclass

import numpy as np

from cutscope.engine.arrays import Indices
from cutscope.engine.errors import InputError
from cutscope.engine.graph.graph import Graph

#: The plan at hand, imported or painted. It may be incomplete, and its districts broken.
PLAN = "plan_district"
#: A plan to compare with. Solvers do not look at it.
REFERENCE = "plan_reference"
PIN, STATION, LOCK, TOGETHER = RULE_COLUMNS = (
    "plan_pin",
    "plan_station",
    "plan_lock",
    "plan_together",
)
COLUMNS = (PLAN, REFERENCE, *RULE_COLUMNS)
#: The objective of keeping as much as possible of the plan at hand.
LEAST_CHANGE = "least-change"
_HIGHEST_NUMBER = 1_000_000


def numbers_in(graph: Graph, name: str) -> Indices:
    """Return one of the `COLUMNS`, with 0 where it is silent."""
    column = graph.node_columns.get(name)
    if column is None or (column.dtype == object and not any(column)):
        return np.zeros(graph.node_count, np.int32)
    if column.dtype != object:
        numbers = np.where(np.isnan(column), 0, column)
        if ((numbers >= 0) & (numbers <= _HIGHEST_NUMBER) & (numbers == np.floor(numbers))).all():
            return numbers.astype(np.int32)
    raise InputError(
        f"The node column {name} must hold whole numbers from 1 to {_HIGHEST_NUMBER:,}, or blanks."
    )


def district_name(graph: Graph, district: int) -> str:
    """Return what people call a district."""
    given = graph.district_names[district - 1] if district <= len(graph.district_names) else ""
    return given or f"District {district}"


def matched_numbers(first: Indices, second: Indices) -> Indices:
    """Pair the districts of two plans so that most nodes stay; ties go to the same number.

    Returns, by a district of the first, its partner in the second, or 0 if it has none.
    """
    from scipy.sparse import coo_array, csgraph

    rows, columns = int(first.max(initial=0)), int(second.max(initial=0))
    partner = np.zeros(rows + 1, np.int32)
    both = (first > 0) & (second > 0)
    keys, shared = np.unique(first[both].astype(np.int64) << 32 | second[both], return_counts=True)
    pairs = np.column_stack(np.divmod(keys, 1 << 32))
    if not len(pairs):
        return partner
    gain = shared * (rows + 1.0) + (pairs[:, 0] == pairs[:, 1])
    # A column of its own lets each district go without a partner.
    own = np.arange(rows)
    places = np.append(pairs[:, 0] - 1, own), np.append(pairs[:, 1] - 1, columns + own)
    matrix = coo_array((np.append(gain + 1, np.ones(rows)), places)).tocsr()
    left, right = csgraph.min_weight_full_bipartite_matching(matrix, maximize=True)
    partner[left + 1] = np.where(right < columns, right + 1, 0)
    return partner


@dataclass(frozen=True, eq=False)
class Rules:
    """What every plan must obey, as a number per node, or 0.

    Attributes
    ----------
    pin
        The node belongs to this district.
    station
        The node is the station of this district, and so belongs to it.
    lock
        A district that is named here consists of exactly these nodes.
    together
        Nodes with the same number share a district, whichever that is. They need not adjoin.
    """

    pin: Indices
    station: Indices
    lock: Indices
    together: Indices

    @classmethod
    def of(cls, graph: Graph) -> "Rules":
        """Read a graph's rules."""
        return cls(*(numbers_in(graph, name) for name in RULE_COLUMNS))

    def __bool__(self) -> bool:
        return any(column.any() for column in (self.pin, self.station, self.lock, self.together))
