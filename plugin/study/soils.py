"""The soil table as named stacks of layers."""

from __future__ import annotations

import numpy as np

from ..arrays import Ints, group_ids, members_by_group
from ..formats.table import Table
from ..models.stability.ground import Soil
from ..problems import Problems
from ..tracks.soil_table import SoilProfile


def read_soils(table: Table | None, problems: Problems) -> dict[str, SoilProfile | str]:
    """By name: the layers from the top down, or why they cannot be used."""
    if table is None:
        return {}
    if not table.filled("soil_profile").all():
        problems.error(table.problem(np.flatnonzero(~table.filled("soil_profile")), "soil_profile", "is blank"))
    unread = table.faulty()
    profile, _ = group_ids(table["soil_profile"])
    tops = np.nan_to_num(table["top_level"], nan=np.inf)
    same, _ = group_ids(profile, tops)
    frictional, undrained = table.filled("friction_angle"), table.filled("strength_ratio")
    for where, column, cause in (
        (np.bincount(same)[same] > 1, "top_level", "is the same for two layers of one soil profile"),
        (~table.filled("wet_weight"), "wet_weight", "is blank"),
        (table["dry_weight"] > table["wet_weight"], "dry_weight", "exceeds wet_weight"),
        (~frictional & ~undrained, "friction_angle", "is blank, and so is strength_ratio"),
        (frictional & ~table.filled("cohesion"), "cohesion", "is blank; give 0 for none"),
        (table["dilatancy"] > table["friction_angle"], "dilatancy", "exceeds the friction angle"),
        (undrained & ~table.filled("strength_exponent"), "strength_exponent", "is blank"),
        (undrained & ~table.filled("pop"), "pop", "is blank; give 0 for none"),
    ):
        table.add_faults(where & ~unread, column, cause)
    return {
        table["soil_profile"][rows[0]]: _stack(table, rows[np.argsort(-tops[rows])], tops, problems)
        for _, rows in members_by_group(profile)
    }


def _stack(table: Table, rows: Ints, tops: np.ndarray, problems: Problems) -> SoilProfile | str:
    if faults := [table.fault_text(row, problems) for row in rows if row in table.faults]:
        return "; ".join(faults)
    values = {name: table[name][rows] for name in Soil._fields}
    values["dry_weight"] = np.where(np.isnan(values["dry_weight"]), values["wet_weight"], values["dry_weight"])
    values |= {name: np.nan_to_num(values[name]) for name in ("cohesion", "dilatancy", "strength_exponent", "pop")}
    aquifers = tops[rows][table["aquifer"][rows] == 1]
    answered = (table.filled("aquifer") | table.filled("strength_ratio"))[rows[1:]].all()
    layers = [Soil(*each) for each in zip(*values.values())]
    is_sure = bool(answered or (table["confirmed"][rows] == 1).any())
    return SoilProfile(
        layers, tops[rows], aquifers[0] if len(aquifers) else np.nan, is_sure, tuple(table["layer"][rows])
    )
