"""An entry of the undo stack for replacing the result, which is no part of the data."""

from typing import NamedTuple

from PySide6.QtGui import QUndoCommand

from cutscope.engine.solving.result import Result
from cutscope.gui.document.runner import Runner


class Shown(NamedTuple):
    """The runner's result, if it has one, and the revision of the document that it is of."""

    result: Result | None
    revision: object

    @classmethod
    def by(cls, runner: Runner) -> "Shown":
        """Note what a runner shows."""
        return cls(runner.result, runner.revision)

    def bring_back(self, runner: Runner) -> None:
        """Show it again."""
        if self.result:
            runner.restore(self.result, self.revision)
        else:
            runner.clear()


class ResultStep(QUndoCommand):
    """Is pushed before the result changes. What it changed to is known only on undoing."""

    def __init__(self, runner: Runner) -> None:
        super().__init__()
        self._runner, self._before = runner, Shown.by(runner)
        self._after: Shown | None = None

    def undo(self) -> None:
        """Show the earlier result."""
        self._after = Shown.by(self._runner)
        self._before.bring_back(self._runner)

    def redo(self) -> None:
        """Show the later one."""
        if self._after:
            self._after.bring_back(self._runner)
