"""The 26 tracks of table 2-1."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from ..columns import name_key
from ..problems import InputError, Problem, suggestion
from .declaration import Track
from .foreshore import vlaf, vlga, vlzv
from .further_tables import FurtherTable
from .grass import gabi, gabu, gekb
from .objects import buildings, pipes, trees
from .other import hav, inn
from .revetments import agk, awo, da, gebu, zst
from .soil import stbi, stbu, stmi, stph
from .structures import bskw, htkw, pkw, stkwl, stkwp

TRACKS: list[Track] = [
    stbi.TRACK,
    stbu.TRACK,
    stph.TRACK,
    stmi.TRACK,
    agk.TRACK,
    awo.TRACK,
    gebu.TRACK,
    gabu.TRACK,
    gekb.TRACK,
    gabi.TRACK,
    zst.TRACK,
    da.TRACK,
    htkw.TRACK,
    bskw.TRACK,
    pkw.TRACK,
    stkwp.TRACK,
    stkwl.TRACK,
    vlga.TRACK,
    vlaf.TRACK,
    vlzv.TRACK,
    buildings.BUILDINGS,
    trees.TRACK,
    pipes.TRACK,
    buildings.OTHERS,
    hav.TRACK,
    inn.TRACK,
]

BY_CODE = {track.code: track for track in TRACKS}


@contextmanager
def registered(track: Track) -> Iterator[Track]:
    """With one more track, in this process, for as long as the block lasts."""
    TRACKS.append(track)
    BY_CODE[track.code] = track
    try:
        yield track
    finally:
        TRACKS.remove(track)
        del BY_CODE[track.code]


def known_codes(codes: Sequence[str] | None) -> set[str]:
    if codes is None:
        return set(BY_CODE)
    codes = [codes] if isinstance(codes, str) else codes
    known = {name_key(code): code for code in BY_CODE}
    unknown = [code for code in codes if name_key(code) not in known]
    if unknown:
        raise InputError(
            [Problem("option tracks", f"'{code}' is not a track{suggestion(code, BY_CODE)}") for code in unknown]
        )
    return {known[name_key(code)] for code in codes}


def direct_codes() -> list[str]:
    return [track.code for track in TRACKS if track.is_direct]


def further_tables() -> list[FurtherTable]:
    calculations = (track.calculation for track in TRACKS if track.calculation is not None)
    return list(dict.fromkeys(table for each in calculations for table in each.tables))
