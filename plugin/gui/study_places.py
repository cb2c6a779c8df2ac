"""From what is selected in an assessment to the sections and structures of its study."""

from __future__ import annotations

from collections.abc import Iterable

from qgis.core import QgsExpression, QgsFeature, QgsVectorLayer

from ..results.tables import Place
from .layers import VerdictLayer
from .study_rows import is_null

_TOUCHING = 0.01  # m


def structure_of(structures: QgsVectorLayer, place: Place) -> QgsFeature | None:
    named = _having(structures, "structure", place.structure)
    return next((each for each in named if _lies_on(each, place.trajectory)), None)


def section_of(sections: QgsVectorLayer, place: Place, chainage: float | None) -> QgsFeature | None:
    """By its name, else by where it lies. A track's own division goes first."""
    own = _of_a_track(_having(sections, "trajectory", place.trajectory), place.track)
    named = (each for each in own if each["section"] == place.section)
    around = (each for each in own if chainage is not None and _overlap(each, chainage, chainage) >= 0)
    return next(named, None) or next(around, None)


def selected_sections(sections: QgsVectorLayer, results: Iterable[VerdictLayer], track: str) -> list[QgsFeature]:
    """Those selected in the study's own layer, or else those under several selected stretches of an assessment."""
    if sections.selectedFeatureCount():
        return list(sections.selectedFeatures())
    lines = (each.layer for each in results if not each.has_structures and each.table != "trajectories")
    stretches = [each for layer in lines if layer.selectedFeatureCount() > 1 for each in layer.selectedFeatures()]
    return [
        section
        for section in (_of_a_track(sections.getFeatures(), track) if stretches else ())
        if any(
            _lies_on(section, each["trajectory"]) and _overlap(section, each["start_m"], each["end_m"]) > _TOUCHING
            for each in stretches
        )
    ]


def has_own_name(structures: QgsVectorLayer, structure: QgsFeature) -> bool:
    if is_null(structure["structure"]) or not structure["structure"].strip():
        return False
    others = (each for each in _having(structures, "structure", structure["structure"]) if each.id() != structure.id())
    return not any(is_null(structure["trajectory"]) or _lies_on(each, structure["trajectory"]) for each in others)


def free_name(structures: QgsVectorLayer, pattern: str) -> str:
    taken = structures.uniqueValues(structures.fields().indexOf("structure"))
    names = (pattern.format(number=number) for number in range(1, len(taken) + 2))
    return next(name for name in names if name not in taken)


def _of_a_track(sections: Iterable[QgsFeature], track: str) -> list[QgsFeature]:
    everything = list(sections)
    own = [each for each in everything if each["track"] == track]
    divided = {str(each["trajectory"]) for each in own}
    return own + [each for each in everything if is_null(each["track"]) and str(each["trajectory"]) not in divided]


def _having(layer: QgsVectorLayer, field: str, value: str) -> Iterable[QgsFeature]:
    return layer.getFeatures(QgsExpression.createFieldEqualityExpression(field, value))


def _lies_on(feature: QgsFeature, trajectory: str) -> bool:
    return is_null(feature["trajectory"]) or feature["trajectory"] == trajectory


def _overlap(section: QgsFeature, start: float, end: float) -> float:
    if is_null(section["start_m"]) or is_null(section["end_m"]):
        return -1.0
    return min(section["end_m"], end) - max(section["start_m"], start)
