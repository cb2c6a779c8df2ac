"""Units in a header."""

from __future__ import annotations

import re

_HEADER = re.compile(r"([^\[(]*)[\[(](.*)[\])]", re.DOTALL)
_SPELLINGS = (
    (r"[+ ]*(t\.?o\.?v\.?)? *n\.?a\.?p\.?|[ ^]", ""),
    (r"^1?per|^/", "1/"),
    (r"jaren|jaar|years?|jr", "yr"),
    (r"dagen|dag|days?", "d"),
    (r"uren|uur|hours?", "h"),
    (r"graden|degrees?|deg|gr\b", "°"),
    (r"kilometers?", "km"),
    (r"hectometers?", "hm"),
    (r"met(er|re)s?", "m"),
    (r"^[uμ]m$", "µm"),
)
_SIZES = (
    {"µm": 1e-6, "mm": 1e-3, "cm": 0.01, "dm": 0.1, "m": 1.0, "hm": 100.0, "km": 1000.0},
    {"m/s": 1.0, "m/d": 1 / 86_400},
    {"m/yr": 1.0, "cm/yr": 0.01, "mm/yr": 1e-3},
    {"m2": 1.0, "ha": 1e4, "km2": 1e6},
    {"m3/s/m": 1.0, "l/s/m": 1e-3, "l/m/s": 1e-3},
    {"kpa": 1.0, "kn/m2": 1.0, "bar": 100.0, "mpa": 1000.0, "n/mm2": 1000.0},
    {"h": 1.0, "d": 24.0},
    {"-": 1.0, "%": 0.01},
)


def split_header(header: str) -> tuple[str, str]:
    """Its name and its unit."""
    match = _HEADER.fullmatch(header.strip())
    return (match[1].strip(), match[2].strip()) if match else (header.strip(), "")


def conversion(written: str, declared: str) -> float | None:
    """What turns a value in the written unit into the declared one; None if nothing does."""
    own, wanted = _key(written), [_key(each) for each in declared.split(" or ")]
    if own in wanted or (own == "-" and "1/yr" in wanted):
        return 1.0
    return next((sizes[own] / sizes[wanted[0]] for sizes in _SIZES if own in sizes and wanted[0] in sizes), None)


def _key(unit: str) -> str:
    key = unit.casefold().replace("³", "3").replace("²", "2")
    for pattern, spelling in _SPELLINGS:
        key = re.sub(pattern, spelling, key)
    return key
