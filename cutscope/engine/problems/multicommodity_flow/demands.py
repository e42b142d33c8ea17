"""The demands of both problems on networks: their parameters, their table and their generator."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from cutscope.engine.arrays import Floats, Integers
from cutscope.engine.errors import InputError
from cutscope.engine.formats.parameter_tables import MOST_ROWS, table_records, table_text
from cutscope.engine.formats.wording import listed, quoted
from cutscope.engine.graph.arcs import arcs_of
from cutscope.engine.graph.graph import Graph
from cutscope.engine.parameters import Column, TableShape, parameter
from cutscope.engine.solving.problem import Instance

LARGEST, SMALLEST = 1e50, 1e-50
FROM_NAMES = ("source", "origin", "src", "start", "node")
TO_NAMES = ("target", "destination", "dst", "dest", "sink", "end")
_MOST_GENERATED_AMOUNT = 10


class Demands(NamedTuple):
    """Demand k sends ``amounts[k]`` from ``sources[k]`` to ``targets[k]``."""

    sources: Integers
    targets: Integers
    amounts: Floats


def _generated_text(instance: Instance[Any]) -> str:
    ids, parameters = instance.graph.ids, instance.parameters
    rows = zip(*parameters.demands_on(instance.graph), strict=True)
    return table_text(((ids[s], ids[t], int(amount)) for s, t, amount in rows), DEMAND_TABLE)


DEMAND_TABLE = TableShape(
    (
        Column("from", FROM_NAMES),
        Column("to", TO_NAMES),
        Column("amount", ("demand", "volume", "traffic", "flow", "value", "weight"), True, True),
    ),
    _generated_text,
)


@dataclass(frozen=True)
class DemandParameters:
    """What must be sent."""

    demands: str = parameter(
        "",
        "Demands",
        "A table of from, to and amount, with nodes by id or label: a CSV file, or rows such as "
        "A,B,5;A,C,2. If it is empty, demands are generated.",
        table=DEMAND_TABLE,
    )
    demand_count: int = parameter(
        12,
        "Demands to make",
        "How many demands of 1 to 10 to generate between random nodes, if the table is empty.",
        minimum=1,
        maximum=MOST_ROWS,
    )
    data_seed: int = parameter(
        0,
        "Seed of the data",
        "The same seed generates the same data.",
        minimum=0,
        maximum=2**31 - 1,
        advanced=True,
    )
    show: int = parameter(
        0,
        "Show demand",
        "Draw the paths of the demand with this number on the solution; 0 for none.",
        minimum=0,
        advanced=True,
    )

    def is_directed_on(self, graph: Graph) -> bool:
        """Say whether flow must follow the directions of the edges."""
        return graph.directed

    def demands_on(self, graph: Graph) -> Demands:
        """Read the table, or generate what stands in for it."""
        if self.demands:
            return _read(graph, self.demands)
        return _generate(graph, self)


def node_finder(graph: Graph, parameter_name: str) -> Callable[[str, int], int]:
    """Return a function from a node's id, or else its label, and a row's number to the node."""
    nodes: dict[str, list[int]] = {}
    for node, label in enumerate(graph.labels or ()):
        nodes.setdefault(label, []).append(node)
    nodes |= {name: [node] for node, name in enumerate(graph.ids)}

    def find(name: str, row: int) -> int:
        if len(found := nodes.get(name, [])) == 1:
            return found[0]
        place = f"{parameter_name}, row {row:,}"
        if found:
            raise InputError(
                f"{place}: {len(found):,} nodes have the label {quoted(name)}. "
                f"Name one by its id: {listed(graph.ids[node] for node in found)}."
            )
        raise InputError(
            f"{place}: {quoted(name)} is no node's id or label. The ids are {listed(graph.ids)}."
        )

    return find


def _read(graph: Graph, text: str) -> Demands:
    """Leave out what needs no route: a matrix of trips has many zeros, and a diagonal."""
    find, rows = node_finder(graph, "demands"), []
    for row, (first, second, written) in enumerate(table_records(text, DEMAND_TABLE, "demands"), 1):
        source, target, amount = find(first, row), find(second, row), float(written or 1)
        if amount and not SMALLEST <= amount <= LARGEST:
            raise InputError(
                f"demands, row {row:,}: an amount must be 0, or from {SMALLEST:g} to "
                f"{LARGEST:g}, not {written}."
            )
        if amount and source != target:
            rows.append((source, target, amount))
    if not rows:
        raise InputError(
            "demands: no row sends anything from one node to another. "
            "Add one, or leave the table empty to have demands generated."
        )
    return _of_rows(rows)


def _generate(graph: Graph, parameters: DemandParameters) -> Demands:
    """Draw distinct pairs that a path joins, or all of them if there are too few."""
    from scipy.sparse import csgraph, csr_array

    n, is_directed = graph.node_count, parameters.is_directed_on(graph)
    ends = (
        arcs_of(graph)[:2] if is_directed else (graph.edges.ravel(), graph.edges[:, ::-1].ravel())
    )
    matrix = csr_array((np.ones(len(ends[0])), ends), shape=(n, n))
    random, count = np.random.default_rng(parameters.data_seed), parameters.demand_count
    starts = np.unique(ends[0]).tolist()
    rows: list[tuple[int, int, float]] = []
    taken: dict[int, list[int]] = {source: [source] for source in starts}
    while starts and len(rows) < count:
        source = starts[place := int(random.integers(len(starts)))]
        is_free = np.zeros(n, bool)
        if is_directed:
            is_free[csgraph.breadth_first_order(matrix, source, return_predecessors=False)] = True
        else:
            is_free = graph.components[1] == graph.components[1][source]
        is_free[taken[source]] = False
        if not len(free := np.flatnonzero(is_free)):
            del starts[place]
            continue
        taken[source].append(target := int(free[random.integers(len(free))]))
        if not is_directed:
            taken[target].append(source)
        rows.append((source, target, float(random.integers(_MOST_GENERATED_AMOUNT) + 1)))
    return _of_rows(rows)


def _of_rows(rows: list[tuple[int, int, float]]) -> Demands:
    sources, targets, amounts = np.array(rows, float).reshape(-1, 3).T
    return Demands(sources.astype(np.int64), targets.astype(np.int64), amounts.copy())
