"""The result that a script gets."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, fields
from functools import cached_property
from os import PathLike
from pathlib import Path
from types import MappingProxyType
from typing import Any, Literal

from cutscope.engine.dataset import Dataset
from cutscope.engine.solving import result as engine
from cutscope.engine.solving.marks import number_text
from cutscope.scripting.naming import EdgeValues, Naming, NodeValues


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """What `solve` found. It cannot be changed, and its solution has passed the problem's check.

    Attributes
    ----------
    notes
        Sentences on how the input was read, such as where the weights came from.
    """

    __module__ = "cutscope"

    notes: tuple[str, ...]
    _result: engine.Result
    _dataset: Dataset
    _naming: Naming
    _inputs: frozenset[Path]

    @property
    def status(self) -> Literal["optimal", "feasible", "infeasible", "bound", "unknown"]:
        """How the run ended. It is optimal only if a bound meets the checked value."""
        return self._result.status

    @property
    def value(self) -> float | None:
        """The value of the best solution, if there is one."""
        return _number(self._result.value)

    @property
    def bound(self) -> float | None:
        """A value that no solution beats, if one is known."""
        return _number(self._result.bound)

    @property
    def reason(self) -> str:
        """Why the solution is optimal, or why the run ended, in a sentence."""
        return self._result.reason

    @property
    def seconds(self) -> float:
        """The solving time, without loading and compiling."""
        return self._result.seconds

    @property
    def details(self) -> Mapping[str, Any]:
        """Further measures of the solution and of the method's work."""
        values = {figure.key: engine.plain(figure.value) for figure in self._result.figures}
        return MappingProxyType(
            {key: tuple(own) if isinstance(own, list) else own for key, own in values.items()}
        )

    @property
    def nodes(self) -> NodeValues:
        """Each node's district, side, 0 or 1, real value or centre; empty without a solution."""
        return self._solution[0]

    @property
    def edges(self) -> EdgeValues:
        """Each edge's value by its two ends, where the answer lives on edges."""
        return self._solution[1]

    def as_json(self) -> dict[str, Any]:
        """Return a copy of the object that ``cutscope solve --json`` prints."""
        record: dict[str, Any] = json.loads(json.dumps(self._result.as_json()))
        return record

    def save(self, path: str | PathLike[str]) -> None:
        """Write a data file in the format that the extension names, but never over an input."""
        from cutscope.scripting.outputs import save

        save(Path(path), self._dataset, self._result, self._inputs)

    @cached_property
    def _solution(self) -> tuple[NodeValues, EdgeValues]:
        best = self._result.incumbent
        return self._naming.values(best.solution if best else None)

    def __reduce__(self) -> tuple[Any, ...]:
        # The cached views do not pickle.
        return Result, tuple(getattr(self, item.name) for item in fields(self))

    def __repr__(self) -> str:
        request, numbers = self._result.request, (("value", self.value), ("bound", self.bound))
        parts = [f"{name} {number_text(number)}" for name, number in numbers if number is not None]
        facts = ", ".join((self.status, *parts, f"{self.seconds:.2f} s"))
        title = f"{request.problem_id} by {request.method_id}"
        return f"<cutscope.Result of {title}: {facts}. {self.reason}>"


def _number(value: float | None) -> float | None:
    return None if value is None else engine.plain(float(value))
