"""Writing an edit's changes into a study's GeoPackage, whole or not at all.

QGIS commits layer by layer, and could stop halfway. So this is one transaction of GDAL, which QGIS reads the file with.
"""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from osgeo import gdal, ogr
from qgis.core import QgsProject

from ..language import tr
from ..study.editable.changes import Cells, Changes, Refused, TableChanges
from .layers import source_of

Features = dict[int, Any]
"""A table's features of GDAL, by id."""


@dataclass
class Written:
    """The tables that an edit touched, as they were and as it left them."""

    file: Path
    before: dict[str, Features]
    after: dict[str, Features]


def check_writable(project: QgsProject, file: Path) -> None:
    layers = [layer for layer in project.mapLayers().values() if source_of(layer)[0] == file]
    if unsaved := [layer.name() for layer in layers if layer.isModified()]:
        raise Refused(tr("Save or discard your edits in {layers} first.").format(layers=", ".join(unsaved)))
    if not os.access(file, os.W_OK) or any(layer.readOnly() for layer in layers):
        raise Refused(tr("{file} is read-only.").format(file=file.name))


def write(project: QgsProject, file: Path, changes: Changes) -> Written:
    written = Written(file, {}, {})
    tables = {name: each for name, each in changes.tables.items() if each}
    with _transaction(project, file, tables) as source:
        for name, own in tables.items():
            table = source.GetLayerByName(name)
            written.before[name] = _features(table)
            _change(table, own, list(written.before[name].values()))
            written.after[name] = _features(table)
    return written


def undo(project: QgsProject, written: Written) -> None:
    with _transaction(project, written.file, written.before) as source:
        for name, before in written.before.items():
            table, after = source.GetLayerByName(name), written.after[name]
            now = _features(table)
            if now.keys() != after.keys() or not all(_same(now[each], after[each]) for each in now):
                raise Refused(tr("The table {table} has changed since, so this cannot be undone.").format(table=name))
            for identifier in after.keys() - before.keys():
                _check(table.DeleteFeature(identifier))
            for identifier, old in before.items():
                if identifier not in after or not _same(old, after[identifier]):
                    feature = ogr.Feature(table.GetLayerDefn())
                    feature.SetFrom(old)
                    feature.SetFID(identifier)
                    _check((table.SetFeature if identifier in after else table.CreateFeature)(feature))


@contextmanager
def _transaction(project: QgsProject, file: Path, tables: Iterable[str]) -> Iterator[Any]:
    check_writable(project, file)
    try:
        source = ogr.Open(str(file), update=True)
        _check(source is None or source.StartTransaction())
        try:
            yield source
            _check(source.CommitTransaction())
        except BaseException:
            source.RollbackTransaction()
            raise
        finally:
            source.Release()
    except RuntimeError as error:  # GDAL's own too, where another plugin has turned its exceptions on
        raise Refused(tr("{file} could not be written: {cause}").format(file=file.name, cause=error)) from error
    for layer in project.mapLayers().values():
        if source_of(layer) in [(file, table) for table in tables]:
            layer.reload()
            layer.triggerRepaint()
            layer.afterCommitChanges.emit()  # whoever follows the study hears it as any other save


def _check(error: int) -> None:
    if error:
        raise RuntimeError(gdal.GetLastErrorMsg())


def _features(table: Any) -> Features:
    _check(table is None)
    table.ResetReading()
    return {feature.GetFID(): feature for feature in table}


def _same(first: Any, second: Any) -> bool:
    shapes = [shape and shape.ExportToIsoWkb() for shape in (first.GetGeometryRef(), second.GetGeometryRef())]
    return first.items() == second.items() and shapes[0] == shapes[1]


def _change(table: Any, changes: TableChanges, rows: list[Any]) -> None:
    for row, cells in changes.updated.items():
        _check(table.SetFeature(_with(table, rows[row - 1], cells)))
    for row, cells in changes.copied:
        copy = _with(table, rows[row - 1], cells)
        copy.SetFID(ogr.NullFID)
        _check(table.CreateFeature(copy))
    for row in changes.deleted:
        _check(table.DeleteFeature(rows[row - 1].GetFID()))


def _with(table: Any, original: Any, cells: Cells) -> Any:
    feature = original.Clone()
    for name, value in cells.items():
        if name == "geometry":
            feature.SetGeometry(ogr.ForceTo(ogr.CreateGeometryFromWkb(value.wkb), table.GetGeomType()))
        elif feature.GetFieldIndex(name) >= 0:
            feature[name] = value.item() if hasattr(value, "item") else value
        elif value is not None:
            raise Refused(tr("The table {table} has no field {field}.").format(table=table.GetName(), field=name))
    return feature
