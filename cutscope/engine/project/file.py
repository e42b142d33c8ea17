"""Reading and writing the project archive and its manifest."""

import json
import zipfile
import zlib
from dataclasses import asdict
from pathlib import Path
from types import NoneType
from typing import Any

from cutscope import __version__
from cutscope.engine.dataset import Dataset
from cutscope.engine.errors import CheckError, InputError
from cutscope.engine.formats.atomic import atomic_write
from cutscope.engine.formats.json_text import parse_json
from cutscope.engine.formats.source import ZIP_SIGNATURE, Source, reading
from cutscope.engine.formats.wording import counted, listed
from cutscope.engine.graph.graph import Graph
from cutscope.engine.parameters import build
from cutscope.engine.project.content import Project, Setup
from cutscope.engine.project.graphs import Entry, graph_entry, read_graph
from cutscope.engine.project.incidents import incidents_entry, read_incidents
from cutscope.engine.project.results import missing_solver, read_result, result_entry
from cutscope.engine.project.store import Store, as_texts, typed
from cutscope.engine.solving.request import RunSettings

SUFFIX = ".cutscope"
FORMAT_ID = "cutscope"
#: Raise this whenever an older Cutscope would lose or misread something, and keep reading all
#: earlier versions.
VERSION = 1

_MEDIA_TYPE = b"application/vnd.cutscope.project+zip"
_MANIFEST = "project.json"
# zipfile reports passwords and unknown methods as RuntimeError.
_DAMAGE = (
    *(zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError),
    *(LookupError, TypeError, ValueError, OverflowError, CheckError, InputError),
)


class _NewerVersionError(Exception):
    pass


def is_project(path: Path) -> bool:
    """Say whether a file is a project, or is named like one."""
    if path.suffix.lower() == SUFFIX:
        return True
    try:
        if not path.is_file():
            return False
        with path.open("rb") as stream:
            start = stream.read(128)
    except OSError:
        return False
    return start.startswith(ZIP_SIGNATURE) and _MEDIA_TYPE in start


def save_project(path: Path, project: Project) -> None:
    """Write a project. Whatever happens, ``path`` holds the old file or the new one, whole."""
    # Members are not compressed: saving stays quick enough to happen in the background.
    with atomic_write(path) as temporary, zipfile.ZipFile(temporary, "w") as archive:
        archive.writestr("mimetype", _MEDIA_TYPE)
        manifest = _manifest(project, Store(archive))
        archive.writestr(_MANIFEST, json.dumps(manifest, indent=1, allow_nan=False))


def load_project(path: Path) -> Project:
    """Read a project, and never write to it."""
    with reading(path) as source:
        if not path.is_file():
            raise InputError("There is no such file.")
        try:
            return _read(source)
        except _NewerVersionError as error:
            raise InputError(
                f"This project has format {error}, from a newer Cutscope; this one reads up to "
                f"format {VERSION}. Update Cutscope to open it. The file was not changed."
            ) from error
        except PermissionError as error:
            raise InputError(f"The file cannot be read: {error.strerror}.") from error
        except _DAMAGE as error:
            detail = "a part is missing" if isinstance(error, KeyError) else str(error)
            raise InputError(
                f"This project is damaged or cut short ({detail.rstrip('.')}). "
                "The file was not changed; try a backup."
            ) from error


def _manifest(project: Project, store: Store) -> Entry:
    graphs: list[Entry] = []

    def graph_number(graph: Graph) -> int:
        entry = graph_entry(graph, store)
        if entry not in graphs:
            graphs.append(entry)
        return graphs.index(entry)

    def dataset_entry(dataset: Dataset) -> Entry:
        before = dataset.before_incidents
        return {
            "graph": graph_number(dataset.graph),
            "format": dataset.format,
            "notes": list(dataset.notes),
            "incidents": dataset.incidents and incidents_entry(dataset.incidents, store),
            "before_incidents": before and dataset_entry(before),
        }

    setup = project.setup
    return {
        "format": FORMAT_ID,
        "version": VERSION,
        "written_by": __version__,
        "dataset": dataset_entry(project.dataset),
        "setup": {
            "problem": setup.problem_id,
            "method": setup.method_id,
            "parameters": dict(setup.values),
            "settings": asdict(setup.settings),
        },
        "results": [
            {"graph": graph_number(result.request.instance.graph), **result_entry(result, store)}
            for result in project.results
        ],
        "shows_result": project.shows_result,
        "view": dict(project.view),
        "graphs": graphs,
    }


def _read(source: Source) -> Project:
    with zipfile.ZipFile(source.path) as archive:
        size = sum(member.file_size for member in archive.infolist())
        if size > source.path.stat().st_size:
            source.check_unpacked_size(size)
        manifest = parse_json(archive.read(_MANIFEST).decode())
        if manifest["format"] != FORMAT_ID or typed(manifest, "version", int) < 1:
            raise ValueError("it is not a Cutscope project")
        if manifest["version"] > VERSION:
            raise _NewerVersionError(manifest["version"])

        store = Store(archive)
        graphs = dict(enumerate(read_graph(entry, store) for entry in manifest["graphs"]))
        entries = typed(manifest, "results", list)
        readable = [entry for entry in entries if not missing_solver(entry)]
        place = typed({"shows_result": -1} | manifest, "shows_result", int, NoneType)
        shown = entries[place] if entries and place is not None else None
        return Project(
            _read_dataset(manifest["dataset"], graphs, store),
            _read_setup(manifest["setup"]),
            tuple(read_result(entry, graphs[entry["graph"]], store) for entry in readable),
            typed(manifest, "view", dict),
            readable.index(shown) - len(readable) if shown in readable else None,
            _warning(list(filter(None, map(missing_solver, entries)))),
        )


def _warning(missing: list[str]) -> str:
    if not missing:
        return ""
    return (
        f"Left out {counted(len(missing), 'result')} of a solver that is not installed "
        f"({listed(dict.fromkeys(missing))}). Install it before you save over this project."
    )


def _read_dataset(entry: Entry, graphs: dict[int, Graph], store: Store) -> Dataset:
    incidents, before = (
        typed(entry, key, dict, NoneType) for key in ("incidents", "before_incidents")
    )
    graph = graphs[entry["graph"]]
    return Dataset(
        graph,
        typed(entry, "format", str),
        as_texts(entry["notes"]),
        incidents=read_incidents(incidents, graph, store) if incidents else None,
        before_incidents=_read_dataset(before, graphs, store) if before else None,
    )


def _read_setup(entry: Entry) -> Setup:
    values: dict[str, Any] = typed(entry, "parameters", dict)
    return Setup(
        typed(entry, "problem", str),
        typed(entry, "method", str),
        {name: typed(values, name, bool, int, float, str) for name in values},
        build(RunSettings, typed(entry, "settings", dict)),
    )
