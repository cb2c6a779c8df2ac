"""Finding a study's layers in a folder, a GeoPackage, a workbook or a mapping."""

from __future__ import annotations

import os
import re
from collections.abc import Container, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, Union

import pandas as pd

from ..columns import TableSpec, name_key
from ..problems import Problem, Problems, suggestion
from .geopackage import METADATA_TABLE
from .kept_layers import Kept, is_kept
from .layer import Layer, Unreadable
from .layer_readers import Reader
from .rasters import SUFFIXES as RASTER_SUFFIXES
from .readers import MAP_SUFFIXES, TABLE_SUFFIXES, layer_names
from .table import header_keys

PathLike = Union[str, "os.PathLike[str]"]
LayerSource = Union[PathLike, pd.DataFrame, Layer, Kept]
StudySource = Union[PathLike, Mapping[str, LayerSource]]

HELP_TABLE = "help"
_RASTERS = {
    "elevation": re.compile("elevation|hoogtemodel|ahn"),
    "bathymetry": re.compile(r"(bathymetry|bathymetrie|peiling(en)?)(\d{4})?"),
}
_OTHER_DATA_SUFFIXES = (".xls", ".xlsm", ".ods")


class LayerFinder:
    """Collects layers by name. What is added first wins over what a later source holds."""

    def __init__(
        self,
        specs: Sequence[TableSpec],
        problems: Problems,
        skipped: Container[Path] = (),
        reader: Reader | None = None,
    ) -> None:
        self.layers: dict[str, Layer] = {}
        self.rasters: dict[str, list[Path]] = {}
        """The files or folders of the elevation model and the bathymetry."""
        self._names = {name_key(name): spec.name for spec in specs for name in (spec.name, *spec.aliases)}
        self._specs, self._problems = {spec.name: spec for spec in specs}, problems
        self._skipped, self._reader = skipped, reader or Reader()

    def add(self, source: StudySource) -> None:
        if isinstance(source, Mapping):
            self._add_mapping(source)
        elif isinstance(source, (str, os.PathLike)):
            self._add_path(Path(source))
        else:
            cause = f"must be a folder, a file, or a mapping of layer names to frames, not a {type(source).__name__}"
            self._problems.error(Problem("study", cause))

    def known(self, name: object) -> str | None:
        return self._names.get(name_key(name))

    def _hint(self, name: str) -> str:
        return suggestion(name, self._names.values())

    def _add_mapping(self, mapping: Mapping[str, LayerSource]) -> None:
        for key, source in mapping.items():
            name = self.known(key)
            if raster := next(
                (
                    name
                    for name, pattern in _RASTERS.items()
                    if pattern.fullmatch(name_key(key)) and name_key(key).isalpha()
                ),
                "",
            ):
                self._add_rasters(raster, source)
            elif name is None:
                self._problems.error(Problem(str(key), f"is not a layer of a study{self._hint(str(key))}"))
            elif name in self.layers:
                self._problems.error(Problem(name, f"is given twice, the second time as {key}"))
            elif isinstance(source, Layer):
                self.layers[name] = source
            elif isinstance(source, pd.DataFrame):
                self.layers[name] = Layer.from_frame(source)
            elif isinstance(source, Mapping) and is_kept(source):
                self._add_kept(name, source)
            elif isinstance(source, (str, os.PathLike)):
                self._add_named_file(name, Path(source))
            elif source is not None:
                self._problems.error(Problem(name, f"must be a frame or a path, not a {type(source).__name__}"))

    def _add_kept(self, name: str, kept: Kept) -> None:
        try:
            self.layers[name] = self._reader.kept(kept, header_keys(self._specs[name]))
        except Unreadable as error:
            self._problems.error(Problem(name, str(error), error.rows, source=Path(kept.get("file", "")).name))

    def _add_rasters(self, name: str, source: object) -> None:
        paths = list(source) if isinstance(source, (list, tuple)) else [] if source is None else [source]
        files = [Path(each) for each in paths if isinstance(each, (str, os.PathLike))]
        if len(files) < len(paths):
            self._problems.error(Problem(name, "must be a raster file, a folder of tiles, or a list of files"))
        elif files:
            used = {each.resolve() for each in self.rasters.setdefault(name, files)}
            for file in (file for file in files if file.resolve() not in used):
                self._leave_out(name, file)

    def _leave_out(self, name: str, file: Path) -> None:
        self._problems.warn(Problem(name, "is not read, since that layer is given apart", source=file.name))

    def _find_rasters(self, folder: Path) -> None:
        found = [each for each in sorted(folder.iterdir()) if each.is_dir() or each.suffix.lower() in RASTER_SUFFIXES]
        for name, pattern in _RASTERS.items():
            self._add_rasters(name, [each for each in found if pattern.fullmatch(name_key(each.stem))])

    def _add_named_file(self, name: str, path: Path) -> None:
        inside = self._inside(path, name)
        matching = inside if len(inside) == 1 else [layer for layer in inside if self.known(layer) == name]
        if len(matching) == 1:
            self._read(name, path, matching[0])
        elif inside:
            cause = f"holds {', '.join(inside)}; exactly one must be named {name}"
            self._problems.error(Problem(name, cause, source=path.name))

    def _add_path(self, path: Path) -> None:
        found: dict[str, tuple[Path, str]] = {}
        for name, file, layer in self._search(path):
            if name in found:
                first, second = (found[name][1], layer) if found[name][0] == file else (found[name][0].name, file.name)
                cause = f"is there twice: in {first} and in {second}; keep one"
                self._problems.error(Problem(name, cause, source=file.name if found[name][0] == file else ""))
            found[name] = file, layer
        for name, (file, layer) in found.items():
            if name not in self.layers:
                self._read(name, file, layer)
            elif not _comes_from(self.layers[name], file, layer):
                self._leave_out(name, file)

    def _search(self, path: Path) -> Iterator[tuple[str, Path, str]]:
        if path.exists():
            self._find_rasters(path if path.is_dir() else path.parent)
        if path.is_dir():
            for file in _files_in(path):
                if file in self._skipped:
                    continue
                if file.suffix.lower() in TABLE_SUFFIXES + MAP_SUFFIXES:
                    yield from self._named_layers(file)
                elif file.suffix.lower() in _OTHER_DATA_SUFFIXES:
                    self._problems.warn(Problem(file.name, "is not read; save it as xlsx or CSV"))
            return
        own = [] if path in self._skipped else list(self._named_layers(path))
        yield from own
        if path.suffix.lower() == ".xlsx" and path.is_file() and "trajectories" not in self.layers:
            for file in _files_in(path.parent):
                if file.suffix.lower() in MAP_SUFFIXES and (self.known(file.stem) or file.stem == path.stem):
                    beside = self._named_layers(file, "trajectories" if file.stem == path.stem else None)
                    for found in beside:
                        if found[0] in {name for name, _, _ in own}:
                            self._leave_out(found[0], file)
                        else:
                            yield found

    def _named_layers(self, file: Path, otherwise: str | None = None) -> Iterator[tuple[str, Path, str]]:
        inside = [
            layer for layer in self._inside(file, self.known(file.stem) or "study") if name_key(layer) != HELP_TABLE
        ]
        if METADATA_TABLE in inside:  # an assessment, saved beside its study
            return
        for layer in inside:
            name = self.known(layer)
            if len(inside) == 1 and file.suffix.lower() != ".jrk":
                name = self.known(file.stem) or name or otherwise
            if name is None:
                cause = f"is not read: no layer of a study has this name{self._hint(layer)}"
                self._problems.warn(Problem(layer, cause, source=file.name))
            elif name == "trajectories" and file.suffix.lower() == ".csv":
                self._problems.warn(Problem(name, "is not read, since it has no lines", source=file.name))
            else:
                yield name, file, layer

    def _inside(self, file: Path, name: str) -> list[str]:
        try:
            if not file.is_file():
                raise Unreadable("is not a file" if file.exists() else "does not exist")
            return layer_names(file)
        except Unreadable as error:
            self._problems.error(Problem(name, str(error), source=str(file)))
            return []

    def _read(self, name: str, file: Path, layer: str) -> None:
        try:
            self.layers[name] = self._reader.layer(file, layer, header_keys(self._specs[name]))
        except Unreadable as error:
            self._problems.error(Problem(name, str(error), error.rows, source=file.name))


def with_full_paths(source: Any) -> Any:
    """For a process in another folder."""
    if is_kept(source):
        return source
    if isinstance(source, Mapping):
        return {name: with_full_paths(each) for name, each in source.items()}
    if isinstance(source, (list, tuple)):
        return list(map(with_full_paths, source))
    return Path(source).absolute() if isinstance(source, (str, os.PathLike)) else source


def _comes_from(layer: Layer, file: Path, name: str) -> bool:
    """A layer that QGIS has read knows only the name of its file."""
    if layer.path is None:
        return layer.source.startswith(file.name)
    return layer.path.resolve() == file.resolve() and layer.source in (file.name, f"{file.name}, {name}")


def _files_in(folder: Path) -> list[Path]:
    """Without hidden files, and the lock files of Excel."""
    return sorted(file for file in folder.iterdir() if file.is_file() and not file.name.startswith((".", "~$")))
