"""The vocabulary in which problems say what to draw and what to tell.

The window knows these marks and no problem.
"""

from dataclasses import dataclass
from enum import Enum, auto
from typing import TYPE_CHECKING

from cutscope.engine.arrays import Array, Floats, Indices

if TYPE_CHECKING:
    from cutscope.engine.solving.plots import Plot


class Tone(Enum):
    """The colours that tell roles apart. What is ``FADED`` is out of play, and is greyed."""

    FIRST = auto()
    SECOND = auto()
    THIRD = auto()
    FADED = auto()


@dataclass(frozen=True, eq=False)
class Highlight:
    """Nodes and edges in one role. ``name`` is for the legend, and ``badges`` go with the nodes."""

    name: str
    tone: Tone
    nodes: Array | None = None
    edges: Array | None = None
    badges: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class Group:
    """Nodes that belong together, tinted quietly behind the other marks."""

    name: str
    tone: Tone
    nodes: Array


@dataclass(frozen=True, eq=False)
class Face:
    """The region that a closed walk through ``nodes`` bounds."""

    name: str
    tone: Tone
    nodes: Array


@dataclass(frozen=True, eq=False)
class Chords:
    """Lines between pairs of nodes, shape (p, 2), that need not be edges."""

    name: str
    tone: Tone
    pairs: Array


@dataclass(frozen=True, eq=False)
class Arrows:
    """Directed edges, as wide as their ``amounts``. Where ``backward``, from the second end."""

    name: str
    edges: Array
    backward: Array
    amounts: Array


@dataclass(frozen=True, eq=False)
class Strokes:
    """Edges in a tone, under all highlights. ``widths`` run from 0 for a hairline to 1 for bold."""

    name: str
    tone: Tone
    edges: Array
    widths: Array | None = None
    is_dashed: bool = False


Mark = Highlight | Group | Face | Chords | Arrows | Strokes


@dataclass(frozen=True, eq=False)
class Shares:
    """A point of a relaxation, in numbers from 0 to 1.

    Attributes
    ----------
    pies
        Shape (n, k): each node's share in each class, called ``f"{class_name} {i + 1}"``.
    node_fill, edge_shade
        How far each node or edge is chosen.
    is_cut
        Whether those are a node's side and how far an edge is cut. Whole edges then step back
        wherever there are fractional ones.
    """

    pies: Array | None = None
    class_name: str = ""
    node_fill: Array | None = None
    edge_shade: Array | None = None
    is_cut: bool = False


@dataclass(frozen=True, eq=False)
class Bars:
    """Bars against a reference line. In a drawing there is one per class, in its colour."""

    title: str
    values: Floats
    reference: float
    reference_name: str


@dataclass(frozen=True, eq=False)
class Drawing:
    """Marks on a graph.

    Attributes
    ----------
    node_class
        Each node's class, from 0. Neighbouring classes get different colours. A solution
        without classes has a ``class_count`` of 0, and -1 for every node.
    class_name
        What one class is called; class i is shown as ``f"{class_name} {i + 1}"``.
    crossing_name
        The legend's name for an edge between two classes.
    class_names
        The legend's names for the classes, where numbers will not do.
    shows_signs
        Whether edges of negative weight are set apart.
    is_cut
        Whether the edges between classes are what counts, and the classes are no regions.
    class_symbols
        A character for each class, written on its nodes.
    """

    node_class: Indices
    class_count: int
    class_name: str
    crossing_name: str
    bars: Bars | None = None
    marks: tuple[Mark, ...] = ()
    plots: tuple["Plot", ...] = ()
    class_names: tuple[str, ...] = ()
    shows_signs: bool = False
    is_cut: bool = False
    class_symbols: tuple[str, ...] = ()

    @property
    def has_regions(self) -> bool:
        """Whether the classes are places, which can be tinted and numbered."""
        return self.class_count > 0 and not self.is_cut

    @property
    def is_plan(self) -> bool:
        """Whether the classes are districts, of which a graph's rules and names speak."""
        return self.class_name == "District"

    def name_of(self, index: int) -> str:
        """Name one of the classes."""
        return self.class_names[index] if self.class_names else f"{self.class_name} {index + 1}"


@dataclass(frozen=True)
class Figure:
    """One measure of a solution or a run: a JSON key and value, and the same for people."""

    key: str
    value: float | list[float] | str
    label: str
    text: str


@dataclass(frozen=True)
class Summary:
    """A solution in plain words, and its measures. A figure without text is for JSON alone."""

    sentence: str
    figures: tuple[Figure, ...]


def number_text(value: float) -> str:
    """Write a number for people: grouped digits, and no more decimals than matter."""
    if float(value).is_integer():
        return f"{int(value):,}"
    return f"{value:,.2f}" if abs(value) >= 1000 else f"{value:,.6g}"


def percent_text(fraction: float) -> str:
    """Write a fraction as a percentage to two digits; a tiny one never reads as zero."""
    percent = 100 * fraction
    if 0 < percent < 0.0001:
        return "under 0.0001%"
    return f"{percent:,.0f}%" if abs(percent) >= 10 else f"{percent:.2g}%"


def deviation_text(fraction: float) -> str:
    """Write a deviation with its sign; a tiny one never reads as none."""
    size = abs(fraction)
    if size < 1e-6:
        return "0%" if size < 1e-12 else "≈0%"
    digits = f"{size:.1%}" if size >= 0.001 else f"{100 * size:.1g}%"
    return f"{'−' if fraction < 0 else '+'}{digits}"
