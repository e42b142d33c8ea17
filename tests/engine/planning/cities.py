"""Generated maps with plans on them, and the check that polygons have to pass."""

from dataclasses import replace

import numpy as np
import shapely

from cutscope.engine.dataset import Dataset
from cutscope.engine.formats.features import to_areas
from cutscope.engine.graph.graph import Graph
from cutscope.engine.maps.incidents import Incidents
from cutscope.engine.planning.plan import Plan
from tests.engine.maps.town import CORNER, UTM
from tests.gui.generated import grid_graph

CREDIT = "© OpenStreetMap contributors"
ODD_NAMES = ("=SUM(A1)", "<b>渋谷 & Söder</b>\x07", "Ж" * 200)


def street_map(metres, edges, **rest):
    positions = CORNER + np.array(metres, float)
    return Graph.from_edges(len(positions), edges, positions=positions, **{"crs": UTM} | rest)


def grid_map(side, **rest):
    """Return blocks of 100 m, with nodes numbered row by row."""
    grid = grid_graph(side)
    names = [f"Row {u // side}" if v == u + 1 else f"Lane {u % side}" for u, v in grid.edges]
    rest = {"name": "Gridton", "credit": CREDIT, "node_weights": grid.node_weights} | rest
    columns = {"name": np.array(names, object)}
    return street_map(100 * grid.positions, grid.edges, edge_columns=columns, **rest)


def area_map(shapes, edges):
    shapes = shapely.transform(np.array(shapes), lambda points: points + CORNER)
    places = shapely.get_coordinates(shapely.centroid(shapes))
    return street_map(places - CORNER, edges, areas=to_areas(shapes), credit=CREDIT)


def plan_of(graph, district, incidents=None, made_up=False):
    if incidents is not None:
        points = CORNER + np.array(incidents, float)
        incidents = Incidents(points, np.ones(len(points)), "calls", "All used.", made_up=made_up)
    return Plan(Dataset(graph, "test", incidents=incidents), np.array(district, np.int32))


def with_rules(graph, **columns):
    """Set columns such as plan_station, each given as {node: number}."""
    filled = {name: np.full(graph.node_count, np.nan) for name in columns}
    for name, values in columns.items():
        filled[name][list(values)] = list(values.values())
    return replace(graph, node_columns=filled)


def three_strips(**rest):
    """Return a plan of 6 by 6 nodes, with odd names, a station, incidents and a node left out."""
    graph = with_rules(grid_map(6, district_names=ODD_NAMES, **rest), plan_station={0: 1})
    district = np.append(np.arange(35) % 6 // 2 + 1, 0)
    return plan_of(graph, district, np.random.default_rng(0).uniform(-90, 590, (200, 2)))


def nearest_seed_plan(dataset, count, seed=0):
    """Divide by the straight distance to random nodes, which heeds no bridge and no river."""
    places = dataset.graph.positions
    seeds = np.random.default_rng(seed).choice(places, count, replace=False)
    district = np.linalg.norm(places[:, None] - seeds, axis=2).argmin(axis=1) + 1
    return Plan(dataset, district.astype(np.int32))


def assert_tiles(shapes, points, district):
    """Check polygons, given by district number, and return their union."""
    present = [shape for shape in shapes.values() if shape is not None]
    assert shapely.is_valid(present).all()
    assert shapely.coverage_is_valid(present)
    whole = shapely.union_all(present)
    assert np.isclose(shapely.area(present).sum(), whole.area, rtol=1e-9, atol=0)
    assert shapely.contains([shapes[number] for number in district], points).all()
    return whole
