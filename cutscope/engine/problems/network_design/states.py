"""The states in which a network must work: their parameters, their table and their generator."""

from dataclasses import dataclass
from itertools import combinations
from math import comb
from typing import Any, NamedTuple

import numpy as np

from cutscope.engine.arrays import Bools
from cutscope.engine.errors import InputError
from cutscope.engine.formats.parameter_tables import table_records, table_text
from cutscope.engine.formats.wording import listed
from cutscope.engine.graph.graph import Graph, connected_components
from cutscope.engine.parameters import Column, TableShape, parameter
from cutscope.engine.problems.multicommodity_flow.demands import (
    FROM_NAMES,
    TO_NAMES,
    DemandParameters,
    node_finder,
)
from cutscope.engine.problems.multicommodity_flow.network import Network
from cutscope.engine.solving.problem import Instance

MOST_STATES = 5000
_DRAWS_PER_STATE = 10
_EDGES_AT_ONCE = 200_000


class State(NamedTuple):
    """The edges and nodes that are down. A node takes its edges and its own demands with it."""

    name: str = ""
    edges: tuple[int, ...] = ()
    nodes: tuple[int, ...] = ()

    def failed_edges(self, graph: Graph) -> Bools:
        """Mark the edges that cannot be used."""
        is_down = np.zeros(graph.edge_count, bool)
        is_down[list(self.edges)] = True
        return is_down | np.isin(graph.edges, self.nodes).any(axis=1) if self.nodes else is_down

    def due_demands(self, network: Network) -> Bools:
        """Mark the demands that must be served."""
        is_up = np.ones(network.graph.node_count, bool)
        is_up[list(self.nodes)] = False
        return is_up[network.sources] & is_up[network.targets]

    def clause(self, graph: Graph) -> str:
        """Say when the state holds."""
        parts = [f"the node {graph.label(node)}" for node in self.nodes]
        parts += ["–".join(map(graph.label, graph.edges[edge])) for edge in self.edges]
        if not parts:
            return "when nothing fails"
        name = f" (state {self.name})" if self.name else ""
        return f"when {listed(parts)} fail{'s' * (len(parts) == 1)}{name}"


def _generated_text(instance: Instance[Any]) -> str:
    graph, rows = instance.graph, []
    states = generated_states(Network(graph, instance.parameters), instance.parameters)[0]
    for number, state in enumerate(states, 1):
        rows += [(number, *(graph.ids[end] for end in graph.edges[edge])) for edge in state.edges]
        rows += [(number, graph.ids[node], "") for node in state.nodes]
    return table_text(rows, FAILURE_TABLE)


FAILURE_TABLE = TableShape(
    (
        Column("state", ("scenario", "name", "failure"), is_optional=True),
        Column("from", FROM_NAMES),
        Column("to", TO_NAMES, is_optional=True),
    ),
    _generated_text,
)


@dataclass(frozen=True)
class DesignParameters(DemandParameters):
    """What must be sent, and what may fail."""

    failures: str = parameter(
        "",
        "Failures",
        "A table of state, from and to: a CSV file, or rows such as fire,E,;storm,A,B;storm,C,D. "
        "A row is an edge, or a node if it has no to, and the rows of one state fail together. "
        "If it is empty, states are generated.",
        table=FAILURE_TABLE,
    )
    failing: str = parameter(
        "random",
        "Failures to make",
        "If the table is empty: some random edges (random), every single edge (edges), every "
        "single node (nodes) or nothing (none). What would cut a demand off is left out.",
        choices={
            "random": "Random edges",
            "edges": "Every edge",
            "nodes": "Every node",
            "none": "None",
        },
    )
    state_count: int = parameter(
        10,
        "Random states",
        "How many random states to generate.",
        minimum=1,
        maximum=MOST_STATES,
        advanced=True,
    )
    state_size: int = parameter(
        1,
        "Edges in each",
        "How many edges fail together in a random state.",
        minimum=1,
        maximum=1000,
        advanced=True,
    )

    def is_directed_on(self, graph: Graph) -> bool:
        """Ignore directions: capacity serves both."""
        return False


def read_states(graph: Graph, text: str) -> list[State]:
    """Read the table of failures. A row without a state is a state of its own."""
    find, records = node_finder(graph, "failures"), table_records(text, FAILURE_TABLE, "failures")
    starts, neighbours, edge_ids = graph.adjacency
    states: dict[str | int, State] = {}
    for row, (name, first, second) in enumerate(records, 1):
        state, node = states.get(name or row, State(name)), find(first, row)
        if second:
            slots = slice(starts[node], starts[node + 1])
            if not len(edge := edge_ids[slots][neighbours[slots] == find(second, row)]):
                raise InputError(f"failures, row {row:,}: no edge joins {first} and {second}.")
            state = state._replace(edges=(*state.edges, int(edge[0])))
        else:
            state = state._replace(nodes=(*state.nodes, node))
        states[name or row] = state
    return list(states.values())


def most_generated(graph: Graph, parameters: DesignParameters) -> int:
    """Return how many states the generator makes at most."""
    random = min(parameters.state_count, comb(graph.edge_count, parameters.state_size))
    counts = {"random": random, "edges": graph.edge_count, "nodes": graph.node_count, "none": 0}
    return counts[parameters.failing]


def generated_states(network: Network, parameters: DesignParameters) -> tuple[list[State], int]:
    """Return states that cut no demand off, and how many single failures were left out for that."""
    graph, size = network.graph, parameters.state_size
    wanted, m = most_generated(graph, parameters), graph.edge_count
    if parameters.failing == "nodes":
        candidates = [State(nodes=(node,)) for node in range(wanted)]
    elif parameters.failing != "random":
        candidates = [State(edges=(edge,)) for edge in range(wanted)]
    else:
        random, draws = np.random.default_rng([parameters.data_seed, 1]), _DRAWS_PER_STATE * wanted
        if comb(m, size) <= draws:
            sets = random.permutation(list(combinations(range(m), size))).tolist()
        else:
            sets = [np.sort(random.choice(m, size, replace=False)).tolist() for _ in range(draws)]
        candidates = [State(edges=edges) for edges in dict.fromkeys(map(tuple, sets))]
    states: list[State] = []
    step = max(min(2 * wanted, _EDGES_AT_ONCE // (m + graph.node_count + network.demand_count)), 1)
    for first in range(0, len(candidates), step):
        if len(states) < wanted:
            states += _survivable(network, candidates[first : first + step])
    return states[:wanted], 0 if parameters.failing == "random" else wanted - len(states)


def _survivable(network: Network, states: list[State]) -> list[State]:
    """Return the states that cut no demand off, from one search of a copy of the graph for each."""
    graph, n = network.graph, network.graph.node_count
    copies, edges = np.nonzero([~state.failed_edges(graph) for state in states])
    pieces = connected_components(len(states) * n, graph.edges[edges] + n * copies[:, None])[1]
    return [
        state
        for state, own in zip(states, pieces.reshape(-1, n), strict=True)
        if (own[network.sources] == own[network.targets])[state.due_demands(network)].all()
    ]
