"""The few kinds of event that scripts may rely on, made from the engine's many."""

import threading
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cached_property, partial
from typing import Literal

import numpy as np

from cutscope.engine.solving import events
from cutscope.engine.solving.narration import Inequality, Narrator
from cutscope.scripting.naming import EdgeValues, Naming, NodeValues


@dataclass(frozen=True, eq=False, repr=False)
class Event:
    """Something that happened during a run. Ignore kinds that you do not know.

    Attributes
    ----------
    seconds
        The solving time so far.
    value
        The bound, the solution's checked value, the cut's violation, or the bound of the node of
        the search tree. None for a phase.
    family
        The kind of inequality that a cut is.
    """

    __module__ = "cutscope"

    kind: Literal["phase", "bound", "solution", "cut", "node"]
    seconds: float
    value: float | None
    # Texts and solutions are made on demand, as most callbacks look at few of them.
    _text: str | Callable[[], str]
    family: str = ""
    _values: Callable[[], tuple[NodeValues, EdgeValues]] = field(default=lambda: ({}, {}))

    @property
    def text(self) -> str:
        """The phase, the bound's reason, the solution in words, the cut, or the node's fate."""
        return self._text if isinstance(self._text, str) else self._text()

    @property
    def nodes(self) -> NodeValues:
        """A solution's value for each node."""
        return self._solution[0]

    @property
    def edges(self) -> EdgeValues:
        """A solution's value for each edge."""
        return self._solution[1]

    @cached_property
    def _solution(self) -> tuple[NodeValues, EdgeValues]:
        return self._values()

    def __repr__(self) -> str:
        value = "" if self.value is None else f" {self.value:.10g}"
        return f"<cutscope.Event {self.kind}{value} at {self.seconds:.2f} s: {self.text}>"


class Relay:
    """Passes a run's events to a callback, until that returns True or raises.

    The exception waits in ``failure``, so that the method can wind down its threads and HiGHS.
    """

    def __init__(self, callback: Callable[[Event], object], naming: Naming) -> None:
        self.stop = threading.Event()
        self.failure: BaseException | None = None
        self._callback, self._naming = callback, naming
        self._narrator: Narrator | None = None

    def __call__(self, event: events.Event) -> None:
        """Listen to the run."""
        for told in self._translated(event):
            if self.stop.is_set():
                return
            try:
                answer = self._callback(told)
            except BaseException as error:  # noqa: BLE001 - raised again after the run
                self.failure, answer = error, True
            # Not whatever is truthy: a callback may end in a call such as file.write.
            if answer is True or answer is np.True_:
                self.stop.set()

    def _translated(self, event: events.Event) -> Iterator[Event]:
        match event:
            case events.Phase():
                yield Event("phase", event.seconds, None, event.text)
            case events.Bound():
                yield Event("bound", event.seconds, float(event.value), event.reason)
            case events.Incumbent():
                values, words = partial(self._naming.values, event.solution), event.summary.sentence
                yield Event("solution", event.seconds, float(event.value), words, _values=values)
            case events.Formulation():
                self._narrator = event.narrator
            case events.Round() if narrator := self._narrator:
                for index in range(event.cuts.size):
                    cut = Inequality.among(event.cuts, index)
                    text, family = partial(narrator.write, cut), narrator.families[cut.family].title
                    yield Event("cut", event.seconds, cut.violation(event.point), text, family)
            case events.Visit():
                closed = event.changes[event.changes["state"] != events.NodeState.OPEN]
                for bound, state in closed[["bound", "state"]].tolist():
                    yield Event("node", event.seconds, bound, events.NodeState(state).name.lower())
