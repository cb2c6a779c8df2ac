"""Write docs/inputs.md from the declarations of the tables. A test holds the page to them."""

from __future__ import annotations

from collections.abc import Iterable
from pathlib import Path

from dijktoets.plugin.analyses.calibration_inputs import LOCATIONS
from dijktoets.plugin.columns import Column, TableSpec
from dijktoets.plugin.conditions import ALWAYS
from dijktoets.plugin.study import column_help, layers
from dijktoets.plugin.tracks.checks import BlankIsNo, InputCheck, RuledOut
from dijktoets.plugin.tracks.registry import TRACKS

PAGE = Path(__file__).parents[1] / "docs" / "inputs.md"
INTRODUCTION = """\
# Input reference

Every table and column of a study; [Tracks](tracks.md) lists the tracks.
[Studies](studies.md) explains how tables are found and how rows find their place.
A **bold** column must be there. A range is a check on plausibility, to catch a wrong unit or a no-data value.
Clauses are those of Regeling veiligheid primaire waterkeringen 2017, Bijlage III; "manual" is the one for
[structures](structures.md), and "TNO" the report behind the [high-water check](high-water-check.md).
"Needed" says when a blank costs the verdict, unless the simple test settles it or the map or the loads fill it.
Below a track's columns stand its own checks, which give no verdict or [a doubt](doubts.md).
`make docs` writes this page.
"""


def table(header: Iterable[str], rows: Iterable[Iterable[object]]) -> str:
    names = list(header)
    return "".join(f"| {' | '.join(map(str, row))} |\n" for row in (names, ["---"] * len(names), *rows))


def column_table(columns: Iterable[Column]) -> str:
    rows = [
        (
            f"**`{each.name}`**" if each.required else f"`{each.name}`",
            ", ".join(each.spellings[1:]),
            "" if each.unit == "-" else each.unit,
            column_help.accepted(each),
            column_help.explanation(each) + needed_words(each) + search_words(each),
            each.clause,
        )
        for each in columns
    ]
    return table(("column", "also", "unit", "accepts", "meaning", "clause"), rows)


def needed_words(column: Column) -> str:
    if column.needed is None:
        return ""
    return " Needed." if column.needed == ALWAYS else f" Needed if {column.needed.words()}."


def search_words(column: Column) -> str:
    return "" if column.helps is None else f" The dock searches it {column.helps.name.lower()}wards."


def section(spec: TableSpec, shared: tuple[Column, ...] = ()) -> str:
    also = f" Also named {', '.join(spec.aliases)}." if spec.aliases else ""
    columns = [each for each in spec.columns if each not in shared]
    placed = " Has the columns for places too." if len(columns) < len(spec.columns) else ""
    parts = [f"## {spec.name}\n\n{spec.description}{also}{placed}\n", column_table(columns) if columns else ""]
    track = next((each for each in TRACKS if each.table == spec.name), None)
    if track is not None and track.calculation is not None and track.calculation.checks:
        parts.append(table(("gives", "where"), dict.fromkeys(map(check_row, track.calculation.checks))))
    return "\n".join(filter(None, parts))


def check_row(check: InputCheck) -> tuple[str, str]:
    if isinstance(check, RuledOut):
        return "no verdict", f"`{check.column}` {check.cause}"
    if isinstance(check, BlankIsNo):
        return "a doubt", f"`{check.column.name}` is blank"
    return "a doubt", check.sentence


def page() -> str:
    parts = [
        INTRODUCTION,
        f"## Places\n\n{column_table(layers.PLACE)}",
        f"## Scenarios\n\nIn the table of every track, except those of objects.\n\n"
        f"{column_table((*layers.SCENARIOS, layers.LOCATION))}",
        *(
            section(
                spec,
                ()
                if layers.SECTION not in spec.columns or spec is layers.SECTIONS
                else (*layers.PLACE, *layers.SCENARIOS, layers.LOCATION),
            )
            for spec in layers.all_tables()
        ),
        section(LOCATIONS),
    ]
    return "\n".join(parts)


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
