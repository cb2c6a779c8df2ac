"""Riskeer's ids of structure parameters, and the columns that they are."""

from __future__ import annotations

from typing import NamedTuple

PREFIXES = {"HTKW": "KW_HOOGTE", "BSKW": "KW_BETSLUIT", "STKWp": "KW_STERSTAB"}
INFLOW_MODELS = {"vertical wall": "VerticaleWand", "low sill": "LageDrempel", "drowned culvert": "VerdronkenKoker"}


class Meaning(NamedTuple):
    column: str
    spread: str = ""
    """The kind that Riskeer takes, `_sd` or `_cov`; none where only the value is read."""
    default: float | str | None = None
    """Of the spread; without one, of the value."""
    load_model: str = ""


_ORIENTATION, _WIDTH, _BED = Meaning("orientation"), Meaning("width", "_sd", 0.2), Meaning("bed_width", "_sd", 0.05)
_DISCHARGE, _AREA = Meaning("critical_discharge", "_cov", 0.15), Meaning("storage_area", "_cov", 0.1)
_RISE, _CREST = Meaning("storage_rise", "_sd", 0.1), Meaning("crest_level", "_sd", 0.05)
_INNER, _SILL = Meaning("inner_level", "_sd", 0.1), Meaning("sill_level", "_sd", 0.1)
_FLOW_AREA, _REPAIR = Meaning("flow_area", "_sd", 0.01), Meaning("repair_failure", default=1)
# fmt: off
_IN_ORDER = {
    "HTKW": (_ORIENTATION, _CREST, _BED, _DISCHARGE, _WIDTH, Meaning("collapse_probability", default=1), _AREA, _RISE),
    "BSKW": (
        _AREA, _RISE, _ORIENTATION, _WIDTH, _CREST, _INNER, _SILL, _FLOW_AREA, _DISCHARGE, _BED,
        Meaning("open_factor", default=1), Meaning("non_closure", default=1), Meaning("identical_openings", default=1),
        _REPAIR, Meaning("inflow_model", default="VerticaleWand"),
    ),
    "STKWp": (
        _ORIENTATION, _AREA, _RISE, _WIDTH, _INNER, _SILL, _DISCHARGE, _BED,
        Meaning("strength", "_cov", 0.1, "linear"), Meaning("strength", "_cov", 0.1, "quadratic"),
        Meaning("berm_width"), Meaning("level_behind", "_sd", 0.1), Meaning("analysis_level", default=0),
        Meaning("top_level", "_sd", 0.05), Meaning("berm_height"), _REPAIR, Meaning("gate_energy"),
        Meaning("ship_mass", "_cov", 0.2), Meaning("ship_speed", "_cov", 0.2), Meaning("levellings", default=1),
        Meaning("collision_chance", default=1), Meaning("closing_velocity"),
        Meaning("stability", "_cov", 0.1, "linear"), Meaning("stability", "_cov", 0.1, "quadratic"), _FLOW_AREA,
        Meaning("inflow_model", default="LageDrempel"),
    ),
}
# fmt: on
IDS = {track: {f"{PREFIXES[track]}{n}": each for n, each in enumerate(own, 1)} for track, own in _IN_ORDER.items()}
