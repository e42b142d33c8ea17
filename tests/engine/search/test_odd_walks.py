import networkx as nx
import numpy as np
import pytest

from cutscope.engine.graph.graph import adjacency_of
from cutscope.engine.search.odd_cycles import arcs_leaving, lightest_odd_cycles


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("seed", range(20))
def test_the_lightest_odd_cycle_is_found_if_it_is_light_enough(seed, directed):
    network = nx.gnp_random_graph(8, 0.35, seed, directed)
    pairs = np.array(network.edges, np.int32)
    weights = np.random.default_rng(seed).random(len(pairs))
    nx.set_edge_attributes(network, dict(zip(network.edges, weights, strict=True)), "weight")
    odd = [ring for ring in nx.simple_cycles(network) if len(ring) % 2]
    least = min([1.5, *(nx.path_weight(network, [*ring, ring[0]], "weight") for ring in odd)])

    adjacency = (arcs_leaving if directed else adjacency_of)(8, pairs)
    found = lightest_odd_cycles(adjacency, weights, 1.5, np.arange(8), directed=directed)
    assert min([1.5, *(weights[edges].sum() for _, edges in found)]) == pytest.approx(least)
    for nodes, edges in found:
        ring = [*nodes.tolist(), int(nodes[0])]
        assert len(set(ring)) % 2 == len(nodes) % 2 == 1
        assert nx.path_weight(network, ring, "weight") == pytest.approx(weights[edges].sum())
