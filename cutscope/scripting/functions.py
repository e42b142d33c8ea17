"""Solving from a script, and asking what can be solved."""

import re
import threading
import warnings
from collections.abc import Callable, Iterable, Mapping
from contextlib import nullcontext
from os import PathLike
from typing import TYPE_CHECKING, Any

from cutscope.engine.errors import InputError
from cutscope.engine.parameters import build
from cutscope.engine.solving import registry, run
from cutscope.engine.solving.request import RunSettings, make_request
from cutscope.scripting.events import Event, Relay
from cutscope.scripting.naming import Naming
from cutscope.scripting.results import Result

if TYPE_CHECKING:
    import networkx as nx

#: The notes which say that the data solved are not quite the data given.
_ALARMING = re.compile(r"(^|\. )(Warning:|Dropped|Skipped|Left out|Gave the weight) ")


def solve(
    graph: "nx.Graph | str | PathLike[str]",
    problem: str,
    parameters: Mapping[str, object] | None = None,
    *,
    method: str = registry.DEFAULT_METHOD,
    time_limit: float = 60.0,
    seed: int = 0,
    threads: int | None = None,
    callback: Callable[[Event], object] | None = None,
    **options: Any,
) -> Result:
    """Solve a problem on a networkx graph or a file, and return the checked result.

    Ctrl-C ends the run and keeps its best solution.

    Parameters
    ----------
    graph
        A networkx graph, which is not changed, or the path of a graph or a map.
    problem, method
        Ids, as `problems` and `methods` list them.
    parameters
        Those of the problem and of the method, such as ``{"k": 4}``.
    time_limit
        In seconds of solving, without loading and compiling.
    seed, threads
        The same seed and one thread give the same run. By default there is a thread for each
        core, up to four.
    callback
        Gets each `Event`, and stops the run by returning True.
    **options
        The command line's input options, such as ``node_weight`` or ``incidents``. For a networkx
        graph also ``pos``: a node attribute's name, or a mapping from nodes to (x, y).

    Raises
    ------
    InputError
        The graph, an option or a parameter is at fault.
    """
    from cutscope.engine.cli.solve import interruption
    from cutscope.scripting.inputs import open_input

    _warn(registry.plugin_warnings())
    registry.find_method(problem, method)
    if not isinstance(parameters, Mapping | None):
        raise InputError('The parameters must be a dictionary, such as {"k": 4}.')
    if callback is not None and not callable(callback):
        raise InputError("The callback must be a function that takes an event.")
    given = {"time_limit": time_limit, "seed": seed, "threads": threads}
    settings = build(RunSettings, {name: own for name, own in given.items() if own is not None})
    opened = open_input(graph, registry.find_problem(problem), parameters or {}, options)
    _warn(note.removeprefix("Warning: ") for note in opened.notes if _ALARMING.search(note))
    dataset = opened.dataset
    request = make_request(
        dataset.graph, problem, opened.values, method_id=method, settings=settings
    )
    naming = Naming(dataset.graph, opened.originals)
    relay = None if callback is None else Relay(callback, naming)

    request.method.prepare()  # while Ctrl-C still interrupts, as there is nothing to keep
    hears_signals = threading.current_thread() is threading.main_thread()
    with interruption() if hears_signals else nullcontext(threading.Event()) as stop:
        result = run.solve(
            request, relay, lambda: stop.is_set() or bool(relay and relay.stop.is_set())
        )
    if relay and relay.failure is not None:
        raise relay.failure
    return Result(opened.notes, result, dataset, naming, opened.files)


def problems() -> dict[str, str]:
    """Return each problem's id, with a sentence on what it asks."""
    _warn(registry.plugin_warnings())
    return {problem.id: problem.help for problem in registry.problems()}


def methods(problem: str) -> list[dict[str, Any]]:
    """Describe a problem's methods and their parameters, as ``cutscope methods --json`` does."""
    from cutscope.engine.cli.methods import listing

    _warn(registry.plugin_warnings())
    registry.find_problem(problem)
    return [entry for entry in listing() if entry["problem"] == problem]


def _warn(texts: Iterable[str]) -> None:
    for text in texts:
        warnings.warn(text, stacklevel=3)
