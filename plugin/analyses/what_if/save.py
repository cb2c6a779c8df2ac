"""Keeping a trial: a changed copy of the track's table, and a new assessment from it. The inputs stay as they are."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd

from ...assessment.run import run_study
from ...columns import TableSpec, name_key
from ...formats.spreadsheets import write_csv
from ...formats.staging import check_free, check_target, staged
from ...formats.table import Table
from ...formats.vectors import write_vector
from ...language import tr
from ...problems import Problems
from ...progress import Progress, part_of
from ...results.assessment import Assessment
from ...results.result_file import ResultFile
from ...study.options import MapOptions
from .stored_study import Refused, read, reopen, tracks_of
from .trial import Change, Trial

_UNUSABLE = "?"


def table_beside(target: Path, trial: Trial) -> Path:
    """Where `keep` puts the changed table."""
    return target.with_name(f"{target.stem}-{trial.track.table}{'.csv' if trial.table.geometry is None else '.gpkg'}")


def keep(result: ResultFile, trial: Trial, changes: Sequence[Change], target: Path, progress: Progress) -> Assessment:
    """Write the new assessment to `target`. Both files appear, or neither."""
    protected = (*reopen(result, part_of(progress, 0, 0.1)).inputs.paths, result.path)
    table, copy = trial.changed(changes), table_beside(target, trial)
    check_target(target, (".gpkg",), protected)
    check_free(copy, protected)
    if copy.exists() and not target.exists():  # the user agreed to replace an assessment at most
        raise Refused(tr("{file} exists. Choose another name.").format(file=copy.name))
    with staged(target.parent, protected) as scratch:
        _write(table, scratch / copy.name)
        sources = _with_table(result.study, table.spec, scratch / copy.name)
        if not _same(table, read(sources, result, part_of(progress, 0.1, 0.2)).inputs.tables.get(table.spec.name)):
            message = tr("A copy of the table {table} would not read back the same. Change the study itself.")
            raise Refused(message.format(table=table.spec.name))
        assessment = run_study(
            sources,
            result.framework,
            tracks_of(result),
            MapOptions(**result.options),
            Problems(),
            part_of(progress, 0.2, 0.8),
            fragility=result.has_fragility,
        )
        assessment.study = _with_table(result.study, table.spec, copy.resolve())
        assessment.write(scratch / target.name, part_of(progress, 0.8, 1))
    return assessment


def _with_table(sources: Sequence[Any], spec: TableSpec, file: Path) -> list[Any]:
    """Earlier sources win, but two mappings may not name the same layer."""
    keys = set(map(name_key, (spec.name, *spec.aliases)))
    others = [
        {name: path for name, path in each.items() if name_key(name) not in keys} if isinstance(each, Mapping) else each
        for each in sources
    ]
    return [{spec.name: str(file)}, *filter(None, others)]


def _write(table: Table, file: Path) -> None:
    """Under the declared names and units. A cell that could not be used stays unusable, rather than blank."""
    columns = {}
    for column in (each for each in table.spec.all_columns if each.name in table.given):
        cells = pd.Series(table[column.name])
        if column.kind == "flag":
            cells = cells.map({1.0: "yes", 0.0: "no"})
        if (faulty := table.faulty(column.name)).any():
            cells = cells.astype(object).map(str, na_action="ignore").mask(faulty, _UNUSABLE)
        columns[column.name] = cells
    frame = pd.DataFrame(columns)
    if table.geometry is None:
        write_csv(frame, file)
    else:
        shapes = gpd.GeoDataFrame(frame, geometry=table.geometry.values, crs=table.geometry.crs)
        write_vector(shapes, file, "Unknown", "GPKG", layer=file.stem, VERSION="1.2")


def _same(meant: Table, found: Table | None) -> bool:
    if found is None or len(found) != len(meant) or not np.array_equal(found.faulty(), meant.faulty()):
        return False
    return all(pd.Series(meant[each.name]).equals(pd.Series(found[each.name])) for each in meant.spec.all_columns)
