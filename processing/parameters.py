"""The parameters that algorithms share."""

from __future__ import annotations

from typing import Any

from qgis.core import (
    QgsProcessing,
    QgsProcessingParameterDefinition,
    QgsProcessingParameterEnum,
    QgsProcessingParameterFeatureSource,
    QgsProcessingParameterFile,
    QgsProcessingParameterMultipleLayers,
    QgsProcessingParameterNumber,
    QgsProcessingParameterRasterLayer,
    QgsProcessingParameterString,
)

from ..plugin.frameworks.choices import FRAMEWORKS
from ..plugin.study.options import SIDES, MapOptions
from .map_loader import assessments_on_the_map

Parameter = Any
WATER_SIDES = ("from the field or the water polygons", *SIDES)
DISTANCES = {
    "MAX_LENGTH": "Longest section [m]",
    "MAX_ANGLE": "Largest change of direction [°]",
    "GAP_TOLERANCE": "Widest gap in a line to bridge [m]",
    "MAX_DISTANCE": "Farthest from the trajectory [m]",
    "LOAD_DISTANCE": "Farthest load point from the trajectory [m]",
    "LOAD_REACH": "Reach of a load point along the dike [m]",
    "POINT_REACH": "Reach of point data along the dike [m]",
    "PROFILE_SPACING": "Distance between profiles [m]",
    "PROFILE_REACH": "Reach of a profile to each side [m]",
    "TRANSECT_REACH": "Reach of a transect to each side [m]",
}
_TYPES = QgsProcessing.SourceType
_LAYERS = {
    "TRAJECTORIES": ("Trajectories", _TYPES.TypeVectorLine),
    "SECTIONS": ("Sections (lines or chainages)", _TYPES.TypeVector),
    "STRUCTURES": ("Structures", _TYPES.TypeVector),
    "BREAKS": ("Break points", _TYPES.TypeVector),
    "WATER": ("Outside water (polygons)", _TYPES.TypeVectorPolygon),
    "LOADS": ("Loads", _TYPES.TypeVector),
    "PROFILES": ("Your own profile points", _TYPES.TypeVector),
    "SOIL": ("Soil layers", _TYPES.TypeVector),
    "ENTRIES": ("Entry lines or points", _TYPES.TypeVectorAnyGeometry),
    "EXITS": ("Exit lines or points", _TYPES.TypeVectorAnyGeometry),
    "TRANSECTS": ("Your own transects", _TYPES.TypeVector),
    "POLES": ("Beach poles of the JARKUS transects", _TYPES.TypeVector),
    "ZONES": ("Zones and assessment profile", _TYPES.TypeVector),
    "FIELDS": ("Mapping of fields", _TYPES.TypeVector),
    "RESULTS": ("Results from elsewhere", _TYPES.TypeVector),
    "SETTINGS": ("Settings", _TYPES.TypeVector),
}


def layer(name: str, optional: bool = True) -> Parameter:
    description, kind = _LAYERS[name]
    return QgsProcessingParameterFeatureSource(name, description, [kind], optional=optional and name != "TRAJECTORIES")


def trajectories_unless_in_data() -> Parameter:
    description, kind = _LAYERS["TRAJECTORIES"]
    return QgsProcessingParameterFeatureSource("TRAJECTORIES", description, [kind], optional=True)


def table(name: str, description: str) -> Parameter:
    return QgsProcessingParameterFeatureSource(name, description, [_TYPES.TypeVector], optional=True)


def assessment(name: str, description: str = "Assessment (GeoPackage)", position: int = 0) -> Parameter:
    """A dialog offers the assessment at this position among those on the map: it may lie in a temporary folder."""
    file = QgsProcessingParameterFile(name, description, fileFilter="GeoPackage (*.gpkg);;All files (*)")
    for shown in assessments_on_the_map()[position : position + 1]:
        file.setGuiDefaultValueOverride(str(shown))
    return file


def trajectory_names() -> Parameter:
    return QgsProcessingParameterString("TRAJECTORY", "Only these trajectories, with ; between them", optional=True)


def language() -> Parameter:
    return QgsProcessingParameterEnum("LANGUAGE", "Language", ["that of QGIS", "English", "Nederlands"], defaultValue=0)


def elevation() -> Parameter:
    return QgsProcessingParameterRasterLayer("ELEVATION", "Elevation model", optional=True)


def elevation_tiles() -> Parameter:
    folder = QgsProcessingParameterFile.Behavior.Folder
    return QgsProcessingParameterFile("ELEVATION_TILES", "Elevation model: folder of tiles", folder, optional=True)


def jarkus() -> Parameter:
    return QgsProcessingParameterFile("JARKUS", "JARKUS transects", extension="jrk", optional=True)


def bathymetry() -> Parameter:
    description = "Bathymetry (year in the file's name)"
    return QgsProcessingParameterMultipleLayers("BATHYMETRY", description, _TYPES.TypeRaster, optional=True)


def distance(name: str) -> Parameter:
    default = getattr(MapOptions, name.lower())
    kind = QgsProcessingParameterNumber.Type.Double
    number = QgsProcessingParameterNumber(name, DISTANCES[name], kind, default, optional=default is None, minValue=0)
    number.setMetadata({"widget_wrapper": {"decimals": 1}})
    return number


def water_side() -> Parameter:
    return QgsProcessingParameterEnum(
        "WATER_SIDE", "Side of the water, looking along the line", WATER_SIDES, defaultValue=0
    )


def framework() -> Parameter:
    titles = [each.title for each in FRAMEWORKS.values()]
    return QgsProcessingParameterEnum("FRAMEWORK", "Framework", titles, defaultValue=0)


def advanced(parameter: Parameter) -> Parameter:
    parameter.setFlags(parameter.flags() | QgsProcessingParameterDefinition.Flag.FlagAdvanced)
    return parameter
