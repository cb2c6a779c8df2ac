"""STBI, inner slope stability: chapter 5 of the regulation."""

from __future__ import annotations

from ..declaration import Track
from ..length_effect import LengthEffect
from .macro_stability import calculation

TRACK = Track(
    "STBI",
    "Inner slope stability",
    "Macrostabiliteit binnenwaarts",
    chapter=5,
    group=2,
    is_usual=True,
    omega=0.04,
    length_effect=LengthEffect("sensitive length", "eq. 5.4", a=0.033, b=50.0),  # a and b as in Riskeer
    calculation=calculation(inward=True),
)
