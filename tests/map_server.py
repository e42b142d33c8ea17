"""Overpass, Nominatim and a tile server on one loopback port, after their documentation."""

import io
import json
import math
import re
import threading
import time
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from typing import NamedTuple
from urllib.parse import parse_qs, urlsplit
from xml.etree import ElementTree

import shapely
from PIL import Image, ImageDraw

LICENCE = "Data © OpenStreetMap contributors, ODbL 1.0. https://osm.org/copyright"
TIMED_OUT = 'runtime error: Query timed out in "recurse" at line 1 after 181 seconds.'
#: What can go wrong with any service, and the words that the user should then read.
FAULTS = {
    "429": r"too many requests .*Try again in 40 s",
    "504": r"too busy \(HTTP 504\)",
    "cut": "broke off its answer",
    "half": "broke off its answer",
    "login": "something else",
    "stall": "did not finish its answer within",
    "trickle": "did not finish its answer within",
    "offline": "cannot be reached",
}
_QUERY = re.compile(
    r"""\[out:json\]\[timeout:\d+\];\(way\["highway"(?:~"(.*)")?\]\(poly:'([-\d. ]+)'\);>;\);out;"""
)


class Request(NamedTuple):
    path: str
    fields: dict
    headers: dict
    time: float


def elements_of(osm_xml):
    """Return the nodes and ways of an OSM document as Overpass writes them."""
    root = ElementTree.fromstring(osm_xml)
    nodes = [
        {"type": "node", "id": int(n.get("id"))} | {k: float(n.get(k)) for k in ("lat", "lon")}
        for n in root.iter("node")
    ]
    return nodes + [
        {
            "type": "way",
            "id": int(way.get("id")),
            "nodes": [int(stop.get("ref")) for stop in way.iter("nd")],
            "tags": {tag.get("k"): tag.get("v") for tag in way.iter("tag")},
        }
        for way in root.iter("way")
    ]


def place(title, shape):
    """Return a match as Nominatim writes it: numbers as text, and the box south first."""
    west, south, east, north = shape.bounds
    return {
        "place_id": 1,
        "licence": LICENCE,
        "osm_type": "relation" if shape.area else "node",
        "lat": str(shape.centroid.y),
        "lon": str(shape.centroid.x),
        "class": "boundary" if shape.area else "place",
        "type": "administrative" if shape.area else "suburb",
        "display_name": title,
        "boundingbox": list(map(str, (south, north, west, east))),
        "geojson": shapely.geometry.mapping(shape),
    }


def tile_pixel(longitude, latitude, z, x, y):
    """Return where a place is on a tile, by the formula for slippy maps."""
    angle = math.radians(latitude)
    down = (1 - math.log(math.tan(angle) + 1 / math.cos(angle)) / math.pi) / 2
    return 256 * (2**z * (longitude + 180) / 360 - x), 256 * (2**z * down - y)


class MapServer(ThreadingHTTPServer):
    """Serves ``elements``, ``places`` and white tiles with a black dot at each of ``dots``.

    The next requests suffer the ``faults`` in turn, and all later ones ``fault``.
    """

    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.overpass, self.tiles = f"{self.url}/api", f"{self.url}/tiles/{{z}}/{{x}}/{{y}}.png"
        self.elements, self.places, self.dots, self.requests = [], [], [], []
        self.faults, self.fault, self.headers, self.retry_after = [], None, {}, "40"
        self.closing = threading.Event()
        threading.Thread(target=self.serve_forever, args=(0.01,), daemon=True).start()

    def close(self):
        self.closing.set()
        self.shutdown()
        self.server_close()

    def handle_error(self, request, client_address):
        """Clients hang up on purpose."""

    def ways(self, query, fault):
        kinds, corners = _QUERY.fullmatch(query).groups()
        numbers = list(map(float, corners.split()))
        area = shapely.Polygon(zip(numbers[1::2], numbers[::2], strict=True))
        shapely.prepare(area)
        nodes = {e["id"]: e for e in self.elements if e["type"] == "node"}
        ways = [
            way
            for way in self.elements
            if re.search(kinds or ".", way.get("tags", {}).get("highway", "")) and "nodes" in way
            if area.intersects(
                shapely.LineString([(nodes[n]["lon"], nodes[n]["lat"]) for n in way["nodes"]])
            )
        ]
        found = [nodes[n] for n in sorted({n for way in ways for n in way["nodes"]})] + ways
        reply = {"version": 0.6, "generator": "Overpass API", "elements": found}
        changes = {
            "empty": {"elements": []},
            "remark": {"elements": found[:-1], "remark": TIMED_OUT},
        }
        return json.dumps(reply | changes.get(fault, {})).encode()

    def matches(self, fields, fault):
        found = [p for p in self.places if fields["q"].lower() in p["display_name"].lower()]
        if fields.get("polygon_geojson") != "1":
            found = [{k: v for k, v in match.items() if k != "geojson"} for match in found]
        return json.dumps([] if fault == "empty" else found[: int(fields["limit"])]).encode()

    def tile(self, z, x, y):
        image, content = Image.new("L", (1024, 1024), 255), io.BytesIO()
        for dot in self.dots:
            across, down = tile_pixel(*dot, z, x, y)
            if -9 < across < 265 and -9 < down < 265:
                ImageDraw.Draw(image).circle((4 * across, 4 * down), 16, fill=0)
        image.reduce(4).save(content, "png")
        return content.getvalue()


class _Handler(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"

    def log_message(self, *_):
        pass

    def do_GET(self):
        self._serve(urlsplit(self.path).query)

    def do_POST(self):
        self._serve(self.rfile.read(int(self.headers["Content-Length"])).decode())

    def _serve(self, form):
        server, path = self.server, urlsplit(self.path).path
        fields = {name: values[0] for name, values in parse_qs(form).items()}
        server.requests.append(Request(path, fields, dict(self.headers), time.time()))
        fault = server.faults.pop(0) if server.faults else server.fault
        tile = re.fullmatch(r"/tiles/(\d+)/(\d+)/(\d+)\.png", path)
        if fault == "stall":
            self.close_connection = server.closing.wait()
        elif fault in ("429", "504", "login"):
            headers = {"Retry-After": server.retry_after} if fault == "429" else {}
            self._send(200 if fault == "login" else int(fault), b"<html>Sorry</html>", headers)
        elif path == "/api/interpreter":
            self._send(200, server.ways(fields["data"], fault), {}, fault)
        elif path == "/search":
            self._send(200, server.matches(fields, fault), {}, fault)
        elif not tile or fault == "empty":
            self._send(404, b"", {})
        elif self.headers.get("If-None-Match", "none") == server.headers.get("ETag"):
            self._send(304, b"", server.headers)
        else:
            self._send(200, server.tile(*map(int, tile.groups())), server.headers, fault)

    def _send(self, status, body, headers, fault=None):
        """Send it all; or half of it, announced as the whole ("cut") or not; or byte by byte."""
        sent = body[: len(body) // 2] if fault in ("cut", "half") else body
        self.send_response(status)
        self.send_header("Content-Length", str(len(body if fault == "cut" else sent)))
        for name, value in headers.items():
            self.send_header(name, value)
        self.end_headers()
        while fault == "trickle" and sent and not self.server.closing.wait(0.05):
            self.wfile.write(sent[:1])
            sent = sent[1:]
        self.wfile.write(sent)
        self.close_connection = fault == "cut"
