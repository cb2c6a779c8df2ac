"""A QGIS project that shows a GeoPackage's layers in one group, for users without the plugin."""

from __future__ import annotations

import io
import zipfile
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any
from xml.etree.ElementTree import Element, SubElement, tostring  # nosec B405: only writes

import geopandas as gpd
import pandas as pd

from ..language import tr, tr_message
from .forms import Form, Relation, add_form
from .sketches import Sketch, add_sketch
from .sql_tables import Folding
from .styles import CATEGORIES, OLDEST_QGIS, Style, add_style, has_patterns, with_patterns

PATTERNS = "patterns"
"""The name of a layer's second style."""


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
    sketch: Sketch | None = None
    """In place of a style, for a layer without categories."""
    form: Form | None = None
    """Makes the layer one to edit."""
    folder: str = ""
    """The folded group in which it stands."""

    def describe(self, element: Element) -> None:
        """Add all that QGIS keeps in a style."""
        if self.style is not None:
            add_style(element, self.style)
        if self.sketch is not None:
            add_sketch(element, self.sketch)
        if self.form is not None:
            add_form(element, self.form)

    def patterned(self) -> MapLayer | None:
        """The same layer in its second style, if it has one."""
        if self.style is None or not has_patterns(self.style):
            return None
        return replace(self, style=with_patterns(self.style))

    def qml(self) -> str:
        return tostring(self.style_element(), encoding="unicode")

    def style_element(self) -> Element:
        categories = CATEGORIES if self.form is None else "AllStyleCategories"
        root = Element("qgis", version=OLDEST_QGIS, styleCategories=categories)
        self.describe(root)
        return root


def project_archive(
    file_name: str, title: str, layers: Sequence[MapLayer], relations: Sequence[Relation] = ()
) -> bytes:
    """The .qgz content. The first layer is on top; the first with lines gives the CRS and the extent."""
    main = next(layer for layer in layers if layer.geometry_type.endswith("LineString") and len(layer.frame))
    first: gpd.GeoDataFrame = main.frame
    root = Element("qgis", version=OLDEST_QGIS, projectname=title)
    SubElement(root, "title").text = title
    _add_crs(SubElement(root, "projectCrs"), first.crs)
    tree = SubElement(root, "layer-tree-group")
    group = SubElement(tree, "layer-tree-group", name=title, checked="Qt::Checked", expanded="1")
    definitions, folders = SubElement(root, "projectlayers"), {"": group}
    for layer in (layer for layer in layers if layer.in_group):
        source, identifier = f"./{file_name}|layername={layer.table}", _layer_id(layer.table)
        name = tr_message(layer.title)
        node = {"id": identifier, "name": name, "source": source, "providerKey": "ogr"}
        node |= {
            "checked": "Qt::Checked" if layer.visible else "Qt::Unchecked",
            "expanded": str(int(layer is main)),
        }
        if layer.folder not in folders:
            folded = {"name": tr_message(layer.folder), "checked": "Qt::Checked", "expanded": "0"}
            folders[layer.folder] = SubElement(group, "layer-tree-group", folded)
        SubElement(folders[layer.folder], "layer-tree-layer", node)
        definition = SubElement(definitions, "maplayer", type="vector", readOnly="1" if layer.form is None else "0")
        for tag, text in (("id", identifier), ("datasource", source), ("layername", name), ("provider", "ogr")):
            SubElement(definition, tag).text = text
        if layer.geometry_type:
            _add_crs(SubElement(definition, "srs"), first.crs)
        layer.describe(definition)
        if (patterned := layer.patterned()) is not None:
            styles = SubElement(definition, "map-layer-style-manager", current=tr("Colours"))
            SubElement(styles, "map-layer-style", name=tr("Colours"))
            SubElement(styles, "map-layer-style", name=tr("Patterns")).append(patterned.style_element())
    _add_relations(SubElement(root, "relations"), relations)
    _add_view(root, first)
    properties = SubElement(root, "properties")
    SubElement(SubElement(properties, "Paths"), "Absolute", type="bool").text = "false"
    SubElement(SubElement(properties, "SpatialRefSys"), "ProjectionsEnabled", type="int").text = "1"
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w", zipfile.ZIP_DEFLATED) as zipped:
        zipped.writestr("project.qgs", tostring(root, encoding="utf-8"))
    return archive.getvalue()


def _layer_id(table: str) -> str:
    return f"dijktoets_{table}_layer"


def _add_relations(parent: Element, relations: Sequence[Relation]) -> None:
    for identifier, owner, child, keys in relations:
        layers = {"referencedLayer": _layer_id(owner), "referencingLayer": _layer_id(child)}
        relation = SubElement(parent, "relation", layers, id=identifier, name=child, strength="Association")
        for key in keys:
            SubElement(relation, "fieldRef", referencedField=key, referencingField=key)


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
