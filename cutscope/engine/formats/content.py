"""What readers find in a file, before any choice of the user's is applied to it."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from cutscope.engine.arrays import Floats, Indices
from cutscope.engine.errors import InputError
from cutscope.engine.formats.wording import listed, quoted

OSM_CREDIT = "© OpenStreetMap contributors"


class Street(NamedTuple):
    """A line through numbered points, with its OpenStreetMap tags."""

    points: Sequence[int]
    tags: Mapping[str, str]


@dataclass(frozen=True, eq=False)
class Streets:
    """Lines that meet where they share a point.

    Attributes
    ----------
    ids
        Each point's id, or "" if the file gives it none.
    kept_points
        The first this many points stay nodes even where just two streets meet.
    """

    ids: Sequence[str]
    points: Floats
    lines: Sequence[Street]
    crs: str
    credit: str = ""
    kept_points: int = 0


@dataclass(eq=False)
class Records:
    """The attributes of nodes or of edges, by column.

    A column is a list with None where a record has no value, or an array of floats with NaN there.
    ``lines`` tells where each record stands in the file, if the format can say.
    """

    count: int = 0
    columns: dict[str, Any] = field(default_factory=dict)
    lines: list[int] = field(default_factory=list)

    def add(self, values: Mapping[str, Any], line: int | None = None) -> None:
        """Append one record. Call `finish` after the last."""
        for name, value in values.items():
            column = self.columns.setdefault(name, [])
            if len(column) < self.count:
                column.extend([None] * (self.count - len(column)))
            column.append(value)
        self.count += 1
        if line is not None:
            self.lines.append(line)

    def finish(self) -> "Records":
        """Bring every column to full length."""
        for column in self.columns.values():
            column.extend([None] * (self.count - len(column)))
        return self

    def rows(self) -> Iterator[dict[str, Any]]:
        """Yield the values that each record has."""
        for record in range(self.count):
            values = ((name, column[record]) for name, column in self.columns.items())
            yield {name: value for name, value in values if value is not None}

    def line(self, record: int) -> int | None:
        """Return the line on which a record stands."""
        return self.lines[record] if self.lines else None

    def find(self, name: str) -> str | None:
        """Return the file's spelling of a column's name."""
        return find_name(self.columns, name)


@dataclass(frozen=True, eq=False)
class AttributedGraph:
    """A graph as general formats hold it: loops, repeated edges and any attributes.

    Attributes
    ----------
    ends
        The ids of each edge's two ends, one after the other. Read them through `pairs`.
    defaults
        The parameters of a problem that the file carries.
    edge_weight
        The column that weights the edges unless the user chooses another.
    likely_weights
        Edge columns to point out if none weights the edges.
    numbered_ends
        Shape (m, 2), in place of ``ends``, from a reader that has checked and numbered the nodes.
    mirror
        Where only one triangle of a matrix is listed, the factor that gives the other: 1 or −1.
    last_counts
        Whether a repeated edge replaces the earlier one. Otherwise the first counts.
    """

    ids: Sequence[str]
    ends: Sequence[str]
    nodes: Records
    edges: Records
    attributes: Mapping[str, Any] = field(default_factory=dict)
    directed: bool = False
    defaults: Mapping[str, object] = field(default_factory=dict)
    edge_weight: str | None = "weight"
    numbered_ends: Indices | None = None
    mirror: int = 0
    last_counts: bool = False
    likely_weights: Sequence[str] = ()

    def pairs(self) -> Indices:
        """Return the numbers of each edge's ends, checking the ids."""
        if not self.ids:
            raise InputError("The graph has no nodes.")
        if self.numbered_ends is not None:
            return self.numbered_ends
        number: dict[str, int] = {}
        for node, name in enumerate(self.ids):
            if number.setdefault(name, node) != node:
                cause = f"Two nodes have the id {quoted(name)}."
                raise InputError(cause, line=self.nodes.line(node))
        try:
            return np.array([number[end] for end in self.ends], dtype=np.int32).reshape(-1, 2)
        except KeyError as error:
            unknown = error.args[0]
            raise InputError(
                f"An edge ends at {quoted(unknown)}, which is not among the nodes.",
                line=self.edges.line(self.ends.index(unknown) // 2),
            ) from error


Content = Streets | AttributedGraph


def find_name(names: Iterable[str], wanted: str) -> str | None:
    """Return the name that equals ``wanted``, exactly or else in another letter case."""
    alike = [name for name in names if name.strip().casefold() == wanted.strip().casefold()]
    return wanted if wanted in alike else next(iter(alike), None)


def choose_column(
    names: Sequence[str], wanted: str, option: str, choices: Sequence[str] = ()
) -> str:
    """Return the file's spelling of the column that ``option`` names, or else ask for another."""
    if name := find_name(names, wanted):
        return name
    offered = tuple(choices or names)
    way_out = f"Choose from: {listed(offered)}." if offered else "There are none."
    cause = f"There is no column {quoted(wanted)}. {way_out}"
    raise InputError(cause, option=option, choices=offered)
