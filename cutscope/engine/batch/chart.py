"""A performance profile as a picture: laid out once, and written as SVG or PNG without Qt."""

import itertools
import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from cutscope.engine.batch.profiles import Profile
from cutscope.engine.formats.wording import counted
from cutscope.engine.formats.xml_text import escaped

_Point = tuple[float, float]

_LEFT, _RIGHT, _TOP, _BOTTOM, _HEIGHT = 64, 600, 44, 384, 440
_LEGEND, _LEGEND_STEP, _SAMPLE = _RIGHT + 20, 20, 34
_FONT_SIZE, _LETTER_WIDTH, _LONGEST_LABEL = 13, 8, 120
_MOST_CURVES = 40
_INK, _GRID = "#222222", "#e2e2e2"
# After Okabe and Ito. With the dashes, curves differ in grey too, and show through one another.
_COLOURS = ("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#d55e00", "#56b4e9", "#000000")
_DASHES = ((), (9, 4), (3, 3), (12, 3, 3, 3), (6, 7), (2, 6))
_TITLES = {"time": "Time to a proof", "value": "Value", "bound": "Bound"}
_FONTS = ("DejaVuSans.ttf", "arial.ttf", "Arial.ttf")
#: Pillow draws jagged lines, so the picture is drawn larger and then reduced.
_PIXELS_PER_UNIT, _OVERSAMPLING = 2, 2


class _Line(NamedTuple):
    points: Sequence[_Point]
    colour: str
    width: float = 1
    dashes: tuple[int, ...] = ()


class _Text(NamedTuple):
    x: float
    y: float
    text: str
    anchor: str = "start"


class Chart(NamedTuple):
    """Lines and texts on a white page."""

    width: int
    height: int
    lines: list[_Line]
    texts: list[_Text]


def lay_out(profile: Profile) -> Chart:
    """Draw a step curve for each solver, and a legend in the order of the areas under them."""
    largest = max(steps[-1][0] for steps in profile.steps.values())
    place, ticks, scale_name = _axis(largest)
    title = f"{_TITLES[profile.measure]}: share of {counted(profile.trial_count, 'trial')}"
    lines, texts = [], [_Text(_LEFT, _TOP - 20, f"{title} within a factor τ of the best solver")]
    for percent in range(0, 101, 20):
        y = _height(percent / 100)
        lines.append(_Line([(_LEFT, y), (_RIGHT, y)], _GRID))
        texts.append(_Text(_LEFT - 8, y + 4, f"{percent}%", "end"))
    for tick in ticks:
        lines.append(_Line([(place(tick), _TOP), (place(tick), _BOTTOM)], _GRID))
        texts.append(_Text(place(tick), _BOTTOM + 20, f"{tick:.9g}", "middle"))
    lines.append(_Line([(_LEFT, _TOP), (_LEFT, _BOTTOM), (_RIGHT, _BOTTOM)], _INK))
    texts.append(_Text((_LEFT + _RIGHT) / 2, _BOTTOM + 42, f"Factor τ{scale_name}", "middle"))

    curves = {label: _staircase(steps, place) for label, steps in profile.steps.items()}
    ranked = sorted(curves, key=lambda label: _area_above(curves[label]))
    shown, legend = ranked[:_MOST_CURVES], []
    for number, label in enumerate(label for label in curves if label in shown):
        style = _COLOURS[number % len(_COLOURS)], 2, _DASHES[number % len(_DASHES)]
        y = _TOP + 6 + _LEGEND_STEP * shown.index(label)
        lines += [
            _Line(curves[label], *style),
            _Line([(_LEGEND, y), (_LEGEND + _SAMPLE, y)], *style),
        ]
        name = label if len(label) <= _LONGEST_LABEL else f"{label[:_LONGEST_LABEL]}…"
        legend.append(_Text(_LEGEND + _SAMPLE + 8, y + 4, " ".join(name.split())))
    if hidden := len(ranked) - len(shown):
        y = _TOP + 10 + _LEGEND_STEP * len(shown)
        legend.append(_Text(_LEGEND, y, f"{hidden:,} more are in the data"))
    width = max(text.x + _LETTER_WIDTH * len(text.text) for text in legend) + 16
    height = max(_HEIGHT, *(text.y + 16 for text in legend))
    return Chart(round(width), round(height), lines, texts + legend)


def _axis(largest: float) -> tuple[Callable[[float], float], list[float], str]:
    """Return where a ratio goes, the ticks, and a word on the scale. The last step has a tread."""
    width = _RIGHT - _LEFT
    if largest > 3:
        end = 1.05 * math.log2(largest)
        ticks = [2.0**power for power in range(0, int(end) + 1, math.ceil(end / 7))]
        return lambda ratio: _LEFT + width * math.log2(ratio) / end, ticks, " (logarithmic)"
    span = 1.05 * (largest - 1) or 1.0
    unit = 10.0 ** math.floor(math.log10(span / 6))
    step = next(unit * factor for factor in (1, 2, 5, 10) if span / (unit * factor) <= 6)
    ticks = [1 + step * number for number in range(int(span / step) + 1)]
    return lambda ratio: _LEFT + width * (ratio - 1) / span, ticks, ""


def _height(share: float) -> float:
    return _BOTTOM - (_BOTTOM - _TOP) * share


def _staircase(steps: Sequence[_Point], place: Callable[[float], float]) -> list[_Point]:
    starts = [place(ratio) for ratio, _ in steps]
    treads = zip(starts, [*starts[1:], _RIGHT], steps, strict=True)
    return [(x, _height(share)) for start, end, (_, share) in treads for x in (start, end)]


def _area_above(points: Sequence[_Point]) -> float:
    return sum((end - start) * y for (start, y), (end, _) in itertools.pairwise(points))


def write_svg(chart: Chart, path: Path) -> None:
    """Write the chart as vectors."""
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{chart.width}" height="{chart.height}" '
        f'viewBox="0 0 {chart.width} {chart.height}" font-family="sans-serif" '
        f'font-size="{_FONT_SIZE}">',
        f'<rect width="{chart.width}" height="{chart.height}" fill="white"/>',
    ]
    for line in chart.lines:
        points = " ".join(f"{x:.1f},{y:.1f}" for x, y in line.points)
        dashes = " ".join(map(str, line.dashes)) or "none"
        parts.append(
            f'<polyline points="{points}" fill="none" stroke="{line.colour}" '
            f'stroke-width="{line.width}" stroke-dasharray="{dashes}"/>'
        )
    parts += [
        f'<text x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}" fill="{_INK}">{escaped(text)}</text>'
        for x, y, text, anchor in chart.texts
    ]
    path.write_text("\n".join([*parts, "</svg>", ""]), encoding="utf-8", errors="replace")


def write_png(chart: Chart, path: Path) -> None:
    """Write the chart as pixels."""
    from PIL import Image, ImageDraw

    scale = _PIXELS_PER_UNIT * _OVERSAMPLING
    image = Image.new("RGB", (chart.width * scale, chart.height * scale), "white")
    draw = ImageDraw.Draw(image)
    for line in chart.lines:
        for stroke in _strokes(line):
            points = [(x * scale, y * scale) for x, y in stroke]
            draw.line(points, line.colour, round(line.width * scale), joint="curve")
    font, has_greek = _font(_FONT_SIZE * scale)
    for x, y, text, anchor in chart.texts:
        place = {"start": "ls", "middle": "ms", "end": "rs"}[anchor]
        words = text if has_greek else text.replace("τ", "t")
        draw.text((x * scale, y * scale), words, _INK, font, place)
    image.reduce(_OVERSAMPLING).save(path, "PNG", dpi=(192, 192))


@cache
def _font(size: int) -> tuple[Any, bool]:
    """Return a font, and whether it has more than the Latin letters of Pillow's own."""
    from PIL import ImageFont

    for name in _FONTS:
        with suppress(OSError):
            return ImageFont.truetype(name, size), True
    return ImageFont.load_default(size), False


def _strokes(line: _Line) -> Iterator[Sequence[_Point]]:
    """Cut a line into its dashes."""
    lengths = itertools.cycle(line.dashes or (math.inf,))
    left, is_inked, stroke = next(lengths), True, [line.points[0]]
    for end in line.points[1:]:
        while (distance := math.dist(start := stroke[-1], end)) > left:
            x, y = (a + (b - a) * left / distance for a, b in zip(start, end, strict=True))
            if is_inked:
                yield [*stroke, (x, y)]
            left, is_inked, stroke = next(lengths), not is_inked, [(x, y)]
        left -= distance
        stroke.append(end)
    if is_inked:
        yield stroke
