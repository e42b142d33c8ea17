"""A chart of values against a logarithmic axis of time."""

import math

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


class _ValueAxis(pyqtgraph.AxisItem):  # type: ignore[misc]
    """Names the ``extremes`` of the curves: a low chart has room for few round values."""

    extremes = (0.0, 1.0)

    def tickValues(self, least: float, most: float, size: float) -> list[tuple[float, list[float]]]:
        """Put ticks at the extremes, and at the round values between that leave them room."""
        low, high = self.extremes
        if low == high:
            return [(1.0, [low])]
        needed = (most - least) * _TICK_ROOM / max(size, 40) or 1.0
        power = 10 ** math.floor(math.log10(needed))
        step = next(step * power for step in (1, 2, 5, 10) if step * power >= needed)
        if float(low).is_integer() and float(high).is_integer():
            step = max(step, 1)
        between = range(math.ceil((low + needed) / step), math.floor((high - needed) / step) + 1)
        return [(step, [low, *(count * step for count in between), high])]

    def tickStrings(self, values: list[float], scale: float, spacing: float) -> list[str]:
        """Write values in full: near the bound they differ in their last digits only."""
        return [number_text(float(f"{value:.12g}")) for value in values]


class _TimeAxis(pyqtgraph.AxisItem):  # type: ignore[misc]
    """Logarithmic, since a run improves most in its first moments."""

    def tickValues(self, least: float, most: float, size: float) -> list[tuple[float, list[float]]]:
        """Put ticks at as many multiples of the powers of ten as there is room for."""
        decade = size / (most - least or 1)
        steps = range(1, 10) if decade > 1000 else (1, 2, 5) if decade > 150 else (1,)
        powers = range(math.floor(least), math.ceil(most))
        ticks = [power + math.log10(step) for power in powers for step in steps]
        return [(1.0, [tick for tick in ticks if least <= tick <= most])]

    def tickStrings(self, values: list[float], scale: float, spacing: float) -> list[str]:
        """Write times with their unit."""
        return [seconds_text(10**value).replace(".0 ", " ") for value in values]


def time_place(seconds: float) -> float:
    """Return where a time lies on the axis."""
    return math.log10(max(seconds, 0.001))


def steps(times: Floats, values: Floats, end: float) -> tuple[Floats, Floats]:
    """Return the corners of a curve on which each value holds until the next, or the end."""
    places = [time_place(time) for time in [*times, end]]
    return np.repeat(places, 2)[1:-1], np.repeat(values, 2)


class TimeChart(pyqtgraph.PlotWidget):  # type: ignore[misc]
    """Axes that only `frame` moves."""

    def __init__(self, name: str) -> None:
        value_axis = _ValueAxis("left")
        axes = {"left": value_axis, "bottom": _TimeAxis("bottom")}
        super().__init__(axisItems=axes, enableMenu=False)
        self.value_axis = value_axis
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
        least, most = min(values, default=0.0), max(values, default=1.0)
        padding = 0.15 * (most - least) or 0.01 * abs(most) or 1.0
        self.value_axis.extremes = least, most
        first = time_place(start)
        span = first, max(time_place(end), first + 0.2) + 0.02
        self.setRange(xRange=span, yRange=(least - padding, most + padding), padding=0)
        for side in _SIDES:
            self.showAxis(side, bool(values))
