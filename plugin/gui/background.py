"""The grey topographic map of the Netherlands, the Kadaster's BRT-Achtergrondkaart, from PDOK."""

from __future__ import annotations

from urllib.parse import quote

from qgis.core import QgsProject, QgsRasterLayer

from ..language import tr

# Grey, so that no colour of its own passes for a verdict.
_TILES = "https://service.pdok.nl/brt/achtergrondkaart/wmts/v2_0/grijs/EPSG:3857/{z}/{x}/{y}.png"
SOURCE = f"type=xyz&url={quote(_TILES, safe=':/')}&zmin=0&zmax=19"
_PROPERTY = "dijktoets/background"


def show_background(project: QgsProject) -> None:
    """Below all other layers, and only once. QGIS fetches tiles from then on."""
    root = project.layerTreeRoot()
    for node in root.findLayers():
        if node.layer() is not None and node.layer().customProperty(_PROPERTY):
            node.setItemVisibilityCheckedParentRecursive(True)
            return
    layer = QgsRasterLayer(SOURCE, tr("Background map (PDOK)"), "wms")
    layer.setCustomProperty(_PROPERTY, True)
    metadata = layer.metadata()
    metadata.setRights(["Kadaster, PDOK"])
    layer.setMetadata(metadata)
    project.addMapLayer(layer, False)
    root.addLayer(layer).setExpanded(False)
