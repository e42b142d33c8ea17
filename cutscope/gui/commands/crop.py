"""The cropping part of the Map menu."""

from cutscope.engine.editing.cropping import crop
from cutscope.engine.maps.boundary import POLYGON_FILE_PATTERNS
from cutscope.engine.maps.pointing import enclosed_by
from cutscope.gui.canvas.plan_gestures import Prompt
from cutscope.gui.commands.menu import Menu
from cutscope.gui.dialogs import files
from cutscope.gui.document.history import Transition
from cutscope.gui.planning import jobs
from cutscope.gui.planning.reading import read_file

_HINT = "Draw around the area to keep, or click its corners and press Enter. Esc cancels."


class Cropping:
    """The actions that crop to a ``drawn`` area and to a ``boundary``."""

    def __init__(self, menu: Menu) -> None:
        self._window = menu.window
        self.drawn = menu.add("&Crop to Drawn Area", self._ask_outline, icon="crop")
        self.boundary = menu.add("Crop to Boundary &File…", self._ask_file)

    def refresh(self) -> None:
        """Enable what can be done now."""
        document = self._window.document
        for action in (self.drawn, self.boundary):
            action.setEnabled(document.is_ready and document.graph.is_map)

    def _ask_outline(self) -> None:
        self._window.canvas.set_prompt(Prompt(_HINT, lambda line: self._crop(enclosed_by(line))))

    def _ask_file(self) -> None:
        window = self._window
        if path := files.ask_file_to_open(window, "Crop", "Polygons", POLYGON_FILE_PATTERNS):
            read_file(window, path, jobs.read_area, window.document.graph.crs, self._crop)

    def _crop(self, area: object) -> None:
        window, dataset, notes = self._window, self._window.document.dataset, []
        assert dataset is not None

        def prepare() -> Transition:
            change, note = crop(dataset, area)
            notes.append(note)
            return Transition(change)

        def show() -> None:
            window.canvas.fit()
            window.status.announce(notes[0])

        window.document.edit_later("Crop", prepare, show)
