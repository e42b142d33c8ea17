"""Graphs, street maps and incident tables for the window's tests and its benchmark."""

import numpy as np

from cutscope.engine.graph.graph import Graph

WEST, SOUTH = 24.9, 60.1
_BLOCK = np.array([0.0018, 0.0009])  # degrees; about 100 m each way
_POINTS_PER_BLOCK = 4


def grid_graph(side, **rest):
    """Return a square grid with positions and random weights, numbered row by row."""
    nodes = np.arange(side * side).reshape(side, side)
    pairs = [(nodes[:, :-1], nodes[:, 1:]), (nodes[:-1], nodes[1:])]
    edges = np.concatenate([np.stack(pair, axis=-1).reshape(-1, 2) for pair in pairs])
    positions = np.column_stack(np.divmod(nodes.ravel(), side)[::-1])
    weights = np.random.default_rng(0).integers(1000, 5000, nodes.size)
    return Graph.from_edges(nodes.size, edges, weights, positions=positions, **rest)


def _places(east, north):
    """Bend a square grid, so that every street curves."""
    bent = [east + 0.12 * np.sin(1.9 * north), north + 0.12 * np.sin(2.3 * east)]
    return np.column_stack(bent) * _BLOCK + (WEST, SOUTH)


def write_street_map(path, side):
    """Write OSM XML of ``side`` streets each way, and one footway."""
    along = np.arange((side - 1) * _POINTS_PER_BLOCK + 1)
    width = len(along)
    ways = [row * width + along for row in along[::_POINTS_PER_BLOCK]]
    ways += [along * width + column for column in along[::_POINTS_PER_BLOCK]]
    kinds = ["residential"] * len(ways) + ["footway"]
    ways.append(np.array([0, width + 1, _POINTS_PER_BLOCK * (width + 1)]))
    nodes = np.unique(np.concatenate(ways))
    places = _places(nodes % width / _POINTS_PER_BLOCK, nodes // width / _POINTS_PER_BLOCK)
    with path.open("w", encoding="utf-8") as stream:
        stream.write('<?xml version="1.0"?>\n<osm version="0.6">\n')
        for node, (lon, lat) in zip(nodes.tolist(), places.tolist(), strict=True):
            stream.write(f'<node id="{node + 1}" lat="{lat:.7f}" lon="{lon:.7f}"/>\n')
        for number, (way, kind) in enumerate(zip(ways, kinds, strict=True), start=1):
            members = "".join(f'<nd ref="{node + 1}"/>' for node in way.tolist())
            stream.write(f'<way id="{number}">{members}<tag k="highway" v="{kind}"/></way>\n')
        stream.write("</osm>\n")
    return path


def incident_places(side, count):
    """Return the longitudes and latitudes of random places on the map of that side."""
    return _places(*np.random.default_rng(1).uniform(0, side - 1, (2, count)))


def write_incidents(path, side, count):
    """Write a CSV table of incidents on the map of that side, with severities and two years."""
    rows = [
        f"{lon:.6f},{lat:.6f},{1 + row % 3},{2023 + row % 2}-{1 + row % 11:02}-15"
        for row, (lon, lat) in enumerate(incident_places(side, count))
    ]
    path.write_text("\n".join(["longitude,latitude,severity,date", *rows]), encoding="utf-8")
    return path
