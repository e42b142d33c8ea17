"""The About box: version, credits, libraries and licence."""

import html
from importlib import resources

from PySide6.QtCore import Qt, qVersion
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QLabel,
    QStackedWidget,
    QTabBar,
    QTextBrowser,
    QWidget,
)

from cutscope import __version__
from cutscope.gui.engine_thread import EngineThread, Task
from cutscope.gui.help.libraries import Library, installed_libraries
from cutscope.gui.help.log import describe_system, log_error, log_path
from cutscope.gui.help.manual import LICENCE, manual_folder
from cutscope.gui.help.page_view import page_style
from cutscope.gui.theme import Theme
from cutscope.gui.widgets import PANEL_MARGIN, Text, column, side_by_side

_CREDITS = resources.files("cutscope") / "resources" / "credits.html"
# The metadata of a package do not tell of the native code in it.
_NATIVE = (
    "<p>Cutscope uses Qt and PySide6, and GEOS within shapely and pyogrio, under the GNU Lesser "
    "General Public License (versions 3 and 2.1). They are installed unchanged as packages of "
    "their own, which you may replace. Other packages bring HiGHS, GDAL and PROJ (MIT), and METIS "
    "and LLVM (Apache-2.0).</p>"
)


class AboutDialog(QDialog):
    """Reads the libraries' metadata in the background, since that takes a while."""

    def __init__(self, parent: QWidget, theme: Theme) -> None:
        super().__init__(parent)
        self.setWindowTitle("About Cutscope")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._libraries: list[Library] = []
        self.pages: dict[str, QTextBrowser] = {}
        self.tabs, stack = QTabBar(), QStackedWidget()
        self.tabs.setExpanding(False)
        self.tabs.setDrawBase(False)
        for title, body in (
            ("Credits", _CREDITS.read_text(encoding="utf-8")),
            ("Libraries", _NATIVE),
            ("Licence", _licence()),
        ):
            page = self.pages[title] = QTextBrowser(openExternalLinks=True)
            page.setAccessibleName(title)
            page.document().setDefaultStyleSheet(page_style(theme))
            page.document().setDocumentMargin(PANEL_MARGIN)
            page.setHtml(body)
            self.tabs.addTab(title)
            stack.addWidget(page)
        self.tabs.currentChanged.connect(stack.setCurrentIndex)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close, self)
        buttons.rejected.connect(self.reject)
        self.copy_button = buttons.addButton(
            "Copy Details for a Bug Report", QDialogButtonBox.ButtonRole.ResetRole
        )
        self.copy_button.setEnabled(False)
        self.copy_button.setAutoDefault(False)
        self.copy_button.clicked.connect(self._copy)
        tabbed = QWidget()
        column(tabbed, self.tabs, stack).setSpacing(0)
        column(self, self._heading(), tabbed, buttons, margin=PANEL_MARGIN).setSpacing(10)
        self.resize(680, 600)
        self._reader = EngineThread(self)
        self._reader.submit(Task(lambda _channel: installed_libraries(), self._list, self._fail))
        self.finished.connect(self._reader.close)

    def _heading(self) -> QWidget:
        icon, words = QLabel(), QWidget()
        icon.setPixmap(self.windowIcon().pixmap(64))
        name = Text(f"Cutscope {__version__}", "neutral")
        purpose = Text("Solve districting and graph problems, and watch the solver work.")
        terms = Text("Free software under the MIT licence, with no warranty.", "muted")
        column(words, name, purpose, terms).setSpacing(2)
        return side_by_side(icon, words, spacing=PANEL_MARGIN)

    def _list(self, libraries: list[Library]) -> None:
        self._libraries = libraries
        rows = "".join(
            f"<tr>{''.join(f'<td>{html.escape(cell)}</td>' for cell in library)}</tr>"
            for library in libraries
        )
        head = "<tr><th>Package</th><th>Version</th><th>Licence</th></tr>"
        table = f'<table width="100%" cellspacing="0">{head}{rows}</table>'
        missing = "<p>The list of packages is known only to a copy that pip has installed.</p>"
        self.pages["Libraries"].setHtml(_NATIVE + (table if libraries else missing))
        self.copy_button.setEnabled(True)

    def _fail(self, error: Exception) -> None:
        log_error(error)
        self._list([])

    def _copy(self) -> None:
        screen = self.screen()
        size = f"{screen.size().width()}×{screen.size().height()}"
        lines = [
            describe_system(),
            f"Qt {qVersion()} on {QGuiApplication.platformName()}, "
            f"screen {size} at scale {screen.devicePixelRatio():g}",
            f"Log: {log_path()}",
            *(f"{library.name} {library.version}" for library in self._libraries),
        ]
        QGuiApplication.clipboard().setText("\n".join(lines))
        self.copy_button.setText("Details Copied")


def _licence() -> str:
    try:
        text = (manual_folder() / LICENCE).read_text(encoding="utf-8")
    except OSError:
        text = "MIT License. Its text is missing from this copy of Cutscope."
    return "".join(f"<p>{html.escape(paragraph)}</p>" for paragraph in text.split("\n\n"))
