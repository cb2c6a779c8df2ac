"""A scenario, applied to a study's tables.

What the user worked out elsewhere for today's loads cannot follow them. It becomes a fault of its row, and so gives no
verdict: left as it is, it would hold under any rise.
"""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from ...arrays import Flags, is_in
from ...formats.table import Table
from ...frameworks.choices import FRAMEWORKS
from ...study.layers import LOADS, RESULTS, TRAJECTORIES
from ...tracks.cases import Status
from .scenario_table import SweepStep

HIGH_WATER = ("water_level", "design_level", "locking_level")
_STORM_TABLES = ("agk", "awo", "gebu", "zst")  # their mean level is the foot of the storm; elsewhere a low one is safe
AT_THE_NORM = (
    "water_level", "design_level", "wave_height", "design_wave_height", "design_wave_period", "still_wave_height",
)  # fmt: skip
WORKED_OUT = (
    "safety_factor", "beta", "stix", "phreatic_level", "seepage_level", "groundwater_level", "exit_head", "overtopping",
    "miner_sum", "reduction", "cover_stable", "high_enough", "stable", "sand_meets_stph", "loads_within_design",
    "loads_hold", "design_current", "designed_to_hwbp",
)  # fmt: skip
_AT_LOW_WATER = ("vlaf",)
_LASTING = [each.label for each in (Status.NOT_RELEVANT, Status.FAIL, Status.OPEN)]
_OUTDATED = "holds for the study as it is, and does not follow this scenario"


def apply(scenario: SweepStep, tables: Mapping[str, Table]) -> None:
    if not scenario.shift and not scenario.has_norm:
        return
    for name, table in tables.items():
        if table.spec is RESULTS:
            _outdate_results(table, scenario)
        elif table.spec is TRAJECTORIES and scenario.has_norm:
            for column in ("signal_value", "lower_limit"):
                table.values[column] = np.full(len(table), getattr(scenario, column))
        elif name not in _AT_LOW_WATER:
            outdated = [*WORKED_OUT, *(column for column in table.values if column.endswith("_met"))]
            outdated += AT_THE_NORM * (scenario.has_norm and table.spec is not LOADS)
            for column in (each for each in outdated if each in table.values):
                table.add_faults(_is_claimed(table, column), column, _OUTDATED)
            for column in table.values.keys() & {*HIGH_WATER, *["mean_level"] * (name in _STORM_TABLES)}:
                table.values[column] = table[column] + scenario.shift


def _is_claimed(table: Table, column: str) -> Flags:
    """A 'no' stays true under higher loads."""
    is_flag = any(each.name == column and each.kind == "flag" for each in table.spec.columns)
    return table[column] == 1 if is_flag else table.filled(column)


def _outdate_results(table: Table, scenario: SweepStep) -> None:
    lasts = is_in(table["status"], _LASTING)
    lasts |= is_in(table["category"], [framework.not_relevant for framework in FRAMEWORKS.values()])
    numbers = [table.filled(column) for column in ("probability", "beta", "profile_probability")]
    has_number = np.any(numbers, axis=0)
    lasts = np.where(has_number, not scenario.shift, lasts)  # a probability does not depend on the norm
    table.add_faults(~lasts, "", _OUTDATED)
