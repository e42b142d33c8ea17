from dataclasses import replace

import numpy as np
import pytest
import shapely

from cutscope.engine.formats.coordinates import in_degrees
from cutscope.engine.planning.handover.layers import on_globe
from cutscope.engine.planning.polygons import compactness, tile
from tests.engine.maps.town import CORNER
from tests.engine.planning.cities import area_map, assert_tiles, grid_map, plan_of, street_map


def tiled(graph, district):
    """Return the polygons, in metres from the corner, once they pass in metres and in degrees."""
    tiling = tile(plan_of(graph, district))
    assert_tiles(dict(enumerate(tiling.shapes)), shapely.points(tiling.places), district)
    degrees = shapely.points(in_degrees(tiling.places, graph.crs))
    assert_tiles(dict(enumerate(on_globe(tiling.shapes, graph.crs))), degrees, district)
    assert np.abs(tiling.places - graph.positions).max() < 0.5
    return shapely.transform(tiling.shapes, lambda points: points - CORNER)


def test_a_border_is_straight_and_crosses_streets_at_their_middle():
    _, west, east = tiled(grid_map(6), np.arange(36) % 6 // 3 + 1)
    assert (west & east).bounds == pytest.approx((250, -50, 250, 550), abs=13)
    assert (west & east).bounds[::2] == pytest.approx((250, 250), abs=0.5)
    assert (len(west.geoms), len(east.geoms)) == (1, 1)


@pytest.mark.parametrize("seed", range(6))
def test_any_plan_on_tangled_streets_tiles_one_area_without_holes(seed):
    random = np.random.default_rng(seed)
    places = random.uniform(0, 900, (40, 2))
    places[30:] = places[:10] + random.choice([0, 0.004, 0.08], (10, 2))
    edges = [(node, random.integers(node)) for node in range(1, 40)]
    graph = street_map(places, edges)
    whole = shapely.union_all(tiled(graph, random.integers(0, 5, 40)))
    assert (whole.geom_type, len(whole.interiors)) == ("Polygon", 0)
    assert whole.area == pytest.approx(tiled(graph, [1] * 40)[1].area, rel=1e-5)
    assert shapely.covers(whole, shapely.linestrings(places[edges])).all()


def test_a_bridge_leaves_no_scrap_in_the_district_below():
    grid = grid_map(7)
    metres = [*(grid.positions - CORNER), (-100, 250), (700, 250)]
    shapes = tiled(street_map(metres, [*grid.edges, (49, 50)]), [1] * 49 + [2, 2])
    for part in shapely.get_parts(shapes[1:]):
        assert shapely.contains_xy(part, np.array(metres)).any()


@pytest.mark.parametrize(
    ("metres", "edges", "district"),
    [
        ([(0, 0)], [], [1]),
        ([(0, 0)] * 5, [(0, 1), (1, 2)], [1, 2, 3, 4, 2]),
        ([(0, 0), (100, 0), (200, 0)], [(0, 1), (1, 2)], [1, 3, 1]),
        ([(0, 0), (50, 0), (9e4, 0), (9e4, 0.2)], [(0, 1)], [1, 1, 2, 3]),
    ],
)
def test_degenerate_maps(metres, edges, district):
    shapes = tiled(street_map(metres, edges), district)
    assert np.flatnonzero(~shapely.is_missing(shapes)).tolist() == sorted(set(district))


def test_the_boundary_is_kept_with_its_hole_and_its_island():
    land = shapely.box(-300, -20, 320, 320) - shapely.box(120, 120, 180, 180)
    land |= shapely.box(900, 0, 1000, 100)
    boundary = shapely.transform(land, lambda points: points + CORNER).wkt
    shapes = tiled(grid_map(4, boundary=boundary), np.arange(16) % 4 // 2 + 1)
    assert (shapely.union_all(shapes) ^ land).area < 1
    assert shapely.contains_xy(shapes[2], 950, 50)


def test_the_boundary_grows_around_nodes_on_it_and_outside():
    land = shapely.box(0, 0, 250, 300)
    boundary = shapely.transform(land, lambda points: points + CORNER).wkt
    whole = shapely.union_all(tiled(grid_map(4, boundary=boundary), np.arange(16) // 8 + 1))
    assert (whole.geom_type, len(whole.interiors)) == ("Polygon", 0)
    assert (land - whole).area < 1
    assert whole.bounds[0] == pytest.approx(-1, abs=0.01)


def test_a_map_across_the_180th_meridian_is_cut_there():
    graph = grid_map(4, crs="+proj=aeqd +lat_0=-17 +lon_0=180 +datum=WGS84")
    graph = replace(graph, positions=graph.positions - CORNER - 130)
    tiled(graph, np.arange(16) // 8 + 1)
    parts = shapely.get_parts(on_globe(tile(plan_of(graph, [1] * 16)).shapes, graph.crs))
    assert sorted(shapely.bounds(parts)[:, 0].round()) == [-180, 180]


def test_areas_are_united_without_slivers_or_overlaps_but_with_lakes():
    lake = shapely.box(20, 20, 40, 40)
    boxes = [(0, 0, 100, 100), (100.3, 0, 200, 100), (0, 99, 200, 200), (0, -100, 200, 0)]
    areas = [shapely.box(*corners) - lake for corners in boxes]
    whole = shapely.union_all(tiled(area_map(areas, [(0, 1), (0, 2), (0, 3)]), [1, 2, 3, 1]))
    assert (whole ^ (shapely.box(0, -100, 200, 200) - lake)).area < 0.01


def test_areas_that_cover_each_other_keep_their_nodes():
    areas = [shapely.box(0, 0, 100, 100), shapely.box(10, 10, 90, 90), shapely.box(0, 0, 100, 100)]
    assert shapely.union_all(tiled(area_map(areas, [(0, 1)]), [1, 2, 3])).area == pytest.approx(1e4)


def test_compactness_is_that_of_the_shape_without_its_jaggedness():
    def of(shape):
        return compactness(shapely.multipolygons(shapely.get_parts(shape)))

    square = shapely.box(0, 0, 100, 100)
    steps = shapely.union_all([shapely.box(x, 0, x + 2, 100 - x) for x in range(0, 100, 2)])
    assert of(square) == pytest.approx(np.pi / 4)
    assert of(shapely.Point(0, 0).buffer(50)) > 0.94
    assert of(steps) == pytest.approx(2 * np.pi / (2 + 2**0.5) ** 2, abs=0.02)
    assert of(square - shapely.box(5, 5, 9, 9)) == pytest.approx(np.pi / 4)
    assert of(square | shapely.box(200, 0, 300, 100)) == pytest.approx(np.pi / 8)
