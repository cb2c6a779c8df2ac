"""Water that gets past a structure floods the land: it fills the storage, or scours the bed until the structure goes.

The limit states are written as the level at which this happens, less the water level. That has the sign of the
manual's discharges and volumes, but is nearly linear, and is not flat where nothing flows yet.
"""

from __future__ import annotations

import functools
from collections.abc import Sequence
from typing import Callable, NamedTuple

import numpy as np

from ...arrays import Flags, Floats, Texts, where_known
from ...models import hinterland, inflow
from ...reliability.distributions import Lognormal, Normal
from ...reliability.model import Values, total
from ..cases import Cases
from ..probabilistic.solving import meets_waves, need_loads
from ..probabilistic.tree import LEVEL, NO_PART, Tree
from .inputs import LOW_SILL, WALL
from .usable import Usable

# Manual, tables 1 and 12.
OVERFLOW_FACTOR, WEIR_FACTOR, STORAGE_FACTOR = Normal(1.1, 0.05), Normal(0.9, 0.05), Lognormal(1.0, 0.2)
STORM_VARIATION = 0.25
_NARROWEST = 1e-3  # m; a width is normal, and could turn negative


class Passage(NamedTuple):
    """Where water gets in. Discharges are per unit of its size."""

    size: Callable[[Values], Floats]
    discharge: Callable[[Values], Floats]
    level_for: Callable[[Values, Floats], Floats]


class Consequence(NamedTuple):
    label: str
    state: str
    chances: tuple[str, ...] = ()


def resolve_hinterland(cases: Cases) -> None:
    discharge = hinterland.critical_discharge(cases["critical_velocity"], cases["bed_depth"])
    cause = "is given beside critical_discharge; give one of them"
    cases.refuse(
        cases.is_lead & cases.given("critical_discharge") & cases.given("critical_velocity"), "critical_velocity", cause
    )
    cases.derive("critical_discharge", discharge, "m³/s/m", "manual 2.2.1", "critical_velocity and bed_depth")


def resolve_opening(cases: Cases, where: Flags, models: Texts) -> None:
    """`models` stand in for a blank inflow model."""
    chosen = ~cases.given("inflow_model") & (models != "") & where
    cases.values["inflow_model"] = np.where(chosen, models, cases["inflow_model"])
    cases.steps.record("manual 3.3.7", "inflow_model", np.nan, outcome=models, source="the questions", where=chosen)
    cases.derive("flow_area", inflow.pipe_area(cases["pipe_diameter"]), "m²", "manual 3.3.7.10", "pipe_diameter")


def needs_inner_line(cases: Cases, usable: Usable, where: Flags) -> Flags:
    """Gives those of these parts whose inner level comes from the loads."""
    blank = where & ~cases.given("inner_level")
    with usable.needed_by(blank):
        need_loads(cases, "inner_level", blank)
        cases.refuse(_without_loads(cases, blank), "inner_level", "is blank, and there are no loads to give it")
    return blank


def needs_waves(cases: Cases, where: Flags, *columns: str) -> Flags:
    """Gives those that meet waves. Where these are unknown, say at once which `columns` the loads must have."""
    unknown = cases.in_whole(where) & cases.is_lead & waves_unknown(cases)
    if len(columns) == 1:  # with loads, `meets_waves` says so
        unknown = _without_loads(cases, unknown)
    cases.refuse(unknown, "sheltered", f"is not yes, so the loads also need {', '.join(columns)}")
    return meets_waves(cases, where)


def waves_unknown(cases: Cases) -> Flags:
    unknown = np.ones(len(cases), dtype=bool)
    if cases.loads is not None:
        lines, location = cases.loads
        unknown[location >= 0] = lines.faults["wave_height"][location[location >= 0]] != ""
    return unknown & (cases["sheltered"] != 1)


def _without_loads(cases: Cases, where: Flags) -> Flags:
    where = cases.in_whole(where) & cases.is_lead
    return where if cases.loads is None else where & (cases.loads.location < 0)


def width_of(tree: Tree, part: int) -> Callable[[Values], Floats]:
    width = tree.variable("width", part)
    return lambda x: np.maximum(x[width], _NARROWEST)


def opening(tree: Tree, model: str, has_waves: bool, inner_from_loads: bool, part: int = NO_PART) -> Passage:
    if model == WALL:
        crest, factor = tree.variable("crest_level", part), tree.factor("overflow model factor", OVERFLOW_FACTOR)
        waves, _ = tree.waves_at_crest(has_waves)
        return Passage(
            width_of(tree, part),
            lambda x: inflow.vertical_wall(x[LEVEL] - x[crest], x[waves], x[factor]),
            lambda x, discharge: x[crest] + inflow.vertical_wall_head(discharge, x[waves], x[factor]),
        )
    inner = tree.level_inside("inner_level", inner_from_loads)
    if model == LOW_SILL:
        sill, factor = tree.variable("sill_level", part), tree.factor("weir model factor", WEIR_FACTOR)
        return Passage(
            width_of(tree, part),
            lambda x: inflow.low_sill(x[LEVEL], x[inner], x[sill], x[factor]),
            lambda x, discharge: inflow.low_sill_level(discharge, x[inner], x[sill], x[factor]),
        )
    area, coefficient = tree.variable("flow_area", part), tree.variable("discharge_coefficient", part)
    return Passage(
        lambda x: x[area],
        lambda x: inflow.culvert(x[LEVEL] - x[inner], x[coefficient]),
        lambda x, discharge: x[inner] + inflow.culvert_head(discharge, x[coefficient]),
    )


def consequences(tree: Tree, passages: Sequence[Passage], storage: str, bed: str) -> list[Consequence]:
    """`storage` and `bed` are the track's names for these two limit states."""
    area, rise = tree.variable("storage_area"), tree.variable("storage_rise")
    factor, hours = tree.factor("storage model factor", STORAGE_FACTOR), tree.input("storm_duration")
    storm = tree.factor("storm_duration", Lognormal(hours, STORM_VARIATION * hours), "h")
    share = (
        tree.constant("inflow_share") if "inflow_share" in tree.cases.values else tree.fixed("all", np.ones_like(hours))
    )
    discharge, width = tree.variable("critical_discharge"), tree.variable("bed_width")

    def storable(x: Values) -> Floats:
        return hinterland.storable_discharge(x[factor] * x[area], x[rise], x[share] * x[storm])

    tree.formula(storage, lambda x: _freeboard(x, passages, storable(x)))
    tree.formula(bed, lambda x: _freeboard(x, passages, x[discharge] * x[width]))
    return [
        Consequence(f"storage ({storage})", storage),
        Consequence(f"bed protection ({bed})", bed, (tree.constant("collapse_probability"),)),
    ]


def given_consequence(tree: Tree) -> list[Consequence]:
    level = tree.variable("critical_level")
    return [Consequence("the critical level", tree.formula("flooding", lambda x: x[level] - x[LEVEL]))]


def _freeboard(x: Values, passages: Sequence[Passage], limit: Floats) -> Floats:
    """How far the water can rise until the inflow reaches `limit`. With several passages, each keeps its share."""
    sizes = [passage.size(x) for passage in passages]
    alone = functools.reduce(
        np.minimum, (np.where(size > 0, each.level_for(x, limit / size), np.inf) for each, size in zip(passages, sizes))
    )
    if len(passages) == 1:
        return alone - x[LEVEL]
    discharges = [passage.discharge(x) for passage in passages]
    flows = [size * discharge for size, discharge in zip(sizes, discharges)]
    together = total(flows)
    shared = [
        np.where(flow / together > 1e-12, flow / together * passage.level_for(x, limit * (discharge / together)), 0)
        for passage, flow, discharge in zip(passages, flows, discharges)
    ]
    return np.where(together == 0, alone, where_known(total(shared), together)) - x[LEVEL]
