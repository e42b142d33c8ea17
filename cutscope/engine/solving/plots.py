"""Insets: small pictures beside the graph, in coordinates of their own. All texts are plain."""

from dataclasses import dataclass

from cutscope.engine.arrays import Array
from cutscope.engine.solving.marks import Tone


@dataclass(frozen=True, eq=False)
class Lines:
    """Polylines, each of shape (p, 2). ``labels`` go at their middles.

    As in every part of a plot, no tone means a quiet neutral, and no name means no key.
    """

    paths: tuple[Array, ...] | Array
    tone: Tone | None = None
    name: str = ""
    labels: tuple[str, ...] = ()
    is_dashed: bool = False


@dataclass(frozen=True, eq=False)
class Dots:
    """Points of shape (p, 2). ``sizes`` are relative areas, where 1 is the usual one."""

    points: Array
    tone: Tone | None = None
    name: str = ""
    labels: tuple[str, ...] = ()
    sizes: Array | None = None


@dataclass(frozen=True, eq=False)
class Patches:
    """Polygons, each of shape (p, 2), filled by ``shades`` from 0 to 1 of the tone."""

    rings: tuple[Array, ...]
    shades: Array
    tone: Tone | None = None
    name: str = ""


@dataclass(frozen=True, eq=False)
class Columns:
    """Bars at the ``places`` on the x axis, from their ``bottoms`` to their ``tops``."""

    places: Array
    bottoms: Array
    tops: Array
    tone: Tone | None = None
    name: str = ""
    labels: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class HeatMap:
    """A matrix with its first row on top, and a colour for either sign."""

    values: Array


Part = Lines | Dots | Patches | Columns | HeatMap


@dataclass(frozen=True, eq=False)
class Plot:
    """Parts, painted in order. With axis names it is a chart; without, a figure drawn to scale.

    A plot with a ``window``, the lower left and the upper right corner of all that its parts
    reach, is no inset: it takes the graph's place.
    """

    title: str
    parts: tuple[Part, ...]
    x_name: str = ""
    y_name: str = ""
    window: Array | None = None
