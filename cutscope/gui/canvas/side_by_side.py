"""Two scenes of one graph beside each other, which move as one."""

from dataclasses import replace

from PySide6.QtWidgets import QGridLayout, QWidget

from cutscope.gui.canvas.canvas import Canvas
from cutscope.gui.scene.scene import Scene
from cutscope.gui.widgets import Text


class SideBySide(QWidget):
    """Two canvases, each under a title and a sentence."""

    def __init__(self) -> None:
        super().__init__()
        self.canvases = Canvas(), Canvas()
        self.titles = Text(role="heading"), Text(role="heading")
        self.sentences = Text(role="muted"), Text(role="muted")
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setRowStretch(2, 1)
        for side, canvas in enumerate(self.canvases):
            for line, part in enumerate((self.titles[side], self.sentences[side], canvas)):
                grid.addWidget(part, line, side)
            grid.setColumnStretch(side, 1)
            canvas.view_changed.connect(lambda side=side: self._follow(side))

    def show_scene(self, side: int, scene: Scene, title: str, sentence: str) -> None:
        """Fill the left side, 0, or the right."""
        self.titles[side].say(title)
        self.sentences[side].say(sentence)
        self.canvases[side].set_scene(scene)

    def shut_down(self) -> None:
        """End the painting threads."""
        for canvas in self.canvases:
            canvas.renderer.close()

    def _follow(self, side: int) -> None:
        leader, other = self.canvases[side], self.canvases[1 - side]
        view = replace(other.view, x=leader.view.x, y=leader.view.y, scale=leader.view.scale)
        if leader.is_fitted and not other.is_fitted:
            other.fit()
        elif not leader.is_fitted and view != other.view:
            other.move_to(view)
