"""The best values and the bounds of several runs against time."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pyqtgraph
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QWidget

from cutscope.engine.solving.result import Curves, Result
from cutscope.gui.panels.time_chart import TimeChart, steps, time_place
from cutscope.gui.theme import Theme
from cutscope.gui.widgets import Text, column, plain_tooltip, side_by_side

_KEY = "Solid: best value. Dashed: bound. A dot marks the end of a run."


class Line(NamedTuple):
    """A run on the chart."""

    curves: Curves
    seconds: float
    colour: str

    @classmethod
    def of(cls, result: Result, colour: str) -> "Line":
        """Plot a result. Of one that was not recorded, only the end is known."""
        ends = (
            [] if end is None else [result.seconds, end] for end in (result.value, result.bound)
        )
        curves = result.curves or Curves(*(np.reshape(end, (-1, 2)) for end in ends))
        return cls(curves, result.seconds, colour)


class RunChart(QWidget):
    """The chart over its key."""

    def __init__(self) -> None:
        super().__init__()
        self.chart, self.key = TimeChart("Bounds of the runs against time"), Text(role="muted")
        self.closely = QCheckBox("Zoom in on the final values")
        self.closely.setToolTip(plain_tooltip("A poor first solution can flatten all the rest."))
        self.lines: Sequence[Line] = ()
        column(self, self.chart, side_by_side(self.key, self.closely), margin=8).setStretch(0, 1)
        self.closely.toggled.connect(self._frame)

    def show_lines(self, lines: Sequence[Line], theme: Theme) -> None:
        """Replace what is plotted."""
        self.lines = lines
        self.chart.clear()
        self.chart.set_theme(theme)
        for place, line in enumerate(lines):
            # Curves often coincide, so those underneath are a little wider.
            width = 2 + min(len(lines) - 1 - place, 3) * 1.3
            for curve, style in zip(
                line.curves, (Qt.PenStyle.SolidLine, Qt.PenStyle.DashLine), strict=True
            ):
                if len(curve):
                    pen = pyqtgraph.mkPen(line.colour, width=width, style=style)
                    corners = steps(curve[:, 0], curve[:, 1], line.seconds)
                    self.chart.addItem(pyqtgraph.PlotCurveItem(*corners, pen=pen, antialias=True))
                    end = [time_place(line.seconds)], [curve[-1, 1]]
                    dot = pyqtgraph.ScatterPlotItem(
                        *end, size=width + 6, pen=None, brush=line.colour
                    )
                    self.chart.addItem(dot)
        self.key.say(_KEY if lines else "Tick the runs to plot.")
        self._frame()

    def _frame(self) -> None:
        curves = [curve for line in self.lines for curve in line.curves if len(curve)]
        ends = [float(curve[-1, 1]) for curve in curves]
        values = [value for curve in curves for value in curve[:, 1].tolist()]
        if self.closely.isChecked() and ends:
            # As far again as the ends lie apart or, if they meet, as the nearest other values.
            low, high = min(ends), max(ends)
            distances = sorted({max(low - value, value - high) for value in values} - {0})
            reach = (high - low) or (distances[:3] or [0])[-1]
            values = [value for value in values if low - reach <= value <= high + reach]
        start = min((float(curve[0, 0]) for curve in curves), default=0)
        self.chart.frame(start, max((line.seconds for line in self.lines), default=0), values)
