"""A whole calibration as tables: for locations, materials, and the requirements of both laws."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from ..progress import Progress
from . import designs, factors, safety_format
from .designs import Situations
from .safety_format import BUILDING_SELF_WEIGHT_FACTOR, CLASSES, COMBINATION_FACTOR, SERVICE_LIFE

WATER_ACT, ENVELOPE = "Water Act", "all locations"
REQUIREMENT = ["material", "requirement", "target_beta", "year", "climate_growth"]
REPORT_LOCATIONS = pd.DataFrame(
    [(f"B/hmin = {ratio:g}", 0.5, 0.5 / ratio) for ratio in (0.5, 1.0, 1.5, 2.0, 2.5)],
    columns=["location", "decimation_height", "minimum_head"],
)
_PLOTTED_RATIOS = np.union1d(
    factors.LOAD_RATIO_GRID, [*(safety_format.crossing_ratio(c.k_fi) for c in CLASSES.values()), 3, 7]
)
_AGES = np.array([1, 2, 3, 5, 7, 10, 15, 20, 30, 40, 50, 60, 70, 80, 90, SERVICE_LIFE])
_AGEING_RATIOS = (0.1, 1.0, np.inf)


class Tables(NamedTuple):
    factors: pd.DataFrame
    load_ratios: pd.DataFrame
    ages: pd.DataFrame


def calibration_tables(
    locations: pd.DataFrame,
    materials: Mapping[str, float],
    targets: Sequence[float],
    growths: Sequence[float],
    progress: Progress,
) -> Tables:
    progress(0, "Calibrating the design head")
    cases = _cases(locations, materials, targets, growths)
    situations, target = _situations(cases), cases["target_beta"].to_numpy()
    head = factors.design_head(situations, target)
    cases["design_head"], cases["design_exceedance"] = head, situations.exceedance_of(head)
    cases["combination_exceedance"] = situations.exceedance_of(COMBINATION_FACTOR * head)
    factor = np.full(len(cases), BUILDING_SELF_WEIGHT_FACTOR)
    yearly = np.flatnonzero(situations.yearly)
    for first in range(0, len(yearly), 500):
        progress(0.1 + 0.7 * first / len(yearly), "Calibrating the self-weight factor")
        own = yearly[first : first + 500]
        factor[own] = factors.self_weight_factor(situations.take(own), head[own], target[own])
    cases["self_weight_factor"] = factor
    progress(0.8, "Verifying the designs")
    envelope = _envelope(cases)
    shown = cases[(cases["requirement"] != WATER_ACT) | (cases["target_beta"] == max(targets))]
    shown = shown.drop(columns="self_weight_factor").merge(envelope[[*REQUIREMENT, "self_weight_factor"]])
    return Tables(pd.concat([envelope, cases], ignore_index=True)[list(cases)], _by_load_ratio(shown), _by_age(shown))


def _cases(
    locations: pd.DataFrame, materials: Mapping[str, float], targets: Sequence[float], growths: Sequence[float]
) -> pd.DataFrame:
    requirements = [(name, each.target, SERVICE_LIFE) for name, each in CLASSES.items()]
    requirements += [(WATER_ACT, float(target), year) for target in targets for year in (1, SERVICE_LIFE)]
    cases = pd.DataFrame(list(materials.items()), columns=["material", "strength_variation"])
    for other in (
        pd.DataFrame(requirements, columns=["requirement", "target_beta", "year"]),
        pd.DataFrame({"climate_growth": np.array(growths, dtype=float)}),
        locations,
    ):
        cases = cases.merge(other, how="cross")
    return cases


def _situations(cases: pd.DataFrame) -> Situations:
    columns = ("decimation_height", "minimum_head", "strength_variation", "climate_growth", "year")
    return Situations.of(*(cases[name].to_numpy() for name in columns), (cases["requirement"] == WATER_ACT).to_numpy())


def _envelope(cases: pd.DataFrame) -> pd.DataFrame:
    """A location without a result leaves the envelope without one."""
    groups = cases.groupby([*REQUIREMENT, "strength_variation"], sort=False)
    strictest = {"design_exceedance": "min", "combination_exceedance": "min", "self_weight_factor": "max"}
    found = groups.agg(strictest)
    return (
        found.where(groups[list(strictest)].count().eq(groups.size(), axis=0)).reset_index().assign(location=ENVELOPE)
    )


def _beta_at_unity(cases: pd.DataFrame, situations: Situations) -> np.ndarray:
    k_fi = np.array([CLASSES[name].k_fi if name in CLASSES else 1.0 for name in cases["requirement"]])
    head, ratio, factor = (cases[name].to_numpy() for name in ("design_head", "load_ratio", "self_weight_factor"))
    return designs.beta_at_unity(situations, head, ratio, factor, k_fi)


def _by_load_ratio(shown: pd.DataFrame) -> pd.DataFrame:
    cases = shown.merge(pd.DataFrame({"load_ratio": _PLOTTED_RATIOS}), how="cross")
    return cases[[*REQUIREMENT, "location", "load_ratio"]].assign(beta=_beta_at_unity(cases, _situations(cases)))


def _by_age(shown: pd.DataFrame) -> pd.DataFrame:
    """Of an element that just passes the checks of both the first and the last year."""
    keys = ["material", "target_beta", "climate_growth", "location", "load_ratio"]
    cases = shown[shown["requirement"] == WATER_ACT].merge(pd.DataFrame({"load_ratio": _AGEING_RATIOS}), how="cross")
    first, last = (cases[cases["year"] == year].reset_index(drop=True) for year in (1, SERVICE_LIFE))
    weight = first["design_head"] / first["load_ratio"] / first["self_weight_factor"]
    effects = [
        safety_format.design_effect(each["design_head"], each["self_weight_factor"] * weight) for each in (first, last)
    ]
    elements = first.assign(weight=weight, resistance=np.maximum(*effects)).drop(columns="year")
    aged = elements.merge(pd.DataFrame({"year": _AGES}), how="cross")
    beta = designs.beta(_situations(aged), aged["resistance"].to_numpy(), aged["weight"].to_numpy())
    return aged[[*keys, "year"]].assign(beta=beta)
