"""The rows of a study that belong to a section or a structure."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from qgis.core import NULL, QgsFeature, QgsProject, QgsRelation, QgsVectorLayer

from ..study.layers import LOADS
from .layers import source_of

_LOAD_ROWS = 6  # blank ones, to type an exceedance line in


class Row(NamedTuple):
    relation: QgsRelation
    fid: int

    @property
    def layer(self) -> QgsVectorLayer:
        return self.relation.referencingLayer()

    @property
    def is_blank(self) -> bool:
        feature = self.layer.getFeature(self.fid)
        naming = {*self.relation.referencingFields(), *self.layer.primaryKeyAttributes()}
        return all(is_null(cell) for index, cell in enumerate(feature.attributes()) if index not in naming)

    def tie_to(self, parent: QgsFeature) -> None:
        own = self.layer.getFeature(self.fid)
        for name, parents in self.relation.fieldPairs().items():
            if own.isValid() and own[name] != parent[parents]:
                self.layer.changeAttributeValue(self.fid, own.fieldNameIndex(name), parent[parents])


def is_null(cell: object) -> bool:
    return cell is None or cell == NULL


def children_of(parent: QgsVectorLayer) -> list[QgsRelation]:
    return [each for each in QgsProject.instance().relationManager().referencedRelations(parent) if each.isValid()]


def family_of(parent: QgsVectorLayer) -> list[QgsVectorLayer]:
    """All that its form can change."""
    return [parent, *(each.referencingLayer() for each in children_of(parent))]


def table_of(relation: QgsRelation) -> str:
    return source_of(relation.referencingLayer())[1]


def rows_of(relations: Iterable[QgsRelation], parent: QgsFeature) -> list[Row]:
    return [Row(relation, each.id()) for relation in relations for each in relation.getRelatedFeatures(parent)]


def offer_rows(layer: QgsVectorLayer, parent: QgsFeature, with_loads: bool = True) -> list[Row]:
    """Adds a blank row to each track that has none for it, and gives those."""
    added = []
    for relation in children_of(layer):
        if table_of(relation) == LOADS.name:
            added += [add_row(relation, parent) for _ in range(_LOAD_ROWS if with_loads else 0)]
        elif not rows_of([relation], parent):
            added.append(add_row(relation, parent))
    return added


def add_row(relation: QgsRelation, parent: QgsFeature) -> Row:
    layer = relation.referencingLayer()
    row = QgsFeature(layer.fields())
    for name, parents in relation.fieldPairs().items():
        row[name] = parent[parents]
    layer.addFeature(row)
    return Row(relation, row.id())
