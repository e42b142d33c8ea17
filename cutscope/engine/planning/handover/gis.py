"""Writing layers as a GeoPackage or as Shapefiles, through GDAL."""

import shutil
import tempfile
import warnings
import zipfile
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any

import numpy as np

from cutscope.engine.errors import InputError
from cutscope.engine.formats.atomic import atomic_write
from cutscope.engine.formats.coordinates import parse_crs
from cutscope.engine.planning.handover.layers import Field, Layer, legible

_MAIN_LAYER = "districts"
_SIBLING_LAYERS = ("streets", "areas", "nodes", "stations")
_PARTS = (".shp", ".shx", ".dbf", ".prj", ".cpg")
_INDEXES = (".qix", ".sbn", ".sbx")  # GIS programs add these, and would go on trusting them
_LONGEST_SHAPEFILE_TEXT = 254  # bytes
_TYPES = {int: np.int32, float: np.float64, str: object}


def write_geopackage(
    path: Path, layers: Sequence[Layer], crs: str, credit: str
) -> tuple[Path, ...]:
    """Write a new file, so that nothing of an earlier one stays."""
    with atomic_write(path) as temporary, _workshop(path) as folder:
        draft = folder / "plan.gpkg"
        for layer in layers:
            _write(
                draft,
                layer,
                _credited(layer, credit) if layer.name == _MAIN_LAYER else layer.fields,
                crs,
                dataset_options={"VERSION": "1.2"},  # older programs warn of a newer one
                layer_options={"DESCRIPTION": legible(credit)},
            )
        shutil.copyfile(draft, temporary)
    return (path,)


def write_shapefiles(
    path: Path, layers: Sequence[Layer], crs: str, credit: str
) -> tuple[Path, ...]:
    """Write the districts to ``path`` and the other layers beside it, all or none."""
    written = tuple(_layer_path(path, layer.name) for layer in layers)
    with ExitStack() as stack:
        for target, draft in stack.enter_context(_shapefiles(path, layers, crs, credit)).items():
            shutil.copyfile(draft, stack.enter_context(atomic_write(target)))
    left = [other for other in sibling_paths(path) if other not in written and _is_ours(other)]
    stale = [_part(main, suffix) for main in left for suffix in _PARTS]
    for file in stale + [_part(main, suffix) for main in (*written, *left) for suffix in _INDEXES]:
        with suppress(OSError):
            file.unlink()
    return written


def write_zip(path: Path, layers: Sequence[Layer], crs: str, credit: str) -> tuple[Path, ...]:
    """Write the same Shapefiles into one archive."""
    with (
        atomic_write(path) as temporary,
        _shapefiles(path, layers, crs, credit) as drafts,
        zipfile.ZipFile(temporary, "w", zipfile.ZIP_DEFLATED) as archive,
    ):
        for target, draft in drafts.items():
            archive.write(draft, target.name)
    return (path,)


def sibling_paths(path: Path) -> list[Path]:
    """List where the further layers of a Shapefile may go."""
    return [_layer_path(path, name) for name in _SIBLING_LAYERS]


def check_room(path: Path, has_areas: bool) -> None:
    """Refuse to spoil a file that the user did not name, or one that is in use."""
    if path.suffix.lower() == ".shp":
        unused = _layer_path(path, "streets" if has_areas else "areas")
        for other in sibling_paths(path):
            if other != unused and other.exists() and not _is_ours(other):
                cause = f"One of its layers would overwrite {other.name}. Choose another name."
                raise InputError(cause, path)
    # SQLite would replay this journal onto the new file.
    journal = path.with_name(f"{path.name}-wal")
    if path.suffix.lower() == ".gpkg" and journal.is_file() and journal.stat().st_size:
        cause = f"Another program has it open, as {journal.name} shows. Close it there first."
        raise InputError(cause, path)


def _layer_path(path: Path, name: str) -> Path:
    return path if name == _MAIN_LAYER else path.with_stem(f"{path.stem}-{name}")


def _part(main: Path, suffix: str) -> Path:
    if main.suffix.lower() == suffix:
        return main
    return main.with_suffix(suffix.upper() if main.suffix.isupper() else suffix)


def _is_ours(main: Path) -> bool:
    """Say whether a Shapefile has the fields of an earlier export; they head its table."""
    try:
        with _part(main, ".dbf").open("rb") as stream:
            header = stream.read(1024)
    except OSError:
        return False
    return b"credit\0" in header and (b"dist_name\0" in header or b"from_dist\0" in header)


@contextmanager
def _workshop(path: Path) -> Iterator[Path]:
    """Give a folder for GDAL, which reads meanings into file names, and explain its failures."""
    from pyogrio import errors

    try:
        with tempfile.TemporaryDirectory() as name, warnings.catch_warnings(action="ignore"):
            yield Path(name)
    except (errors.DataSourceError, errors.DataLayerError, OSError) as error:
        raise InputError(f"The file cannot be written: {error}.", path) from error


@contextmanager
def _shapefiles(
    path: Path, layers: Sequence[Layer], crs: str, credit: str
) -> Iterator[dict[Path, Path]]:
    """Give the finished files, by the name that each is to have."""
    with _workshop(path) as folder:
        drafts: dict[Path, Path] = {}
        for layer in layers:
            draft = folder / f"{layer.name}.shp"
            fields = {key: _clipped(field) for key, field in _credited(layer, credit).items()}
            _write(draft, layer, fields, crs, encoding="UTF-8", layer_options={"RESIZE": "YES"})
            main = _layer_path(path, layer.name)
            drafts |= {_part(main, suffix): draft.with_suffix(suffix) for suffix in _PARTS}
        yield drafts


def _credited(layer: Layer, credit: str) -> dict[str, Field]:
    return {**layer.fields, "credit": Field(str, [credit or None] * len(layer.shapes))}


def _clipped(field: Field) -> Field:
    if field.kind is not str:
        return field
    cut = (text and legible(text).encode()[:_LONGEST_SHAPEFILE_TEXT] for text in field.values)
    return Field(str, [text.decode(errors="ignore") if text else None for text in cut])


def _write(path: Path, layer: Layer, fields: dict[str, Field], crs: str, **options: Any) -> None:
    import shapely
    from pyogrio import raw

    columns, masks = [], []
    for kind, values in fields.values():
        tidy = legible if kind is str else kind
        columns.append(np.array([kind() if v is None else tidy(v) for v in values], _TYPES[kind]))
        masks.append(np.array([value is None for value in values], bool))
    raw.write(
        str(path),
        shapely.to_wkb(layer.shapes),
        columns,
        list(fields),
        field_mask=masks,
        layer=layer.name,
        geometry_type=layer.kind,
        crs=parse_crs(crs).to_wkt(),
        **options,
    )
