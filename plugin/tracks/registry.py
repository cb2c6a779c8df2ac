"""The 26 tracks of table 2-1. A track that computes has its own module; the others are declared here."""

from __future__ import annotations

from .declaration import Track
from .grass import gabi, gabu, gekb
from .length_effect import LengthEffect
from .soil import stbi, stbu, stmi, stph
from .structures import bskw, htkw, pkw, stkwl, stkwp

# fmt: off
TRACKS: tuple[Track, ...] = (
    stbi.TRACK,
    stbu.TRACK,
    stph.TRACK,
    stmi.TRACK,
    Track("AGK", "Wave impact on asphalt", "Golfklappen op asfaltbekleding", 9, group=3, omega=0.05,
          length_effect=LengthEffect("per kilometre", "eq. 9.2")),
    Track("AWO", "Water pressure under asphalt", "Wateroverdruk bij asfaltbekleding", 10, group=4),
    Track("GEBU", "Grass erosion, outer slope", "Grasbekleding erosie buitentalud", 11, group=3, omega=0.05,
          length_effect=LengthEffect("prescribed", "2.3")),
    gabu.TRACK,
    gekb.TRACK,
    gabi.TRACK,
    Track("ZST", "Placed stone", "Stabiliteit steenzetting", 15, group=3, omega=0.05,
          length_effect=LengthEffect("fixed", "ch. 15", n=4.0)),
    Track("DA", "Dune erosion", "Duinafslag", 16, group=3, omega=0.0, dune_omega=0.70,
          length_effect=LengthEffect("fixed", "ch. 16", n=2.0)),
    htkw.TRACK,
    bskw.TRACK,
    pkw.TRACK,
    stkwp.TRACK,
    stkwl.TRACK,
    Track("VLGA", "Wave erosion of the foreshore", "Golfafslag voorland", 22, group=5),
    Track("VLAF", "Sliding of the foreshore", "Afschuiving voorland", 23, group=5),
    Track("VLZV", "Flow slide of the foreshore", "Zettingsvloeiing voorland", 24, group=5),
    Track("NWObe", "Buildings", "Bebouwing", 25, group=5),
    Track("NWObo", "Trees", "Begroeiing", 25, group=5),
    Track("NWOkl", "Cables and pipes", "Kabels en leidingen", 25, group=5),
    Track("NWOoc", "Other objects", "Overige constructies", 25, group=5),
    Track("HAV", "Harbour dams", "Havendammen", 26, group=5),
    Track("INN", "Technical innovation", "Technische innovatie", 27, group=4),
)
# fmt: on

BY_CODE = {track.code: track for track in TRACKS}
COMPUTING = tuple(track for track in TRACKS if track.calculation is not None)
