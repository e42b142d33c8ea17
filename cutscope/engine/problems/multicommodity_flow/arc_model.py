"""The arc-flow LP. The demands of one source are one commodity, which loses nothing."""

import numpy as np

from cutscope.engine.arrays import Array, Floats, Indices
from cutscope.engine.problems.multicommodity_flow.network import Network
from cutscope.engine.problems.multicommodity_flow.problem import FlowNetwork
from cutscope.engine.search.builder import ModelBuilder
from cutscope.engine.search.size import Size
from cutscope.engine.solving.model import Model


def flow_size(network: Network, states: int = 1) -> Size:
    """Return the size of the flows and their rows, in so many states."""
    sources = len(np.unique(network.sources))
    columns = states * sources * len(network.tails)
    rows = states * (sources * network.graph.node_count + network.link_count)
    return Size(columns, rows, 3 * columns)


def add_flows(builder: ModelBuilder, network: Network, amounts: Floats, is_open: Array) -> Indices:
    """Add the flows of ``amounts[state, demand]`` on the arcs ``is_open[state, arc]``.

    Return their columns, by state, source and arc.
    """
    sources, commodity = np.unique(network.sources, return_inverse=True)
    supply = np.zeros((len(amounts), len(sources), network.graph.node_count))
    states = np.arange(len(amounts))[:, None]
    np.add.at(supply, (states, commodity, network.sources), amounts)
    totals = supply.sum(axis=2, keepdims=True)
    np.add.at(supply, (states, commodity, network.targets), -amounts)
    upper = totals * is_open[:, None, :]
    flows = builder.columns("flow", upper.shape, 0, upper)
    balance = builder.rows("balance", supply.shape, supply, supply)
    builder.add(balance[:, :, network.tails], flows)
    builder.add(balance[:, :, network.heads], flows, -1)
    return flows


def flow_model(network: FlowNetwork, scale: float = 1.0) -> Model:
    """Return the LP, with all amounts and capacities scaled."""
    builder, is_open = ModelBuilder(), network.capacities[None, network.links] > 0
    flows = add_flows(builder, network, scale * network.amounts[None], is_open)
    limits = builder.rows("capacity", network.link_count, upper=scale * network.capacities)
    builder.add(limits[network.links], flows)
    builder.charge(flows, network.costs)
    return builder.build(1 / scale)
