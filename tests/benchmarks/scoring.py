"""Time the scoring of a plan, beside what a script with shapely and networkx would do.

    python -m tests.benchmarks.scoring

The script unites the nodes' Voronoi cells, and finds each district's centre with the eccentricity
bounds of networkx. It takes no other measure. Both must find the same longest trips.
"""

import argparse
import time

import networkx as nx
import numpy as np
import shapely

from cutscope.engine.graph.voronoi import course_lengths, courses_of
from cutscope.engine.loading import load
from cutscope.engine.planning.scores import score
from tests.benchmarks.suites import header, row, run_suites
from tests.engine.planning.cities import nearest_seed_plan

MAPS = ("chicago-logan-square.osm", "sao-paulo-centre.osm.pbf", "campo-grande.osm.gz")


def by_cutscope(plan):
    return [district.best_site.longest_trip for district in score(plan).rows]


def by_script(plan):
    graph, network, trips = plan.graph, nx.Graph(), []
    # In whole millimetres, since the bounds of networkx test for equality.
    lengths = np.rint(1000 * course_lengths(courses_of(graph)))
    network.add_weighted_edges_from(zip(*graph.edges.T.tolist(), lengths.tolist(), strict=True))
    points = shapely.multipoints(graph.positions)
    cells = shapely.get_parts(shapely.voronoi_polygons(points, ordered=True))
    for number in range(1, plan.count + 1):
        (nodes,) = np.nonzero(plan.district == number)
        shapely.intersection(shapely.union_all(cells[nodes]), points.convex_hull)
        pieces = sorted(nx.connected_components(network.subgraph(nodes.tolist())), key=min)
        piece = max(pieces, key=len)
        trips.append(nx.radius(network.subgraph(piece).copy(), usebounds=True, weight="weight"))
    return np.divide(trips, 1000)


def maps(arguments):
    header("Map", "Nodes", "Districts", "Cutscope (s)", "Script (s)", "Same trips")
    for name in MAPS:
        plan = nearest_seed_plan(load(arguments.data / "maps" / name), 12)
        seconds, trips = [], []
        for method in (by_cutscope, by_script):
            started = time.process_time()
            trips.append(method(plan))
            seconds.append(f"{time.process_time() - started:.2f}")
        row(name, f"{plan.graph.node_count:,}", plan.count, *seconds, np.allclose(*trips, atol=0.1))


if __name__ == "__main__":
    run_suites(argparse.ArgumentParser(description=__doc__), [maps], [maps])
