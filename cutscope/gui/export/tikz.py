"""TikZ code, translated from the SVG that Qt paints, so that it too matches the screen."""

import re
from collections.abc import Iterator, Mapping
from xml.etree import ElementTree

import numpy as np

from cutscope.engine.arrays import Floats
from cutscope.engine.formats import tex
from cutscope.gui.scene import marks

_POINTS_PER_UNIT = 0.75
#: TeX cannot count lengths much beyond this many page units.
_FARTHEST = 8_000
#: Text this short is centred on its place, since LaTeX's letters have other widths.
_LONGEST_CENTRED = 4
_NUMBER = re.compile(r"-?[\d.]+(?:e[-+]?\d+)?")
_SPECIAL = str.maketrans(
    {
        **tex.SPECIAL,
        "−": "$-$",
        "≤": r"$\leq$",
        "≥": r"$\geq$",
        "λ": r"$\lambda$",
        "↑": r"$\uparrow$",
        "↓": r"$\downarrow$",
    }
)

Style = Mapping[str, str]


def tikz_picture(svg: bytes, width: float, height: float) -> str:
    """Return a ``tikzpicture`` environment."""
    page = _Page()
    commands = list(page.translate(ElementTree.fromstring(svg), {}))
    unit = _POINTS_PER_UNIT
    return "\n".join(
        [
            r"% Needs \usepackage{tikz} and, with pdfLaTeX, \usepackage[T1]{fontenc}.",
            rf"\begin{{tikzpicture}}[x={unit}bp, y=-{unit}bp, line cap=round, line join=round,",
            "  even odd rule, every node/.style={inner sep=0pt}]",
            *(rf"\definecolor{{c{code}}}{{HTML}}{{{code}}}" for code in sorted(page.colours)),
            rf"\clip (0,0) rectangle ({width},{height});",
            *commands,
            r"\end{tikzpicture}%",
            "",
        ]
    )


def latex_document(picture: str, width: float, height: float) -> str:
    """Wrap a ``tikzpicture`` in a document of just its size."""
    across, down = (f"{_POINTS_PER_UNIT * side + 1:g}bp" for side in (width, height))
    return "\n".join(
        [
            r"\documentclass{article}",
            rf"\usepackage[paperwidth={across}, paperheight={down}, margin=0pt]{{geometry}}",
            r"\usepackage{iftex, tikz}",
            r"\ifPDFTeX\usepackage[T1]{fontenc}\usepackage{helvet}\fi",
            r"\pagestyle{empty}",
            r"\begin{document}",
            rf"\noindent{picture}\end{{document}}",
            "",
        ]
    )


class _Page:
    """Collects the colours while it translates. The painter uses no transformations."""

    def __init__(self) -> None:
        self.colours: set[str] = set()

    def translate(self, element: ElementTree.Element, inherited: Style) -> Iterator[str]:
        tag, style = element.tag.rpartition("}")[2], {**inherited, **element.attrib}
        if tag in ("svg", "g"):
            for child in element:
                yield from self.translate(child, style)
        elif tag == "text":
            yield self._text(element.text or "", style)
        elif (outline := _outline(tag, style)) and (options := self._paint(tag, style)):
            yield rf"\path[{', '.join(options)}] {outline};"

    def _colour(self, name: str) -> str:
        code = "000000" if name == "black" else name.removeprefix("#").upper()
        self.colours.add(code)
        return f"c{code}"

    def _paint(self, tag: str, style: Style) -> list[str]:
        options = []
        for attribute, action in (("fill", "fill"), ("stroke", "draw")):
            opacity = float(style.get(f"{attribute}-opacity", 1))
            if style[attribute] != "none" and opacity and (tag, action) != ("polyline", "fill"):
                options.append(f"{action}={self._colour(style[attribute])}")
                options += [f"{action} opacity={opacity:.2f}"] * (opacity < 1)
        if style["stroke"] != "none" and options:
            options.append(f"line width={_length(float(style['stroke-width']) or 1)}")
            if dashes := _numbers(style.get("stroke-dasharray", "")):
                options.append(f"dash pattern=on {_length(dashes[0])} off {_length(dashes[1])}")
        return options

    def _text(self, text: str, style: Style) -> str:
        x, y, size = (float(style[key]) for key in ("x", "y", "font-size"))
        is_bold, anchor = int(style["font-weight"]) >= 600, "base west"
        if len(text) <= _LONGEST_CENTRED:
            x += marks.text_width(marks.page_font(round(size), bold=is_bold), text) / 2
            anchor = "base"
        font = rf"\sffamily\fontsize{{{_length(size)}}}{{{_length(size)}}}\selectfont"
        font += r"\bfseries" * is_bold
        options = f"anchor={anchor}, text={self._colour(style['fill'])}, font={font}"
        return rf"\node[{options}] at {_point(x, y)} {{{text.translate(_SPECIAL)}}};"


def _outline(tag: str, style: Style) -> str:
    def numbers(*keys: str) -> list[float]:
        return [float(style[key]) for key in keys]

    if tag == "rect":
        x, y, width, height = numbers("x", "y", "width", "height")
        return f"{_point(x, y)} rectangle {_point(x + width, y + height)}"
    if tag in ("circle", "ellipse"):
        across, down = numbers("r", "r") if tag == "circle" else numbers("rx", "ry")
        radii = f"x radius={_length(across)}, y radius={_length(down)}"
        return f"{_point(*numbers('cx', 'cy'))} circle[{radii}]"
    if tag == "polyline":
        return _subpath(style["points"], is_filled=False)
    if tag == "path":
        pieces = (_subpath(piece, style["fill"] != "none") for piece in style["d"].split("M")[1:])
        return "\n  ".join(filter(None, pieces))
    return ""


def _subpath(code: str, is_filled: bool) -> str:
    if "C" not in code:
        lines = _within_reach(np.reshape(_numbers(code), (-1, 2)), is_filled)
        return "\n  ".join(_polyline(line) for line in lines if len(line) > 1)
    steps = []
    for letter, arguments in re.findall(r"(^|[LC])([^LC]+)", code):
        points = [_point(x, y) for x, y in np.reshape(_numbers(arguments), (-1, 2))]
        link = {"": "{}", "L": "-- {}", "C": ".. controls {} and {} .. {}"}[letter]
        steps.append(link.format(*points))
    return " ".join(steps)


def _polyline(points: Floats) -> str:
    corners = [_point(x, y) for x, y in points.tolist()]
    # TeX reads a line at a time, into a buffer of limited size.
    return "\n  -- ".join(" -- ".join(corners[i : i + 6]) for i in range(0, len(corners), 6))


def _within_reach(points: Floats, is_filled: bool) -> list[Floats]:
    """Cut off what a deep zoom has pushed too far from the page."""
    if len(points) < 2 or np.abs(points).max() <= _FARTHEST:
        return [points]
    import shapely

    reach = shapely.box(-_FARTHEST, -_FARTHEST, _FARTHEST, _FARTHEST)
    if is_filled and len(points) > 3:
        area = shapely.make_valid(shapely.Polygon(points)).intersection(reach)
        lines = shapely.get_rings(shapely.get_parts(area))
    else:
        lines = shapely.get_parts(shapely.LineString(points).intersection(reach))
    return [shapely.get_coordinates(line) for line in lines]


def _numbers(text: str) -> list[float]:
    return [float(number) for number in _NUMBER.findall(text)]


def _point(x: float, y: float) -> str:
    return f"({x:.2f},{y:.2f})"


def _length(units: float) -> str:
    return f"{_POINTS_PER_UNIT * units:.2f}bp"
