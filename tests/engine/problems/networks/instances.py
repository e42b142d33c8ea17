"""Random networks, and their optima from an LP that shares nothing with the product."""

from dataclasses import replace

import numpy as np
from scipy.optimize import linprog
from scipy.sparse import block_diag, csr_array, hstack, identity, kron, vstack

from cutscope.engine.graph.generators import generate
from cutscope.engine.graph.graph import Graph
from cutscope.engine.solving.request import RunSettings, make_request
from cutscope.engine.solving.run import solve

DESIGN, FLOW = "network-design", "multicommodity-flow"


def solved(graph, problem, method="auto", listener=None, seconds=60, **values):
    settings = RunSettings(seconds, 0, 1)
    return solve(
        make_request(graph, problem, values, method_id=method, settings=settings), listener
    )


def details(result):
    return result.as_json()["details"]


def random_network(n, m, seed):
    graph = generate("random", {"nodes": n, "edges": m}, seed)
    return replace(graph, edge_weights=np.random.default_rng(seed).integers(1, 101, m))


def lettered(pairs, weights=None, **rest):
    edges = [[ord(end) - ord("A") for end in pair] for pair in pairs.split()]
    graph = Graph.from_edges(np.max(edges) + 1, edges, **rest)
    ids = tuple(chr(ord("A") + node) for node in range(graph.node_count))
    return replace(graph, ids=ids, edge_weights=graph.edge_weights if weights is None else weights)


def _balances(graph, demands):
    """Return the rows of one flow per demand, along all edges and then against them."""
    m, number = graph.edge_count, {name: node for node, name in enumerate(graph.ids)}
    incidence, supplies = (
        np.zeros((graph.node_count, m)),
        np.zeros((len(demands), graph.node_count)),
    )
    incidence[graph.edges[:, 0], range(m)], incidence[graph.edges[:, 1], range(m)] = 1, -1
    for supply, demand in zip(supplies, demands, strict=True):
        supply[[number[demand["from"]], number[demand["to"]]]] = demand["amount"], -demand["amount"]
    return kron(identity(len(demands)), np.hstack((incidence, -incidence))), supplies.ravel()


def least_flow_cost(graph, demands, capacities):
    """Return the optimum, or None. A directed graph has a capacity for each of its 2m arcs."""
    back = graph.edge_columns["reverse_weight"] if graph.directed else graph.edge_weights
    costs, m = np.concatenate((graph.edge_weights, back)), graph.edge_count
    loads = identity(2 * m) if graph.directed else hstack([identity(m)] * 2)
    return linprog(
        np.tile(np.nan_to_num(costs), len(demands)),
        hstack([loads] * len(demands)),
        capacities,
        *_balances(graph, demands),
        bounds=[(0, 0 if np.isnan(cost) else None) for cost in costs] * len(demands),
    ).fun


def least_design_cost(graph, demands, failures, costs=None):
    m, blocks, supplies, upper = graph.edge_count, [], [], []
    names = [{graph.ids[u], graph.ids[v]} for u, v in graph.edges]
    for state in [{"edges": [], "nodes": []}, *failures]:
        nodes, edges = set(state["nodes"]), list(map(set, state["edges"]))
        due = [d | {"amount": 0} if {d["from"], d["to"]} & nodes else d for d in demands]
        block, supply = _balances(graph, due)
        blocks.append(block)
        supplies.append(supply)
        upper += [0 if ends in edges or ends & nodes else None for ends in names] * 2 * len(due)
    flows, loads = (
        block_diag(blocks),
        block_diag([hstack([identity(m)] * 2 * len(due))] * len(blocks)),
    )
    return linprog(
        np.concatenate((graph.edge_weights if costs is None else costs, np.zeros(len(upper)))),
        hstack((-vstack([identity(m)] * len(blocks)), loads)),
        np.zeros(loads.shape[0]),
        hstack((csr_array((flows.shape[0], m)), flows)),
        np.concatenate(supplies),
        bounds=[(0, most) for most in [None] * m + upper],
    ).fun
