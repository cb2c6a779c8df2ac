"""A QGIS project that shows a GeoPackage's layers in one group, for users without the plugin."""

from __future__ import annotations

import io
import zipfile
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any
from xml.etree.ElementTree import Element, SubElement, tostring  # nosec B405: only writes

import geopandas as gpd
import pandas as pd

from ..language import tr_message
from .sql_tables import Folding
from .styles import OLDEST_QGIS, Style, add_style


@dataclass(frozen=True)
class MapLayer:
    table: str
    title: str
    frame: pd.DataFrame
    style: Style | None = None
    """None for a table without geometry."""
    geometry_type: str = ""
    in_group: bool = True
    visible: bool = True
    folding: Folding | None = None


def project_archive(file_name: str, title: str, layers: Sequence[MapLayer]) -> bytes:
    """The .qgz content. The first layer is on top; the first with lines gives the CRS and the extent."""
    main = next(layer for layer in layers if layer.geometry_type == "LineString")
    first: gpd.GeoDataFrame = main.frame
    root = Element("qgis", version=OLDEST_QGIS, projectname=title)
    SubElement(root, "title").text = title
    _add_crs(SubElement(root, "projectCrs"), first.crs)
    tree = SubElement(root, "layer-tree-group")
    group = SubElement(tree, "layer-tree-group", name=title, checked="Qt::Checked", expanded="1")
    definitions = SubElement(root, "projectlayers")
    for layer in (layer for layer in layers if layer.in_group):
        source, identifier = f"./{file_name}|layername={layer.table}", f"dijktoets_{layer.table}_layer"
        name = tr_message(layer.title)
        node = {"id": identifier, "name": name, "source": source, "providerKey": "ogr"}
        node |= {
            "checked": "Qt::Checked" if layer.visible else "Qt::Unchecked",
            "expanded": str(int(layer is main)),
        }
        SubElement(group, "layer-tree-layer", node)
        definition = SubElement(definitions, "maplayer", type="vector", readOnly="1")
        for tag, text in (("id", identifier), ("datasource", source), ("layername", name), ("provider", "ogr")):
            SubElement(definition, tag).text = text
        if layer.style is not None:
            _add_crs(SubElement(definition, "srs"), first.crs)
            add_style(definition, layer.style)
    _add_view(root, first)
    properties = SubElement(root, "properties")
    SubElement(SubElement(properties, "Paths"), "Absolute", type="bool").text = "false"
    SubElement(SubElement(properties, "SpatialRefSys"), "ProjectionsEnabled", type="int").text = "1"
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w", zipfile.ZIP_DEFLATED) as zipped:
        zipped.writestr("project.qgs", tostring(root, encoding="utf-8"))
    return archive.getvalue()


def _add_crs(parent: Element, crs: Any) -> None:
    system = SubElement(parent, "spatialrefsys")
    SubElement(system, "wkt").text = crs.to_wkt()
    SubElement(system, "authid").text = ":".join(crs.to_authority(min_confidence=90) or ())


def _add_view(root: Element, frame: gpd.GeoDataFrame) -> None:
    west, south, east, north = frame.total_bounds
    margin = 0.05 * max(east - west, north - south)
    corners = {"xmin": west - margin, "ymin": south - margin, "xmax": east + margin, "ymax": north + margin}
    canvas = SubElement(root, "mapcanvas", name="theMapCanvas")
    SubElement(canvas, "units").text = "meters"
    extent = SubElement(canvas, "extent")
    for name, value in corners.items():
        SubElement(extent, name).text = f"{value:.1f}"
    _add_crs(SubElement(canvas, "destinationsrs"), frame.crs)
