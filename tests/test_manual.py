"""The manual's links lead to every page and problem."""

import re
from pathlib import Path

from cutscope.engine.solving import registry

ROOT = Path(__file__).parents[1].resolve()
README = ROOT / "README.md"
PAGES = {README, *(ROOT / "docs").rglob("*.md")}


def prose(page):
    return re.sub(r"(?ms)^```.*?^```", "", page.read_text("utf-8"))


def links(page):
    for target in re.findall(r"\]\(([^)\s:]+)\)", prose(page)):
        path, _, anchor = target.partition("#")
        yield (page.parent / path).resolve() if path else page, anchor


def test_every_page_is_a_chapter_or_is_linked_from_one():
    chapters = PAGES & {target for target, _ in links(README)}
    linked = {target for chapter in chapters for target, _ in links(chapter)}
    assert PAGES - {README} - chapters - linked == set()


def test_the_overview_lists_every_problem():
    listed = re.findall(r"(?m)^\| \[`([a-z-]+)`\]", prose(ROOT / "docs/problems.md"))
    assert sorted(listed) == sorted(problem.id for problem in registry.problems())
