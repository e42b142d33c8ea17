"""Map tiles in the usual z/x/y scheme over Web Mercator: which are in sight, and getting one."""

import io
import math
import re
from http import HTTPStatus
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from cutscope.engine.arrays import Array, Floats
from cutscope.engine.formats.coordinates import WGS84, transform
from cutscope.engine.maps.online import cache, http
from cutscope.engine.maps.online.errand import Errand
from cutscope.engine.maps.online.servers import host_of

if TYPE_CHECKING:
    from requests import Session

TILE_SIDE = 256
TILE_SECONDS = 15.0
DEEPEST_ZOOM = 19
MOST_TILES = 120

_KEPT_SECONDS = 7 * cache.DAY
_MOST_BYTES = 5_000_000
_LONGEST_SIDE = 1024
_FARTHEST_LATITUDE = 85.05
_SAMPLES = 9
_MAX_AGE = re.compile(r"\bmax-age=\"?(\d{1,10})")
_IMAGE_STARTS = (b"\x89PNG", b"\xff\xd8", b"RIFF")


class Tile(NamedTuple):
    """One of 2^z by 2^z squares, counted from the north-west."""

    z: int
    x: int
    y: int

    def url(self, template: str) -> str:
        """Fill in an address. Those made for web maps may offer subdomains and resolutions."""
        for mark, value in {**self._asdict(), "s": "a", "r": ""}.items():
            template = template.replace(f"{{{mark}}}", str(value))
        return template

    def mesh(self, crs: str) -> Floats:
        """Return a square grid over the tile, row by row from the top, in ``crs``.

        A parallel bends by about 200 / 2^z pixels across a tile, and by n² times less across one
        of n cells. The grid is fine enough to keep that to a fraction of a pixel.
        """
        cells = 2 ** min(max(math.ceil((10 - self.z) / 2), 0), 4)
        steps = np.linspace(0, 1, cells + 1)
        east, south = np.meshgrid((self.x + steps) / 2**self.z, (self.y + steps) / 2**self.z)
        latitudes = np.degrees(np.arctan(np.sinh(np.pi * (1 - 2 * south))))
        degrees = np.column_stack((360 * east.ravel() - 180, latitudes.ravel()))
        return transform(degrees, WGS84, crs).reshape(cells + 1, cells + 1, 2)


def tiles_in_sight(bounds: Floats, scale: float, crs: str) -> list[Tile]:
    """List the tiles under a rectangle drawn at ``scale`` pixels a metre, the central first."""
    import shapely

    axes = np.linspace(bounds[0], bounds[1], _SAMPLES).T
    grid = np.stack(np.meshgrid(*axes), axis=-1).reshape(-1, 2)
    degrees = transform(grid, crs, WGS84)
    if len(degrees := degrees[np.isfinite(degrees).all(axis=1)]) == 0:
        return []
    longitude, latitude = degrees[len(degrees) // 2]
    east = (longitude + (degrees[:, 0] - longitude + 180) % 360) / 360  # no jump at 180°
    latitudes = np.radians(degrees[:, 1].clip(-_FARTHEST_LATITUDE, _FARTHEST_LATITUDE))
    shares = np.column_stack((east, (1 - np.arcsinh(np.tan(latitudes)) / np.pi) / 2))
    pixels_round = 40_075_017 * math.cos(math.radians(latitude)) * scale
    z = min(round(math.log2(max(pixels_round / TILE_SIDE, 1))), DEEPEST_ZOOM)
    while np.prod(np.ptp(np.floor(shares * 2**z), axis=0) + 1) > MOST_TILES:
        z -= 1
    sight = shapely.multipoints(shares * 2**z).convex_hull
    left, top, right, bottom = map(math.floor, sight.bounds)
    squares = [(x, y) for x in range(left, right + 1) for y in range(top, bottom + 1)]
    squares.sort(key=lambda at: math.dist(np.add(at, 0.5), sight.centroid.coords[0]))
    seen = ((x, y) for x, y in squares if sight.intersects(shapely.box(x, y, x + 1, y + 1)))
    return list(dict.fromkeys(Tile(z, x % 2**z, y) for x, y in seen))


def cached_tile(tile: Tile, template: str, *, however_old: bool = False) -> Array | None:
    """Return a tile's grey levels, if that needs no request."""
    known = cache.recall("tiles", tile.url(template))
    return _greys(known.content, "The cache") if known and (however_old or known.is_fresh) else None


def fetch_tile(tile: Tile, template: str, session: "Session", errand: Errand) -> Array | None:
    """Ask for a tile, and return its grey levels; None if the server has none there."""
    url, server = tile.url(template), f"The tile server {host_of(template)}"
    known = cache.recall("tiles", url)
    condition = {"If-None-Match": known.etag} if known and known.etag else {}
    reply = http.get(session, url, server, errand, _MOST_BYTES, condition)
    content, etag = reply.content, reply.headers.get("ETag", "")
    if known and reply.status == HTTPStatus.NOT_MODIFIED:
        content, etag = known.content, etag or known.etag
    elif reply.status != HTTPStatus.NOT_FOUND:
        http.check_status(reply, server)
    if not content:
        return None
    greys = _greys(content, server)
    if "no-store" not in (control := reply.headers.get("Cache-Control", "").lower()):
        cache.keep("tiles", url, content, _lifetime(reply, control), etag)
    return greys


def _lifetime(reply: http.Reply, control: str) -> float:
    if "no-cache" in control:
        return 0
    if limit := _MAX_AGE.search(control):
        age = reply.headers.get("Age", "")
        return int(limit[1]) - (int(age[:10]) if age.isdecimal() else 0)
    expires = reply.headers.get("Expires")
    return _KEPT_SECONDS if expires is None else http.seconds_until(expires)


def _greys(content: bytes, server: str) -> Array:
    from PIL import Image

    try:
        with Image.open(io.BytesIO(content), formats=("PNG", "JPEG", "WEBP")) as image:
            if not 16 <= min(image.size) <= max(image.size) <= _LONGEST_SIDE:
                raise http.not_understood(server)
            white = Image.new("RGBA", image.size, "white")
            return np.asarray(Image.alpha_composite(white, image.convert("RGBA")).convert("L"))
    except (OSError, ValueError, SyntaxError, Image.DecompressionBombError) as error:
        explain = http.cut_short if content.startswith(_IMAGE_STARTS) else http.not_understood
        raise explain(server) from error
