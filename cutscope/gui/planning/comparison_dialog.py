"""Two plans side by side, with what moved between them."""

from dataclasses import replace

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QWidget

from cutscope.engine.arrays import Array
from cutscope.engine.editing.operations import edges_at
from cutscope.engine.planning.comparison import Comparison
from cutscope.engine.planning.handover.account import transfer_rows
from cutscope.engine.planning.sketching import Sketch, sketch
from cutscope.engine.solving.marks import Highlight, Tone, deviation_text, number_text
from cutscope.gui.canvas.side_by_side import SideBySide
from cutscope.gui.scene.colours import GREY_SLOT, SLOT_COUNT
from cutscope.gui.scene.scene import Layer, Scene
from cutscope.gui.text_table import TextTable
from cutscope.gui.widgets import Text, column, side_by_side

_MOST_TRANSFERS = 500
_MOST_RINGS = 25


class ComparisonDialog(QDialog):
    """Draws both plans in the manner of ``scene``, which shows the later one."""

    def __init__(self, parent: QWidget, comparison: Comparison, scene: Scene, title: str) -> None:
        super().__init__(parent)
        self.setWindowTitle("Compare Plans")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.maps, self.verdict = SideBySide(), Text(comparison.sentence, "lead")
        self.balance, self.transfers = TextTable("Balance"), TextTable("What moved")
        sketches = sketch(comparison.before), sketch(comparison.after)
        self._draw(comparison, sketches, scene, title)
        self._tabulate(comparison, sketches)
        tables = side_by_side(self.balance, self.transfers)
        tables.setFixedHeight(190)
        column(self, self.verdict, self.maps, tables, margin=14).setStretch(1, 1)
        self.finished.connect(self.maps.shut_down)
        self.resize(parent.size() * 0.92)

    def _draw(
        self, comparison: Comparison, sketches: tuple[Sketch, Sketch], scene: Scene, title: str
    ) -> None:
        assert scene.slots is not None
        later = np.append(scene.slots[: comparison.after.count], GREY_SLOT)
        earlier = later[comparison.counterpart[1:] - 1]
        uses = np.bincount(later, minlength=SLOT_COUNT)
        for index in np.flatnonzero(comparison.counterpart[1:] == 0):
            earlier[index] = uses.argmin()
            uses[earlier[index]] += 1
        nodes = np.flatnonzero(comparison.moved)
        moved = Highlight("Changed district", Tone.FIRST, nodes)
        if len(nodes) > _MOST_RINGS:
            moved = replace(moved, nodes=None, edges=edges_at(scene.graph, nodes))
        layers = scene.layers - {Layer.INCIDENTS, Layer.HEAT, Layer.LEGEND, Layer.RULES}
        bare = Scene(scene.dataset, scene.shapes, theme=scene.theme, layers=layers)
        slots: tuple[Array, Array] = np.append(earlier, GREY_SLOT), later
        titles = title, "This plan, with what changed district marked"
        for side, plan in enumerate((comparison.before, comparison.after)):
            drawing = replace(sketches[side].drawing, marks=(moved,) * side)
            shown = replace(bare, dataset=plan.dataset, drawing=drawing, slots=slots[side])
            sentence = " ".join([sketches[side].sentence, *sketches[side].warnings])
            self.maps.show_scene(side, shown, titles[side], sentence)

    def _tabulate(self, comparison: Comparison, sketches: tuple[Sketch, Sketch]) -> None:
        def cells(side: int, district: int) -> list[str]:
            bars = sketches[side].drawing.bars
            if not (bars and district):
                return ["", ""]
            load = float(bars.values[district - 1])
            return [number_text(load), deviation_text(load / (bars.reference or 1) - 1)]

        partner = comparison.counterpart.tolist()
        rows = [
            [name, *cells(0, partner.index(d) if d in partner else 0), *cells(1, d)]
            for d, name in enumerate(comparison.after.names, start=1)
        ]
        rows += [
            [comparison.earlier_names[d - 1], *cells(0, d), *cells(1, 0)]
            for d in range(1, len(partner))
            if not partner[d]
        ]
        self.balance.fill(["District", "Before", "Deviation", "Now", "Deviation"], rows)
        moves = [
            [source, target, f"{nodes:,}", number_text(workload)]
            for source, target, nodes, workload in transfer_rows(comparison)[:_MOST_TRANSFERS]
        ]
        self.transfers.fill(["From", "To", "Nodes", "Workload"], moves, texts=(0, 1))
