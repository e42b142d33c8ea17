"""A chart of values against a logarithmic axis of time."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import pyqtgraph
from PySide6.QtCore import Qt

from cutscope.engine.arrays import Floats
from cutscope.engine.solving.commentary import seconds_text
from cutscope.engine.solving.marks import number_text
from cutscope.gui.scene.marks import page_font
from cutscope.gui.theme import Theme

_TICK_ROOM = 15
_SIDES = ("left", "bottom")

#: Gives the texts of the ticks by their places, for an axis of some length.
Ticks = Callable[[float], dict[float, str]]


def time_place(seconds: float) -> float:
    """Return where a time lies on the axis."""
    return math.log10(max(seconds, 0.001))


def steps(times: Floats, values: Floats, end: float) -> tuple[Floats, Floats]:
    """Return the corners of a curve on which each value holds until the next, or the end."""
    places = [time_place(time) for time in [*times, end]]
    return np.repeat(places, 2)[1:-1], np.repeat(values, 2)


class Framing(NamedTuple):
    """A span of seconds, and the extremes of the values in it."""

    start: float
    end: float
    low: float
    high: float

    @classmethod
    def of(cls, start: float, end: float, values: list[float]) -> "Framing":
        """Frame values. Rounding error, which their texts do not show, must not look like a gap."""
        low, high = min(values, default=0.0), max(values, default=1.0)
        return cls(start, end, high if number_text(low) == number_text(high) else low, high)

    @property
    def places(self) -> tuple[float, float]:
        """The ends of the axis of time."""
        first = time_place(self.start)
        return first, max(time_place(self.end), first + 0.2) + 0.02

    @property
    def heights(self) -> tuple[float, float]:
        """The ends of the axis of values."""
        padding = 0.15 * (self.high - self.low) or 0.01 * abs(self.high) or 1.0
        return self.low - padding, self.high + padding

    def time_ticks(self, length: float) -> dict[float, str]:
        """Name as many multiples of the powers of ten as there is room for."""
        least, most = self.places
        decade = length / (most - least)
        multiples = range(1, 10) if decade > 1000 else (1, 2, 5) if decade > 150 else (1,)
        powers = range(math.floor(least), math.ceil(most))
        ticks = (power + math.log10(step) for power in powers for step in multiples)
        return {t: seconds_text(10**t).replace(".0 ", " ") for t in ticks if least <= t <= most}

    def value_ticks(self, length: float) -> dict[float, str]:
        """Name the extremes in full, and the round values between that leave them room."""
        (least, most), low, high = self.heights, self.low, self.high
        needed = (most - least) * _TICK_ROOM / max(length, 40)
        power = 10 ** math.floor(math.log10(needed))
        step = next(step * power for step in (1, 2, 5, 10) if step * power >= needed)
        if float(low).is_integer() and float(high).is_integer():
            step = max(step, 1)
        between = range(math.ceil((low + needed) / step), math.floor((high - needed) / step) + 1)
        values = low, *(count * step for count in between), high
        distinct = {number_text(float(f"{value:.12g}")): value for value in values}
        return {value: text for text, value in distinct.items()}


class _Axis(pyqtgraph.AxisItem):  # type: ignore[misc]
    """Takes its ticks from a function."""

    def __init__(self, side: str) -> None:
        super().__init__(side)
        self.ticks: Ticks = lambda _length: {}
        self._texts: dict[float, str] = {}

    def tickValues(self, least: float, most: float, size: float) -> list[tuple[float, list[float]]]:
        """Return the places."""
        self._texts = self.ticks(size)
        return [(1.0, list(self._texts))]

    def tickStrings(self, values: list[float], scale: float, spacing: float) -> list[str]:
        """Return the texts."""
        return [self._texts.get(value, "") for value in values]


class TimeChart(pyqtgraph.PlotWidget):  # type: ignore[misc]
    """Axes that only `frame` moves."""

    def __init__(self, name: str) -> None:
        super().__init__(axisItems={side: _Axis(side) for side in _SIDES}, enableMenu=False)
        self.framing = Framing.of(0, 0, [])
        self.setMinimumHeight(60)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setAccessibleName(name)
        self.setMouseEnabled(False, False)
        self.hideButtons()
        for side in _SIDES:
            self.getAxis(side).setStyle(tickFont=page_font(10), tickLength=3)

    def set_theme(self, theme: Theme) -> None:
        """Recolour the ground and the axes."""
        self.setBackground(theme.window)
        for side in _SIDES:
            self.getAxis(side).setPen(theme.edge)
            self.getAxis(side).setTextPen(theme.muted)

    def frame(self, start: float, end: float, values: list[float]) -> None:
        """Show a span of seconds and these values; with no values, no axes."""
        self.framing = framing = Framing.of(start, end, values)
        for side, ticks in zip(_SIDES, (framing.value_ticks, framing.time_ticks), strict=True):
            self.getAxis(side).ticks = ticks
            self.showAxis(side, bool(values))
        self.setRange(xRange=framing.places, yRange=framing.heights, padding=0)
