from collections import Counter

import networkx as nx
import numpy as np
import pytest

from cutscope.engine.errors import InputError
from cutscope.engine.graph.generators import GENERATORS, generate
from cutscope.engine.graph.graph import distinct_edges
from cutscope.engine.parameters import parameters_of


def test_a_grid_joins_the_nodes_one_step_apart():
    graph = generate("grid", {"rows": 30, "columns": 7, "min_weight": 3, "max_weight": 5})
    assert (graph.node_count, graph.edge_count) == (210, 30 * 6 + 29 * 7)
    assert (abs(np.diff(graph.positions[graph.edges], axis=1)).sum(axis=2) == 1).all()
    assert graph.positions.max(axis=0).tolist() == [6, 29]
    assert set(graph.node_weights) == {3, 4, 5}


def test_a_heavy_grid_has_its_heavy_nodes():
    assert Counter(generate("heavy-grid", {"heavy_nodes": 4}).node_weights) == {1: 46, 100: 4}


@pytest.mark.parametrize(("n", "m"), [(1, 0), (2, 1), (20, 19), (20, 30), (20, 190), (900, 2000)])
def test_a_random_graph_is_simple_and_connected(n, m):
    graph = generate("random", {"nodes": n, "edges": m}, seed=m)
    assert (graph.node_count, len(distinct_edges(graph.edges)), graph.components[0]) == (n, m, 1)


def test_spanning_trees_are_uniform():
    trees = (generate("random", {"nodes": 4, "edges": 3}, seed) for seed in range(3200))
    counts = Counter(frozenset(map(frozenset, tree.edges.tolist())) for tree in trees)
    assert len(counts) == 16
    assert 150 < min(counts.values()) <= max(counts.values()) < 250


def test_the_seed_decides():
    first, again, other = (generate("grid", {}, seed).node_weights.tolist() for seed in (1, 1, 2))
    assert first == again != other


@pytest.mark.parametrize(
    ("kind", "values", "complaint"),
    [
        ("lattice", {}, "Known: grid"),
        ("grid", {"rows": 10**6, "columns": 10**6}, "at most"),
        ("grid", {"min_weight": 101}, "must not exceed"),
        ("complete", {"nodes": 10**6}, "at most"),
        ("balanced-tree", {"children": 1000, "depth": 30}, "at most"),
        ("heavy-grid", {"heavy_nodes": 51}, "at most 50"),
        ("random", {"nodes": 5, "edges": 11}, "4 to 10 edges"),
    ],
)
def test_impossible_requests_are_explained(kind, values, complaint):
    with pytest.raises(InputError, match=complaint):
        generate(kind, values)


@pytest.mark.parametrize("generator", GENERATORS, ids=lambda generator: generator.id)
def test_every_family_gives_a_simple_named_graph(generator):
    choices = [{p.name: c} for p in parameters_of(generator.parameters) for c in p.choices or ()]
    for values in choices or [{}]:
        graph = generate(generator.id, values)
        assert len(distinct_edges(graph.edges)) == graph.edge_count > 0
        assert graph.name


@pytest.mark.parametrize(
    ("kind", "values", "twin"),
    [
        ("torus", {"rows": 3, "columns": 4}, nx.grid_2d_graph(3, 4, periodic=True)),
        ("torus", {"rows": 1, "columns": 2}, nx.path_graph(2)),
        ("balanced-tree", {"children": 3, "depth": 2}, nx.balanced_tree(3, 2)),
        ("path", {"nodes": 5}, nx.path_graph(5)),
        ("cycle", {"rim": 5}, nx.cycle_graph(5)),
        ("wheel", {"rim": 5}, nx.wheel_graph(6)),
        ("complete", {"nodes": 5}, nx.complete_graph(5)),
        ("bipartite", {"left": 2, "right": 4}, nx.complete_bipartite_graph(2, 4)),
        ("web", {"nodes": 7, "q": 3}, nx.cycle_graph(7)),
        ("antiweb", {"nodes": 8, "q": 3}, nx.circulant_graph(8, [1, 2])),
        ("antihole", {"nodes": 8}, nx.complement(nx.cycle_graph(8))),
        ("crown", {"pairs": 4}, nx.hypercube_graph(3)),
        ("crown", {"pairs": 3, "interleaved": False}, nx.cycle_graph(6)),
        ("c-fat", {"nodes": 5, "c": 0.6}, nx.cycle_graph(5)),
        ("gnp", {"nodes": 5, "density": 1}, nx.complete_graph(5)),
        ("gnm", {"nodes": 4, "edges": 5}, nx.diamond_graph()),
        ("named", {"name": "cubical"}, nx.hypercube_graph(3)),
    ],
)
def test_classic_families_are_what_they_say(kind, values, twin):
    assert nx.is_isomorphic(nx.Graph(generate(kind, values).edges.tolist()), twin)


def test_a_geometric_graph_joins_exactly_the_near_pairs():
    graph = generate("geometric", {"nodes": 60, "degree": np.pi})
    near = np.linalg.norm(graph.positions[:, None] - graph.positions, axis=2) <= 1
    assert sorted(graph.edges.tolist()) == np.argwhere(np.triu(near, 1)).tolist()


@pytest.mark.parametrize("dimensions", [2, 3])
def test_a_spin_glass_is_a_torus_with_balanced_signs(dimensions):
    graph = generate("spin-glass", {"side": 3, "dimensions": dimensions, "couplings": "pm1"})
    twin = nx.grid_graph((3,) * dimensions, periodic=True)
    assert nx.is_isomorphic(nx.Graph(graph.edges.tolist()), twin)
    assert (set(graph.edge_weights), graph.edge_weights.sum()) == ({-1, 1}, graph.edge_count % 2)
    assert len(np.unique(graph.positions, axis=0)) == graph.node_count


def test_a_square_spin_glass_is_drawn_as_a_straight_grid():
    positions = generate("spin-glass", {"side": 5}).positions
    assert [len(np.unique(axis)) for axis in positions.T] == [5, 5]


def test_gaussian_couplings_are_whole_and_repeat_with_the_seed():
    first, again = (generate("spin-glass", {"side": 40}, 3).edge_weights for _ in range(2))
    assert first.tolist() == again.tolist() == first.round().tolist()
    assert first.std() == pytest.approx(1e5, rel=0.05)


@pytest.mark.parametrize(
    ("values", "edges", "weights"),
    [
        ({"family": "g05"}, 2475, {1}),
        ({"family": "pm1s"}, 495, {-1, 0, 1}),
        ({"family": "w", "density": 0.9}, 4455, set(range(-10, 11))),
        ({"family": "pw"}, 495, set(range(11))),
        ({"family": "be"}, 4950, set(range(-100, 101, 2))),
    ],
)
def test_biq_mac_families_have_their_density_and_range(values, edges, weights):
    graph = generate("biq-mac", {"nodes": 100, **values})
    assert (graph.edge_count, set(graph.edge_weights)) == (edges, weights)
