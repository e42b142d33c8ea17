"""The libraries that this copy of Cutscope runs on, as their own metadata describe them."""

import re
from importlib import metadata
from typing import NamedTuple

_LONGEST_NAME = 60


class Library(NamedTuple):
    """An installed package."""

    name: str
    version: str
    licence: str


def installed_libraries() -> list[Library]:
    """List what Cutscope requires, and what that requires in turn."""
    from packaging.requirements import Requirement
    from packaging.utils import canonicalize_name

    waiting, seen, libraries = ["cutscope"], set(), []
    while waiting:
        name = canonicalize_name(waiting.pop())
        if name in seen:
            continue
        seen.add(name)
        try:
            facts = metadata.metadata(name)
        except metadata.PackageNotFoundError:
            continue
        if name != "cutscope":
            libraries.append(Library(facts["Name"], facts["Version"], _licence(facts)))
        for need in map(Requirement, facts.get_all("Requires-Dist") or ()):
            if need.marker is None or need.marker.evaluate({"extra": ""}):
                waiting.append(need.name)
    return sorted(libraries, key=lambda library: library.name.casefold())


def _licence(facts: metadata.PackageMetadata) -> str:
    """Prefer the standard expression. The free field may hold a name, or a whole licence."""
    for field in ("License-Expression", "License"):
        for text in facts.get_all(field) or ():
            if text and (field != "License" or len(text) <= _LONGEST_NAME):
                return str(text)
    classifiers = "\n".join(facts.get_all("Classifier") or ())
    names = re.findall(r"^License ::(?:.*::)? (.*)$", classifiers, re.MULTILINE)
    return ", ".join(names) or "See the package"
