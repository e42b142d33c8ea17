"""The problems and methods on offer. Menus, forms and help texts are generated from here."""

import importlib
import pkgutil
import threading
from functools import cache
from typing import Any, NamedTuple

from cutscope.engine.errors import InputError
from cutscope.engine.solving import plugins
from cutscope.engine.solving.problem import Method, Problem

DEFAULT_PROBLEM, DEFAULT_METHOD = "partition", "auto"
_PROBLEMS_PACKAGE = "cutscope.engine.problems"


class _Offer(NamedTuple):
    problem: Problem[Any]
    methods: tuple[Method, ...]


class _Catalogue:
    """Our own problems and then those of plug-ins, which are looked for once."""

    def __init__(self) -> None:
        self.warnings: list[str] = []
        self._offers: dict[str, _Offer] = {}
        self._lock = threading.RLock()

    def offers(self) -> dict[str, _Offer]:
        with self._lock:
            if not self._offers:
                # Ours are in place first, since importing a plug-in may lead back here.
                self._offers = dict(_own_offers())
                found = plugins.installed(self.warnings)
                for plugin in sorted(found, key=lambda plugin: isinstance(plugin.problem, str)):
                    with plugins.skipping(plugin.name, self.warnings):
                        offer = self._offer_with(plugin)
                        self._offers[offer.problem.id] = offer
            return self._offers

    def _offer_with(self, plugin: plugins.Plugin) -> _Offer:
        if isinstance(plugin.problem, str):
            if plugin.problem not in self._offers:
                raise plugins.PluginError(f"there is no problem {plugin.problem!r}")
            problem, known = self._offers[plugin.problem]
        else:
            problem, known = plugin.problem, ()
            if problem.id in self._offers:
                raise plugins.PluginError(f"the problem {problem.id} exists already")
        plugins.check_parameters_fit(problem, plugin.methods)
        for method in plugin.methods:
            if any(method.id == other.id for other in known):
                raise plugins.PluginError(f"{problem.id} has a method {method.id} already")
            known += (method,)
        if all(method.id != DEFAULT_METHOD for method in known):
            known += (plugins.automatic(DEFAULT_METHOD, known),)
        return _Offer(problem, tuple(sorted(known, key=lambda one: one.id != DEFAULT_METHOD)))


_CATALOGUE = _Catalogue()


@cache
def _own_offers() -> dict[str, _Offer]:
    folders = importlib.import_module(_PROBLEMS_PACKAGE).__path__
    names = [found.name for found in pkgutil.iter_modules(folders) if found.ispkg]
    packages = [importlib.import_module(f"{_PROBLEMS_PACKAGE}.{name}") for name in names]
    packages.sort(key=lambda package: package.PROBLEM.id != DEFAULT_PROBLEM)
    return {one.PROBLEM.id: _Offer(one.PROBLEM, tuple(one.METHODS)) for one in packages}


def _offer(problem_id: str) -> _Offer:
    offers = _CATALOGUE.offers()
    if problem_id not in offers:
        raise _unknown(f"There is no problem {problem_id!r}. Known: {', '.join(offers)}.")
    return offers[problem_id]


def _unknown(cause: str) -> InputError:
    """Add the plug-ins that were skipped, since what is missing may be theirs."""
    return InputError(" ".join((cause, *plugin_warnings())))


def plugin_warnings() -> tuple[str, ...]:
    """Say in a sentence each which plug-ins were skipped, and why."""
    _CATALOGUE.offers()
    return tuple(_CATALOGUE.warnings)


def problems() -> tuple[Problem[Any], ...]:
    """Return every problem, the default first."""
    return tuple(offer.problem for offer in _CATALOGUE.offers().values())


def find_problem(problem_id: str) -> Problem[Any]:
    """Return the problem with this id."""
    return _offer(problem_id).problem


def methods(problem_id: str) -> tuple[Method, ...]:
    """Return a problem's methods, the default first."""
    return _offer(problem_id).methods


def find_method(problem_id: str, method_id: str) -> Method:
    """Return the method with this id."""
    known = {method.id: method for method in methods(problem_id)}
    if method_id not in known:
        raise _unknown(f"{problem_id} has no method {method_id!r}. Known: {', '.join(known)}.")
    return known[method_id]
