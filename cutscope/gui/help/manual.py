"""The manual's pages: where they are, as HTML, their contents list and their search. No Qt."""

import html
import math
import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache
from itertools import pairwise, takewhile
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple
from urllib.parse import unquote, urlsplit

import cutscope

if TYPE_CHECKING:
    from markdown_it import MarkdownIt
    from markdown_it.token import Token

FRONT_PAGE, LICENCE = "README.md", "LICENSE"
_EXCERPT_LENGTH, _LINE_LENGTH = 90, 100
_HEADING_WEIGHT = 10


def manual_folder() -> Path:
    """Return the folder of README, LICENSE and ``docs/``: the wheel's copy, or the checkout."""
    package = Path(cutscope.__file__).resolve().parent
    packaged = package / "resources" / "manual"
    return packaged if packaged.is_dir() else package.parent


class Place(NamedTuple):
    """A file of the manual, and perhaps one of its headings."""

    path: Path
    anchor: str = ""


@dataclass
class Section:
    """A heading with the plain text up to the next one."""

    place: Place
    heading: str
    text: str = ""


@dataclass(frozen=True)
class Page:
    """A rendered file. ``addresses`` are those of its links and images, as it writes them."""

    html: str
    sections: list[Section]
    addresses: list[str]

    @property
    def title(self) -> str:
        """The first heading."""
        return self.sections[0].heading


class Entry(NamedTuple):
    """A line of the contents list."""

    group: str
    title: str
    path: Path


class Hit(NamedTuple):
    """A section that a search found."""

    place: Place
    title: str
    excerpt: str


class Manual:
    """The README and ``docs/`` of a folder. Each page is read when first needed."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder.resolve()
        self.front = self.folder / FRONT_PAGE
        self._pages: dict[Path, Page] = {}

    def paths(self) -> list[Path]:
        """List every page."""
        return [self.front, *sorted((self.folder / "docs").rglob("*.md"))]

    def holds(self, path: Path) -> bool:
        """Say whether a file is part of the manual, and so of the wheel too."""
        is_ours = path in (self.front, self.folder / LICENCE)
        return (is_ours or path.is_relative_to(self.folder / "docs")) and path.is_file()

    def resolve(self, page: Path, address: str) -> Place | None:
        """Return where an address on a page leads, or None if that is outside the manual."""
        parts = urlsplit(address)
        if parts.scheme or parts.netloc:
            return None
        path = (page.parent / unquote(parts.path)).resolve() if parts.path else page
        return Place(path, unquote(parts.fragment).lower()) if self.holds(path) else None

    def page(self, path: Path) -> Page:
        """Render Markdown, show any other file as it is, or say that the file is missing."""
        if path not in self._pages:
            try:
                text = path.read_text(encoding="utf-8-sig", errors="replace")
            except OSError:
                text = f"# Missing page\n\n`{path.name}` cannot be read. Install Cutscope again."
            else:
                text = text if path.suffix == ".md" else f"# `{path.name}`\n\n~~~~~\n{text}"
            self._pages[path] = _render(path, text)
        return self._pages[path]

    def parts(self, chapters: list[Path]) -> dict[Path, list[Path]]:
        """Give each chapter the further pages that it links to.

        A page belongs to the chapter that is named like its folder, or else to the first.
        """
        linked = {
            chapter: [
                place.path
                for address in self.page(chapter).addresses
                if (place := self.resolve(chapter, address)) and place.path.suffix == ".md"
            ]
            for chapter in chapters
        }
        parts: dict[Path, list[Path]] = {chapter: [] for chapter in chapters}
        taken = {self.front, *chapters}
        for chapter, paths in linked.items():
            for path in paths:
                namesake = path.parent.with_suffix(".md")
                is_elsewhere = namesake != chapter and path in linked.get(namesake, ())
                if path not in taken and not is_elsewhere:
                    taken.add(path)
                    parts[chapter].append(path)
        return parts

    def contents(self) -> list[Entry]:
        """List the pages in the README's tables, under their row's label or else their heading."""
        text = self.front.read_text(encoding="utf-8-sig") if self.front.is_file() else ""
        tokens = _markdown().parse(text)
        entries: dict[Path, Entry] = {}
        group = ""
        for index, token in enumerate(tokens):
            opening = tokens[index - 1].type
            if opening == "heading_open":
                group = _plain(token)
            if opening != "td_open":
                continue
            links = _links(token)
            if not links and tokens[index - 2].type == "tr_open":
                group = _plain(token) or group
            for title, address in links:
                if place := self.resolve(self.front, address):
                    # A link in the middle of a phrase, such as "downloading them", is no title.
                    name = self.page(place.path).title if title[:1].islower() else title
                    entries.setdefault(place.path, Entry(group, name, place.path))
        return list(entries.values())

    def search(self, words: list[str]) -> list[Hit]:
        """Return the sections that hold all the words, the likeliest first."""
        patterns = [re.compile(re.escape(word), re.IGNORECASE) for word in words]
        phrase = " ".join(words).casefold()
        scored = []
        for page in map(self.page, self.paths() if words else ()):
            for section in page.sections:
                counts = [
                    _HEADING_WEIGHT * bool(pattern.search(section.heading))
                    + min(len(pattern.findall(section.text)), _HEADING_WEIGHT - 1)
                    for pattern in patterns
                ]
                if all(counts):
                    title = " › ".join(dict.fromkeys((page.title, section.heading)))
                    hit = Hit(section.place, title, _excerpt(section.text, patterns[0]))
                    has_phrase = phrase in f"{section.heading} {section.text}".casefold()
                    scored.append(((has_phrase, sum(counts)), hit))
        return [hit for _, hit in sorted(scored, key=lambda pair: pair[0], reverse=True)]


@cache
def _markdown() -> "MarkdownIt":
    from markdown_it import MarkdownIt

    return MarkdownIt("commonmark").enable(["table", "strikethrough"])


def _render(path: Path, text: str) -> Page:
    markdown = _markdown()
    tokens = markdown.parse(text)
    sections: list[Section] = []
    addresses: list[str] = []
    seen: Counter[str] = Counter()
    for index, token in enumerate(tokens):
        if tokens[index - 1].type == "heading_open":
            sections.append(Section(Place(path, _anchor(_plain(token), seen)), _plain(token)))
        elif sections and token.content:
            sections[-1].text += f"{_plain(token)} "
        if token.type == "table_open":
            _share_width(takewhile(lambda part: part.type != "table_close", tokens[index:]))
        for child in token.children or ():
            if address := child.attrGet("href") or child.attrGet("src"):
                addresses.append(str(address))
    anchors = iter([section.place.anchor for section in sections])
    for index, token in enumerate(tokens):
        if token.type == "heading_open":  # Qt finds an anchor only if it is on some text
            first = tokens[index + 1]
            name = f'<a name="{html.escape(next(anchors))}">'
            first.children = [_markup(first, name), *(first.children or ()), _markup(first, "</a>")]
    body = markdown.renderer.render(tokens, markdown.options, {})
    return Page(_for_qt(body), sections or [Section(Place(path), path.name)], addresses)


def _share_width(table: Iterable["Token"]) -> None:
    """Give columns room by their text: Qt would squeeze prose to the width of a number."""
    pairs = list(pairwise(table))
    heads = [cell for cell, _ in pairs if cell.type == "th_open"]
    texts = [_plain(inner) for cell, inner in pairs if cell.type in ("th_open", "td_open")]
    longest = [max(map(len, texts[start :: len(heads)])) for start in range(len(heads))]
    if sum(longest) > _LINE_LENGTH:
        shares = [math.sqrt(length + 1) for length in longest]
        for head, share in zip(heads, shares, strict=True):
            head.attrSet("width", f"{int(100 * share / sum(shares))}%")


def _markup(like: "Token", markup: str) -> "Token":
    return like.copy(type="html_inline", content=markup, children=None)


def _for_qt(body: str) -> str:
    """Say in Qt's subset of HTML what a style sheet would say to a browser."""
    # At full width, a table's border would bring up a scroll bar.
    for written, understood in (
        ("<table>", '<table width="99%" cellspacing="0">'),
        ("<pre>", '<table width="99%" cellspacing="0"><tr><td class="code"><pre>'),
        ("\n</code></pre>", "</code></pre></td></tr></table>"),
        ("<p><img", '<p class="figure"><img'),
    ):
        body = body.replace(written, understood)
    return body


def _anchor(heading: str, seen: Counter[str]) -> str:
    """Name a heading as the usual hosts of Markdown do, so that one link serves both."""
    name = re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-")
    seen[name] += 1
    return name if seen[name] == 1 else f"{name}-{seen[name] - 1}"


def _plain(token: "Token") -> str:
    parts = (
        " " if part.type.endswith("break") else part.content
        for part in token.children or [token]
        if part.type not in ("html_inline", "image")
    )
    return " ".join("".join(parts).split())


def _links(token: "Token") -> list[tuple[str, str]]:
    parts = token.children or []
    links = []
    for start, part in enumerate(parts):
        if part.type == "link_open":
            end = next(i for i in range(start, len(parts)) if parts[i].type == "link_close")
            title = "".join(inner.content for inner in parts[start:end])
            links.append((title, str(part.attrGet("href"))))
    return links


def _excerpt(text: str, pattern: re.Pattern[str]) -> str:
    found = pattern.search(text)
    start = text.rfind(" ", 0, max(found.start() - _EXCERPT_LENGTH // 4, 0)) + 1 if found else 0
    end = text.find(" ", start + _EXCERPT_LENGTH)
    return f"{'…' * (start > 0)}{text[start:end].strip()}{'…' * (0 <= end < len(text) - 1)}"
