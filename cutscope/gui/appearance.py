"""Dresses the widgets in a theme: palette, style sheet and icons."""

from dataclasses import asdict
from importlib import resources
from string import Template

import qtawesome
from PySide6.QtCore import QObject, QSize, Qt
from PySide6.QtGui import QAction, QColor, QGuiApplication, QIcon, QPalette
from PySide6.QtWidgets import QAbstractButton, QApplication, QWidget

from cutscope.gui.theme import DARK, LIGHT, THEMES, Theme

_RESOURCES = resources.files("cutscope") / "resources"
_ICON_PROPERTY = "icon_name"
_ICON_SIZES = (16, 24, 32, 48, 64, 128, 256)
_Role = QPalette.ColorRole


def theme_named(name: str) -> Theme:
    """Return the theme with this name; for any other name, the one that suits the desktop."""
    is_dark = QGuiApplication.styleHints().colorScheme() == Qt.ColorScheme.Dark
    return THEMES.get(name, DARK if is_dark else LIGHT)


def application_icon() -> QIcon:
    """Return the icon of the application."""
    drawing, icon = QIcon(str(_RESOURCES / "icon.svg")), QIcon()
    for size in _ICON_SIZES:  # a window manager gets only the sizes that the icon lists
        icon.addPixmap(drawing.pixmap(QSize(size, size), 1.0))
    return icon


def set_icon(target: QAction | QAbstractButton, name: str) -> None:
    """Give a Material Design icon, which follows the theme from then on."""
    if target.property(_ICON_PROPERTY) != name:
        target.setProperty(_ICON_PROPERTY, name)
        _colour_icon(target)


def apply_theme(window: QWidget, theme: Theme) -> None:
    """Recolour the application, and the icons in ``window``."""
    QApplication.setPalette(_palette(theme))
    sheet = Template((_RESOURCES / "window.qss").read_text(encoding="utf-8"))
    window.setStyleSheet(sheet.substitute(asdict(theme)))
    for child in window.findChildren(QObject):
        if isinstance(child, QAction | QAbstractButton) and child.property(_ICON_PROPERTY):
            _colour_icon(child)


def _colour_icon(target: QAction | QAbstractButton) -> None:
    palette = QApplication.palette()
    role = _Role.HighlightedText if target.property("role") == "primary" else _Role.Text
    disabled = palette.color(QPalette.ColorGroup.Disabled, _Role.Text)
    name = f"mdi6.{target.property(_ICON_PROPERTY)}"
    target.setIcon(qtawesome.icon(name, color=palette.color(role), color_disabled=disabled))


def _palette(theme: Theme) -> QPalette:
    palette = QPalette(QColor(theme.field), QColor(theme.window))
    texts = (_Role.WindowText, _Role.Text, _Role.ButtonText, _Role.ToolTipText)
    for colour, roles in (
        (theme.ink, texts),
        (theme.field, (_Role.Base, _Role.Button, _Role.ToolTipBase)),
        (theme.window, (_Role.AlternateBase,)),
        (theme.muted, (_Role.PlaceholderText,)),
        (theme.border, (_Role.Mid,)),
        (theme.accent, (_Role.Highlight, _Role.Accent, _Role.Link)),
        (theme.on_accent, (_Role.HighlightedText,)),
    ):
        for role in roles:
            palette.setColor(role, QColor(colour))
    for role in texts:
        palette.setColor(QPalette.ColorGroup.Disabled, role, QColor(theme.edge))
    return palette
