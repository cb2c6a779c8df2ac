"""STBU, outer slope stability: chapter 6 of the regulation."""

from __future__ import annotations

from ..declaration import Track
from ..length_effect import LengthEffect
from .macro_stability import calculation

TRACK = Track(
    "STBU",
    "Outer slope stability",
    "Macrostabiliteit buitenwaarts",
    chapter=6,
    group=4,
    generic_in_boi=False,
    omega=0.04,
    length_effect=LengthEffect("sensitive length", "eq. 6.6", a=0.033, b=50.0),  # a and b as in Riskeer
    pass_or_fail_factor=10.0,
    calculation=calculation(inward=False),
)
