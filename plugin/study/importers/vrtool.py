"""VRTOOL's sections, each with the cross-sections that it names. CSV tables go before a database.

Its `orientatie` is not used: it points landward in some deliveries, and to the water in others.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from ...columns import name_key
from ...formats import cells
from ...formats.names import spelled
from ...formats.programs import hydra
from ...formats.programs.prfl import DikeProfile
from ...formats.programs.vrtool import read_database
from ...problems import Problem, abridged
from ...reliability.indices import beta_of, probability_of
from .detect import Kind
from .imported_files import ImportedFiles, Origin, read_records, text_of
from .load_lines import Place, add_line, lines_by_location, water_lines
from .namesakes import Namesakes

Record = tuple[Origin, dict[str, Any], Any]
_SCENARIO = {"doorsnede": "cross_section", "scenario": "scenario", "scenariokans": "weight"}
_PIPING = {
    **_SCENARIO,
    "wbn": "water_level",
    "polderpeil": "polder_level",
    "hexit": "exit_level",
    "dwvp": "aquifer_thickness",
    "k": "permeability",
    "d70": "d70",
    "dcover": "cover_thickness",
    "gammasat": "cover_weight",
    "rexit": "damping",
}
_STABILITY = {**_SCENARIO, "sf": "safety_factor", "beta": "beta"}
_SAME_LENGTH, _SAME_LEVEL = 0.005, 0.25  # relative; m


class Vrtool:
    def __init__(self, imported: ImportedFiles) -> None:
        self._imported, files = imported, imported.found.files
        self._database: dict[str, list[Record]] = defaultdict(list)
        drawn = [path for path in files[Kind.VRTOOL_SECTIONS] if path.suffix.lower() != ".csv"]
        self._sections = self._only(drawn or files[Kind.VRTOOL_SECTIONS], read_records) or []
        if not files[Kind.VRTOOL_PIPING] + files[Kind.VRTOOL_STABILITY] + files[Kind.VRTOOL_CRESTS]:
            self._read_database()
        elif files[Kind.VRTOOL_DATABASE]:
            names = abridged(list(map(imported.found.label, files[Kind.VRTOOL_DATABASE])), 3)
            imported.problems.warn(Problem("study", "is not read, since VRTOOL's tables go first", source=names))
        if not self._sections and files[Kind.VRTOOL_PIPING] + files[Kind.VRTOOL_STABILITY] + files[Kind.VRTOOL_CRESTS]:
            imported.problems.error(Problem("sections", "VRTOOL's tables need its table of sections beside them"))
        self._trajectory = self._check_line()
        self._active = [each for each in self._sections if _number(each[1].get("inanalyse", 1), is_flag=True) != 0]

    def add(self, profiles: Mapping[Any, tuple[Origin, DikeProfile]]) -> dict[str, list[Place]]:
        """Gives the sections that each load location serves."""
        if not self._sections:
            return {}
        imported, files = self._imported, self._imported.found.files
        for origin, row, shape in self._sections:
            ends = {} if shape is not None else {"start_m": row["mstart"], "end_m": row["meind"]}
            imported.add("sections", origin, {**self._place(row), **ends}, shape)
        piping = self._only(files[Kind.VRTOOL_PIPING], read_records) or self._database["piping"]
        levels = self._levels_at_the_norm() if piping else {}
        has_screens = any(_number(row.get("kwelscherm")) > 0 for _, row, _ in piping)
        for place, (origin, row, _) in self._joined("piping", piping):
            if _number(row.get("wbn")) < levels.get(place["section"], math.nan) - _SAME_LEVEL:
                cause = "has a wbn far below the water-level line at the norm; as in VRTOOL, the line is used there"
                imported.warn(origin.path, cause, "stph")
                row = row | {"wbn": None}
            length = _number(row.get("lvoor")) + _number(row.get("lachter"))
            own: dict[str, Any] = {"seepage_length": length}
            if has_screens:  # VRTOOL marks only the rows that have one
                own["foreign_elements"] = "yes" if _number(row.get("kwelscherm")) > 0 else "no"
            imported.add("stph", origin, place | own | {column: row.get(key) for key, column in _PIPING.items()})
        stability = self._only(files[Kind.VRTOOL_STABILITY], read_records) or self._database["stabiliteit"]
        for place, (origin, row, _) in self._joined("stabiliteit", stability):
            own = {column: row.get(key) for key, column in _STABILITY.items()}
            own["stix"] = None if text_of(row.get("sf")) or text_of(row.get("beta")) else row.get("stixnaam")
            imported.add("stbi", origin, place | own)
        self._add_crests({origin.path.name: profile for origin, profile in profiles.values()})
        self._add_profiles()
        served = defaultdict[str, list[Place]](list)
        for _, row, _ in self._active:
            served[spelled(text_of(row.get("overslag")), served)].append((self._place(row), None))
        for name, (path, line) in self._lines("water lines").items():
            for section in served[spelled(name, served)]:
                add_line(imported, path, name, line, section)
        return dict(served)

    def _only(self, paths: list[Path], parser: Any) -> Any:
        if len(paths) > 1:
            names = " and ".join(map(self._imported.found.label, paths))
            self._imported.problems.error(Problem("study", f"holds one of VRTOOL's tables twice: {names}; keep one"))
        return self._imported.parse(paths[0], parser) if paths else None

    def _read_database(self) -> None:
        """Sections that a file draws keep their lines."""
        paths = self._imported.found.files[Kind.VRTOOL_DATABASE]
        for name, frame in (self._only(paths, read_database) or {}).items():
            records = frame.rename(columns=name_key).to_dict("records")
            rows = frame.index + (name not in ("piping", "stabiliteit"))
            self._database[name] = [(Origin(paths[0], int(row)), each, None) for row, each in zip(rows, records)]
        if self._database["sections"]:
            shapes = {
                (_number(row["mstart"]) // 1, _number(row["meind"]) // 1): shape for _, row, shape in self._sections
            }
            self._sections = [
                (
                    origin,
                    row | dict.fromkeys(("piping", "stabiliteit", "overslag"), row["vaknaam"]),
                    shapes.get((_number(row["mstart"]) // 1, _number(row["meind"]) // 1)),
                )
                for origin, row, _ in self._database["sections"]
            ]

    def _check_line(self) -> str | None:
        """Chainages without lines fit only the line that they were measured along. Gives its name."""
        network, typed = self._imported.network, [each for each in self._sections if each[2] is None]
        if not typed:
            return None
        about = self._database["trajectories"][0][1] if self._database["trajectories"] else {}
        name = network.names[0] if len(network) == 1 else spelled(text_of(about.get("trajectname")), set(network.names))
        length = _number(about.get("trajectlength", max(_number(row["meind"]) for _, row, _ in typed)))
        own = dict(zip(network.names, network.lengths)).get(name, math.nan)
        if not abs(own - length) <= _SAME_LENGTH * length:
            cause = f"has chainages along a line of {length:.0f} m, which the trajectories do not hold"
            self._imported.problems.error(self._imported.problem(typed[0][0].path, cause, "sections"))
        self._imported.warn(typed[0][0].path, "has no lines; check that the trajectory runs the same way", "sections")
        return str(name)

    def _place(self, section: Mapping[str, Any]) -> dict[str, Any]:
        return {"trajectory": self._trajectory, "section": text_of(section["vaknaam"])}

    def _joined(self, column: str, records: list[Record]) -> list[tuple[dict[str, Any], Record]]:
        by_name, pairs = defaultdict(list), []
        named = {text_of(section.get(column)) for _, section, _ in self._sections}
        for record in records:
            by_name[spelled(text_of(record[1]["doorsnede"]), named)].append(record)
        for origin, section, _ in self._active if records else ():
            name = spelled(text_of(section.get(column)), by_name)
            if name not in by_name:
                self._imported.warn(
                    origin, f"names '{name}' under {column}, which that table does not hold", "sections"
                )
            pairs += [(self._place(section), record) for record in by_name.get(name, ())]
        return pairs

    def _lines(self, table: str) -> dict[str, tuple[Path, hydra.ExceedanceLine]]:
        by_name, found = defaultdict(list), {}
        for origin, row, _ in self._database[table]:
            by_name[text_of(row["doorsnede"])].append((_number(row["level"]), _number(row["beta"]), origin.row))
        for name, points in by_name.items():
            level, beta, rows = np.array(points).T
            line = hydra.ExceedanceLine(level, -np.log(probability_of(-beta)), rows.astype(int))
            found[name] = self._database[table][0][0].path, line
        return found

    def _levels_at_the_norm(self) -> dict[str, float]:
        """By section, at the lower limit."""
        imported, lines = self._imported, {name: line for name, (_, line) in self._lines("water lines").items()}
        files, norm = (
            water_lines(imported),
            np.fmin.reduce(imported.network.table["lower_limit"]),
        )
        found = {}
        for _, section, _ in self._active:
            name = spelled(text_of(section.get("overslag")), files or lines)
            line = imported.parse(files[name], hydra.read_line) if name in files else lines.get(name)
            if line is not None:
                found[text_of(section["vaknaam"])] = float(np.interp(-norm, -line.frequency, line.level))
        return found

    def _add_crests(self, profiles: Mapping[str, DikeProfile]) -> None:
        """The published probability; or else the load line's, at the crest. GEKB's own division goes first."""
        imported, lines = self._imported, self._lines("crest lines")
        records = [each for _, own in imported.each(Kind.VRTOOL_CRESTS, read_records) for each in own]
        records = records or [
            (o, {**row, "doorsnede": row["vaknaam"]}, None) for o, row, _ in self._database["sections"]
        ]
        files, worst = lines_by_location(imported, Kind.CREST_LINE), dict[str, Record]()
        for origin, row, _ in records:
            name = text_of(row["doorsnede"])
            if not text_of(row.get("faalkans")):
                crest, stored = _number(row["dijkhoogte"]), lines.get(spelled(name, lines))
                if paths := files.get(spelled(name, files)):
                    row["faalkans"] = self._highest_at_crest(name, paths, crest)
                else:
                    row["faalkans"] = None if stored is None else _at_crest(stored[1], crest)
            if name not in worst or _severity(row["faalkans"]) > _severity(worst[name][1]["faalkans"]):
                worst[name] = origin, row, None
        own = [
            text_of(each.values["section"]) for each in imported.rows["sections"] if each.values.get("track") == "GEKB"
        ]
        pairs = [
            ({"section": spelled(name, own)}, record) for name, record in worst.items() if spelled(name, own) in own
        ]
        for place, (origin, row, _) in pairs if own else self._joined("overslag", list(worst.values())):
            outcome = {"profile_probability": row["faalkans"], "status": "probability", "test": "detailed"}
            note = f"Hydra-Ring at {text_of(row['doorsnede'])}"
            imported.add("results", origin, {"track": "GEKB", **place, **outcome, "note": note})
        for _, section, shape in self._active:
            file = text_of(worst.get(text_of(section.get("overslag")), (0, {}))[1].get("prflbestand"))
            drawn = next(
                (each.shape for each in imported.rows["sections"] if each.values["section"] == section.get("overslag")),
                None,
            )
            if file in profiles and (line := drawn or shape) is not None:
                imported.normals.append(
                    (np.array(line.interpolate(0.5, normalized=True).coords[0][:2]), profiles[file].normal)
                )

    def _highest_at_crest(self, name: str, paths: list[Path], crest: float) -> float | None:
        imported = self._imported
        lines = (imported.parse(path, hydra.read_line) for path in paths)
        found = [None if line is None else _at_crest(line, crest) for line in lines]
        if len(set(found)) > 1:
            cause = f"{name} has crest lines that differ; the least favourable counts"
            imported.problems.warn(
                Problem("results", cause, source=abridged(list(map(imported.found.label, paths)), 3))
            )
        return max(found, key=_severity)

    def _add_profiles(self) -> None:
        """In the middle of their section, with the outer crest on the line."""
        imported, stored, files = self._imported, defaultdict(list), defaultdict(list)
        sections, seen = {text_of(section["vaknaam"]) for _, section, _ in self._sections}, Namesakes(imported)
        for origin, row, _ in self._database["points"]:
            stored[text_of(row["vaknaam"])].append((origin, row["point"], row))
        for path, records in imported.each(Kind.VRTOOL_PROFILE, read_records):
            name, content = spelled(path.stem, sections), [row for _, row, _ in records]
            if not seen.is_copy(name, content):
                seen.is_new(name, path, content)
                files[name].append([(origin, row[""], row) for origin, row, _ in records])
        for _, section, shape in self._active:
            name, middle = text_of(section["vaknaam"]), (_number(section["mstart"]) + _number(section["meind"])) / 2
            place = {"trajectory": self._trajectory, "chainage_m": middle}
            if shape is not None:
                place = imported.place(np.array(shape.interpolate(0.5, normalized=True).coords[0][:2]))
            for points in filter(None, files[name] or [stored[name]]):
                place["profile"] = imported.profile_name(name, points[0][0])
                for origin, point, row in points:
                    imported.add(
                        "profiles", origin, place | {"point": point, "distance_m": row["x"], "level": row["z"]}
                    )


def _number(cell: Any, is_flag: bool = False) -> float:
    """NaN for anything else."""
    try:
        return math.nan if cell is None else cells.read_flag(cell) if is_flag else cells.read_number(cell, ".")
    except cells.BadCell:
        return math.nan


def _severity(probability: Any) -> float:
    """One that is blank or unusable goes before all others, since it may be the highest."""
    try:
        value = cells.read_probability(probability, ".")
    except cells.BadCell:
        return math.inf
    return value if value >= 0 else math.inf


def _at_crest(line: hydra.ExceedanceLine, crest: float) -> float | None:
    """Linear in β. A crest above the line takes its last point; one below it has no value."""
    beta = np.interp(crest, line.level, beta_of(-np.expm1(-line.frequency)), left=np.nan)
    return None if np.isnan(beta) else float(probability_of(np.array(beta)))
