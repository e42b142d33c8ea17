"""Examples of dominating sets."""

from dataclasses import replace

import numpy as np

from cutscope.engine.arrays import Array
from cutscope.engine.dataset import Dataset
from cutscope.engine.examples.example import Example, generated, lettered, lettered_edges
from cutscope.engine.examples.partitions import load_helsinki
from cutscope.engine.graph.graph import Graph, unit_circle


def _drawn(name: str, edges: str, places: Array, costs: list[int], needs: list[int]) -> Dataset:
    ends = lettered_edges(edges)
    graph = Graph.from_edges(len(places), ends, costs, positions=places, weight_name="cost")
    return lettered(replace(graph, node_columns={"demand": np.array(needs, float)}), name)


def _load_tree() -> Dataset:
    across = [3.5, 1, 3.5, 6, 0, 1, 2, 3, 4, 5.3, 6.7, 2.5, 3.5, 6.2, 7.2]
    places = np.column_stack((across, -1.4 * np.repeat(np.arange(4), [1, 3, 7, 4])))
    costs = [2, 5, 3, 4, 1, 2, 1, 4, 2, 1, 3, 1, 2, 2, 2]
    needs = [2, 3, 2, 2, 1, 0, 1, 2, 1, 1, 2, 0, 1, 1, 0]
    edges = "AB AC AD BE BF BG CH CI DJ DK HL HM KN KO"
    return _drawn("A tree with demands", edges, places, costs, needs)


def _load_star() -> Dataset:
    places, edges = np.vstack(([(0, 0)], unit_circle(7))), "AB AC AD AE AF AG AH"
    costs, needs = [5, 3, 3, 3, 3, 3, 1, 1], [4, 1, 1, 1, 1, 1, 0, 0]
    return _drawn("A star with a demanding centre", edges, places, costs, needs)


def _load_two_rings() -> Dataset:
    ring = unit_circle(5)[:, ::-1]
    places = np.vstack(([(0, 0)], ring - (2, 0), (2, 0) - ring))
    edges = "AB AG BC CD DE EF FB GH HI IJ JK KG"
    return _drawn("Two rings on a cut node", edges, places, [3] + [2] * 10, [1] * 11)


def _load_town() -> Dataset:
    grid = generated("grid", 0, rows=5, columns=7).graph
    return Dataset(replace(grid, node_weights=np.ones(grid.node_count)), "example")


EXAMPLES = (
    Example(
        "posts",
        "Posts that cover central Helsinki",
        "Every street corner is to be within 400 m of a post, along the streets. Each colour is "
        "the area nearest to one post, and the bound proves that fewer posts cannot do it.",
        "domination",
        {"radius": 400},
        load_helsinki,
    ),
    Example(
        "greedy-cover",
        "Covering greedily",
        "Each step takes the node that covers the most of what is still open. Press Play to see "
        "the badges fill up, and the last nodes be spent on one or two stragglers each.",
        "domination",
        {},
        _load_town,
        "greedy",
        is_story=True,
    ),
    Example(
        "double-cover",
        "Covering every node twice",
        "A node that is not chosen needs two chosen neighbours, which makes the plain rows weak. "
        "Select a partial neighbourhood in the list of cuts to see its centre u and its set Z.",
        "domination",
        {"variant": "f", "demand": "2"},
        _load_town,
        "cut",
    ),
    Example(
        "domination-lp",
        "Fractions of guards on a grid",
        "The relaxation spreads eight and a half nodes over the grid, each filled as far as it is "
        "chosen. Switch to the integer program to see that it takes nine whole ones.",
        "domination",
        {},
        _load_town,
        "lp",
    ),
    Example(
        "domination-tree",
        "Dynamic programming up a tree",
        "Each subtree is priced with its root chosen and not, from the prices of its children. "
        "Press Play to follow the tables from the leaves to the top.",
        "domination",
        {"variant": "f", "demand": "demand"},
        _load_tree,
        "tree",
        is_story=True,
    ),
    Example(
        "domination-star",
        "The polytope of a star",
        "The centre needs four chosen nodes, and the plain relaxation gets by with a part of it. "
        "Select the cuts to see how they sort the leaves into Z, L0 and L1 and close the gap.",
        "domination",
        {"variant": "f-tuple", "demand": "demand"},
        _load_star,
        "cut-lp",
    ),
    Example(
        "domination-union",
        "Two cases in one linear program",
        "Every node needs a chosen neighbour, and the rings depend on each other only through A. "
        "The LP holds a scaled copy of the graph for A chosen and for A not, each with its cuts.",
        "domination",
        {"variant": "total"},
        _load_two_rings,
        "union-lp",
    ),
)
