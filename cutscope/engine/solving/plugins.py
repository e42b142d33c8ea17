"""Finding the problems and methods of other packages, and refusing those of the wrong shape."""

import dataclasses
import inspect
import pickle
import re
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, redirect_stdout
from importlib import metadata
from typing import Any, NamedTuple

from cutscope.engine.errors import InputError
from cutscope.engine.parameters import parameters_of
from cutscope.engine.solving.problem import Instance, Method, Problem

GROUP = "cutscope.plugins"

_ID = re.compile(r"[a-z0-9][a-z0-9-]*")
_PARAMETER_NAME = re.compile(r"[a-z][a-z0-9_]*")
_KINDS = ("exact", "heuristic", "bound")
#: The window keeps the settings of a run in one form with the parameters.
_SETTINGS = ("time_limit", "seed", "threads")


class PluginError(Exception):
    """A plug-in cannot be taken. The message is a clause."""


class Plugin(NamedTuple):
    """A new problem, or the id of one that exists, with methods for it."""

    name: str
    problem: Problem[Any] | str
    methods: tuple[Method, ...]


@contextmanager
def skipping(name: str, warnings: list[str]) -> Iterator[None]:
    """Turn whatever goes wrong with a plug-in into a warning that names it."""
    try:
        yield
    except (Exception, SystemExit) as error:  # noqa: BLE001 - foreign code may raise anything
        cause = error if isinstance(error, PluginError) else f"{type(error).__name__}: {error}"
        warnings.append(f"The plug-in {name} was skipped: {str(cause).rstrip('.')}.")


def installed(warnings: list[str]) -> list[Plugin]:
    """Import the plug-ins, in the order of their names."""
    try:
        entries = sorted(metadata.entry_points(group=GROUP), key=lambda e: (e.name, e.value))
    except Exception as error:  # noqa: BLE001 - any installed package can be damaged
        warnings.append(f"No plug-in was loaded, as a package's entry points are damaged: {error}")
        return []
    plugins = []
    for entry in entries:
        name = f"{entry.name} ({entry.value})"
        # What a plug-in prints must not end up in an answer in JSON.
        with skipping(name, warnings), redirect_stdout(sys.stderr):
            plugins.append(_plugin(name, entry.load()))
    return plugins


def check_parameters_fit(problem: Problem[Any], methods: Sequence[Method]) -> None:
    """Refuse a parameter's name that has two meanings in one run."""
    for method in methods:
        names = list(_SETTINGS)
        for known in (*parameters_of(problem.parameters), *parameters_of(method.parameters)):
            if known.name in names:
                raise PluginError(f"the parameter name {known.name} is taken")
            names.append(known.name)


def automatic(method_id: str, methods: Sequence[Method]) -> Method:
    """Make a default method, which runs the first that applies: an exact one if it can."""
    able = [method for method in methods if method.kind != "bound"] or list(methods)
    able.sort(key=lambda method: _KINDS.index(method.kind))

    def supports(instance: Instance[Any]) -> str | None:
        objections = [method.supports(instance) for method in able]
        return None if None in objections else objections[0]

    def prepare() -> None:
        for method in able:
            method.prepare()

    def run_first(instance: Instance[Any], _parameters: object, run: Any) -> None:
        method = next(method for method in able if method.supports(instance) is None)
        run.phase(method.title)
        method.run(instance, method.parameters(), run)

    help_text = f"Runs the first of these that applies: {', '.join(one.id for one in able)}."
    head = method_id, "Automatic", help_text, able[0].kind
    return Method(*head, run_first, supports=supports, prepare=prepare)


def _plugin(name: str, module: object) -> Plugin:
    problem, methods = getattr(module, "PROBLEM", None), getattr(module, "METHODS", None)
    if not isinstance(problem, Problem | str):
        raise PluginError("its PROBLEM must be an instance of a Problem, or a problem's id")
    is_list = isinstance(methods, list | tuple) and all(isinstance(m, Method) for m in methods)
    if not (is_list and methods):
        raise PluginError("its METHODS must be a list with at least one Method, and nothing else")
    if isinstance(problem, Problem):
        _check_description(problem, "its problem")
        _check_declared(problem)
    for method in methods:
        _check_description(method, "a method")
        if method.kind not in _KINDS:
            raise PluginError(f"the kind of {method.id} must be one of {', '.join(_KINDS)}")
        if not all(map(callable, (method.run, method.supports, method.prepare))):
            raise PluginError(f"run, supports and prepare of {method.id} must be functions")
    return Plugin(name, problem, tuple(methods))


def _check_declared(problem: Problem[Any]) -> None:
    """Require what a base class declares and leaves to its subclass."""
    owners = type(problem).__mro__
    declared = {name for owner in owners for name in inspect.get_annotations(owner)}
    if "sense" in declared and getattr(problem, "sense", None) not in ("min", "max"):
        raise PluginError("the sense of its problem must be 'min' or 'max'")
    if "noun" in declared and not isinstance(getattr(problem, "noun", None), str):
        raise PluginError("its problem has no text as its noun")


def _check_description(item: Problem[Any] | Method, noun: str) -> None:
    for name in ("id", "title", "help"):
        if not (isinstance(text := getattr(item, name, None), str) and text):
            raise PluginError(f"{noun} has no text as its {name}")
    if not _ID.fullmatch(item.id):
        raise PluginError(f"the id {item.id!r} must be of small letters, digits and hyphens")
    try:
        _check_parameters(item.parameters)
    except (TypeError, AttributeError, pickle.PicklingError, InputError) as error:
        raise PluginError(
            f"the parameters of {item.id} must be a dataclass at the top of its module, with "
            f"every field declared by parameter() and valid by default ({error})"
        ) from error


def _check_parameters(owner: type) -> None:
    if not dataclasses.is_dataclass(owner):
        raise TypeError(f"{owner!r} is no dataclass")
    pickle.dumps(owner())  # requests travel to other processes
    for known in parameters_of(owner):
        if not _PARAMETER_NAME.fullmatch(known.name):
            raise PluginError(f"the parameter name {known.name} must be in small letters")
        if type(known.default) not in (bool, int, float, str):
            raise TypeError(f"{known.name} is no bool, int, float or str")
        known.parse(known.default)
