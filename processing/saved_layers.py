"""Whether a picked layer is just what its file holds, so that the core may read the file in its place."""

from __future__ import annotations

import importlib.util
from pathlib import Path
from typing import Any

from qgis.core import QgsProcessingFeatureSourceDefinition, QgsProviderRegistry, QgsVectorLayer, QgsWkbTypes

from ..plugin.columns import name_key
from ..plugin.formats.kept_layers import Kept, keep_features
from ..plugin.formats.layer import Unreadable
from ..plugin.formats.readers import MAP_SUFFIXES, checked, layer_names
from ..plugin.formats.workbooks import false_blanks
from ..plugin.problems import InputError, Problem, Problems
from ..plugin.study.layers import all_tables


def is_whole(value: Any) -> bool:
    """Of a parameter's value: no selection, limit or filter. QGIS 3.22 has no filter here."""
    if not isinstance(value, QgsProcessingFeatureSourceDefinition):
        return True
    return not (value.selectedFeaturesOnly or value.featureLimit >= 0 or getattr(value, "filterExpression", ""))


def reads_the_same(layer: QgsVectorLayer, file: Path, name: str) -> bool:
    """`name` is the layer's in a study."""
    if layer.subsetString() or not _is_as_saved(layer, file):
        return False
    return file.suffix.lower() == ".csv" or _is_found(layer_name(layer), file, name)


def picked_features(layer: QgsVectorLayer, file: Path, ids: list[int]) -> Kept | None:
    """A selection or filter of a map file, as the core can find it again; None if it cannot."""
    is_query = layer.subsetString().lstrip().upper().startswith("SELECT")
    if file.suffix.lower() not in MAP_SUFFIXES or is_query or not _is_as_saved(layer, file):
        return None
    name = name_in_file(layer, file)
    if file.suffix.lower() == ".gpkg":
        return keep_features(file, name, ids, 0) if name else None
    whole = QgsVectorLayer(str(file), "", "ogr", QgsVectorLayer.LayerOptions(loadDefaultStyle=False))
    positions = {feature.id(): position for position, feature in enumerate(whole.getFeatures())}
    return keep_features(file, name, [positions[each] for each in ids], len(positions))


def layer_name(layer: QgsVectorLayer) -> str:
    return str(QgsProviderRegistry.instance().decodeUri("ogr", layer.source()).get("layerName") or "")


def name_in_file(layer: QgsVectorLayer, file: Path) -> str:
    """Empty if that is not clear."""
    try:
        inside = layer_names(file)
    except Unreadable:
        return ""
    return inside[0] if len(inside) == 1 else layer_name(layer) if layer_name(layer) in inside else ""


def _is_as_saved(layer: QgsVectorLayer, file: Path) -> bool:
    provider, suffix = layer.dataProvider(), file.suffix.lower()
    if layer.isModified() or layer.fields().names() != provider.fields().names():
        return False
    if suffix == ".csv":
        return not layer.isSpatial()
    if layer.providerType() != "ogr" or not (suffix in MAP_SUFFIXES or (suffix == ".xlsx" and _reads_workbooks())):
        return False
    parts = QgsProviderRegistry.instance().decodeUri("ogr", layer.source())
    keys = [layer.fields().at(index).name() for index in provider.pkAttributeIndexes()]  # the core skips these
    return (
        not any(parts.get(each) for each in ("geometryType", "layerId", "openOptions", "vsiSuffix"))
        and set(keys) <= {"fid"}
        and (not layer.isSpatial() or layer.crs() == provider.crs())
        and not QgsWkbTypes.isCurvedType(layer.wkbType())
    )


def check_spreadsheet(layer: QgsVectorLayer, file: Path, name: str, problems: Problems) -> None:
    """For a layer whose values come through QGIS, which gives blanks for cells that are not blank."""
    if file.suffix.lower() in (".xls", ".ods"):
        cause = "is read by QGIS, which may take merged cells and formulas for blanks; save it as xlsx"
        problems.warn(Problem(name, cause, source=file.name))
    if file.suffix.lower() not in (".xlsx", ".xlsm"):
        return
    try:
        with checked(file):
            found = false_blanks(file, layer_name(layer))
    except Unreadable as error:
        raise InputError([Problem(name, str(error), source=file.name)]) from error
    merged = [area for area in found.merged if area.bottom > 1]
    if rows := sorted({area.top for area in (*merged, *found.uncomputed)}):
        cause = (
            "has merged cells or formulas without a stored value, which QGIS reads as blanks;"
            " give the workbook under Other tables, or fill in those cells"
        )
        raise InputError([Problem(name, cause, tuple(rows), source=file.name)])


def _reads_workbooks() -> bool:
    return importlib.util.find_spec("openpyxl") is not None


def _is_found(picked: str, file: Path, name: str) -> bool:
    """Of several layers in a file, the core takes the one with the name that it has in a study."""
    try:
        inside = layer_names(file)
    except Unreadable:
        return False
    specs = [spec for spec in all_tables() if spec.name == name.lower()]
    names = {name_key(each) for spec in specs for each in (spec.name, *spec.aliases)}
    return len(inside) == 1 or [each for each in inside if name_key(each) in names] == [picked]
