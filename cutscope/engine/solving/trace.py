"""The record of a run, bounded in memory, from which any moment can be shown again."""

import copy
import dataclasses
from array import array
from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import replace
from heapq import merge
from operator import attrgetter, itemgetter
from typing import Any, Generic, TypeVar, get_args

import numpy as np

from cutscope.engine.arrays import Floats
from cutscope.engine.solving.events import (
    NODE_CHANGE,
    Bound,
    Effort,
    Event,
    Formulation,
    Illustration,
    Incumbent,
    NodeState,
    Phase,
    Round,
    Sketch,
    Visit,
)
from cutscope.engine.solving.moment import Cut, Moment, Search
from cutscope.engine.solving.result import Curves, Result
from cutscope.engine.solving.tree_record import TreeRecord

E = TypeVar("E", bound=Event)

#: The kinds of event that are steps. Totals only describe the step before them.
STEP_KINDS: tuple[type[Event], ...] = tuple(kind for kind in get_args(Event) if kind is not Effort)

_EVENT_BYTES = 400  # roughly what one small dataclass and its texts take
_ARRAY_BYTES = 200
_NO_CHANGES = np.empty(0, NODE_CHANGE)
_SECONDS = attrgetter("seconds")


class Shelf(Generic[E]):
    """The events of one kind, with the first step of each. The first ``protected`` ones stay."""

    def __init__(self) -> None:
        self.events: list[E] = []
        self.steps = array("q")
        self.sizes = array("q")
        self.protected = 0

    def place_at(self, step: int) -> int:
        """Return the place of the last event that begins by a step, or -1."""
        return bisect_right(self.steps, step) - 1

    def halve(self) -> None:
        """Drop every second event, but not the first, the last or a protected one."""
        for part in (self.events, self.steps, self.sizes):
            del part[max(self.protected, 1) : -1 : 2]


class Trace:
    """Events in order. A round takes one step for each of its cuts, and any other event one.

    When events outgrow a limit, every second one is dropped, which leaves gaps between the steps.
    The first third of what fits stays whole, and so do the search trees, every formulation and
    the latest event of each kind, with it the best solution.

    Attributes
    ----------
    step_count
        The number of steps, with those that were dropped.
    received, dropped
        How many events were appended, and how many of them are gone.
    is_sampled
        Whether a search has left out some of its rounds or visits.
    has_plots
        Whether an illustration has come with plots, or a cut may.
    """

    def __init__(self, most_bytes: int = 128 * 2**20, most_events: int = 60_000) -> None:
        self.step_count = self.received = self.dropped = 0
        self.is_sampled = self.has_plots = False
        self.searches: list[Search] = []
        self._most_bytes, self._most_events = most_bytes, most_events
        self._shelves: dict[type, Shelf[Any]] = {kind: Shelf() for kind in get_args(Event)}
        self._bytes = 0
        self._last_round: int | None = None

    @property
    def size(self) -> int:
        """About how many bytes the record takes."""
        return self._bytes + sum(search.tree.nodes.nbytes for search in self.searches)

    @property
    def is_whole(self) -> bool:
        """Whether nothing that happened is missing."""
        return not (self.is_sampled or self.dropped)

    @property
    def is_illustrated(self) -> bool:
        """Whether the method has told any of its steps in an illustration."""
        return bool(self.shelf(Illustration).events)

    def shelf(self, kind: type[E]) -> Shelf[E]:
        """Return the events of a kind."""
        return self._shelves[kind]

    def append(self, event: Event) -> None:
        """Record the next event."""
        step = self.step_count
        if isinstance(event, Formulation):
            self.searches.append(Search(step, event.narrator, TreeRecord(event.seconds)))
            self._last_round = None
            self.has_plots |= event.narrator.has_plots
        elif isinstance(event, Round):
            self.is_sampled |= self._last_round not in (None, event.number - 1)
            self._last_round = event.number
        elif isinstance(event, Visit):
            self.searches[-1].tree.add(event.changes)
            branched = event.changes["state"] == NodeState.BRANCHED
            self.is_sampled |= bool((event.changes["node"][branched] != event.node).any())
            event = replace(event, changes=_NO_CHANGES)
        elif isinstance(event, Illustration):
            self.has_plots |= bool(event.plots)
        if isinstance(event, Effort):
            step -= 1
        else:
            self.step_count += _span(event)
        shelf = self._shelves[type(event)]
        shelf.events.append(event)
        shelf.steps.append(step)
        shelf.sizes.append(_size(event))
        self._bytes += shelf.sizes[-1]
        self.received += 1
        load = max(
            self._bytes / self._most_bytes, (self.received - self.dropped) / self._most_events
        )
        if isinstance(event, Formulation) or (load < 1 / 3 and not self.dropped):
            shelf.protected += 1
        elif load > 1:
            self._thin()

    def close(self, result: Result) -> None:
        """End a run that searched or illustrated on a step that shows the answer."""
        if self.searches or self.is_illustrated:
            self.append(Phase(result.seconds, result.reason))

    def frozen(self) -> "Trace":
        """Return a copy that another thread may read while this one grows."""
        twin = copy.copy(self)
        twin.searches = [replace(known, tree=known.tree.frozen()) for known in self.searches]
        twin._shelves = {kind: Shelf() for kind in self._shelves}
        for kind, shelf in self._shelves.items():
            twin.shelf(kind).events, twin.shelf(kind).steps = shelf.events[:], shelf.steps[:]
        return twin

    def latest(self, kind: type[E], step: int | None = None) -> E | None:
        """Return the last event of a kind, up to and including a step."""
        shelf = self.shelf(kind)
        place = shelf.place_at(self.step_count if step is None else step)
        return shelf.events[place] if place >= 0 else None

    def step_by(self, step: int, kinds: Sequence[type[Event]] = STEP_KINDS) -> int:
        """Return the last recorded step of these kinds up to and including ``step``, or -1."""
        first, event = self._last_among(kinds, step)
        return min(step, first + _span(event) - 1) if event else -1

    def step_after(self, step: int, kinds: Sequence[type[Event]] = STEP_KINDS) -> int | None:
        """Return the next recorded step of these kinds."""
        if self.step_by(step + 1, kinds) > step:
            return step + 1
        ends = ((shelf.steps, shelf.place_at(step) + 1) for shelf in map(self.shelf, kinds))
        return min((steps[place] for steps, place in ends if place < len(steps)), default=None)

    def step_at(self, seconds: float) -> int:
        """Return the first step at or after a time, or else the last."""
        shelves = map(self.shelf, STEP_KINDS)
        ends = ((part.steps, bisect_left(part.events, seconds, key=_SECONDS)) for part in shelves)
        later = (steps[place] for steps, place in ends if place < len(steps))
        return min(later, default=self.step_count - 1)

    def moment(self, step: int) -> Moment:
        """Return the state at the last recorded step up to ``step``."""
        step = self.step_by(step)
        first, event = self._last_among(STEP_KINDS, step)
        assert event is not None
        incumbent = self.latest(Incumbent, step)
        shown = incumbent or self.latest(Sketch, step)  # a solution outranks any sketch
        phase, bound = self.latest(Phase, step), self.latest(Bound, step)
        moment = Moment(step, event, phase, bound, incumbent, shown.drawing if shown else None)
        # A bound changes nothing in the picture, so what came before it stays in view.
        subject = self._last_among([kind for kind in STEP_KINDS if kind is not Bound], step)[1]
        told = self._last_among((Illustration, Sketch, Round, Visit), step)[1]
        if incumbent is None and isinstance(subject, Phase):  # there is nothing better to show
            told = self.latest(Illustration, step)
        if isinstance(told, Illustration):
            moment = replace(moment, plots=told.plots)
            if told is subject or incumbent is None:
                moment = replace(moment, illustration=told, drawing=told.drawing or moment.drawing)
        if (place := self.shelf(Formulation).place_at(step)) < 0:
            return moment
        search = self.searches[place]
        cut = None
        if isinstance(event, Round) and event.cuts.size:
            cut = Cut(search.narrator, event, step - first)
        return replace(
            moment,
            search=search,
            subject=subject if isinstance(subject, Round | Visit) else None,
            cut=cut,
            node=event.node if isinstance(event, Visit) else None,
        )

    def moment_of_node(self, search: Search, node: int) -> Moment:
        """Return a node's visit or, if that is not on record, the node at its latest change."""
        record, visits = search.tree.nodes[node], self.shelf(Visit)
        # Its visit, if any, is the first one from the time of its closing on.
        place = bisect_left(visits.events, record["closed"], key=_SECONDS)
        for near in range(max(place - 1, 0), min(place + 2, len(visits.events))):
            if visits.events[near].node == node and visits.steps[near] > search.step:
                return self.moment(visits.steps[near])
        moment = self.moment(self.step_at(record["closed"]))
        return replace(moment.plain(), search=search, node=node)

    def events(self) -> Iterator[tuple[int, Event]]:
        """Yield every event on record with its first step, in order."""
        rows = (zip(shelf.steps, shelf.events, strict=True) for shelf in self._shelves.values())
        return merge(*rows, key=itemgetter(0))

    def curve(self, kind: type[Bound] | type[Incumbent], most: int = 400) -> tuple[Floats, Floats]:
        """Return times and values; of many, only enough for a logarithmic axis of time."""
        events = self._shelves[kind].events
        if len(events) > most:
            times = np.geomspace(max(events[0].seconds, 1e-4), events[-1].seconds + 1e-4, most)
            places = {bisect_right(events, time, key=_SECONDS) - 1 for time in times.tolist()}
            events = [events[place] for place in sorted(places | {0})]
        return np.array([known.seconds for known in events]), np.array([e.value for e in events])

    def curves(self) -> Curves:
        """Return both curves, without the bounds that no chart can show."""
        best, bound = (np.column_stack(self.curve(kind)) for kind in (Incumbent, Bound))
        return Curves(best, bound[np.isfinite(bound[:, 1])])

    def _last_among(self, kinds: Sequence[type[Event]], step: int) -> tuple[int, Event | None]:
        ends = ((shelf, shelf.place_at(step)) for shelf in map(self.shelf, kinds))
        found = ((shelf.steps[place], shelf.events[place]) for shelf, place in ends if place >= 0)
        return max(found, key=itemgetter(0), default=(-1, None))

    def _thin(self) -> None:
        self._bytes = 0
        for shelf in self._shelves.values():
            # Kinds that are neither many nor large, such as phases, are not the trouble.
            count = len(shelf.events)
            if count > self._most_events / 16 or sum(shelf.sizes) > self._most_bytes / 16:
                shelf.halve()
            self.dropped += count - len(shelf.events)
            self._bytes += sum(shelf.sizes)


def _span(event: Event) -> int:
    return max(event.cuts.size, 1) if isinstance(event, Round) else 1


def _size(value: object) -> int:
    if isinstance(value, np.ndarray):
        return _ARRAY_BYTES + value.nbytes
    if isinstance(value, tuple):
        return sum(map(_size, value))
    if isinstance(value, str):
        return len(value)
    if isinstance(value, list | dict):
        return 64 * len(value)
    if dataclasses.is_dataclass(value):
        return _EVENT_BYTES + sum(map(_size, vars(value).values()))
    return 0
