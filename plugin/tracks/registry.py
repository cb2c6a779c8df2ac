"""The 26 tracks of table 2-1."""

from __future__ import annotations

from .declaration import Track
from .foreshore import vlaf, vlga, vlzv
from .grass import gabi, gabu, gekb
from .objects import buildings, pipes, trees
from .other import hav, inn
from .revetments import agk, awo, da, gebu, zst
from .soil import stbi, stbu, stmi, stph
from .structures import bskw, htkw, pkw, stkwl, stkwp

TRACKS: tuple[Track, ...] = (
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
)

BY_CODE = {track.code: track for track in TRACKS}
