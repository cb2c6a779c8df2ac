"""The layers of assessments in the project. None is held on to, since the user may remove one at any time."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from qgis.core import (
    QgsFeatureRequest,
    QgsLayerTreeGroup,
    QgsMapLayer,
    QgsMapLayerStyle,
    QgsProject,
    QgsProviderRegistry,
    QgsRectangle,
    QgsVectorLayer,
)

from ..formats.project import PATTERNS
from ..language import tr, tr_message
from ..results.geopackage import Mapped, in_folders
from ..results.tables import Place, with_note
from ..tracks.registry import TRACKS

_FILE_PROPERTY = "dijktoets/file"
_OF_ALL_TRACKS = {"combined", "combined_structures", "sections", "structures", "trajectories"}


class VerdictLayer(NamedTuple):
    layer: QgsVectorLayer
    file: Path
    table: str

    @property
    def track(self) -> str:
        return _track_of(self.table)

    @property
    def has_structures(self) -> bool:
        return "structures" in self.table


class Group(NamedTuple):
    """What to show of a written result: per layer its table, its title, whether it is visible, and its folder."""

    file: Path
    title: str
    layers: Sequence[tuple[str, str, bool, str]]
    note: str = ""

    @classmethod
    def of(cls, result: Mapped, file: Path) -> Group:
        shown = [
            (each.table, each.title, each.visible, each.folder)
            for each in in_folders(result.map_layers())
            if each.in_group
        ]
        return cls(file.resolve(), result.title, shown)


def verdict_layers(layers: Iterable[QgsMapLayer], file: Path | None = None) -> Iterator[VerdictLayer]:
    """A study's own layers have the same names, but no category. The test per trajectory has no steps to show."""
    for layer in layers:
        own, table = source_of(layer)
        names = set(layer.fields().names()) if own is not None and file in (None, own) else set()
        # Opened as a whole, the file gives its first layer.
        if not table and "governing_track" in names:
            table = "combined"
        is_verdict = {"trajectory", "category", "reason"} <= names and "budget_category" not in names
        if own is not None and is_verdict and (table in _OF_ALL_TRACKS or _track_of(table)):
            yield VerdictLayer(layer, own, table)


def select_feature(layers: Iterable[VerdictLayer], place: Place, bounds: QgsRectangle) -> QgsVectorLayer | None:
    """In the track's own layer, else in that of all tracks. The spatial index keeps this quick in a large result."""
    kind = "structure" if place.structure else "section"
    fitting = [each for each in layers if each.table.startswith(kind) and each.track in (place.track, "")]
    for each in sorted(fitting, key=lambda each: not each.track):
        request = QgsFeatureRequest().setFilterRect(bounds.buffered(0.01))
        for feature in each.layer.getFeatures(request):
            if (feature["trajectory"], feature["track"], feature[kind]) == (place.trajectory, place.track, place.unit):
                each.layer.selectByIds([feature.id()])
                return each.layer
    return None


def show_group(project: QgsProject, shown: Group) -> QgsLayerTreeGroup:
    """On top, in place of the group of an earlier run to the same file."""
    root = project.layerTreeRoot()
    for earlier in _groups_of(project, shown.file):
        project.removeMapLayers(_layer_ids(earlier, shown.file))
        _remove_if_empty(earlier)
    for other in (each for each in project.mapLayers().values() if source_of(each)[0] == shown.file):
        other.reload()  # or it would go on showing the earlier run's colours
        other.triggerRepaint()
    group = root.insertGroup(0, with_note(f"{shown.title}: {shown.file.stem}", shown.note))
    group.setCustomProperty(_FILE_PROPERTY, str(shown.file))
    for table, *_ in shown.layers:
        add_layer(project, group, shown, table)
    for folded in (each for each in group.children() if not each.isExpanded()):
        folded.setExpanded(True)  # the Layers panel unfolds a group's first layer, and hears only of a change
        folded.setExpanded(False)
    return group


def add_layer(project: QgsProject, group: QgsLayerTreeGroup, shown: Group, table: str) -> None:
    """In its folder, at the place that it has among the others there."""
    _, title, visible, folder = next(each for each in shown.layers if each[0] == table)
    parent = group.findGroup(tr(folder)) if folder else group
    if parent is None:
        parent = group.addGroup(tr(folder))
        parent.setExpanded(False)
    added = QgsVectorLayer(f"{shown.file}|layername={table}", tr_message(title), "ogr")
    added.setReadOnly(True)
    if added.isSpatial():
        _offer_patterns(added)
    at = [each[0] for each in shown.layers if each[3] == folder].index(table)
    node = parent.insertLayer(min(at, len(parent.children())), project.addMapLayer(added, False))
    node.setItemVisibilityChecked(visible)
    node.setExpanded(table == "combined")


def group_of(project: QgsProject, file: Path) -> QgsLayerTreeGroup | None:
    return next(iter(_groups_of(project, file)), None)


def replace_group(project: QgsProject, earlier: Path, shown: Group) -> None:
    """The earlier file stays as it is. What the user had put in its group moves to the new one."""
    project.removeMapLayers(_layer_ids(project.layerTreeRoot(), earlier))
    for old in _groups_of(project, earlier):
        _remove_if_empty(old)
    old_groups, group = _groups_of(project, earlier), show_group(project, shown)
    for old in old_groups:
        for node in old.children():
            group.addChildNode(node.clone())
        old.parent().removeChildNode(old)


def show_track(project: QgsProject, file: Path, track: str) -> None:
    """That track's verdicts and no others; the combined ones for no track, or for one without a layer."""
    layers = list(verdict_layers(project.mapLayers().values(), file))
    wanted = [each for each in layers if track and each.track == track]
    wanted = wanted or [each for each in layers if each.table.startswith("combined")]
    for each in layers if wanted else ():
        node = project.layerTreeRoot().findLayer(each.layer.id())
        if node is not None and each in wanted:
            node.setItemVisibilityCheckedParentRecursive(True)
        elif node is not None:
            node.setItemVisibilityChecked(False)


def _groups_of(project: QgsProject, file: Path) -> list[QgsLayerTreeGroup]:
    return [
        each for each in project.layerTreeRoot().findGroups(True) if each.customProperty(_FILE_PROPERTY) == str(file)
    ]


def _layer_ids(group: QgsLayerTreeGroup, file: Path) -> list[str]:
    return [node.layerId() for node in group.findLayers() if source_of(node.layer())[0] == file]


def _remove_if_empty(group: QgsLayerTreeGroup) -> None:
    group.removeChildrenGroupWithoutLayers()
    if not group.children():
        group.parent().removeChildNode(group)


def _offer_patterns(layer: QgsVectorLayer) -> None:
    """Under Styles in the layer's menu."""
    count, identifiers, names, *_ = layer.listStylesInDatabase()
    if PATTERNS in names[:count]:
        styles = layer.styleManager()
        styles.renameStyle(styles.currentStyle(), tr("Colours"))
        stored, _ = layer.getStyleFromDatabase(identifiers[names.index(PATTERNS)])
        styles.addStyle(tr("Patterns"), QgsMapLayerStyle(stored))


def _track_of(table: str) -> str:
    """Empty unless the table holds one track's verdicts."""
    return next((each.code for each in TRACKS if table in (f"sections_{each.table}", f"structures_{each.table}")), "")


def source_of(layer: QgsMapLayer | None) -> tuple[Path | None, str]:
    if not isinstance(layer, QgsVectorLayer) or layer.providerType() != "ogr":
        return None, ""
    parts = QgsProviderRegistry.instance().decodeUri("ogr", layer.source())
    path = Path(parts.get("path") or "")
    return (path.resolve(), parts.get("layerName") or "") if path.suffix.lower() == ".gpkg" else (None, "")
