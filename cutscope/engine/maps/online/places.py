"""Finding a place by its name, with a server that speaks Nominatim's search API."""

import time
from contextlib import suppress
from dataclasses import dataclass
from typing import Any
from urllib.parse import urlencode, urlsplit

import numpy as np

from cutscope.engine.errors import InputError
from cutscope.engine.formats.content import OSM_CREDIT
from cutscope.engine.formats.wording import quoted
from cutscope.engine.maps.boundary import valid_areas
from cutscope.engine.maps.online import cache, http
from cutscope.engine.maps.online.area import Area, circle
from cutscope.engine.maps.online.errand import Errand
from cutscope.engine.maps.online.servers import GEOCODER_POLICY, PUBLIC_GEOCODER, host_of

SEARCH_SECONDS = 20.0
SECONDS_BETWEEN_SEARCHES = 1.0

_MOST_MATCHES = 10
_LONGEST_NAME = 250
_MOST_BYTES = 100_000_000
_KEPT_SECONDS = 30 * cache.DAY


@dataclass(frozen=True, eq=False)
class Place:
    """A match. ``area`` is None where the server knows only a point or a line."""

    title: str
    kind: str
    longitude: float
    latitude: float
    area: Area | None
    credit: str

    @property
    def description(self) -> str:
        """A line to choose it by."""
        size = self.area.size_text if self.area else "no outline"
        return f"{self.title} ({', '.join(filter(None, (self.kind, size)))})"

    def to_area(self, radius: float | None = None) -> Area:
        """Return the circle of ``radius`` metres around the place, or else its outline."""
        if radius is not None:
            return circle(_short(self.title), self.longitude, self.latitude, radius)
        if self.area is None:
            cause = f"{quoted(_short(self.title))} has no outline, so it needs a radius in metres."
            raise InputError(cause, option="radius")
        return self.area.checked()


def find_places(name: str, geocoder: str, errand: Errand, *, refresh: bool = False) -> list[Place]:
    """Return at least one match, the best first."""
    import requests

    name = " ".join(name.encode(errors="replace").decode().split())
    if not 0 < len(name) <= _LONGEST_NAME:
        raise InputError(f"Give the name of a place, in at most {_LONGEST_NAME} letters.")
    if not geocoder:
        raise InputError(
            "No server for place search has been chosen. Choose your own Nominatim server, or "
            f"OpenStreetMap's, {PUBLIC_GEOCODER}, if you accept its usage policy "
            f"({GEOCODER_POLICY}).",
            option="geocoder",
        )
    server, key = f"The place search at {host_of(geocoder)}", _url(geocoder, name.casefold())
    if not refresh and (known := cache.recall("places", key)) and known.is_fresh:
        return _places(known.content, server)
    errand.status = f"Searching {host_of(geocoder)}…"
    _await_turn(errand)
    with requests.Session() as session:
        reply = http.get(session, _url(geocoder, name), server, errand, _MOST_BYTES)
    http.check_status(reply, server)
    if not (places := _places(reply.content, server)):
        raise InputError(
            f"No place called {quoted(name)} was found. Check the spelling, or try the town and "
            "the country alone."
        )
    cache.keep("places", key, reply.content, _KEPT_SECONDS)
    cache.trim("places")
    return places


def _url(geocoder: str, name: str) -> str:
    parts = urlsplit(geocoder)
    path = parts.path.rstrip("/")
    path += "" if path.endswith(("/search", "/search.php")) else "/search"
    asked = urlencode({"q": name, "format": "json", "polygon_geojson": 1, "limit": _MOST_MATCHES})
    return parts._replace(path=path, query="&".join(filter(None, (parts.query, asked)))).geturl()


def _await_turn(errand: Errand) -> None:
    """Space the searches of all windows and commands, by the date of one file."""
    stamp = cache.cache_folder() / "last-search"
    try:
        stamp.parent.mkdir(parents=True, exist_ok=True)
        while stamp.exists() and (
            0 <= (age := time.time() - stamp.stat().st_mtime) < SECONDS_BETWEEN_SEARCHES
        ):
            errand.sleep(SECONDS_BETWEEN_SEARCHES - age)
        stamp.touch()
    except OSError:
        errand.sleep(SECONDS_BETWEEN_SEARCHES)


def _places(content: bytes, server: str) -> list[Place]:
    if isinstance(matches := http.json_of(content, server), list):
        with suppress(LookupError, TypeError, ValueError, AttributeError):
            return [_place(match) for match in matches[:_MOST_MATCHES]]
    raise http.not_understood(server)


def _place(match: dict[str, Any]) -> Place:
    import shapely

    title, shape, outline = _plain(match["display_name"]), match.get("geojson") or {}, None
    if shape.get("type") in ("Polygon", "MultiPolygon"):
        outline = valid_areas(np.array([shapely.geometry.shape(shape)], dtype=object))[0]
    return Place(
        title,
        _plain(match.get("addresstype") or match.get("type") or "").replace("_", " "),
        float(match["lon"]),
        float(match["lat"]),
        None if outline is None else Area(_short(title), outline),
        _plain(match.get("licence") or OSM_CREDIT),
    )


def _plain(value: object) -> str:
    """Keep a server's control characters away from the terminal."""
    return "".join(letter if letter.isprintable() else " " for letter in str(value))


def _short(title: str) -> str:
    first, *rest = (part.strip() for part in title.split(","))
    return f"{first} {rest[0]}" if rest and first[:1].isdigit() else first  # a house number
