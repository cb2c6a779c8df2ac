"""One spelling for ids that differ only in case. Sections and structures are matched where rows are placed."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence

import numpy as np

from ..arrays import Ints, group_ids, is_in, members_by_group
from ..formats.names import by_case, spelled_as
from ..formats.table import Table
from ..problems import Problems
from ..tracks.soil_table import SOIL
from .layers import JARKUS, LOADS, POLES, PROFILES, TRAJECTORIES, TRANSECTS

_PLACE = ("trajectory", "section", "structure", "start_m", "end_m", "chainage_m", "geometry")
# Per table: the id that gathers its rows, within what, and what no two rows under one id can share.
_GATHERED = {
    SOIL.name: ("soil_profile", (), ("top_level",)),
    PROFILES.name: ("profile", ("trajectory",), ("point",)),
    TRANSECTS.name: ("transect", ("trajectory", "chainage_m"), ("year", "offshore_m")),
    JARKUS.name: ("transect", (), ("year", "offshore_m")),
    LOADS.name: ("location", _PLACE, ("return_period", "frequency", "wind_direction", "in_storm")),
}


def match_spellings(tables: Mapping[str, Table], problems: Problems) -> None:
    if TRAJECTORIES.name in tables:
        _match_trajectories(tables, problems)
    on_soil = [table for name, table in tables.items() if name != SOIL.name and "soil_profile" in table.given]
    named_soils = {name for table in on_soil for name in table["soil_profile"]}
    for name, table in tables.items():
        if name in _GATHERED:
            _gather(table, *_GATHERED[name], problems, apart=named_soils if name == SOIL.name else ())
        elif "scenario" in table.values:
            parts = [column.name for column in table.spec.columns if column.per_part]
            _gather(table, "cross_section", _PLACE, ("scenario", *parts), problems)
            _gather(table, "scenario", (*_PLACE, "cross_section"), parts, problems)
    for table in on_soil if SOIL.name in tables else ():
        table.values["soil_profile"] = spelled_as(table["soil_profile"], tables[SOIL.name]["soil_profile"])
    if JARKUS.name in tables and POLES.name in tables:
        jarkus = tables[JARKUS.name]
        jarkus.values["transect"] = spelled_as(jarkus["transect"], tables[POLES.name]["transect"])


def _match_trajectories(tables: Mapping[str, Table], problems: Problems) -> None:
    """A row that may belong to either of two must not pass for one of a trajectory that was left out."""
    lines = tables[TRAJECTORIES.name]
    known = lines["trajectory"]
    twins = {key: names for key, names in by_case(known).items() if len(names) > 1}
    for names in twins.values():
        cause = f"{' and '.join(names)} differ only in case, and count as separate trajectories"
        problems.warn(lines.problem(np.flatnonzero(is_in(known, names)), "trajectory", cause))
    for table in (table for table in tables.values() if table is not lines and "trajectory" in table.given):
        written = table.values["trajectory"] = spelled_as(table["trajectory"], known)
        for name in sorted(set(written) - set(known)) if twins else ():
            if name.casefold() in twins:
                cause = f"'{name}' may be any of {', '.join(twins[name.casefold()])}"
                table.add_faults(written == name, "trajectory", cause)
                written[written == name] = ""


def _gather(
    table: Table,
    column: str,
    within: Sequence[str],
    distinct: Sequence[str],
    problems: Problems,
    apart: Collection[str] = (),
) -> None:
    """Two spellings stay two ids where their rows would collide, or where both are in `apart`."""
    if column not in table.given:
        return
    names = table[column]
    twins = [name for own in by_case(names).values() if len(own) > 1 for name in own]
    candidates = np.flatnonzero(is_in(names, twins))
    for _, members in members_by_group(_alike(table, candidates, (column, *within))) if twins else ():
        rows = candidates[members]
        spellings, item = list(dict.fromkeys(names[rows])), _alike(table, rows, distinct)
        collide = len(set(zip(item, names[rows]))) > len(set(item))
        if len(spellings) > 1 and not collide and sum(name in apart for name in spellings) < 2:
            problems.warn(table.problem(rows, column, f"{' and '.join(spellings)} are taken as one id"))
            names[rows] = spellings[0]


def _alike(table: Table, rows: Ints, columns: Sequence[str]) -> Ints:
    """A number for each distinct combination of these columns, whatever the case."""
    values = [table[name][rows] for name in columns if name in table.values]
    if "geometry" in columns and table.geometry is not None:
        values += list(table.geometry.bounds.to_numpy()[rows].T)
    keys = [str([each[index] for each in values]).casefold() for index in range(len(rows))]
    return group_ids(np.array(keys, dtype=object))[0]
