"""Riskeer's configured calculations: which track each is for, and its values under a study's column names."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, NamedTuple

from ...formats import cells
from ...formats.programs.configuration import read_configuration
from .detect import Kind
from .imported_files import ImportedFiles, Origin

# An element without a column is dealt with by its track, or changes nothing.
_SHARED = {"hblocatie": "location", **dict.fromkeys(("scenario", "gebruik", "bijdrage", "stochasten"), "")}
_WAVES = {
    "orientatie": "orientation",
    **dict.fromkeys(("golfreductie", "damgebruiken", "damtype", "damhoogte", "voorlandgebruiken"), ""),
}
_STRUCTURE = {
    **_WAVES,
    **dict.fromkeys(("kunstwerk", "voorlandprofiel", "modelfactoroverloopdebiet"), ""),
    "faalkansgegevenerosiebodem": "collapse_probability",
    "stormduur": "storm_duration",
    "breedtebodembescherming": "bed_width",
    "breedtedoorstroomopening": "width",
    "kombergendoppervlak": "storage_area",
    "peilverhogingkomberging": "storage_rise",
    "kritiekinstromenddebiet": "critical_discharge",
}
_CLOSURE = {
    "instroommodel": "inflow_model",
    "factorstormduur": "inflow_share",
    "kansopopenstaan": "open_factor",
    "kansmislukkensluiting": "non_closure",
    "faalkansherstel": "repair_failure",
    "nrdoorstroomopeningen": "identical_openings",
    "afvoercoefficient": "discharge_coefficient",
    "binnenwaterstand": "inner_level",
    "doorstroomoppervlak": "flow_area",
    "drempelhoogte": "sill_level",
    "kruinhoogte": "crest_level",
}
_COLUMNS = {
    "HTKW": {**_STRUCTURE, "kerendehoogte": "crest_level"},
    "BSKW": _STRUCTURE | _CLOSURE,
    "STKWp": _STRUCTURE,
    "STPH": {
        **dict.fromkeys(("profielschematisatie", "ondergrondmodel", "ondergrondschematisatie"), ""),
        **dict.fromkeys(("intredepunt", "uittredepunt", "semi-probabilistisch", "probabilistisch"), ""),
        "waterstand": "water_level",
        "binnendijksewaterstand": "exit_level",
        "dempingsfactor": "damping",
    },
    "GEKB": {
        **_WAVES,
        **dict.fromkeys(("dijkprofiel", "hbnberekenen", "hbndoelkans"), ""),
        **dict.fromkeys(("overslagdebietberekenen", "overslagdebietdoelkans"), ""),
        "dijkhoogte": "crest_level",
        "overslagdebiet": "critical_discharge",
    },
}


class Calculation(NamedTuple):
    origin: Origin
    track: str
    elements: dict[str, str]
    values: dict[str, Any]
    fault: str


def read_calculations(imported: ImportedFiles) -> Iterator[Calculation]:
    """Those that are in use. An element that we do not know costs its calculation the verdict."""
    for path, configured in imported.each(Kind.CONFIGURATION, read_configuration):
        for name, row, elements in configured:
            origin, stems = Origin(path, row), {_stem(each) for each in elements if "illustratiepunten" not in each}
            track = _track(stems, imported.found.track_of(path))
            if not track:
                imported.warn(path, "is not read: only calculations for piping, overtopping and structures are")
            elif elements.get("gebruik", "").lower() not in ("false", "0"):
                columns = _SHARED | _COLUMNS[track]
                values: dict[str, Any] = {
                    columns[_stem(key)] + key.removeprefix(_stem(key)): text
                    for key, text in elements.items()
                    if columns.get(_stem(key))
                }
                values |= {"scenario": name, "weight": _weight(elements.get("bijdrage", "100"))}
                if "true" in (elements.get("damgebruiken"), elements.get("voorlandgebruiken")):
                    imported.warn(
                        path, "reduces the waves by a dam or foreshore, which is not done here", track.lower()
                    )
                unknown = sorted(stems - columns.keys())
                fault = f"holds {', '.join(unknown)}, which cannot be read" if unknown else ""
                yield Calculation(origin, track, elements, values, fault)


def _stem(key: str) -> str:
    return key.removesuffix("_sd").removesuffix("_cov")


def _track(stems: set[str], by_name: str) -> str:
    if "kunstwerk" not in stems:
        is_piping = by_name in ("", "STPH") and stems <= {*_SHARED, *_COLUMNS["STPH"]}
        is_piping |= bool(stems & {"intredepunt", "uittredepunt", "dempingsfactor"})
        return "GEKB" if "dijkprofiel" in stems else "STPH" if is_piping and "profielschematisatie" in stems else ""
    if by_name in ("HTKW", "BSKW", "STKWp"):
        return by_name
    return next((track for track in ("HTKW", "BSKW") if stems <= {*_SHARED, *_COLUMNS[track]}), "STKWp")


def _weight(percentage: str) -> float | str:
    try:
        return cells.read_number(percentage, ".") / 100
    except cells.BadCell:
        return percentage  # to be reported with its row
