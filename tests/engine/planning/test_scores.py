import json

import networkx as nx
import numpy as np
import pytest
import shapely

from cutscope.engine.graph.graph import Graph
from cutscope.engine.planning.scores import MEASURES, score
from cutscope.engine.planning.stations import Trips
from cutscope.engine.solving.marks import deviation_text
from tests.engine.maps.town import convert
from tests.engine.planning.cities import area_map, grid_map, plan_of, three_strips, with_rules


def test_a_plan_that_can_be_worked_by_hand():
    graph = with_rules(grid_map(4, node_weights=np.ones(16)), plan_station={0: 1})
    district = [1, 1, 1, 2] * 3 + [2] * 4
    card = score(plan_of(graph, district, [(10, 10), (240, 100), (260, 100), (480, 100)]))
    block, rim = card.rows
    assert (block.nodes, block.workload, block.deviation, rim.deviation) == (9, 9, 0.125, -0.125)
    assert (block.incidents, rim.incidents, card.total.incidents) == (2, 2, 4)
    assert (block.street_length, rim.street_length) == pytest.approx((1500, 900))
    assert block.area == pytest.approx(300**2, rel=0.07)
    assert block.compactness > 0.7 > 0.5 > rim.compactness
    site = block.best_site
    assert (site.node, site.description, site.longest_trip) == (5, "Row 1 & Lane 1", 200)
    assert [site.lon, site.lat] == pytest.approx(convert([(100, 100)])[0], abs=1e-7)
    assert (block.station.longest_trip, rim.station, rim.best_site.node) == (400, None, 15)
    assert card.sentence.endswith("at most 12% from the mean. Each is in one piece.")
    assert not card.warnings


@pytest.mark.parametrize("seed", range(30))
def test_the_best_site_equals_that_of_all_pairs(seed):
    network = nx.connected_watts_strogatz_graph(8 + seed, 2 + seed % 3, seed % 4 / 4, seed=seed)
    graph, random = Graph.from_edges(len(network), list(network.edges)), np.random.default_rng(seed)
    lengths = random.integers(0, 3, graph.edge_count) + seed % 2 * random.random(graph.edge_count)
    nx.set_edge_attributes(network, dict(zip(network.edges, lengths, strict=True)), "length")
    longest = nx.eccentricity(network, weight="length")
    node, trip = Trips(Trips.network(graph, lengths), np.arange(len(network))).centre()
    assert [trip, longest[node]] == pytest.approx([min(longest.values())] * 2, abs=1e-6)


def test_the_best_site_takes_few_searches(monkeypatch):
    graph, searches, search = grid_map(30), [], Trips._from
    monkeypatch.setattr(Trips, "_from", lambda *given: searches.append(1) or search(*given))
    lengths = np.random.default_rng(0).uniform(50, 150, graph.edge_count)
    Trips(Trips.network(graph, lengths), np.arange(900)).centre()
    assert 1 < len(searches) < 20


def test_faults_are_named_and_the_rows_still_add_up():
    graph = with_rules(grid_map(3, district_names=("Harbour",)), plan_station={0: 3})
    card = score(plan_of(graph, [1, 3, 1, 1, 3, 3, 0, 0, 3], [(0, 200), (0, 0)]))
    assert card.warnings == (
        "Not in one piece: Harbour (2 pieces).",
        "Empty: District 2.",
        "The station lies outside its district: District 3.",
        "2 nodes are in no district.",
    )
    assert card.sentence.endswith("1 is not in one piece and 1 is empty.")
    assert (card.rows[0].best_site.longest_trip, card.rows[2].station.longest_trip) == (100, None)
    assert (card.rows[1].deviation, card.rows[1].area, card.unassigned.incidents) == (-1, 0, 1)
    assert sum(row.workload for row in card.all_rows) == graph.node_weights.sum()
    assert sum(row.street_length for row in card.all_rows) == pytest.approx(1200)


def test_incidents_go_to_the_nearest_polygon():
    plan = three_strips()
    card, points = score(plan), shapely.points(plan.dataset.incidents.points)
    nearest = shapely.distance(card.tiling.shapes[:, None], points).argmin(axis=0)
    assert [row.incidents for row in (card.unassigned, *card.rows)] == np.bincount(nearest).tolist()


def test_an_incident_between_areas_counts_where_its_weight_went():
    graph = area_map([shapely.box(x, 0, x + 100, 100) for x in (0, 100, 200)], [(0, 1), (1, 2)])
    first, second = score(plan_of(graph, [2, 1, 1], [(100, 50), (250, 50), (251, 50)])).rows
    assert (first.incidents, second.incidents, first.street_length) == (2, 1, None)
    assert (first.area, first.best_site.longest_trip) == pytest.approx((20_000, 100))


def test_a_plain_graph_has_no_measures_of_a_map():
    card = score(plan_of(Graph.from_edges(3, [(0, 1), (1, 2)], [0, 0, 0]), [1, 1, 2]))
    assert [m.key for m in card.measures] == ["district", "name", "nodes", "workload", "pieces"]
    written = json.loads(json.dumps(card.as_json(), allow_nan=False))
    assert (written["total"]["nodes"], written["districts"][0]["area_km2"]) == (3, None)


def test_a_plan_without_districts():
    card = score(plan_of(grid_map(2), [0] * 4))
    assert (card.rows, card.unassigned.nodes, card.total.nodes) == ((), 4, 4)
    assert card.sentence == "No node is in a district yet."


def test_measures_fit_every_format():
    keys, row = [measure.key for measure in MEASURES], score(three_strips()).rows[0]
    assert len(set(keys)) == len(keys)
    assert max(map(len, keys)) <= 10
    assert all(measure.text(row) for measure in MEASURES)
    texts = [deviation_text(fraction) for fraction in (0, 1e-9, -7.4e-6, 0.0004, -0.125)]
    assert texts == ["0%", "≈0%", "−0.0007%", "+0.04%", "−12.5%"]
