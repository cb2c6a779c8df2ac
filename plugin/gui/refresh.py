"""An assessment that was written again, under the layers that the user has of it."""

from __future__ import annotations

from pathlib import Path

from qgis.core import QgsFeature, QgsLayerTreeGroup, QgsProject, QgsVectorLayer
from qgis.PyQt.QtCore import QSignalBlocker

from ..formats.readers import checked, layer_names, read_only
from ..language import tr
from .layers import Group, add_layer, group_of, show_group, source_of

_TITLE, _TABLES, _MARK = "dijktoets/title", "dijktoets/tables", "dijktoets/out_of_date"
_NAMING = ("trajectory", "track", "section", "structure")
Selections = dict[str, dict[int, tuple[str, ...]]]
"""By layer, what each selected feature stands for."""


def show_or_refresh(project: QgsProject, shown: Group) -> QgsLayerTreeGroup:
    """Layers that are there keep their ids, styles and visibility. One that the user removed does not come back."""
    group, tables = group_of(project, shown.file), [table for table, *_ in shown.layers]
    # Another framework has other categories, which the old styles would not draw.
    if group is None or not _layers(project, shown.file) or group.customProperty(_TITLE) != shown.title:
        group = show_group(project, shown)
        group.setExpanded(False)  # the Layers panel hears only of a change
        group.setExpanded(True)
    else:
        present = {*layer_names(shown.file), ""}
        project.removeMapLayers([each.id() for each in _layers(project, shown.file) if _table(each) not in present])
        reload(project, shown.file)
        earlier = {*str(group.customProperty(_TABLES)).split(), *map(_table, _layers(project, shown.file))}
        for table in (each for each in tables if each not in earlier):
            add_layer(project, group, shown, table)
    group.setCustomProperty(_TITLE, shown.title)
    group.setCustomProperty(_TABLES, " ".join(tables))
    mark_out_of_date(project, shown.file, False)
    return group


def reload(project: QgsProject, file: Path) -> None:
    for layer in _layers(project, file):
        selected = layer.selectedFeatureIds()
        with QSignalBlocker(layer):  # reloading drops the selection
            layer.reload()
            layer.selectByIds(selected)
        layer.dataChanged.emit()
        layer.updateFields()
        layer.updateExtents()
        layer.triggerRepaint()


def contents(file: Path) -> tuple[object, ...]:
    """As long as these stay the same, so do the layers to show."""
    with checked(file), read_only(file) as database:
        query = "SELECT EXISTS (SELECT 1 FROM structures), EXISTS (SELECT 1 FROM problems)"
        return *database.execute(query).fetchone(), *sorted(layer_names(file))


def mark_out_of_date(project: QgsProject, file: Path, is_out_of_date: bool) -> None:
    """In the name of its group, which shows without the dock, and in a printed legend."""
    if (group := group_of(project, file)) is not None and is_out_of_date != bool(group.customProperty(_MARK)):
        mark = f"{tr('OUT OF DATE')} · " if is_out_of_date else ""
        group.setName(mark + group.name().removeprefix(group.customProperty(_MARK) or ""))
        group.setCustomProperty(_MARK, mark)


def selections(project: QgsProject, file: Path) -> Selections:
    return {
        layer.id(): {each.id(): _identity(each) for each in layer.selectedFeatures()}
        for layer in _layers(project, file)
        if layer.selectedFeatureCount()
    }


def select_again(project: QgsProject, earlier: Selections) -> None:
    """A feature's number changes with the division. What the user has selected since then stays."""
    for identifier, selected in earlier.items():
        layer, wanted = project.mapLayer(identifier), set(selected.values())
        if layer is not None and set(layer.selectedFeatureIds()) == set(selected):
            found = [each.id() for each in layer.getFeatures() if _identity(each) in wanted]
            with QSignalBlocker(layer):  # for the user it is the same selection
                layer.selectByIds(found)


def _identity(feature: QgsFeature) -> tuple[str, ...]:
    names = feature.fields().names()
    naming = _NAMING if {"section", "structure"} & set(names) else (*_NAMING, "start_m")
    return tuple(str(feature[name]) for name in naming if name in names)


def _layers(project: QgsProject, file: Path) -> list[QgsVectorLayer]:
    return [each for each in project.mapLayers().values() if source_of(each)[0] == file]


def _table(layer: QgsVectorLayer) -> str:
    return source_of(layer)[1]
