"""The picture of a program in two variables. Everything is clipped to its window here."""

from collections.abc import Iterable
from dataclasses import dataclass
from weakref import WeakKeyDictionary

import numpy as np

from cutscope.engine.arrays import Array, Floats
from cutscope.engine.graph.graph import unit_circle
from cutscope.engine.problems.linear_program.program import Program
from cutscope.engine.solving.marks import Tone, number_text
from cutscope.engine.solving.model import Cuts
from cutscope.engine.solving.plots import Dots, Lines, Part, Patches, Plot

_MOST_CLIPS, _MOST_LINES, _MOST_LATTICE_POINTS = 400, 60, 2500
#: The window shows the bounds of the variables unless they are this much wider than the region.
_WIDEST_BOX = 12
_NOWHERE = np.zeros((0, 2))


def clipped(polygon: Floats, normal: Floats, limit: float) -> Floats:
    """Return the part of a convex polygon in which ``normal``·x ≤ ``limit``."""
    excess = polygon @ normal - limit
    is_out = excess > 1e-12 * (np.abs(polygon) @ np.abs(normal) + abs(limit))
    if not is_out.any():
        return polygon
    following, onward = np.roll(polygon, -1, axis=0), np.roll(excess, -1)
    is_crossing = is_out != np.roll(is_out, -1)
    shares = (excess / np.where(is_crossing & (excess != onward), excess - onward, 1)).clip(0, 1)
    corners = np.stack((polygon, polygon + shares[:, None] * (following - polygon)), axis=1)
    kept: Floats = corners[np.column_stack((~is_out, is_crossing))]
    return kept


def _rectangle(low: Floats, high: Floats) -> Floats:
    return np.array([low, (high[0], low[1]), high, (low[0], high[1])])


def _normals(cuts: Cuts) -> Floats:
    normals = np.zeros((cuts.size, 2))
    owners = np.repeat(np.arange(cuts.size), np.diff(cuts.rows.starts))
    normals[owners, cuts.rows.columns] = cuts.rows.values
    return normals


def _region(program: Program, polygon: Floats) -> Floats:
    """Clip a polygon by whichever constraint cuts deepest, until none shows."""
    model = program.model
    rows = _normals(Cuts.of(0, *model.rows, model.row_upper))
    normals = np.concatenate((rows, -rows))
    limits, curves = np.concatenate((model.row_upper, -model.row_lower)), {}
    for row, (columns, matrix) in program.quadrics.items():
        curves[row] = np.zeros((2, 2))
        curves[row][np.ix_(columns, columns)] = matrix
    for _ in range(_MOST_CLIPS):
        if not len(polygon):
            break
        depths = (polygon @ normals.T - limits) / np.maximum(np.hypot(*normals.T), 1e-150)
        for row, curve in curves.items():
            slopes, bend = (
                rows[row] + 2 * polygon @ curve,
                ((polygon @ curve) * polygon).sum(axis=1),
            )
            excess = polygon @ rows[row] + bend - limits[row]
            depths[:, row] = excess / np.maximum(np.hypot(*slopes.T), 1e-150)
        if depths.max(initial=0) <= (2e-4 if curves else 1e-9) * np.ptp(polygon, axis=0).max():
            break
        corner, worst = np.unravel_index(depths.argmax(), depths.shape)
        half = curves.get(int(worst), np.zeros((2, 2))) @ polygon[corner]
        before = polygon
        polygon = clipped(
            polygon, normals[worst] + 2 * half, float(limits[worst] + half @ polygon[corner])
        )
        if polygon is before:
            break
    return polygon


def _window(program: Program) -> Floats:
    """Frame the bounds of the variables if they fit, or else the region's own corners."""
    bounds, far = np.array([program.model.lower, program.model.upper]), 1e4 * program.usual_size
    fence = np.clip(bounds, bounds[1].clip(max=0) - far, bounds[0].clip(min=0) + far)
    corners = _region(program, _rectangle(*fence))
    corners = corners[((corners[:, None] != fence) | (fence == bounds)).all(axis=(1, 2))]
    if len(corners) < 2:
        middle = corners[0] if len(corners) else np.clip(0, *fence)
        corners = middle + program.usual_size * np.array([[-1], [1]])
    low, high = corners.min(axis=0), corners.max(axis=0)
    span = np.where(high - low > 1e-9 * np.abs(high), high - low, (high - low).max() or 1.0)
    is_near = np.abs(bounds - (low, high)) <= _WIDEST_BOX * span
    window = np.where(is_near, bounds, (low - span / 2, high + span / 2))
    margin = 0.05 * np.maximum(window[1] - window[0], span)
    return np.array([window[0] - margin, window[1] + margin])


@dataclass(frozen=True, eq=False)
class Plane:
    """A window, with what it shows of the bounds, of the feasible region and of the lattice."""

    window: Floats
    box: Floats
    region: Floats
    lattice: tuple[Part, ...]
    costs: Floats
    names: tuple[str, str]
    title: str

    @classmethod
    def of(cls, program: Program) -> "Plane":
        """Work out what never changes."""
        model, window = program.model, _window(program)
        box = _rectangle(*np.clip([model.lower, model.upper], *window))
        region, gains = _region(program, box), model.unit * model.costs
        names = program.variable_name(0), program.variable_name(1)
        goal = f"{'Maximise' if model.unit < 0 else 'Minimise'} {written(gains, names)}"
        return cls(window, box, region, _lattice(program, box), model.costs, names, goal)

    def plot(self, *parts: Part, cuts: Cuts | None = None) -> Plot:
        """Put parts over the region, and with ``cuts`` over the relaxation that those leave."""
        ground: list[Part] = []
        if cuts is not None:
            relaxation = self.box
            for normal, limit in zip(
                _normals(cuts)[-_MOST_CLIPS:], cuts.limits[-_MOST_CLIPS:], strict=True
            ):
                relaxation = clipped(relaxation, normal, limit)
            if self.lattice:  # there the cuts take from the region itself
                for normal, limit in self._sides():
                    relaxation = clipped(relaxation, normal, limit)
            ground += self.area(relaxation, None, "Relaxation", 0.3)
            ground.append(Lines(self.lines(cuts)[-_MOST_LINES:], name="Earlier cuts"))
        is_bare = cuts is not None and bool(self.lattice)
        name = "Within the constraints" if self.lattice else "Feasible region"
        ground += self.area(self.region, Tone.THIRD, name, None if is_bare else 0.25)
        return Plot(self.title, (*ground, *self.lattice, *parts), *self.names, self.window)

    def _sides(self) -> Iterable[tuple[Floats, float]]:
        normals = (np.roll(self.region, -1, axis=0) - self.region)[:, ::-1] * (1, -1)
        return zip(normals, (normals * self.region).sum(axis=1).tolist(), strict=True)

    @staticmethod
    def area(polygon: Floats, tone: Tone | None, name: str, shade: float | None) -> list[Part]:
        """Outline a polygon, and fill it unless ``shade`` is None."""
        if not len(polygon):
            return []
        ring = np.concatenate((polygon, polygon[:1]))
        if shade is None:
            return [Lines((ring,), tone, name)]
        return [Patches((ring,), np.array([shade]), tone, name), Lines((ring,), tone)]

    def lines(self, cuts: Cuts) -> tuple[Floats, ...]:
        """Return the boundaries of those cuts that cross the window."""
        pairs = zip(_normals(cuts)[-_MOST_CLIPS:], cuts.limits[-_MOST_CLIPS:], strict=True)
        return tuple(line for pair in pairs if len(line := self._line(*pair)))

    def _line(self, normal: Floats, limit: float) -> Floats:
        if not normal.any():
            return _NOWHERE
        ends = clipped(clipped(_rectangle(*self.window), normal, limit), -normal, -limit)
        along = ends @ (normal[1], -normal[0])
        return ends[[along.argmin(), along.argmax()]] if len(ends) else _NOWHERE

    def within(self, polygon: Floats) -> Floats:
        """Return what the window shows of a convex polygon or a segment."""
        for axis, low, high in zip(np.eye(2), *self.window, strict=True):
            polygon = clipped(clipped(polygon, axis, high), -axis, -low)
        return polygon

    def dots(self, points: Array, tone: Tone, name: str, label: str = "", size: float = 1) -> Dots:
        """Mark those points that are in the window."""
        points = np.reshape(points, (-1, 2))
        points = points[((self.window[0] <= points) & (points <= self.window[1])).all(axis=1)]
        return Dots(points, tone, name, (label,) * len(points), np.full(len(points), size))

    def level(self, point: Floats) -> Lines:
        """Draw the line on which the objective is as at a point."""
        line = self._line(self.costs, float(self.costs @ point))
        return Lines((line,) if len(line) else (), None, "Equal objective", is_dashed=True)

    def solution_parts(self, point: Floats, name: str) -> tuple[Part, ...]:
        """Mark a solution, with its coordinates."""
        place = f"({', '.join(number_text(float(f'{own:.4g}')) for own in point)})"
        return self.level(point), self.dots(point, Tone.FIRST, name, place, 1.8)


def written(values: Iterable[float], names: Iterable[str]) -> str:
    """Write a linear form."""
    terms = []
    for value, name in zip(values, names, strict=True):
        factor = "" if abs(value) == 1 else f"{number_text(abs(value))} "
        terms += [f"{'−' if value < 0 else '+'} {factor}{name}"] * bool(value)
    return " ".join(terms).removeprefix("+ ") or "0"


def _lattice(program: Program, box: Floats) -> tuple[Part, ...]:
    """Draw the whole points, or lines where one variable alone is whole."""
    model, low, high = program.model, np.ceil(box[0]), np.floor(box[2])
    counts = np.where(model.is_integer, high - low + 1, 1)
    if not model.is_integer.any():
        return ()
    if counts.prod() > _MOST_LATTICE_POINTS or counts.min() < 1:
        return (Dots(_NOWHERE),)
    axes = [
        np.arange(low[j], high[j] + 1) if model.is_integer[j] else box[[0, 2], j] for j in range(2)
    ]
    grid = np.stack(np.meshgrid(*axes, indexing="ij"), axis=2)
    if not model.is_integer.all():
        paths = grid if model.is_integer[0] else grid.swapaxes(0, 1)
        return (Lines(paths, Tone.FADED, "Whole values", is_dashed=True),)
    points = grid.reshape(-1, 2)
    return (Dots(points, Tone.SECOND, "Whole points", sizes=np.full(len(points), 0.3)),)


def hull(points: Floats) -> Floats:
    """Return the corners of the convex hull, as the points that are extreme in some direction."""
    scaled = (points - points[0]) / np.maximum(np.ptp(points, axis=0), 1e-300)
    extreme = (scaled @ unit_circle(1440).T).argmax(axis=0)
    return points[list(dict.fromkeys(extreme.tolist()))]


_PLANES: WeakKeyDictionary[Program, Plane] = WeakKeyDictionary()


def plane_of(program: Program) -> Plane | None:
    """Return the plane of a program with two variables."""
    if program.shape[1] == 2 and program not in _PLANES:
        _PLANES[program] = Plane.of(program)
    return _PLANES.get(program)
