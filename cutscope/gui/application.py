"""Starts the window."""

import gc
import signal
import sys
import threading
from pathlib import Path
from types import TracebackType

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication

from cutscope import __version__
from cutscope.engine.examples import EXAMPLES
from cutscope.gui.appearance import application_icon
from cutscope.gui.help.desktop import APPLICATION_ID
from cutscope.gui.help.log import log_error
from cutscope.gui.help.log_hooks import WindowLog, logging_qt_messages
from cutscope.gui.main_window import MainWindow

_INTERRUPTED = 128 + signal.SIGINT


def show_window(path: Path | None) -> MainWindow:
    """Show a window that opens recovered work, or ``path``, or else runs the first example."""
    QApplication.setStyle("Fusion")  # the one style that follows a palette on every system
    # Many Qt calls give up the GIL, and each would wait the usual 5 ms for the painting thread.
    sys.setswitchinterval(0.0005)
    window = MainWindow()
    WindowLog(window)
    window.show()
    window.canvas.setFocus()
    window.prepare_method()

    def begin() -> None:
        if window.keeper.offer_recovery():
            return
        if path:
            window.document.open_files([path])
        else:
            window.document.open(EXAMPLES[0])

    QTimer.singleShot(0, window, begin)  # a question about recovery needs the event loop
    gc.freeze()  # a full collection would stall the window to scan all that Qt has defined
    return window


@logging_qt_messages()
def open_window(path: Path | None) -> int:
    """Run the application until its window closes, and return the exit status."""
    # A task bar finds the desktop entry by its name on Wayland, and by the application's on X11.
    QApplication.setDesktopFileName(APPLICATION_ID)
    QApplication.setApplicationName("Cutscope")
    QApplication.setApplicationVersion(__version__)
    application = QApplication.instance() or QApplication([APPLICATION_ID])
    QApplication.setWindowIcon(application_icon())
    # Through the event loop, since an exit that is asked for before it runs would be lost.
    signal.signal(signal.SIGINT, lambda *_: QTimer.singleShot(0, _leave))
    # Python handles a signal only while it runs, and an idle Qt never lets it.
    heartbeat = QTimer(application, interval=200)
    heartbeat.timeout.connect(lambda: None)
    heartbeat.start()
    window = show_window(path)

    def report(_kind: type, error: BaseException, _traceback: TracebackType | None) -> None:
        window.messages.report(error)

    def note(failure: threading.ExceptHookArgs) -> None:
        if failure.exc_value:
            log_error(failure.exc_value)
        threading.__excepthook__(failure)

    earlier_hooks = sys.excepthook, threading.excepthook
    sys.excepthook, threading.excepthook = report, note
    try:
        return application.exec()
    finally:
        sys.excepthook, threading.excepthook = earlier_hooks
        window.shut_down()


def _leave() -> None:
    QApplication.exit(_INTERRUPTED)
