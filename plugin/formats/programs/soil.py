"""The soil database of D-Soil Model (.soil)."""

from __future__ import annotations

from collections import defaultdict
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ...arrays import Floats
from ..layer import Unreadable
from ..readers import checked, read_only
from .text import number

STABILITY, PIPING, LOGNORMAL = 1, 4, 3


class Variable(NamedTuple):
    distribution: float
    mean: float
    deviation: float
    variation: float
    shift: float


class SoilLayer(NamedTuple):
    material: str
    top: float
    bottom: float
    is_aquifer: bool
    values: dict[str, float]
    variables: dict[str, Variable]


class SoilScenario(NamedTuple):
    probability: float
    layers: list[SoilLayer]
    """From the top down; none for a 2D profile."""


class SoilModel(NamedTuple):
    name: str
    mechanism: int
    line: Floats
    scenarios: dict[str, SoilScenario]


def read_soil(path: Path) -> list[SoilModel]:
    with checked(path), read_only(path) as database:
        rows, names = database.execute, dict(database.execute("SELECT PN_ID, PN_Name FROM ParameterNames"))
        values, variables, aquifers = defaultdict[int, dict](dict), defaultdict[int, dict](dict), set()
        for material, name, value in rows("SELECT MA_ID, PN_ID, PV_Value FROM ParameterValues"):
            values[material][names[name]] = _figure(value)
        query = "SELECT MA_ID, PN_ID, ST_Dist_Type, ST_Mean, ST_Deviation, ST_Variation, ST_Shift FROM Stochast"
        for material, name, *figures in rows(query):
            variables[material][names[name]] = Variable(*map(_figure, figures))
        for layer, name, value in rows("SELECT SL1D_ID, PN_ID, PV_Value FROM LayerParameterValues"):
            aquifers |= {layer} if names[name] == "IsAquifer" and _figure(value) == 1 else set()

        materials, profiles = dict(rows("SELECT MA_ID, MA_Name FROM Materials")), {}
        for profile, name, bottom in rows("SELECT SP1D_ID, SP1D_Name, BottomLevel FROM SoilProfile1D").fetchall():
            query = "SELECT SL1D_ID, MA_ID, TopLevel FROM SoilLayer1D WHERE SP1D_ID = ? ORDER BY TopLevel DESC"
            stack = rows(query, (profile,)).fetchall()
            bottoms = [*(top for _, _, top in stack[1:]), bottom]
            layers = [
                SoilLayer(str(materials[own]), number(top), number(low), layer in aquifers, values[own], variables[own])
                for (layer, own, top), low in zip(stack, bottoms)
            ]
            profiles[profile] = str(name), layers

        models = []
        query = "SELECT SE_ID, ME_ID, SSM_ID, SSM_Name FROM Segment JOIN StochasticSoilModel USING (SSM_ID)"
        for segment, mechanism, model, name in rows(query).fetchall():
            points = rows("SELECT XWorld, YWorld FROM SegmentPoints WHERE SE_ID = ?", (segment,))
            line, scenarios = np.array([list(map(number, xy)) for xy in points]), dict[str, SoilScenario]()
            query = "SELECT Probability, SP1D_ID, SP2D_ID FROM StochasticSoilProfile WHERE SSM_ID = ?"
            for probability, flat, wide in rows(query, (model,)):
                label, layers = (f"2D profile {wide}", []) if flat is None else profiles[flat]
                if label in scenarios and repr(scenarios[label].layers) != repr(layers):
                    raise Unreadable(f"has {label} twice")
                earlier = scenarios[label].probability if label in scenarios else 0
                scenarios[label] = SoilScenario(earlier + number(probability), layers)
            models.append(SoilModel(str(name), mechanism, line, scenarios))
        return models


def _figure(value: object) -> float:
    return np.nan if value is None or str(value).lower() == "nan" else number(value)
