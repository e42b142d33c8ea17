"""Downloading the streets of an area as a map like that of an OpenStreetMap file."""

import json
import time
from dataclasses import replace
from pathlib import Path
from typing import Any

from cutscope.engine.dataset import Dataset
from cutscope.engine.errors import InputError
from cutscope.engine.formats import overpass_json
from cutscope.engine.formats.coordinates import transform
from cutscope.engine.formats.source import Source
from cutscope.engine.graph.graph import Graph
from cutscope.engine.maps.networks import belongs
from cutscope.engine.maps.online import cache, overpass
from cutscope.engine.maps.online.area import Area
from cutscope.engine.maps.online.errand import Errand
from cutscope.engine.maps.online.servers import host_of
from cutscope.engine.maps.online.trimming import trimmed
from cutscope.engine.maps.streets import LENGTH_WEIGHTING, build_street_graph

DOWNLOAD_SECONDS, LONGEST_SECONDS = 180, 3600

_KEPT_SECONDS = 30 * cache.DAY


def download_map(
    area: Area, network: str, server: str, errand: Errand, *, refresh: bool = False
) -> Dataset:
    """Return an area's streets from the Overpass API at ``server``, or from the cache."""
    key = "\n".join((server, overpass.way_filter(network), area.checked().outline.wkb_hex))
    known = None if refresh else cache.recall("streets", key)
    known = known if known and known.is_fresh else None
    reply = (
        json.loads(known.content) if known else overpass.fetch_ways(area, network, server, errand)
    )
    day = time.strftime("%Y-%m-%d", time.localtime(known.stored if known else None))
    source = Source(Path())
    source.name = area.name
    origin = f"Downloaded from {host_of(server)} on {day}"
    source.notes.append(f"{origin}, and taken from the cache." if known else f"{origin}.")
    errand.tell("Building the map…")
    graph = _street_graph(source, reply, area, network)
    if not (known or reply["remark"]):
        content = json.dumps(reply, separators=(",", ":")).encode()
        cache.keep("streets", key, content, _KEPT_SECONDS)
        cache.trim("streets")
    errand.check()
    return Dataset(
        graph, "overpass-json", (*source.notes, LENGTH_WEIGHTING), is_street_network=True
    )


def _street_graph(source: Source, reply: dict[str, Any], area: Area, network: str) -> Graph:
    outline, streets = area.outline_in(area.crs), None
    if any(element["type"] == "way" for element in reply["elements"]):
        streets = overpass_json.read_reply(source, reply)
        points = transform(streets.points, streets.crs, area.crs)
        streets = trimmed(replace(streets, points=points, crs=area.crs), outline)
    if streets is None or not any(belongs(line.tags, network) for line in streets.lines):
        centre = area.outline.centroid
        raise InputError(
            f"There are no streets of the {network} network in this area, around latitude "
            f"{centre.y:.4f} and longitude {centre.x:.4f}. Check that these are not swapped, "
            f"or choose a larger area{' or another network' * (network != 'all')}."
        )
    graph = build_street_graph(source, streets, network)
    return replace(graph, boundary=area.outline_in(str(graph.crs)).wkt)
