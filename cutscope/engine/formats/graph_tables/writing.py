"""A graph as an edge table and a node table, in the manner of Gephi."""

from dataclasses import replace

from cutscope.engine.formats.attribute_export import from_graph
from cutscope.engine.formats.cells import csv_text
from cutscope.engine.formats.coordinates import in_degrees, plain_positions
from cutscope.engine.graph.graph import EdgeGeometry, Graph

_IN_DEGREES = {"x": "lon", "y": "lat"}


def write(graph: Graph) -> tuple[str, str]:
    """Return the text of the two tables. A map is in degrees, since CSV cannot name a system."""
    geometry = graph.geometry
    if geometry and graph.crs:
        geometry = EdgeGeometry(geometry.starts, in_degrees(geometry.points, graph.crs))
    plain = replace(graph, positions=plain_positions(graph), geometry=geometry, areas=None)
    renamed = _IN_DEGREES if graph.is_map else {}
    content = from_graph(plain, reserved=("id", "source", "target", "type", *renamed.values()))
    edges = {
        "source": content.ends[::2],
        "target": content.ends[1::2],
        "type": ["Directed" if graph.directed else "Undirected"] * content.edges.count,
    }
    nodes = {renamed.get(name, name): values for name, values in content.nodes.columns.items()}
    return csv_text(edges | content.edges.columns), csv_text({"id": graph.ids} | nodes)
