"""Everything that a picture shows, as one immutable value that any thread may paint."""

from dataclasses import dataclass
from enum import Enum
from typing import TYPE_CHECKING

import numpy as np

from cutscope.engine.arrays import Array, Floats
from cutscope.engine.graph.districts import RULE_COLUMNS, district_name
from cutscope.engine.graph.graph import Graph
from cutscope.engine.solving.marks import Drawing, Highlight, Mark, Shares, Tone
from cutscope.engine.solving.plots import Plot
from cutscope.gui.scene.basemap import Basemap
from cutscope.gui.scene.shapes import Shapes
from cutscope.gui.theme import LIGHT, Theme

if TYPE_CHECKING:
    from cutscope.engine.loading import Dataset


class Layer(Enum):
    """The parts of a picture that can be switched off, with their names in menus."""

    AREAS = "Tinted &Areas"
    CROSSINGS = "&Cut Edges"
    POINT = "Fractional &Point"
    BEST = "Best &Solution Beside the Point"
    MARKS = "&Highlights and Arrows"
    INCIDENTS = "&Incidents"
    HEAT = "H&eat of the Incidents"
    RULES = "Stations, Pins and Loc&ks"
    NODES = "&Nodes"
    LABELS = "Node La&bels"
    EDGE_WEIGHTS = "Edge &Weights"
    NUMBERS = "N&umbers"
    PLOTS = "Plo&ts"
    LEGEND = "&Legend"


USUAL_LAYERS = frozenset(Layer) - {Layer.HEAT}


@dataclass(frozen=True, eq=False)
class Scene:
    """A dataset with marks on it. ``slots`` holds the palette slot of each drawn class.

    Marks that are ``outdated`` come from before an edit, and give newer nodes the class -1.

    Attributes
    ----------
    shares
        A point of a relaxation. It takes the page, and the drawing moves to an inset, which is
        headed ``drawing_title``.
    marks
        The support of a cut, the fixings of a node of the search tree, or an illustration's.
    plots, caption
        What goes beside and under the graph.
    is_miniature
        Whether the picture is too small for badges.
    is_classless
        Whether the run has no regions at any step, so that the land needs no room.
    expects_plots, expects_caption
        Whether other steps of the run have those, so that the graph should keep clear for them.
    """

    dataset: "Dataset"
    shapes: Shapes
    drawing: Drawing | None = None
    slots: Array | None = None
    theme: Theme = LIGHT
    layers: frozenset[Layer] = USUAL_LAYERS
    outdated: bool = False
    shares: Shares | None = None
    marks: tuple[Mark, ...] = ()
    drawing_title: str = ""
    is_miniature: bool = False
    is_classless: bool = False
    plots: tuple[Plot, ...] = ()
    caption: str = ""
    expects_plots: bool = False
    expects_caption: bool = False
    basemap: Basemap | None = None

    @property
    def graph(self) -> Graph:
        """The graph that is drawn."""
        return self.dataset.graph

    @property
    def bounds(self) -> Floats:
        """The corners of what a view of the whole has to show."""
        bare = self.shapes.bare_bounds
        return bare if self.is_classless and bare is not None else self.shapes.bounds

    @property
    def main_plot(self) -> Plot | None:
        """The plot that takes the place of the graph, of its legend and of all insets, if any."""
        plots = self.plots or (self.drawing.plots if self.drawing else ())
        framed = (plot for plot in plots if plot.window is not None)
        return next(framed, None) if Layer.PLOTS in self.layers else None

    @property
    def point(self) -> Shares | None:
        """The point of a relaxation that has the page, if any."""
        return self.shares if Layer.POINT in self.layers else None

    @property
    def classes(self) -> Drawing | None:
        """The drawing, if it has classes and the page."""
        has_classes = self.drawing is not None and self.drawing.class_count > 0
        return self.drawing if has_classes and not self.point else None

    @property
    def cut(self) -> Drawing | None:
        """The drawing, if it is a cut and has the page."""
        return self.classes if self.classes and self.classes.is_cut else None

    @property
    def shows_signs(self) -> bool:
        """Whether negative edges are dashed."""
        return bool(self.classes and self.classes.shows_signs)

    @property
    def shown_marks(self) -> tuple[Mark, ...]:
        """The marks on the page."""
        of_drawing = self.drawing.marks if self.drawing and not self.point else ()
        return of_drawing + self.marks if Layer.MARKS in self.layers else ()

    def marked_nodes(self) -> Array:
        """Return the nodes at which the marks of a cut, or of fixings, stand out."""
        lit = [m for m in self.marks if isinstance(m, Highlight) and m.tone is not Tone.FADED]
        nodes = [mark.nodes for mark in lit if mark.nodes is not None]
        nodes += [self.graph.edges[mark.edges].ravel() for mark in lit if mark.edges is not None]
        return np.unique(np.concatenate([np.empty(0, int), *nodes]).astype(int))

    def has_marks_of(self, other: "Scene") -> bool:
        """Say whether two scenes show the same of a run, without comparing any array."""
        same_drawing = self.drawing is other.drawing and self.slots is other.slots
        same_story = (self.plots, self.caption) == (other.plots, other.caption)
        same_point = self.shares is other.shares and self.marks == other.marks
        return same_drawing and same_story and same_point

    def looks_like(self, other: "Scene") -> bool:
        """Say whether two scenes give the same picture, without comparing any array."""
        same_data = self.dataset is other.dataset and self.shapes is other.shapes
        same_style = (self.theme, self.layers) == (other.theme, other.layers)
        same_style &= self.basemap is other.basemap
        same_marks = self.has_marks_of(other) and self.outdated == other.outdated
        return same_data and same_marks and same_style and self._room == other._room

    @property
    def _room(self) -> tuple[bool, ...]:
        return self.is_classless, self.expects_plots, self.expects_caption

    def class_colour(self, index: int) -> str:
        """Return the colour of one of the classes of the drawing or the point."""
        assert self.slots is not None
        return self.theme.classes[int(self.slots[index])] if index >= 0 else self.theme.muted

    def class_name(self, index: int) -> str:
        """Name one of the classes of the drawing."""
        assert self.drawing is not None
        drawing = self.drawing
        return district_name(self.graph, index + 1) if drawing.is_plan else drawing.name_of(index)

    def has(self, layer: Layer) -> bool:
        """Say whether a layer has anything to show, be it switched on or not."""
        graph, classes = self.graph, self.classes
        regions = None if self.cut else classes
        needs: dict[Layer, object] = {
            Layer.AREAS: graph.areas or (regions and self.shapes.cells),
            Layer.CROSSINGS: classes,
            Layer.POINT: self.shares,
            Layer.BEST: self.point
            and self.drawing
            and not (self.plots and Layer.PLOTS in self.layers),
            Layer.PLOTS: self.plots,
            Layer.LEGEND: not self.main_plot,
            Layer.MARKS: self.marks or (self.drawing and self.drawing.marks),
            Layer.INCIDENTS: self.dataset.incidents,
            Layer.HEAT: self.dataset.incidents,
            Layer.RULES: any(name in graph.node_columns for name in RULE_COLUMNS),
            Layer.LABELS: graph.geometry is None,
            Layer.EDGE_WEIGHTS: graph.geometry is None and graph.areas is None,
            Layer.NUMBERS: regions,
        }
        return bool(needs.get(layer, True))

    def shows(self, layer: Layer) -> bool:
        """Say whether a layer is drawn."""
        return layer in self.layers and self.has(layer)
