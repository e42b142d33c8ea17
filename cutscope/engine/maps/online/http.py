"""What every request shares: our name, reading a reply, and plain words for each failure."""

import json
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from email.utils import parsedate_to_datetime
from http import HTTPStatus
from typing import TYPE_CHECKING, Any, NamedTuple

from cutscope import __version__
from cutscope.engine.maps.online.errand import Errand, ServerError

if TYPE_CHECKING:
    from requests import Response, Session

USER_AGENT = f"Cutscope/{__version__} (desktop application for districting)"
BUSY = (HTTPStatus.TOO_MANY_REQUESTS, HTTPStatus.SERVICE_UNAVAILABLE, HTTPStatus.GATEWAY_TIMEOUT)

_CONNECT_SECONDS = 15.0
_CHUNK_BYTES = 1 << 16


class Reply(NamedTuple):
    """A whole reply. The names of its headers are in any letter case."""

    status: int
    headers: Mapping[str, str]
    content: bytes


def get(
    session: "Session",
    url: str,
    server: str,
    errand: Errand,
    most_bytes: int,
    headers: Mapping[str, str] | None = None,
) -> Reply:
    """Send one request. ``server`` names its target at the start of a sentence."""

    def send() -> Reply:
        sent = {"User-Agent": USER_AGENT, **(headers or {})}
        with explained(server, errand):
            response = session.get(url, headers=sent, timeout=timeouts(errand), stream=True)
            return receive(response, server, errand, most_bytes)

    return errand.run(send, server)


def timeouts(errand: Errand) -> tuple[float, float]:
    """Return how long a socket may take to connect, and then stay silent."""
    remaining = max(errand.remaining, 0.01)
    return min(_CONNECT_SECONDS, remaining), remaining


def receive(
    response: "Response",
    server: str,
    errand: Errand,
    most_bytes: int,
    on_progress: Callable[[int], None] = lambda _count: None,
) -> Reply:
    """Read a streamed response to its end. The body of a refusal is not waited for."""
    content = bytearray()
    with response:
        # read1 returns what has come, so that a trickle cannot hold off the check.
        while response.ok and (chunk := response.raw.read1(_CHUNK_BYTES, decode_content=True)):
            errand.check()
            content += chunk
            if len(content) > most_bytes:
                raise ServerError(f"{server} sends more than can be handled. Ask for less.")
            on_progress(len(content))
    return Reply(response.status_code, response.headers, bytes(content))


@contextmanager
def explained(server: str, errand: Errand) -> Iterator[None]:
    """Turn the failures of a connection into a `ServerError`."""
    from requests import exceptions
    from urllib3.exceptions import DecodeError, HTTPError, ProtocolError

    try:
        yield
    except exceptions.SSLError as error:
        cause = "has no certificate that this computer trusts. Check its address and the clock."
        raise ServerError(f"{server} {cause}") from error
    except (OSError, HTTPError) as error:  # the errors of requests are OSErrors
        if errand.remaining <= 0:
            raise errand.overdue(server) from error
        if any(isinstance(reason, ProtocolError | DecodeError) for reason in (error, *error.args)):
            raise cut_short(server) from error
        path = " through the proxy" if isinstance(error, exceptions.ProxyError) else ""
        raise ServerError(
            f"{server} cannot be reached{path}. Check the internet connection and its address."
        ) from error


def cut_short(server: str) -> ServerError:
    """Return the error for half an answer."""
    return ServerError(f"{server} broke off its answer, so none of it was used. Try again.")


def check_status(reply: Reply, server: str) -> None:
    """Raise unless the server has answered the question."""
    status, pause = reply.status, pause_of(reply)
    if status < HTTPStatus.MULTIPLE_CHOICES:
        return
    when = f"in {pause:.0f} s" if pause >= 1 else "in a minute"
    if status == HTTPStatus.TOO_MANY_REQUESTS:
        cause, advice = "has had too many requests from here", f"Try again {when}."
    elif status in BUSY:
        cause, advice = "is too busy", f"Try again {when}, or choose another server."
    elif status in (HTTPStatus.UNAUTHORIZED, HTTPStatus.FORBIDDEN):
        cause, advice = "refuses access", "Check its usage policy, or choose another server."
    elif status >= HTTPStatus.INTERNAL_SERVER_ERROR:
        cause, advice = "has failed", "Try again later, or choose another server."
    else:
        cause, advice = "does not take this request", "Check its address."
    error = ServerError(f"{server} {cause} (HTTP {status}). {advice}")
    error.pause = pause
    raise error


def pause_of(reply: Reply) -> float:
    """Return the seconds that Retry-After asks for, or 0."""
    text = reply.headers.get("Retry-After", "").strip()
    return float(text[:9]) if text.isdecimal() else seconds_until(text)


def seconds_until(date: str) -> float:
    """Return how far off an HTTP date is; 0 if it is past, or no date."""
    with suppress(ValueError, OverflowError):
        return max(parsedate_to_datetime(date).timestamp() - time.time(), 0.0)
    return 0.0


def json_of(content: bytes, server: str) -> Any:
    """Parse an answer."""
    try:
        return json.loads(content)
    except (ValueError, RecursionError) as error:
        if content.lstrip()[:1] in (b"{", b"[", b""):
            raise cut_short(server) from error
        raise not_understood(server) from error


def not_understood(server: str) -> ServerError:
    """Return the error for an answer of another kind, such as a hotel network's login page."""
    return ServerError(
        f"{server} answered with something else than was asked for. "
        "Check its address, and whether this network wants a login first."
    )
