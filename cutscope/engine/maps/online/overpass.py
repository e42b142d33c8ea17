"""Fetching ways through OSMnx, which pads the area, splits it, and writes and sends the queries.

A hook sees each response before OSMnx does. That keeps OSMnx from retrying a busy server for ever
and from overlooking a remark, and gives the replies to the reader of Overpass files.
"""

import io
import math
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import TYPE_CHECKING, Any

from cutscope.engine.maps.networks import DRIVEN
from cutscope.engine.maps.online import http
from cutscope.engine.maps.online.area import Area
from cutscope.engine.maps.online.errand import Errand, ServerError
from cutscope.engine.maps.online.servers import host_of

if TYPE_CHECKING:
    from requests import Response

MOST_BYTES = 300_000_000
QUERY_SQUARE_METRES = 2.5e9

_LONGEST_QUERY_SECONDS = 900
_RETRIES, _RETRY_SECONDS = 3, 15.0
_SETTINGS_LOCK = threading.Lock()


def way_filter(network: str) -> str:
    """Return a filter that lets through at least the ways of a network."""
    return f'["highway"~"{"|".join(sorted(DRIVEN))}"]' if network == "drive" else '["highway"]'


def fetch_ways(area: Area, network: str, url: str, errand: Errand) -> dict[str, Any]:
    """Return the whole of the server's replies as one, in its JSON format."""
    import osmnx

    listener, polygon = _Listener(host_of(url), errand), area.coarse_outline()

    def fetch() -> None:
        seconds = min(math.ceil(errand.seconds), _LONGEST_QUERY_SECONDS)
        with _SETTINGS_LOCK, _replaced(osmnx._http, _config_dns=lambda _url: None), _replaced(
            osmnx.settings,
            overpass_url=url.rstrip("/").removesuffix("/interpreter"),
            overpass_settings=f"[out:json][timeout:{seconds}]",
            overpass_rate_limit=False,  # it would wait a minute where there is no /status
            doh_url_template=None,
            use_cache=False,
            cache_only_mode=True,  # it then stops before it builds a graph of its own
            max_query_area_size=QUERY_SQUARE_METRES,
            http_user_agent=http.USER_AGENT,
            http_referer=None,
            requests_timeout=http.timeouts(errand),
            requests_kwargs={"stream": True, "hooks": {"response": listener.take}},
        ):  # fmt: skip
            errand.check()
            with http.explained(listener.server, errand), suppress(InterruptedError):
                osmnx.graph_from_polygon(polygon, custom_filter=way_filter(network))

    errand.status = f"Waiting for {host_of(url)}…"
    errand.run(fetch, listener.server)
    return {"elements": list(listener.elements.values()), "remark": listener.remark}


@contextmanager
def _replaced(module: object, **values: object) -> Iterator[None]:
    """Change a module's globals for a while.

    OSMnx has settings for all but `_config_dns`, which would replace `socket.getaddrinfo`.
    """
    before = {name: getattr(module, name) for name in values}
    vars(module).update(values)
    try:
        yield
    finally:
        vars(module).update(before)


class _Listener:
    """Gathers the elements of the replies, each once."""

    def __init__(self, host: str, errand: Errand) -> None:
        self.server = f"The street server {host}"
        self.elements: dict[tuple[str, int], Any] = {}
        self.remark = ""
        self._host, self._errand = host, errand
        self._bytes = 0

    def take(self, response: "Response", **sending: Any) -> "Response":
        """Read a response, and hand OSMnx an empty one in its place."""
        from requests import Response

        if response.is_redirect:
            return response
        reply = self._receive(response)
        # A server makes its client rest between the parts of a large area. Giving up then would
        # throw away what has come, and the next try would end in the same place.
        for _ in range(_RETRIES if self._bytes else 0):
            pause = http.pause_of(reply) or _RETRY_SECONDS
            if reply.status not in http.BUSY or pause >= self._errand.remaining:
                break
            self._errand.status = f"{self._host} is busy. Asking again in {pause:.0f} s…"
            self._errand.sleep(pause)
            reply = self._receive(response.connection.send(response.request, **sending))
        http.check_status(reply, self.server)
        self._add(http.json_of(reply.content, self.server))
        self._bytes += len(reply.content)
        self._errand.check()
        empty = Response()
        empty.status_code, empty.url, empty.raw = 200, response.url, io.BytesIO(b"{}")
        return empty

    def _receive(self, response: "Response") -> http.Reply:
        def show(count: int) -> None:
            self._errand.status = f"Receiving streets: {(self._bytes + count) / 1e6:,.1f} MB…"

        return http.receive(response, self.server, self._errand, MOST_BYTES - self._bytes, show)

    def _add(self, reply: Any) -> None:
        try:
            remark = " ".join(str(reply.get("remark") or "").split())[:200]
            # Only this prefix marks a remark that says nothing about missing data.
            if remark and not remark.startswith("runtime remark"):
                raise ServerError(
                    f"{self.server} gave up part-way, so none of its answer was used. "
                    f"Choose a smaller area, allow more time, or try later. It said: {remark!r}"
                )
            self.remark = self.remark or remark
            self.elements.update(((item["type"], item["id"]), item) for item in reply["elements"])
        except (LookupError, TypeError, AttributeError) as error:
            raise http.not_understood(self.server) from error
