"""What the download dialog asks of its worker process, which imports this module: no Qt here."""

from collections.abc import Callable

import numpy as np

from cutscope.engine.arrays import Floats
from cutscope.engine.dataset import Dataset
from cutscope.engine.downloading import download_map
from cutscope.engine.formats.coordinates import in_degrees
from cutscope.engine.maps.online.area import Area
from cutscope.engine.maps.online.errand import Errand
from cutscope.engine.maps.online.places import SEARCH_SECONDS, Place, find_places
from cutscope.engine.solving.worker import Channel

#: Makes the area that the fields describe. It pickles.
Recipe = Callable[[], Area]


def measure(recipe: Recipe, _channel: Channel) -> tuple[str, str]:
    """Return an area's size, and a warning if it needs one."""
    area = recipe()
    return area.size_text, area.warning


def rectangle_around(bounds: Floats, crs: str, _channel: Channel) -> str:
    """Write the rectangle in degrees that covers one on a map."""
    corners = in_degrees(np.array([(x, y) for x in bounds[:, 0] for y in bounds[:, 1]]), crs)
    return ", ".join(f"{side:.5f}" for side in (*corners.min(axis=0), *corners.max(axis=0)))


def search(name: str, geocoder: str, refresh: bool, channel: Channel) -> list[tuple[Place, str]]:
    """Return the places of a name, each with its description."""
    errand = Errand(SEARCH_SECONDS, channel.emit, channel.stop_requested)
    places = find_places(name, geocoder, errand, refresh=refresh)
    return [(place, place.description) for place in places]


def download(
    recipe: Recipe, network: str, server: str, seconds: float, refresh: bool, channel: Channel
) -> Dataset:
    """Return an area's street map."""
    errand = Errand(seconds, channel.emit, channel.stop_requested)
    return download_map(recipe(), network, server, errand, refresh=refresh)
