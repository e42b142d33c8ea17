"""The Map menu."""

from typing import TYPE_CHECKING

from cutscope.engine.errors import InputError
from cutscope.engine.maps.online.servers import current_servers
from cutscope.engine.solving.worker import Worker
from cutscope.gui.commands.menu import Menu
from cutscope.gui.engine_thread import EngineThread
from cutscope.gui.online.download_dialog import DownloadDialog
from cutscope.gui.online.server_dialogs import ServersDialog
from cutscope.gui.online.tile_loader import TileLoader
from cutscope.gui.scene.basemap import Basemap, bounds_of

if TYPE_CHECKING:
    from cutscope.gui.main_window import MainWindow


class MapMenu(Menu):
    """Gets a map, and puts tiles under it. The switch for those is never remembered."""

    def __init__(self, window: "MainWindow") -> None:
        super().__init__(window, "&Map")
        self.download = self.add("&Download Streets…", self._download, "Ctrl+Shift+D", "download")
        self.show_basemap = self.add("&Basemap", self._restart_tiles, "Ctrl+B", checked=False)
        self.servers = self.add("Map &Servers…", self._edit_servers)
        self.dialog: DownloadDialog | None = None
        self.tiles: TileLoader | None = None
        self._downloads: EngineThread | None = None
        window.canvas.view_changed.connect(self._follow_view)

    @property
    def basemap(self) -> Basemap | None:
        """What to put under the open map."""
        return self.tiles.basemap if self.tiles and self.tiles.crs == self._crs else None

    @property
    def _crs(self) -> str | None:
        dataset = self.window.document.dataset
        return dataset.graph.crs if dataset else None

    def refresh(self) -> None:
        """Offer tiles for maps only, and place them anew under a map in other coordinates."""
        self.show_basemap.setEnabled(self._crs is not None)
        if self.show_basemap.isChecked() and (self.tiles and self.tiles.crs) != self._crs:
            self._restart_tiles()

    def shut_down(self) -> None:
        """End every request."""
        self.show_basemap.setChecked(False)
        self._close_tiles()
        self._close_downloads()

    def _download(self) -> None:
        if self.dialog is None:
            self.dialog = DownloadDialog(self.window)
            self.dialog.finished.connect(self._close_downloads)
            self.dialog.downloaded.connect(self.window.document.adopt)
        # A process of its own, which Cancel kills, and which holds up no saving.
        self._downloads = self._downloads or EngineThread(self.window, Worker(grace_seconds=0))
        sight = (bounds_of(self.window.canvas.view), self._crs) if self._crs else None
        self.dialog.ask(self._downloads, sight)

    def _close_downloads(self) -> None:
        if self._downloads:
            self._downloads.close()
        self._downloads = None

    def _edit_servers(self) -> None:
        dialog = ServersDialog(self.window)
        dialog.accepted.connect(self._restart_tiles)
        dialog.open()

    def _restart_tiles(self) -> None:
        self._close_tiles()
        if self.show_basemap.isChecked() and self._crs:
            try:
                self.tiles = TileLoader(self.window, current_servers(), self._crs)
            except InputError as error:
                self.show_basemap.setChecked(False)
                self.window.messages.report(error)
            else:
                self.tiles.changed.connect(self.window.refresh)
                self.tiles.failed.connect(self.window.messages.report)
        self.window.refresh()

    def _close_tiles(self) -> None:
        if self.tiles:
            self.tiles.close()
        self.tiles = None

    def _follow_view(self) -> None:
        scene = self.window.canvas.scene
        if self.tiles and scene and scene.basemap and not scene.main_plot:
            self.tiles.follow(self.window.canvas.view)
