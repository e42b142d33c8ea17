"""Categorical products G × F, and the weights of their arcs for wheels (Perscheid 2020, ch. 3).

The product has a node (u, i), numbered u·|F| + i, for each node u of G and layer i of F. It has an
arc from (u, i) to (v, j) where G has one from u to v and F one from i to j.
"""

import numpy as np

from cutscope.engine.arrays import Array
from cutscope.engine.graph.graph import Graph

#: The double cover, in which a walk's layer is the parity of its length.
TWO_LAYERS = np.array([(0, 1), (1, 0)])

#: The digraph of de Vries (2015). Layers 0 and 3 hold spoke ends, and the others the rest of a rim.
SIX_LAYERS = np.array(
    [(0, 3), (3, 0), (0, 1), (3, 4), (2, 3), (5, 0), (1, 2), (2, 1), (4, 5), (5, 4)]
)
#: For each of its arcs from u to v, the factors of 1, d_hu, d_hv, x_u, x_v and x_h in the weight,
#: where d measures spokes from the hub h.
SIX_LAYER_FACTORS = np.repeat(
    [(0, 1, 1, -1, -1, 0), (1, 1, 0, -1, -2, -1), (1, 0, 1, -2, -1, 1), (2, 0, 0, -2, -2, 0)],
    (2, 2, 2, 4),
    axis=0,
)


def both_ways(graph: Graph) -> Array:
    """Return every edge as two arcs."""
    return np.concatenate((graph.edges, graph.edges[:, ::-1]))


def product_arcs(arcs: Array, layers: Array) -> Array:
    """Return the arcs of a product: all those of the first arc of F, then the next, and so on."""
    product: Array = (arcs * (layers.max() + 1) + layers[:, None]).reshape(-1, 2)
    return product
