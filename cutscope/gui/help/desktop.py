"""Cutscope's entry in the applications menu, by the freedesktop.org specifications. No Qt."""

import os
import re
import subprocess
import sys
from contextlib import suppress
from importlib import metadata, resources

import platformdirs

from cutscope.engine.formats.atomic import atomic_write

#: Names the entry and the icon. A task bar matches windows to the entry by it.
APPLICATION_ID = "cutscope"
_RESOURCES = resources.files("cutscope") / "resources"
_ENTRY = f"applications/{APPLICATION_ID}.desktop"
_COPIES = {
    f"icons/hicolor/scalable/apps/{APPLICATION_ID}.svg": "icon.svg",
    f"mime/packages/{APPLICATION_ID}.xml": "media-type.xml",
}
_ESCAPES = str.maketrans({"\\": r"\\", "\n": r"\n", "\t": r"\t", "\r": r"\r"})


def applies() -> bool:
    """Say whether the desktop has such a menu, and an entry in it could start this copy."""
    is_sandboxed = "FLATPAK_ID" in os.environ or os.environ.get("SNAP_NAME") == APPLICATION_ID
    if sys.platform in ("win32", "darwin") or is_sandboxed:
        return False
    return any(metadata.distributions(name="cutscope"))


def is_installed() -> bool:
    """Say whether the menu starts this copy of Cutscope, and not another or none."""
    try:
        lines = (platformdirs.user_data_path() / _ENTRY).read_text("utf-8", "replace").splitlines()
    except OSError:
        return False
    return f"Exec={_command()}" in lines


def install() -> None:
    """Add the entry, the icon and the type of project files, for this user."""
    entry = (_RESOURCES / "cutscope.desktop").read_text(encoding="utf-8")
    # TryExec hides the entry once the environment has been deleted.
    entry += f"TryExec={sys.executable.translate(_ESCAPES)}\nExec={_command()}\n"
    contents = {name: (_RESOURCES / source).read_bytes() for name, source in _COPIES.items()}
    for name, content in (contents | {_ENTRY: os.fsencode(entry)}).items():
        path = platformdirs.user_data_path() / name
        path.parent.mkdir(parents=True, exist_ok=True)
        with atomic_write(path) as temporary:
            temporary.write_bytes(content)
    _tell_desktop()


def remove() -> None:
    """Take away what `install` added."""
    for name in (_ENTRY, *_COPIES):
        (platformdirs.user_data_path() / name).unlink(missing_ok=True)
    _tell_desktop()


def _command() -> str:
    # The interpreter's link is not followed: its place is what selects the environment.
    words = [sys.executable, "-P", "-m", "cutscope"]
    if re.search("[=%]", sys.executable):  # an argument may hold these, but not the program
        words = ["/bin/sh", "-c", 'exec "$0" "$@"', *words]
    return " ".join([*map(_quoted, words), "%f"]).translate(_ESCAPES)


def _quoted(word: str) -> str:
    if re.fullmatch(r"[\w./-]+", word):
        return word
    return '"' + re.sub(r'["`$\\]', r"\\\g<0>", word).replace("%", "%%") + '"'


def _tell_desktop() -> None:
    """Renew the desktop's caches, as far as it has the tools."""
    folder = platformdirs.user_data_path()
    with suppress(OSError):
        os.utime(folder / "icons" / "hicolor")
    for tool, cached in (
        ("update-mime-database", "mime"),
        ("update-desktop-database", "applications"),
    ):
        with suppress(OSError, subprocess.TimeoutExpired):
            subprocess.run([tool, folder / cached], capture_output=True, check=False, timeout=60)
