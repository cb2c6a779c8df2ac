"""A study's GeoPackage in the project: its layers as one group, with the relations that its forms need.

A form with child rows crashes QGIS 3.22 unless its editor context has vector layer tools, such as the window's own.
"""

from __future__ import annotations

from pathlib import Path

from qgis.core import (
    QgsAttributeEditorContainer,
    QgsAttributeEditorRelation,
    QgsLayerTreeGroup,
    QgsProject,
    QgsRelation,
    QgsVectorLayer,
)
from qgis.PyQt.QtXml import QDomDocument

from ..formats.readers import checked, read_only
from ..language import tr, tr_message
from ..study.editable.adding import add_track, store_style
from ..study.editable.forms import STUDY_PROPERTY, relations
from ..study.editable.writing import FOLDER, ON_TOP, SHOWN
from ..tracks.declaration import Track
from .layers import source_of

_FILE_PROPERTY = "dijktoets/study_file"


def study_layers(project: QgsProject, file: Path) -> dict[str, QgsVectorLayer]:
    """By table."""
    sources = ((source_of(layer), layer) for layer in project.mapLayers().values())
    return {table: layer for (own, table), layer in sources if own == file.resolve() and table}


def show_study(project: QgsProject, file: Path) -> QgsLayerTreeGroup:
    """Layers of it that the project has already stay as they are, with any edits that were not saved."""
    file, root = file.resolve(), project.layerTreeRoot()
    group = next((each for each in root.findGroups(True) if each.customProperty(_FILE_PROPERTY) == str(file)), None)
    if group is None:
        group = root.insertGroup(0, tr("Study: {name}").format(name=file.stem))
        group.setCustomProperty(_FILE_PROPERTY, str(file))
    present = study_layers(project, file)
    for table, title in _titles(file).items():
        if table not in present:
            present[table] = project.addMapLayer(_opened(file, table, title), False)
            node = (group if table in ON_TOP else _folder(group)).addLayer(present[table])
            node.setItemVisibilityChecked(table in SHOWN)
            node.setExpanded(False)
    _relate(project, present)
    return group


def show_new_track(project: QgsProject, file: Path, track: Track) -> None:
    """Gives the study its table, and the form of its sections or structures a tab."""
    token = _token(study_layers(project, file))
    add_track(file, track, token)
    show_study(project, file)
    layers = study_layers(project, file)
    for identifier, parent, *_ in (each for each in relations(token, layers) if each.child == track.table):
        form, style = layers[parent].editFormConfig(), QDomDocument()
        tab = QgsAttributeEditorContainer(track.code, None)
        rows = QgsAttributeEditorRelation(project.relationManager().relation(identifier), tab)
        rows.setShowLabel(False)
        rows.setRelationWidgetTypeId("relation_editor")
        tab.addChildElement(rows)
        tab.setIsGroupBox(False)
        form.addTab(tab)
        layers[parent].setEditFormConfig(form)
        layers[parent].exportNamedStyle(style)
        store_style(file, parent, style.toString())


def _token(layers: dict[str, QgsVectorLayer]) -> str:
    return next(filter(None, (layer.customProperty(STUDY_PROPERTY) for layer in layers.values())), "")


def _titles(file: Path) -> dict[str, str]:
    with checked(file), read_only(file) as database:
        query = "SELECT f_table_name, description FROM layer_styles WHERE styleName = f_table_name ORDER BY id"
        return dict(database.execute(query))


def _opened(file: Path, table: str, title: str) -> QgsVectorLayer:
    return QgsVectorLayer(f"{file}|layername={table}", tr_message(title), "ogr")


def _folder(group: QgsLayerTreeGroup) -> QgsLayerTreeGroup:
    folder = group.findGroup(tr(FOLDER))
    if folder is None:
        folder = group.addGroup(tr(FOLDER))
        folder.setExpanded(False)
    return folder


def _relate(project: QgsProject, layers: dict[str, QgsVectorLayer]) -> None:
    manager = project.relationManager()
    for identifier, parent, child, keys in relations(_token(layers), layers):
        if not manager.relation(identifier).isValid():
            relation = QgsRelation()
            relation.setId(identifier)
            relation.setName(child)
            relation.setReferencedLayer(layers[parent].id())
            relation.setReferencingLayer(layers[child].id())
            for key in keys:
                relation.addFieldPair(key, key)
            manager.addRelation(relation)
    manager.relationsLoaded.emit()  # a form that was read before its relations looks them up on this
