"""Uplift, heave and backward erosion as a parallel system, under the whole exceedance line."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...arrays import Flags, Floats, indices
from ...columns import STAYS, Column, Range, Spread, positive
from ...conditions import ALWAYS, Above, Blank, Given, When, is_not, is_one_of
from ...models import groundwater, piping
from ...models.constants import SECONDS_PER_HOUR
from ...reliability.model import Values
from ...reliability.systems import ACCURACY
from ..cases import Cases
from ..common_inputs import ACCURACY_INPUT, level
from ..probabilistic.solving import Answers, Job, Solver, need_loads
from ..probabilistic.tree import LEVEL, Tree
from ..quantities import Piping

PROBABILISTIC = "probabilistic"
_DAY = 24 * SECONDS_PER_HOUR
_THINNEST = 1e-3  # m; a cover whose thickness is a difference of levels may vanish

RULES_APPLY = is_not("foreign_elements", "yes")  # step E.3
BY_DESIGN_VALUES, _BY_MEANS = is_not("method", PROBABILISTIC), is_one_of("method", PROBABILISTIC)
_BY_AQUIFER_TOP = _BY_MEANS & Given("aquifer_top")
COVERED = Above("cover_thickness", 0) | _BY_AQUIFER_TOP
BY_MODEL_4A = RULES_APPLY & _BY_MEANS & Given("foreshore_resistance")
_STANDS_IN_FOR = {"aquifer_top": "cover_thickness", "transmissivity": "permeability", "foreshore_resistance": "damping"}
_ONLY_PROBABILISTIC = (
    *_STANDS_IN_FOR,
    "hinterland_resistance",
    "hinterland_length",
    "uplift_model_factor",
    "heave_model_factor",
    "erosion_model_factor",
    "heave_gradient",
    "grain_weight",
)


def unless_replaced_by(name: str) -> When:
    """Only the probabilistic method takes that input in place of another."""
    return RULES_APPLY & (BY_DESIGN_VALUES | Blank(name))


def _factor(name: str, dutch: str, sd: float) -> Column:
    return Column(
        f"{name}_model_factor",
        f"Probabilistic: model factor of {name}. Blank: 1.",
        dutch,
        unit="-",
        valid=Range(0.2, 3),
        spread=Spread("lognormal", sd=sd),
        clause="7.4",
        under_change=STAYS,
        applies=_BY_MEANS,
    )


# fmt: off
INPUTS = (
    Column("method", "Probabilistic takes every input as the mean of its spread, under the whole line of the loads."
           " Blank: semi-probabilistic.", "methode", kind="choice", clause="7.2",
           choices={"semi-probabilistic": ("semi-probabilistisch",), PROBABILISTIC: ("probabilistisch",)},
           under_change=STAYS),
    level("ground_level", "Ground or ditch bottom at the exit point; the exit level where it is above the polder level."
          " Blank: from the elevation model.", "maaiveld", None, "eq. 7.3", under_change=STAYS,
          needed=RULES_APPLY & _BY_AQUIFER_TOP, applies=ALWAYS),
    Column("aquifer_top", "Probabilistic: with ground_level, in place of cover_thickness.", "top_zand", unit="m+NAP",
           valid=Range(-100, 100), spread=Spread("normal"), clause="eq. 7.2", under_change=STAYS, applies=_BY_MEANS),
    Column("transmissivity", "Probabilistic: kD, in place of permeability.", "kd", unit="m²/day",
           valid=Range(1, 50_000), spread=Spread("lognormal"), clause="7.2", under_change=STAYS, applies=_BY_MEANS),
    Column("foreshore_resistance",
           "Probabilistic: resistance of the foreshore's cover. It turns on groundwater model 4A, in"
           " place of damping; seepage_length is then the distance to the entry line.", "c_voorland", unit="day",
           valid=positive(1e5), spread=Spread("lognormal"), clause="model 4A", under_change=STAYS, applies=_BY_MEANS),
    Column("hinterland_resistance", "Resistance of the hinterland's cover.", "c_achterland", unit="day",
           valid=positive(1e5), spread=Spread("lognormal"), clause="model 4A", under_change=STAYS, needed=BY_MODEL_4A),
    Column("hinterland_length", "From the inner toe to where the head is the polder level.", "achterlandlengte",
           unit="m", valid=positive(1e5), clause="model 4A", under_change=STAYS, needed=BY_MODEL_4A),
    Column("outer_toe_distance", "From the exit point. Blank: to the layer outer_toes.", "afstand_buitenteen", unit="m",
           valid=Range(0, 2000), clause="model 4A", under_change=STAYS, needed=BY_MODEL_4A),
    Column("inner_toe_distance", "From the exit point. Blank: to the layer inner_toes.", "afstand_binnenteen", unit="m",
           valid=Range(0, 2000), clause="model 4A", under_change=STAYS, needed=BY_MODEL_4A),
    _factor("uplift", "modelfactor_opbarsten", 0.1),  # the spreads of uplift and erosion are Riskeer's
    _factor("heave", "modelfactor_heave", 0.0),
    _factor("erosion", "modelfactor_sellmeijer", 0.12),
    Column("heave_gradient", "Probabilistic: the critical gradient. Blank: the 0.3 of eq. 7.5.", "kritiek_verhang",
           unit="-", valid=Range(0.1, 1.2), spread=Spread("lognormal", sd=0.0), clause="eq. 7.5", under_change=STAYS,
           applies=_BY_MEANS),
    Column("grain_weight", "Probabilistic: unit weight of the grains under water. Blank: Riskeer's 16.19.",
           "korrelgewicht", unit="kN/m³", valid=Range(5, 17), clause="7.2", under_change=STAYS, applies=_BY_MEANS),
    replace(ACCURACY_INPUT, default=None, description="Probabilistic: standard error in β. Blank: 0.01.",
            applies=_BY_MEANS),
)
# fmt: on
_DEFAULTS = {
    **{f"{name}_model_factor": 1.0 for name in ("uplift", "heave", "erosion")},
    "heave_gradient": piping.CRITICAL_HEAVE_GRADIENT,
    "grain_weight": piping.SUBMERGED_GRAIN_WEIGHT,
    "accuracy": ACCURACY,
}


class Shape(NamedTuple):
    cover: str
    """The input that gives its thickness; empty without a cover."""
    flow: str
    model_4a: bool
    breached: bool


def check(cases: Cases, where: Flags) -> None:
    """`where` are the probabilistic cases."""
    for name in _ONLY_PROBABILISTIC:
        cases.refuse(
            cases.given(name) & (cases["method"] != PROBABILISTIC), name, "is used only if method is probabilistic"
        )
    if not where.any():
        return
    need_loads(cases, "water_level", where)
    cases.refuse(
        where & cases.typed("water_level"), "water_level", "is not used: the probabilistic method takes the loads"
    )
    for other, name in _STANDS_IN_FOR.items():
        cases.refuse(where & cases.given(other) & cases.given(name), name, f"is given beside {other}; give one of them")
    _need_spreads(cases, where)
    _fill_blanks(cases, where)


def _need_spreads(cases: Cases, where: Flags) -> None:
    """A mean without a spread would pass for a certain value."""
    by_top, by_kd, model_4a = (where & cases.given(name) for name in _STANDS_IN_FOR)
    covered = where & COVERED.holds(cases.values)
    used = {
        "seepage_length": where,
        "aquifer_thickness": where,
        "d70": where,
        "cover_weight": covered,
        "permeability": where & ~by_kd,
        "transmissivity": by_kd,
        "damping": covered & ~model_4a,
        "aquifer_top": by_top,
        "cover_thickness": covered & ~by_top,
        "foreshore_resistance": model_4a,
        "hinterland_resistance": model_4a,
    }
    cause = "has no spread, which the probabilistic method needs; give 0 if it is certain"
    for name, own in used.items():
        cases.refuse(own & cases.given(name) & np.isnan(cases.deviation(name)), name, cause)


def _fill_blanks(cases: Cases, where: Flags) -> None:
    for name, value in _DEFAULTS.items():
        cases.derive(name, np.where(where, value, np.nan), "-", "7.4", "default")
    # An exit level that is the polder level has its spread; a level without a spread is certain.
    polder = cases.values["polder_level_sd"] = np.nan_to_num(cases["polder_level_sd"])
    follows = ~cases.typed("exit_level") & (cases["exit_level"] == cases["polder_level"])
    cases.values["exit_level_sd"] = np.where(follows, polder, np.nan_to_num(cases["exit_level_sd"]))


def answer(cases: Cases, where: Flags, inputs: Sequence[Column]) -> Answers:
    answers, jobs = Answers.none(len(cases)), []
    by_top, by_kd, model_4a = map(cases.given, _STANDS_IN_FOR)
    for case in indices(where):
        cover = "aquifer_top" if by_top[case] else "cover_thickness" if cases["cover_thickness"][case] > 0 else ""
        shape = Shape(
            cover,
            "transmissivity" if by_kd[case] else "permeability",
            bool(model_4a[case]),
            bool(cases["cover_breached"][case] == 1),
        )
        jobs.append(Job(case, [case], shape, False))
    Solver(cases, inputs, build).answer(jobs, answers)
    return answers


def build(tree: Tree, shape: Shape) -> None:
    exit_level, entry, thickness, d70, flow = map(
        tree.variable, ("exit_level", "seepage_length", "aquifer_thickness", "d70", shape.flow)
    )
    tree.formula(
        "k", (lambda x: x[flow] / _DAY / x[thickness]) if shape.flow == "transmissivity" else lambda x: x[flow]
    )
    _add_cover(tree, shape)
    if shape.model_4a:
        _add_model_4a(tree)
    else:
        tree.formula("length", lambda x: x[entry])
        if shape.cover:
            damping = tree.variable("damping")
            tree.formula(
                "excess", lambda x: piping.head_over_cover(x[LEVEL] - x[exit_level], np.minimum(x[damping], 1))
            )
    factor, grains = tree.variable("erosion_model_factor"), tree.constant("grain_weight")

    def erosion(x: Values) -> Floats:
        critical = piping.critical_head_sellmeijer(x["length"], x[thickness], x["k"], x[d70])
        return x[factor] * critical * x[grains] / piping.SUBMERGED_GRAIN_WEIGHT - piping.reduced_head(
            x[LEVEL] - x[exit_level], x["cover"]
        )

    states = {Piping.EROSION: tree.formula("erosion", erosion)}
    if shape.cover:
        heave, gradient = tree.variable("heave_model_factor"), tree.variable("heave_gradient")
        states[Piping.HEAVE] = tree.formula("heave", lambda x: x[heave] * x[gradient] * x["cover"] - x["excess"])
    if shape.cover and not shape.breached:
        uplift, weight = tree.variable("uplift_model_factor"), tree.variable("cover_weight")
        states[Piping.UPLIFT] = tree.formula(
            "uplift", lambda x: x[uplift] * piping.critical_uplift_head(x["cover"], x[weight]) - x["excess"]
        )
    tree.branch(Piping.NAME, "eq. 7.10", tuple(states.values()))
    tree.asides = states


def _add_cover(tree: Tree, shape: Shape) -> None:
    if not shape.cover:
        tree.fixed("cover", np.zeros(tree.model.size))
        return
    own, ground = tree.variable(shape.cover), tree.constant("ground_level")
    tree.formula(
        "cover",
        (lambda x: np.maximum(x[ground] - x[own], _THINNEST)) if shape.cover == "aquifer_top" else lambda x: x[own],
    )


def _add_model_4a(tree: Tree) -> None:
    outside, inside, polder = map(tree.variable, ("foreshore_resistance", "hinterland_resistance", "polder_level"))
    hinterland, outer_toe, inner_toe = map(
        tree.constant, ("hinterland_length", "outer_toe_distance", "inner_toe_distance")
    )
    tree.formula("kD", lambda x: x["k"] * _DAY * x["aquifer_thickness"])

    def foreshore(x: Values) -> Floats:
        width = np.maximum(x["seepage_length"] - x[outer_toe], 0)
        return groundwater.effective_length(width, groundwater.leakage_length(x["kD"], x[outside]))

    def excess(x: Values) -> Floats:
        leakage, base = groundwater.leakage_length(x["kD"], x[inside]), abs(x[outer_toe] - x[inner_toe])
        response = groundwater.response(x[inner_toe], x["foreshore"], base, x[hinterland], leakage)
        return x[polder] + response * (x[LEVEL] - x[polder]) - x["exit_level"]

    tree.formula("foreshore", foreshore)
    tree.formula("length", lambda x: np.minimum(x[outer_toe], x["seepage_length"]) + x["foreshore"])
    tree.formula("excess", excess)
