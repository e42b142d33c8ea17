"""The two models of network design: capacities alone, and capacities with arc flows."""

import math

import numpy as np

from cutscope.engine.arrays import Floats
from cutscope.engine.problems.multicommodity_flow.arc_model import add_flows, flow_size
from cutscope.engine.problems.network_design.problem import DesignNetwork
from cutscope.engine.search.builder import ModelBuilder
from cutscope.engine.search.size import Size
from cutscope.engine.solving.model import Model


def capacity_unit(network: DesignNetwork) -> float:
    """Return 1, or the power of ten in which to count unusually large or small amounts."""
    typical = float(np.median(network.amounts))
    return 1.0 if 1 <= typical < 1e4 else float(10.0 ** (math.floor(math.log10(typical)) - 1))


def capacity_model(network: DesignNetwork, costs: Floats) -> Model:
    """Return the model before any inequality. No edge needs more than all demands together."""
    builder, unit = ModelBuilder(), capacity_unit(network)
    builder.charge(builder.columns("capacity", len(costs), 0, network.amounts.sum() / unit), costs)
    return builder.build(unit)


def design_size(network: DesignNetwork) -> Size:
    """Return the size of the arc-flow LP, if no generated state is left out."""
    m, states = network.graph.edge_count, network.most_states
    return flow_size(network, states).plus(Size(m, 0, m * states))


def design_model(network: DesignNetwork, costs: Floats, scale: float = 1.0) -> Model:
    """Return the arc-flow LP, with all amounts scaled. The capacities are its first columns."""
    builder = ModelBuilder()
    capacities = builder.columns("capacity", len(costs), 0, scale * network.amounts.sum())
    flows = add_flows(builder, network, scale * network.wanted, ~network.is_down[:, network.edges])
    fits = builder.rows("fit", network.is_down.shape, upper=0)
    builder.add(fits[:, None, network.edges], flows)
    builder.add(fits, capacities, -1)
    builder.charge(capacities, costs)
    return builder.build(1 / scale)
