"""The instances that an entry of a batch file stands for: files, or generated graphs."""

import glob
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Protocol

from cutscope.engine.batch.folder import OutputFolder
from cutscope.engine.batch.sections import Scalar, Section, way_out
from cutscope.engine.dataset import Dataset
from cutscope.engine.formats import gis
from cutscope.engine.formats.wording import quoted
from cutscope.engine.graph.generators import GENERATORS, SEED, generate
from cutscope.engine.parameters import TableShape, build, parameters_of

_SHARED_KEYS = ("label", "set")


@dataclass(frozen=True, eq=False)
class Origin:
    """Where an instance comes from. ``load`` pickles, since another process calls it."""

    label: str
    load: Callable[[], Dataset]


class Inputs(Protocol):
    """The command line's way with files, so that a batch reads them as ``solve`` does."""

    @property
    def keys(self) -> tuple[str, ...]:
        """The input options."""

    def loader(self, entry: Section, problem_id: str) -> Callable[[str], Dataset]:
        """Check an entry's input options, and return what opens a file with them."""

    def table(self, value: str, shape: TableShape) -> str:
        """Return the rows of a table parameter, which ``value`` holds or names the file of."""


def labelled(name: str, values: Mapping[str, object]) -> str:
    """Name something by what sets it apart."""
    return " ".join([name, *(f"{key}={_text(value)}" for key, value in values.items())])


def _text(value: object) -> str:
    if isinstance(value, list):
        return "+".join(map(_text, value))
    return str(value).lower() if isinstance(value, bool) else " ".join(str(value).split())


def origins(entry: Section, problem_id: str, inputs: Inputs, output: OutputFolder) -> list[Origin]:
    """Spell out an entry of ``instances``."""
    if "generator" in entry:
        return _generated(entry)
    entry.allow(("file", "generator", *_SHARED_KEYS, *inputs.keys))
    names = [name for one in entry.values("file") for name in _files(entry, str(one), output)]
    load = inputs.loader(entry, problem_id)
    options = {key: entry.get(key) for key in entry if key in inputs.keys}
    found = []
    for name in dict.fromkeys(names):
        label = labelled(name, options)
        if "label" in entry:
            label = str(entry.single("label")) + f" {name}" * (len(names) > 1)
        found.append(Origin(label, partial(load, name)))
    return found


def _files(entry: Section, written: str, output: OutputFolder) -> list[str]:
    """Return the files that a name or a pattern means, relative to the batch file."""
    folder = entry.path.parent
    try:
        pattern = Path(written.replace("\\", "/")).expanduser()
        for name in (Path(written), pattern):
            if (folder / name).is_file():
                if output.holds(folder / name):
                    raise entry.error("file", "The batch would overwrite this file.")
                return [name.as_posix()]
        if (folder / pattern).is_dir():
            way = f"For its files, write {quoted((pattern / '*').as_posix())}."
            raise entry.error("file", f"{quoted(written)} is a folder. {way}")
        # Path.glob takes no absolute pattern, and would match hidden files.
        matches = glob.glob(str(pattern), root_dir=folder, recursive=True)  # noqa: PTH207
        names = [
            Path(match).as_posix()
            for match in sorted(matches)
            if (path := folder / match).is_file()
            and path == gis.main_file(path)
            and not (output.holds(path) or path.samefile(entry.path))
        ]
        if names:
            return names
        beside = [] if glob.has_magic(written) else (folder / pattern).parent.glob("*")
        known = [path.name for path in beside]
    except (OSError, ValueError, RuntimeError) as error:
        raise entry.error("file", f"{quoted(written)} cannot be looked up: {error}.") from error
    cause = f"No file matches {quoted(written)}, seen from the folder of the batch file."
    raise entry.error("file", f"{cause} {way_out(pattern.name, known)}" if known else cause)


def _generated(entry: Section) -> list[Origin]:
    known = {generator.id: generator for generator in GENERATORS}
    generator = known[entry.choice("generator", known)]
    parameters = {one.name: one for one in parameters_of(generator.parameters)}
    entry.allow(("generator", "seeds", *_SHARED_KEYS, *parameters))
    lists: dict[str, list[Scalar]] = {key: entry.values(key) for key in entry if key in parameters}
    if "seeds" in entry:
        lists["seed"] = entry.seeds()
    for key, written in lists.items():
        with entry.blaming(key if key in parameters else "seeds"):
            lists[key] = list(dict.fromkeys(map(parameters.get(key, SEED).parse, written)))
    found = []
    for values in entry.combinations("generator", lists):
        label = labelled(generator.id, values)
        if "label" in entry:
            varied = {key: value for key, value in values.items() if len(lists[key]) > 1}
            label = labelled(str(entry.single("label")), varied)
        seed = int(values.pop("seed", 0))
        with entry.blaming("generator"):
            build(generator.parameters, values)
        found.append(Origin(label, partial(_generate, generator.id, values, seed)))
    return found


def _generate(kind: str, values: Mapping[str, object], seed: int) -> Dataset:
    return Dataset(generate(kind, values, seed), "generated")
