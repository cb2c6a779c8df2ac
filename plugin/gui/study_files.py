"""Which study belongs to which assessment."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from qgis.core import QgsApplication

from ..formats.layer import Unreadable
from ..formats.readers import checked, read_only
from ..results.result_file import ResultFile, UnreadableResult
from ..study.editable.forms import STUDY_PROPERTY


def example_copy() -> Path:
    """In the user's profile, since the plugin's folder is replaced by every update."""
    return (Path(QgsApplication.qgisSettingsDirPath()) / "dijktoets" / "example" / "example.gpkg").resolve()


def has_forms(file: Path) -> bool:
    """Whether it is a study as New study writes it."""
    try:
        with checked(file), read_only(file) as database:
            query = "SELECT 1 FROM layer_styles WHERE instr(styleQML, ?) LIMIT 1"
            return database.execute(query, (STUDY_PROPERTY,)).fetchone() is not None
    except Unreadable:
        return False


def inputs_of(result: Path) -> set[Path]:
    try:
        return set(_paths(ResultFile(result).study))
    except UnreadableResult:
        return set()


def study_of(result: Path) -> Path | None:
    """Only where that one file is all of its inputs, and has forms."""
    inputs = inputs_of(result)
    return next(filter(has_forms, inputs), None) if len(inputs) == 1 else None


def result_beside(study: Path) -> Path:
    """A name that is free, or that an assessment of this study has. They may have been moved together."""
    names = numbered(study.parent, f"{study.stem}-assessment")
    return next(each for each in names if not each.exists() or {path.name for path in inputs_of(each)} == {study.name})


def numbered(folder: Path, stem: str) -> Iterator[Path]:
    yield folder / f"{stem}.gpkg"
    yield from (folder / f"{stem}-{number}.gpkg" for number in itertools.count(2))


def _paths(source: Any) -> Iterator[Path]:
    if isinstance(source, str):
        yield Path(source).resolve()
    elif source is not None:
        for each in source.values() if isinstance(source, Mapping) else source:
            yield from _paths(each)
