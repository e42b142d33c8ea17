"""Reads a planner's files in the background, and asks what they leave open."""

from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from cutscope.engine.errors import InputError
from cutscope.gui.dialogs.option_question import OptionQuestion

if TYPE_CHECKING:
    from cutscope.gui.main_window import MainWindow


def read_file(
    window: "MainWindow",
    path: Path,
    reader: Callable[..., Any],
    about: object,
    take: Callable[[Any], None],
    answers: Mapping[str, str] | None = None,
) -> None:
    """Run ``reader(path, about, answers, channel)``, again after each answer that it needs."""
    known = dict(answers or {})

    def ask_or_fail(error: Exception) -> None:
        if isinstance(error, InputError) and (option := error.option):
            again = partial(read_file, window, path, reader, about, take)
            OptionQuestion(window, error, lambda answer: again(known | {option: answer})).open()
        else:
            window.messages.report(error)

    window.messages.hide()
    job = partial(reader, path, about, known)
    window.document.read_aside(f"Reading {path.name}…", job, take, ask_or_fail)
