"""Between QGIS features and the core's tables."""

from __future__ import annotations

import datetime
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import geopandas as gpd
import pandas as pd
from qgis.core import (
    Qgis,
    QgsCoordinateReferenceSystem,
    QgsFeature,
    QgsFeatureRequest,
    QgsField,
    QgsFields,
    QgsGeometry,
    QgsProcessingFeatureSource,
    QgsProviderRegistry,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QDate, QDateTime, QMetaType, QTime, QVariant

from ..plugin.formats.kept_layers import Kept, keep_values
from ..plugin.formats.layer import Layer

_CHECK_EVERY = 2000


@dataclass(frozen=True)
class Features:
    """Plain values, so that the thread that runs the core is the only one to touch pyproj."""

    names: list[str]
    rows: list[list[Any]]
    shapes: list[bytes | None]
    crs: str
    source: str

    def kept(self) -> Kept:
        return keep_values(self.names, self.rows, self.shapes, self.crs, self.source)

    def layer(self) -> Layer:
        layer = Layer.from_frame(pd.DataFrame(self.rows, columns=self.names, dtype=object), self.source)
        if not any(self.shapes):
            return layer
        return replace(layer, geometry=gpd.GeoSeries.from_wkb(self.shapes, crs=self.crs or None))


@dataclass(frozen=True)
class NewFeatures:
    """A result on its way back, again as plain values."""

    attributes: pd.DataFrame
    shapes: list[bytes | None]
    crs: str

    @classmethod
    def of(cls, frame: gpd.GeoDataFrame) -> NewFeatures:
        shapes = [None if shape is None else shape.wkb for shape in frame.geometry]
        code = ":".join(frame.crs.to_authority(min_confidence=90) or ())
        return cls(pd.DataFrame(frame.drop(columns="geometry")), shapes, code or f"WKT:{frame.crs.to_wkt()}")

    def fields(self, originals: QgsFields, own: tuple[str, ...]) -> QgsFields:
        """Columns that are not our `own` keep the type that they have in `originals`."""
        fields = QgsFields()
        for name, dtype in self.attributes.dtypes.items():
            index = max(originals.indexOf(name), originals.indexOf(name.removesuffix("_input")))
            field = _field(name, dtype.kind == "f") if name in own or index < 0 else QgsField(originals.at(index))
            field.setName(name)
            fields.append(field)
        return fields

    def features(self, fields: QgsFields) -> list[QgsFeature]:
        result = []
        for values, shape in zip(self.attributes.itertuples(index=False), self.shapes):
            feature = QgsFeature(fields)
            feature.setAttributes([_to_qt(value) for value in values])
            if shape is not None:
                geometry = QgsGeometry()
                geometry.fromWkb(shape)
                feature.setGeometry(geometry)
            result.append(feature)
        return result


def read_features(source: QgsProcessingFeatureSource, label: str, check_cancelled: Callable[[], None]) -> Features:
    rows, shapes = [], []
    unchecked = QgsProcessingFeatureSource.Flag.FlagSkipGeometryValidityChecks
    for index, feature in enumerate(source.getFeatures(QgsFeatureRequest(), unchecked)):
        if index % _CHECK_EVERY == 0:
            check_cancelled()
        rows.append([_from_qt(value) for value in feature.attributes()])
        shapes.append(_flat_wkb(feature.geometry()))
    return Features(source.fields().names(), rows, shapes, _crs_text(source.sourceCrs()), label)


def feature_ids(source: QgsProcessingFeatureSource) -> list[int]:
    unchecked = QgsProcessingFeatureSource.Flag.FlagSkipGeometryValidityChecks
    return [feature.id() for feature in source.getFeatures(QgsFeatureRequest().setNoAttributes(), unchecked)]


def file_of(layer: QgsVectorLayer | None) -> Path | None:
    if layer is None:
        return None
    path = QgsProviderRegistry.instance().decodeUri(layer.providerType(), layer.source()).get("path")
    return Path(path).resolve() if path and Path(path).is_file() else None


def _crs_text(crs: QgsCoordinateReferenceSystem) -> str:
    if not crs.isValid():
        return ""
    return crs.authid() if crs.authid().startswith("EPSG:") else crs.toWkt()


def _flat_wkb(geometry: QgsGeometry) -> bytes | None:
    """Without Z, M and curves, which shapely cannot all read."""
    if geometry.isNull() or geometry.isEmpty():
        return None
    flat = geometry.constGet().segmentize()
    flat.dropZValue()
    flat.dropMValue()
    return bytes(flat.asWkb())


def _from_qt(value: Any) -> Any:
    if isinstance(value, (QVariant, QDate, QDateTime, QTime)) and value.isNull():
        return None
    if isinstance(value, QDateTime):
        return value.toPyDateTime()
    return value.toPyDate() if isinstance(value, QDate) else value


def _to_qt(value: Any) -> Any:
    if pd.api.types.is_scalar(value) and pd.isna(value):
        return None
    if isinstance(value, datetime.datetime):
        return QDateTime(value)
    return QDate(value) if isinstance(value, datetime.date) else value


def _field(name: str, is_number: bool) -> QgsField:
    if Qgis.QGIS_VERSION_INT >= 33800:
        return QgsField(name, QMetaType.Type.Double if is_number else QMetaType.Type.QString)
    return QgsField(name, QVariant.Double if is_number else QVariant.String)
