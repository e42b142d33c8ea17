"""A user who does things at random: menus, buttons, fields, tables, the canvas and dialogs."""

import random
import sys
import traceback
from collections import deque
from unittest import mock

from PySide6.QtCore import QEventLoop, QPoint, Qt, QTimer
from PySide6.QtGui import QDesktopServices
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractItemView,
    QAbstractSpinBox,
    QApplication,
    QComboBox,
    QDialog,
    QFileDialog,
    QHeaderView,
    QLineEdit,
    QSlider,
    QTabBar,
    QWidget,
)

from cutscope.engine.saving import save_graph
from cutscope.engine.solving import registry
from cutscope.gui.canvas.canvas import Canvas
from cutscope.gui.dialogs import files
from cutscope.gui.editor.editor import Tool
from cutscope.gui.panels import message_bar
from tests.gui.generated import grid_graph, write_incidents, write_street_map

LEFT, PLAIN = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
KEYS = [getattr(Qt.Key, f"Key_{name}") for name in ("Escape", "Return", "Left", "Up", "Plus", "0")]
TEXTS = ("", "2", "3, 4", "0.5", "-1", "2023", "1e999", "<b>Söder</b>", "=1+1")
# What leaves the window, changes the desktop, or contacts a server.
LEFT_ALONE = ("Quit", "Applications Menu", "Download Streets", "Basemap", "Map Servers")
CONTROLS = (QAbstractButton, QComboBox, QAbstractSpinBox, QSlider, QLineEdit, QTabBar)
PAUSES = (0, 0, 5, 30, 150)  # milliseconds
MOST_WAITS = 40


class Monkey:
    """``faults`` lists what was raised, in the window or in a job, with the last deeds before it.

    The choices follow the seed, but what is on offer also depends on how fast runs end.
    """

    def __init__(self, window, folder, seed):
        self.window, self.folder, self.random = window, folder, random.Random(seed)
        self.faults, self.deeds, self.left, self.waits = [], deque(maxlen=12), 0, 0
        write_street_map(folder / "town.osm", side=7)
        write_incidents(folder / "calls.csv", side=7, count=200)
        save_graph(folder / "grid.graphml", grid_graph(4))
        (folder / "beats.csv").write_text("id,beat\n5,A\n9,A\n13,B\n1,B\n2,A\n")
        (folder / "broken.gml").write_text("graph [ node [")

    def run(self, count):
        """Act from a timer, so that the sequence goes on inside modal dialogs."""
        explain, self.left, self.loop = message_bar.explain, count, QEventLoop()

        def note_unexpected(error):
            message, details = explain(error)
            if details:
                self.note(details)
            return message, details

        with (
            mock.patch.object(files, "_ask", self.choose_file),
            mock.patch.object(message_bar, "explain", note_unexpected),
            mock.patch.object(QDesktopServices, "openUrl", return_value=True),
            mock.patch.object(sys, "excepthook", lambda _kind, error, _trace: self.note(error)),
        ):
            QTimer.singleShot(0, self.step)
            self.loop.exec()
        return self.faults

    def note(self, fault):
        text = fault if isinstance(fault, str) else "".join(traceback.format_exception(fault))
        self.faults.append("\n".join([*self.deeds, text]))

    def choose_file(self, dialog, suggestion):
        if dialog.acceptMode() == QFileDialog.AcceptMode.AcceptSave:
            return self.folder / f"saved{suggestion[suggestion.index('.') :]}"
        title = dialog.windowTitle()
        likely = (
            "calls.csv" if "Incidents" in title else "town.osm" if "Open" in title else "beats.csv"
        )
        known = sorted(path for path in self.folder.iterdir() if path.is_file())
        return self.random.choice([self.folder / likely, self.random.choice(known)])

    def step(self):
        window, front = (
            self.window,
            QApplication.activePopupWidget() or QApplication.activeModalWidget(),
        )
        if self.left <= 0 and not front:
            self.loop.quit()
            return
        QTimer.singleShot(self.random.choice(PAUSES), self.step)
        # Mostly wait for a file, since nearly everything is disabled meanwhile.
        if window.document.activity and not front and self.waits < MOST_WAITS and self.left % 5:
            self.waits += 1
            return
        self.left, self.waits = self.left - 1, 0
        if window.solver.setup().settings.time_limit > 1:
            window.solver.set_values({"time_limit": 0.5, "threads": 1})
        share = self.random.random()
        if front and (self.left < 0 or share < 0.25 or not isinstance(front, QDialog)):
            self.deeds.append(f"close {type(front).__name__}")
            front.close()
        elif front or share < 0.35:
            self.use_control(front or window)
        elif share < 0.5:
            self.use_canvas(window.canvas)
        elif share < 0.56:
            self.trigger([window.commands.solve.run])
        elif share < 0.57:  # or the planner's tools would hardly ever apply
            self.deeds.append("drop a map and its incidents")
            window.solver.choose(registry.DEFAULT_PROBLEM, {"k": 3})
            window.document.open_files([self.folder / "town.osm", self.folder / "calls.csv"])
        elif share < 0.67:
            commands = window.commands
            planning = [*commands.plan.actions, commands.edit.tools[Tool.BRUSH], commands.edit.undo]
            self.trigger([self.random.choice(planning)])
        else:
            self.use_menu()

    def use_menu(self):
        menus = [title.menu() for title in self.window.menuBar().actions()]
        actions = [self.random.choice(menus).menuAction()]
        while actions and (action := self.random.choice(actions)).menu():
            action.menu().aboutToShow.emit()
            actions = [own for own in action.menu().actions() if own.isEnabled() and own.text()]
        self.trigger([action] if actions else [])

    def trigger(self, actions):
        for action in actions:
            text = action.text().replace("&", "")
            if action.isEnabled() and not any(words in text for words in LEFT_ALONE):
                self.deeds.append(f"choose {action.text()}")
                action.trigger()

    def use_control(self, owner):
        kinds = (*CONTROLS, QAbstractItemView, Canvas)
        controls = [
            widget
            for widget in owner.findChildren(QWidget)
            if isinstance(widget, kinds) and not isinstance(widget, QHeaderView)
            if widget.isEnabled() and not widget.visibleRegion().isEmpty()
            if not isinstance(widget.parent(), QAbstractSpinBox)
        ]
        if not controls:
            return
        control, choice = self.random.choice(controls), self.random
        name = control.accessibleName() or getattr(control, "text", str)()
        self.deeds.append(f"use {type(control).__name__} {name}")
        if isinstance(control, Canvas):
            self.use_canvas(control)
        elif isinstance(control, QComboBox) and control.count():
            row = choice.randrange(control.count())
            if control.model().flags(control.model().index(row, 0)) & Qt.ItemFlag.ItemIsEnabled:
                control.setCurrentIndex(row)
                control.activated.emit(row)
        elif isinstance(control, QAbstractSpinBox):
            control.stepBy(choice.choice((-2, -1, 1, 3)))
        elif isinstance(control, QSlider):
            control.setValue(choice.randint(control.minimum(), control.maximum()))
        elif isinstance(control, QLineEdit) and not control.isReadOnly():
            control.setText(choice.choice(TEXTS))
            QTest.keyClick(control, Qt.Key.Key_Return)
        elif isinstance(control, QAbstractButton):
            control.click()
        else:
            target = control.viewport() if isinstance(control, QAbstractItemView) else control
            point = self.point_in(target)
            QTest.mouseClick(target, LEFT, PLAIN, point)
            if choice.random() < 0.3:
                QTest.mouseDClick(target, LEFT, PLAIN, point)

    def point_in(self, widget):
        return QPoint(*(self.random.randrange(max(side, 1)) for side in widget.size().toTuple()))

    def use_canvas(self, canvas):
        points = [self.point_in(canvas) for _ in range(self.random.choice((1, 1, 2, 5)))]
        self.deeds.append(f"drag through {len(points)} points with {self.window.editor.tool.name}")
        QTest.mousePress(canvas, LEFT, PLAIN, points[0])
        for point in points[1:]:
            QTest.mouseMove(canvas, point)
            canvas.repaint()
        if self.random.random() < 0.2:
            QTest.keyClick(canvas, self.random.choice(KEYS))
        QTest.mouseRelease(canvas, LEFT, PLAIN, points[-1])
