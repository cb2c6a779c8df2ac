"""What the verdicts rest on: the method, and the report's last chapter."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import pandas as pd

from ...environment import version
from ...frameworks.choices import FRAMEWORKS
from ...language import tr, tr_message
from ...problems import abridged
from ...results.assessment import Assessment
from ...results.doubts import is_question
from ...results.tables import text
from ..explaining import origin, quantity_name, with_unit
from .markup import NAME, NUMBER, WORDS, Heading, Html, table, tag

ANCHOR = "basis"
_CHOSEN = ("assumption", "default", "settings")
_PROBLEMS_SHOWN = 200


def basis_html(assessment: Assessment, trajectories: Sequence[str], file: tuple[str, str] | None) -> Html:
    """`file` is the name and hash of the GeoPackage that the assessment was read from."""
    parts = [
        *_assumptions(assessment.steps[assessment.steps["trajectory"].isin(trajectories)]),
        *_options(assessment),
        *_problems(assessment.problems),
        *_versions(assessment, file),
        *_inputs(assessment.inputs),
    ]
    return tag("section", tag("h2", tr("Basis of the assessment")), *parts, id=ANCHOR)


def method(assessment: Assessment) -> Iterator[Html]:
    by_profile = FRAMEWORKS[assessment.framework].category_by_profile
    notes = [
        tr(
            "Clauses are those of Bijlage III of the Regeling veiligheid primaire waterkeringen 2017, unless they name"
            " another source. The assembly follows Deltares' assembly kernel."
        ),
        tr("A section's category follows from the probability of its cross-section, which its track's table gives.")
        if by_profile
        else tr("A section's category follows from its own probability, which includes the length effect within it."),
        tr(
            "A provisional verdict leaves out the tracks and sections that have no verdict yet. It can only stay the"
            " same or get worse."
        ),
        tr("A verdict with a doubt keeps its trajectory provisional until its input is corrected or confirmed."),
        tr(
            "Steps are shown for the weakest section or structure of each direct track, unless that is in the best"
            " category and another track weighs more. The table steps of the assessment has those of all others."
        ),
    ]
    yield tag("h3", tr("Method"))
    yield tag("ul", *(tag("li", note) for note in notes))


def _assumptions(steps: pd.DataFrame) -> Iterator[Html]:
    chosen = steps[steps["source"].isin(_CHOSEN)]
    keys = pd.DataFrame({name: list(map(text, chosen[name])) for name in ("track", "source", "quantity", "unit")})
    chosen = keys.assign(value=chosen["value"].to_numpy(float), outcome=list(map(text, chosen["outcome"])))
    rows = []
    for (track, source, quantity, unit), own in chosen.groupby(list(keys.columns), sort=False):
        values = dict.fromkeys(with_unit(each, unit) for each in (own["value"].min(), own["value"].max()))
        if is_question(track, quantity):
            values = {{"0": tr("no"), "1": tr("yes")}.get(each, each): None for each in values}
        outcomes = abridged([tr_message(each) for each in own["outcome"].unique() if each], 3)
        rows.append(
            (track, quantity_name(track, quantity), " … ".join(values) or outcomes, origin(source), str(len(own)))
        )
    yield tag("h3", tr("Assumptions, defaults and settings"))
    headings = [Heading(tr("Track")), Heading(tr("What"), WORDS), Heading(tr("Value")), Heading(tr("Origin"))]
    yield table([*headings, Heading(tr("Times used"), NUMBER)], rows) or tag("p", tr("None were used."))


def _options(assessment: Assessment) -> Iterator[Html]:
    titles = {
        "max_length": tr("Longest section [m]"),
        "max_angle": tr("Largest change of direction [°]"),
        "water_side": tr("Side of the water, looking along the line"),
        "gap_tolerance": tr("Widest gap in a line to bridge [m]"),
        "max_distance": tr("Farthest from the trajectory [m]"),
        "load_distance": tr("Farthest load point from the trajectory [m]"),
        "load_reach": tr("Reach of a load point along the dike [m]"),
        "point_reach": tr("Reach of point data along the dike [m]"),
        "profile_spacing": tr("Distance between profiles [m]"),
        "profile_reach": tr("Reach of a profile to each side [m]"),
        "transect_reach": tr("Reach of a transect to each side [m]"),
    }
    rows = [
        (titles.get(name, name), f"{value:g}" if isinstance(value, float) else tr(str(value)))
        for name, value in assessment.options.items()
        if value is not None
    ]
    yield tag("h3", tr("Options of the map"))
    yield table([Heading(tr("Option")), Heading(tr("Value"), NUMBER)], rows)


def _problems(problems: pd.DataFrame) -> Iterator[Html]:
    headings = [Heading(tr("Layer"), NAME), Heading(tr("Source"), NAME), Heading(tr("Rows"), NAME)]
    headings += [Heading(tr("Column")), Heading(tr("Cause"), WORDS)]
    rows = [
        (text(row.layer), text(row.source), _first_rows(text(row.rows)), text(row.column), tr_message(text(row.cause)))
        for row in problems.head(_PROBLEMS_SHOWN).itertuples()
    ]
    yield tag("h3", tr("Warnings about the input"))
    yield table(headings, rows) or tag("p", tr("There were none."))
    if len(problems) > len(rows):
        note = tr("The table problems of the assessment has {count} more.")
        yield tag("p", note.format(count=len(problems) - len(rows)), kind="warning")


def _first_rows(rows: str) -> str:
    return tr_message(abridged(rows.split(", "), 8))


def _versions(assessment: Assessment, file: tuple[str, str] | None) -> Iterator[Html]:
    rows: list[tuple[str, str]] = [
        (tr("Framework"), FRAMEWORKS[assessment.framework].title),
        (tr("Assessed with"), f"Dijktoets {assessment.version}"),
        (tr("Report written with"), f"Dijktoets {version()}"),
    ]
    if file is not None:
        rows += [(tr("Assessment"), file[0]), (tr("Its SHA-256"), tag("span", file[1], kind="hash"))]
    yield tag("h3", tr("Versions"))
    yield tag("table", *(tag("tr", tag("td", title), tag("td", value, kind=WORDS)) for title, value in rows))


def _inputs(inputs: pd.DataFrame) -> Iterator[Html]:
    headings = [Heading(tr("Layer")), Heading(tr("Source"), NAME), Heading(tr("Rows"), NUMBER)]
    rows = [(row.layer, text(row.source), str(row.rows), row.sha256) for row in inputs.itertuples()]
    yield tag("h3", tr("Inputs"))
    yield table([*headings, Heading("SHA-256", "hash")], rows)
