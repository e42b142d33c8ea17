"""The JSON replies of the Overpass API, with separate nodes or with ``out geom``."""

from typing import Any

from cutscope.engine.errors import InputError
from cutscope.engine.formats.content import Streets
from cutscope.engine.formats.osm import Extract
from cutscope.engine.formats.source import Source


def recognises(source: Source) -> bool:
    """Say whether the file is in this format."""
    return source.head.startswith("{") and isinstance(source.json.get("elements"), list)


def read(source: Source) -> Streets:
    """Read the streets."""
    if not recognises(source):
        raise InputError('This is not an Overpass reply: it has no list of "elements".')
    return read_reply(source, source.json)


def read_reply(source: Source, reply: dict[str, Any]) -> Streets:
    """Read the streets of a parsed reply, with notes going to ``source``."""
    extract = Extract(source)
    if remark := reply.get("remark"):
        extract.add_remark(str(remark))
    for number, element in enumerate(reply["elements"], start=1):
        try:
            if element["type"] == "node":
                extract.add_node(str(element["id"]), element.get("lon"), element.get("lat"))
            elif element["type"] != "relation" and "highway" in (element.get("tags") or ()):
                _add_way(extract, element)
        except (KeyError, TypeError, AttributeError, ValueError) as error:
            raise InputError(f"Element {number} is not a valid node, way or relation.") from error
    return extract.streets()


def _add_way(extract: Extract, way: dict[str, Any]) -> None:
    ids: list[str | None] = [str(node) for node in way.get("nodes", ())]
    # A position is null where the server clipped the way.
    places = [place or {} for place in way.get("geometry") or [None] * len(ids)]
    stops = zip(ids or [None] * len(places), places, strict=True)
    nodes = [extract.add_node(node, place.get("lon"), place.get("lat")) for node, place in stops]
    extract.add_way(nodes, way["tags"])
