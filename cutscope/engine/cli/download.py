"""Download the streets of an area from OpenStreetMap."""

import argparse
import re
from pathlib import Path

from cutscope.engine.cli.console import Console
from cutscope.engine.cli.convert import add_out, check_out, write_out
from cutscope.engine.cli.options import describe, flag
from cutscope.engine.downloading import DOWNLOAD_SECONDS, LONGEST_SECONDS, download_map
from cutscope.engine.errors import InputError
from cutscope.engine.formats.wording import counted, quoted
from cutscope.engine.maps.networks import NETWORKS
from cutscope.engine.maps.online.area import Area, around_point, rectangle, within_file
from cutscope.engine.maps.online.errand import Errand
from cutscope.engine.maps.online.places import SEARCH_SECONDS, find_places
from cutscope.engine.maps.online.servers import Servers, current_servers, settings_path

_USED_WITH = {
    "radius": ("point", "place"),
    "match": ("place",),
    "layer": ("boundary",),
    "crs": ("boundary",),
}


def configure(parser: argparse.ArgumentParser) -> None:
    """Declare the arguments."""
    # Otherwise argparse takes -87.7,41.9 for a flag.
    parser._negative_number_matcher = re.compile(r"-\.?\d")
    parser.epilog = f"The servers are set in {settings_path()}."
    add_out(parser)
    area = parser.add_argument_group("the area")
    one = area.add_mutually_exclusive_group(required=True).add_argument
    one("--bbox", metavar="W,S,E,N", help="a rectangle, in degrees")
    one("--point", metavar="LAT,LON", help="the centre of a circle, in degrees")
    one("--boundary", metavar="FILE", type=Path, help="polygons in a GIS, KML or KMZ file")
    one("--place", metavar="NAME", help="a place to search for")
    add = area.add_argument
    add("--radius", metavar="METRES", type=float, help="the reach around the point or the place")
    add("--match", metavar="N", type=int, help="which of several places of that name to take")
    add("--layer", metavar="NAME", help="the layer of the boundary file")
    add("--crs", metavar="CRS", help="its coordinate system, if it names none")
    add = parser.add_argument
    add("--network", choices=NETWORKS, default="drive", help="which streets (default: drive)")
    add(
        "--time-limit",
        metavar="SECONDS",
        type=float,
        default=DOWNLOAD_SECONDS,
        help=f"how long to wait for a server (default: {DOWNLOAD_SECONDS})",
    )
    add("--refresh", action="store_true", help="ask the servers even if the answer is cached")
    add("--overpass", metavar="URL", help="the Overpass API to get streets from")
    add("--geocoder", metavar="URL", help="the Nominatim API to search places with")


def run(arguments: argparse.Namespace, console: Console) -> None:
    """Download the area and write OUT."""
    _check(arguments)
    errand = Errand(arguments.time_limit, console.remark)
    servers = current_servers().changed(overpass=arguments.overpass, geocoder=arguments.geocoder)
    area = _area(arguments, servers, console)
    console.remark(f"Warning: {area.warning}" if area.warning else f"Area: {area.size_text}.")
    dataset = download_map(
        area, arguments.network, servers.overpass, errand, refresh=arguments.refresh
    )
    describe(dataset, console)
    console.remark(f"Map data {dataset.graph.credit}, under the Open Database License.")
    write_out(arguments.out, dataset, console)


def _check(arguments: argparse.Namespace) -> None:
    out, given = arguments.out, {k for k, value in vars(arguments).items() if value is not None}
    check_out(out)
    if not out.parent.is_dir():
        raise InputError("The file cannot be written: its folder does not exist.", out)
    if arguments.boundary and arguments.boundary.resolve() == out.resolve():
        raise InputError("The output would overwrite the boundary. Choose another name.", out)
    for option, owners in _USED_WITH.items():
        if option in given and given.isdisjoint(owners):
            needed = " or ".join(map(flag, owners))
            raise InputError(f"{flag(option)} has no effect without {needed}.")
    if "point" in given and "radius" not in given:
        raise InputError("A point needs a radius in metres.", option="radius")
    if not 0 < arguments.time_limit <= LONGEST_SECONDS:
        raise InputError(f"The time limit must be above 0 and at most {LONGEST_SECONDS:,} s.")


def _area(arguments: argparse.Namespace, servers: Servers, console: Console) -> Area:
    if arguments.bbox is not None:
        return rectangle(arguments.bbox)
    if arguments.point is not None:
        return around_point(arguments.point, arguments.radius)
    if arguments.boundary is not None:
        return within_file(arguments.boundary, arguments.layer, arguments.crs)
    errand = Errand(min(arguments.time_limit, SEARCH_SECONDS), console.remark)
    places = find_places(arguments.place, servers.geocoder, errand, refresh=arguments.refresh)
    console.remark(f"Place search: {places[0].credit}")
    number = 1 if arguments.match is None and len(places) == 1 else arguments.match
    if number not in range(1, len(places) + 1):
        for position, place in enumerate(places, start=1):
            console.remark(f"{position:>3}  {place.description}")
        found = f"{quoted(arguments.place)} fits {counted(len(places), 'place')}"
        raise InputError(f"{found}. Choose by the number in the list.", option="match")
    console.remark(f"Found {places[number - 1].description}.")
    chosen: Area = places[number - 1].to_area(arguments.radius)
    return chosen
