"""What is remembered between launches. A damaged entry counts as a missing one."""

from pathlib import Path

from PySide6.QtCore import QByteArray, QSettings
from PySide6.QtWidgets import QMainWindow

_MOST_RECENT_FILES = 8
_LAYOUT_VERSION = 4  # raise it when the docks change, so that old layouts are ignored


def _settings() -> QSettings:
    return QSettings(QSettings.Format.IniFormat, QSettings.Scope.UserScope, "Cutscope", "window")


def theme_name() -> str:
    """Return the chosen theme's name, which is empty for the desktop's."""
    return str(_settings().value("theme", ""))


def set_theme_name(name: str) -> None:
    """Remember the chosen theme."""
    _settings().setValue("theme", name)


def recovery_folder() -> Path:
    """Return the folder for automatic copies of unsaved work."""
    return Path(_settings().fileName()).parent / "recovery"


def last_folder() -> Path:
    """Return the folder of the last file dialog, or else the working directory."""
    folder = Path(str(_settings().value("folder", "")))
    return (folder if folder.is_dir() else Path()).absolute()


def set_last_folder(folder: Path) -> None:
    """Remember where a file dialog ended."""
    _settings().setValue("folder", str(folder))


def recent_files() -> list[Path]:
    """Return the files opened last, the latest first."""
    stored = _settings().value("recent") or []
    names = stored if isinstance(stored, list) else [stored]  # a list of one reads back as text
    return [Path(name) for name in names if isinstance(name, str)]


def add_recent_file(path: Path) -> None:
    """Put a file at the top of the recent ones."""
    paths = dict.fromkeys([path.absolute(), *recent_files()])
    _settings().setValue("recent", list(map(str, paths))[:_MOST_RECENT_FILES])


def clear_recent_files() -> None:
    """Forget the recent files."""
    _settings().remove("recent")


def save_layout(window: QMainWindow) -> None:
    """Remember the window's place and size, and its docks."""
    settings = _settings()
    settings.setValue("geometry", window.saveGeometry())
    settings.setValue("docks", window.saveState(_LAYOUT_VERSION))


def restore_layout(window: QMainWindow) -> None:
    """Put the window and its docks back as they were, if that is known."""
    geometry, docks = _settings().value("geometry"), _settings().value("docks")
    if isinstance(geometry, QByteArray) and isinstance(docks, QByteArray):
        window.restoreGeometry(geometry)
        window.restoreState(docks, _LAYOUT_VERSION)
