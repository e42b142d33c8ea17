"""Gets the tiles in sight in the background, and keeps a `Basemap` of those at hand."""

import time
from dataclasses import dataclass, field
from functools import cached_property, partial
from threading import Event
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, QTimer, Signal

from cutscope.engine.errors import InputError
from cutscope.engine.maps.online import cache, tiles
from cutscope.engine.maps.online.errand import Errand, ServerError
from cutscope.engine.maps.online.servers import Servers, host_of
from cutscope.engine.maps.online.tiles import Tile
from cutscope.engine.solving.worker import Channel, JobStoppedError
from cutscope.gui.engine_thread import EngineThread, Task
from cutscope.gui.scene.basemap import Basemap, Patch, bounds_of
from cutscope.gui.scene.view import View

if TYPE_CHECKING:
    from requests import Session

CONNECTIONS = 2
FIRST_PAUSE_SECONDS = 30.0

_LONGEST_PAUSE_SECONDS = 3600.0
_MOST_AT_HAND = 3 * tiles.MOST_TILES
_SETTLE_MILLISECONDS = 200  # tiles that a pan or a zoom only passes over are not asked for
_BATCH_MILLISECONDS = 150


@dataclass(eq=False)
class _Supply:
    """What the connections share. Each takes every so-many-th tile, so no two ask for the same."""

    template: str
    crs: str
    ended: Event = field(default_factory=Event)
    #: None for a tile that the server lacks. The most recently wanted come last.
    at_hand: dict[Tile, Patch | None] = field(default_factory=dict)
    paused_until: float = 0.0
    failures: int = 0

    @cached_property
    def session(self) -> "Session":
        import requests

        cache.trim("tiles")
        return requests.Session()

    def load(self, view: View, connection: int, channel: Channel) -> tuple[bool, bool]:
        """Emit after each tile. Say whether some are still due, and whether the server has none."""
        in_sight = tiles.tiles_in_sight(bounds_of(view), view.scale, self.crs)
        failure = None
        for tile in (tile for tile in in_sight if (tile.x + tile.y) % CONNECTIONS == connection):
            if channel.stop_requested():
                raise JobStoppedError
            if tile in self.at_hand:
                self.at_hand[tile] = self.at_hand.pop(tile)
                continue
            try:
                self._get(tile)
            except ServerError as error:
                failure = error
                self._pause(error.pause)
                self._get(tile)
            channel.emit(tile)
        if failure:
            raise failure
        is_due = any(tile not in self.at_hand for tile in in_sight)
        return is_due, bool(in_sight) and not (is_due or any(map(self.at_hand.get, in_sight)))

    def _get(self, tile: Tile) -> None:
        is_paused = time.monotonic() < self.paused_until
        greys = tiles.cached_tile(tile, self.template, however_old=is_paused)
        if greys is None and is_paused:
            return
        if greys is None:
            errand = Errand(tiles.TILE_SECONDS, is_cancelled=self.ended.is_set)
            greys = tiles.fetch_tile(tile, self.template, self.session, errand)
            if time.monotonic() >= self.paused_until:
                self.failures = 0
        self.at_hand[tile] = None if greys is None else Patch(greys, tile.mesh(self.crs))
        for old in list(self.at_hand)[:-_MOST_AT_HAND]:
            self.at_hand.pop(old, None)

    def _pause(self, asked: float) -> None:
        if time.monotonic() >= self.paused_until:
            self.failures += 1
        seconds = max(asked, FIRST_PAUSE_SECONDS * 2 ** min(self.failures - 1, 4))
        self.paused_until = time.monotonic() + min(seconds, _LONGEST_PAUSE_SECONDS)


class TileLoader(QObject):
    """Lives for as long as the basemap is on. It emits ``failed(error)`` at most once."""

    changed = Signal()
    failed = Signal(object)

    def __init__(self, parent: QObject, servers: Servers, crs: str) -> None:
        super().__init__(parent)
        self.crs = crs
        self.basemap = Basemap(servers.tile_credit)
        self._supply = _Supply(servers.tiles, crs)
        self._threads = [EngineThread(self) for _ in range(CONNECTIONS)]
        self._tasks: list[Task] = []
        self._view: View | None = None
        self._has_complained = False
        self._due = QTimer(self, singleShot=True)
        self._due.timeout.connect(self._load)
        self._batch = QTimer(self, singleShot=True, interval=_BATCH_MILLISECONDS)
        self._batch.timeout.connect(self._publish)

    @property
    def is_loading(self) -> bool:
        """Whether tiles are on their way."""
        is_settling = self._due.isActive() and self._due.interval() == _SETTLE_MILLISECONDS
        return is_settling or bool(self._tasks) or self._batch.isActive()

    def follow(self, view: View) -> None:
        """Get the tiles of a view once it has come to rest."""
        if view != self._view:
            self._view = view
            for task in self._tasks:
                task.stop.set()  # after the request under way, so that connections stay few
            self._due.start(_SETTLE_MILLISECONDS)

    def close(self) -> None:
        """Drop every request."""
        self._due.stop()
        self._batch.stop()
        self._supply.ended.set()
        for thread in self._threads:
            thread.close()
        self.deleteLater()

    def _load(self) -> None:
        for connection in range(CONNECTIONS):
            self._submit(connection)

    def _submit(self, connection: int) -> None:
        def end(outcome: tuple[bool, bool] | Exception) -> None:
            self._tasks.remove(task)
            if not isinstance(outcome, JobStoppedError):
                self._conclude(outcome)

        assert self._view
        task = Task(partial(self._supply.load, self._view, connection), end, end)
        task.on_events = lambda _tiles: None if self._batch.isActive() else self._batch.start()
        self._tasks.append(self._threads[connection].submit(task))

    def _conclude(self, outcome: tuple[bool, bool] | Exception) -> None:
        is_due, has_none = (True, False) if isinstance(outcome, Exception) else outcome
        if isinstance(outcome, ServerError):
            cause = f"{outcome} The basemap shows the tiles at hand, and retries by itself."
            self._complain(InputError(cause))
        elif isinstance(outcome, Exception):
            self._complain(outcome)
        elif has_none:
            host = host_of(self._supply.template)
            cause = f"The tile server {host} has no tiles for this view. Zoom out, or check its "
            self._complain(InputError(f"{cause}address under Map ▸ Map Servers."))
        if is_due and self._supply.failures and not (self._tasks or self._due.isActive()):
            rest = max(self._supply.paused_until - time.monotonic(), 0)
            self._due.start(round(1100 * rest) + _SETTLE_MILLISECONDS)  # timers may run early

    def _complain(self, error: Exception) -> None:
        if not self._has_complained:
            self._has_complained = True
            self.failed.emit(error)

    def _publish(self) -> None:
        patches = tuple(filter(None, list(self._supply.at_hand.values())))
        if set(patches) != set(self.basemap.patches):
            self.basemap = Basemap(self.basemap.credit, patches)
            self.changed.emit()
