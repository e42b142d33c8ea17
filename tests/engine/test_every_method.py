"""Every registered method is explained, listed in the manual, and has an example that it draws."""

import re
from contextlib import suppress
from functools import cache
from pathlib import Path

import pytest

from cutscope.engine.errors import InputError
from cutscope.engine.examples import EXAMPLES
from cutscope.engine.parameters import parameters_of
from cutscope.engine.solving import registry
from cutscope.engine.solving.events import Illustration, Incumbent, Round
from cutscope.engine.solving.request import RunSettings, make_request
from cutscope.engine.solving.run import solve
from cutscope.engine.solving.trace import Trace

#: A method that several problems share, as those for cuts do, is listed once.
METHODS, OWNERS = {}, {}
for one in registry.problems():
    for offered in registry.methods(one.id):
        first = METHODS.setdefault((offered.id, offered.help), offered)
        OWNERS.setdefault(first, []).append(one)
every_method = pytest.mark.parametrize(
    "method", OWNERS, ids=[f"{OWNERS[method][0].id}-{method.id}" for method in OWNERS]
)


@cache
def graph_of(example_id):
    return next(example for example in EXAMPLES if example.id == example_id).load().graph


def requests_for(method):
    """Yield the examples that a method accepts: its own first, and then the smallest."""
    problems = {problem.id: problem for problem in OWNERS[method]}
    examples = [example for example in EXAMPLES if example.problem_id in problems]
    examples.sort(key=lambda own: (own.method_id != method.id, graph_of(own.id).edge_count))
    for example in examples:
        names = {known.name for known in parameters_of(problems[example.problem_id].parameters)}
        values = {name: example.values[name] for name in names & example.values.keys()}
        asked = graph_of(example.id), example.problem_id, values
        with suppress(InputError):
            yield make_request(*asked, method_id=method.id, settings=RunSettings(threads=1))


def draws(request):
    """Run until something is drawn, and say whether anything was."""
    trace = Trace()

    def steps():
        kinds = Incumbent, Illustration, Round
        return [step for kind in kinds for step in trace.shelf(kind).steps]

    solve(request, trace.append, lambda: bool(steps()))
    moments = map(trace.moment, steps())
    return any(own.drawing or own.shares or own.marks or own.plots for own in moments)


@every_method
def test_it_has_help(method):
    assert len(method.help.split()) > 3
    assert all(known.help and known.label for known in parameters_of(method.parameters))


@every_method
def test_it_runs_and_draws_on_an_example(method):
    assert any(map(draws, requests_for(method)))


def test_the_table_of_algorithms_names_every_method_and_no_other():
    listed = set()
    page = Path(__file__).parents[2] / "docs/problems/algorithms.md"
    for line in page.read_text("utf-8").splitlines():
        if len(cells := line.split(" | ")) == 4:
            problems, methods = (re.findall(r"`([a-z0-9-]+)`", cell) for cell in cells[1:3])
            found = [registry.find_method(one, own) for one in problems for own in methods]
            listed |= {METHODS[method.id, method.help] for method in found}
    assert [
        f"{OWNERS[own][0].id} {own.id}" for own in OWNERS.keys() - listed if own.id != "auto"
    ] == []
