"""Which servers to ask: one settings file, which the environment can override."""

import configparser
import os
from contextlib import suppress
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from urllib.parse import urlsplit

import platformdirs

from cutscope.engine.errors import InputError
from cutscope.engine.formats.atomic import atomic_write
from cutscope.engine.formats.content import OSM_CREDIT
from cutscope.engine.formats.source import reading
from cutscope.engine.formats.wording import listed, quoted

#: Never a default: its operators ask for a deliberate, informed choice.
PUBLIC_GEOCODER = "https://nominatim.openstreetmap.org"
GEOCODER_POLICY = "https://operations.osmfoundation.org/policies/nominatim/"
TILE_POLICY = "https://operations.osmfoundation.org/policies/tiles/"
OVERPASS_POLICY = "https://dev.overpass-api.de/overpass-doc/en/preface/commons.html"

SETTINGS_VARIABLE = "CUTSCOPE_SERVERS"
VARIABLES = {
    "overpass": "CUTSCOPE_OVERPASS",
    "geocoder": "CUTSCOPE_GEOCODER",
    "tiles": "CUTSCOPE_TILES",
    "tile_credit": "CUTSCOPE_TILE_CREDIT",
}
_SECTION = "servers"


@dataclass(frozen=True)
class Servers:
    """The addresses of an Overpass API, of a Nominatim API if one was chosen, and of tiles."""

    overpass: str = "https://overpass-api.de/api"
    geocoder: str = ""
    tiles: str = "https://tile.openstreetmap.org/{z}/{x}/{y}.png"
    tile_credit: str = OSM_CREDIT

    def changed(self, **values: str | None) -> "Servers":
        """Take over the values that are not blank, and check the addresses."""
        given = {name: (value or "").strip() for name, value in values.items()}
        servers = replace(self, **{name: value for name, value in given.items() if value})
        _check_address(servers.overpass, "street server")
        _check_address(servers.tiles, "tile server")
        if servers.geocoder:
            _check_address(servers.geocoder, "place search")
        if urlsplit(servers.overpass).query:
            raise InputError("The address of the street server must end before the question mark.")
        if not all(mark in servers.tiles for mark in ("{z}", "{x}", "{y}")):
            raise InputError("The address of the tile server must contain {z}, {x} and {y}.")
        return servers


def settings_path() -> Path:
    """Return the settings file, which need not exist."""
    folder = platformdirs.user_config_path("Cutscope", False, roaming=True)
    return Path(os.environ.get(SETTINGS_VARIABLE) or folder / "servers.ini")


def overrides() -> dict[str, str]:
    """Return the settings that the environment makes."""
    values = {name: os.environ.get(variable, "").strip() for name, variable in VARIABLES.items()}
    return {name: value for name, value in values.items() if value}


def current_servers() -> Servers:
    """Return the settings in force."""
    return saved_servers().changed(**overrides())


def saved_servers() -> Servers:
    """Read the file. A faulty one is an error, lest a public server stand in for a private one."""
    if not (path := settings_path()).exists() or not path.stat().st_size:
        return Servers()
    parser = configparser.ConfigParser(interpolation=None, inline_comment_prefixes=("#",))
    with reading(path) as source, source.text() as stream:
        try:
            parser.read_string(stream.read().lstrip("\ufeff"))
        except configparser.Error as error:
            cause = f"The settings must be lines of name = value, each once, under [{_SECTION}]."
            raise InputError(cause, line=getattr(error, "lineno", None)) from error
        values = {name: text.strip('"') for part in parser.values() for name, text in part.items()}
        if unknown := [name for name in values if name not in VARIABLES]:
            cause = f"There is no setting {quoted(unknown[0])}. Known: {listed(VARIABLES)}."
            raise InputError(cause)
        return Servers().changed(**values)


def save_servers(servers: Servers) -> None:
    """Write the settings that differ from the defaults."""
    parser, defaults = configparser.ConfigParser(interpolation=None), asdict(Servers())
    parser[_SECTION] = {
        name: value for name, value in asdict(servers).items() if value != defaults[name]
    }
    with suppress(OSError):  # the writing reports it
        settings_path().parent.mkdir(parents=True, exist_ok=True)
    with atomic_write(settings_path()) as temporary, temporary.open("w", encoding="utf-8") as file:
        parser.write(file)


def host_of(address: str) -> str:
    """Name a server in messages, without any key or password that its address holds."""
    return urlsplit(address).hostname or ""


def _check_address(address: str, purpose: str) -> None:
    with suppress(ValueError):
        parts = urlsplit(address)
        is_web = parts.scheme in ("http", "https") and parts.hostname and parts.port != 0
        if is_web and len(address.split()) == 1:
            return
    raise InputError(
        f"{quoted(address)} is no address for the {purpose}. Give one that starts with https://."
    )
