"""Which ways belong to the drive, walk and all networks, by their OpenStreetMap tags."""

from collections.abc import Mapping

NETWORKS = ("drive", "walk", "all")

_MAIN_ROADS = {"motorway", "trunk", "primary", "secondary", "tertiary"}
DRIVEN = _MAIN_ROADS | {f"{road}_link" for road in _MAIN_ROADS}
DRIVEN |= {"residential", "unclassified", "living_street", "road"}
_NOT_WALKED = {"motorway", "motorway_link", "cycleway", "busway", "bus_guideway"}
_NOT_STREETS = {"abandoned", "construction", "disused", "no", "planned", "proposed", "razed"}
_NOT_STREETS |= {"bus_stop", "platform", "raceway", "rest_area", "services"}
#: Enough of them to tell OpenStreetMap's kinds from another column of the same name.
COMMON_KINDS = frozenset(DRIVEN | {"footway", "path", "service", "track"})
_CLOSED = {"no", "private"}
_OPEN = {"yes", "designated", "permissive"}


def belongs(tags: Mapping[str, str], network: str) -> bool:
    """Say whether a way is part of the network. One of unknown kind is part of every network."""
    if "highway" not in tags:
        return True
    kinds = {kind.strip() for kind in tags["highway"].split(";")} - _NOT_STREETS
    if not kinds or tags.get("area") == "yes":
        return False
    if network == "drive":
        return bool(kinds & DRIVEN) and _is_open(tags, "motorcar", "motor_vehicle")
    if network == "walk":
        return _is_open(tags, "foot") and (bool(kinds - _NOT_WALKED) or tags.get("foot") in _OPEN)
    return True


def _is_open(tags: Mapping[str, str], *keys: str) -> bool:
    """Let the most specific of the access tags decide."""
    return next((tags[key] for key in (*keys, "access") if key in tags), "yes") not in _CLOSED
