"""What else can be installed to find a minimum spanning tree. Each returns its weight."""


def scipy(graph):
    """Weights must be positive, since it takes a zero for no edge."""
    from scipy.sparse import csgraph, csr_array

    matrix = csr_array((graph.edge_weights, graph.edges.T), shape=(graph.node_count,) * 2)
    return csgraph.minimum_spanning_tree(matrix, overwrite=True).data.sum()


def igraph(graph):
    import igraph

    own = igraph.Graph(graph.node_count, graph.edges)
    return graph.edge_weights[own.spanning_tree(graph.edge_weights.tolist(), False)].sum()


def networkx(graph):
    import networkx as nx

    own = nx.Graph()
    own.add_weighted_edges_from(
        zip(*graph.edges.T.tolist(), graph.edge_weights.tolist(), strict=True)
    )
    return sum(data["weight"] for _, _, data in nx.minimum_spanning_edges(own))
