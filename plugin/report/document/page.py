"""An assessment as one HTML page that needs nothing else, and prints on A4."""

from __future__ import annotations

import hashlib
from collections import Counter
from collections.abc import Sequence
from datetime import date
from pathlib import Path

from ...analyses.what_if.staleness import changed_inputs
from ...chances import unbroken
from ...environment import ROOT
from ...formats.names import spelled
from ...formats.sources import PathLike
from ...formats.staging import check_target, staged
from ...frameworks.choices import FRAMEWORKS
from ...language import LANGUAGES, speaking, tr, tr_message
from ...language import language as current_language
from ...problems import InputError, Problem, suggestion
from ...progress import Progress, silent
from ...results.assessment import Assessment, read_assessment
from ...results.doubts import doubted
from ...results.tables import what_sets_it
from ..pictures.palette import meaning_of
from . import basis
from .markup import NAME, NUMBER, Heading, Html, chance, chip, finality, joined, once_in, table, tag
from .trajectory import Chapter
from .wording import probability_heading, stale_heading

SUFFIXES = (".html", ".htm")
_BLOCK_BYTES = 1024 * 1024
# Should text ever get through as markup, the browser still runs and fetches nothing.
_HEAD = """<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; img-src data:">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
"""


def write_report(
    assessment: Assessment | PathLike,
    path: PathLike,
    *,
    trajectories: Sequence[str] | str | None = None,
    language: str | None = None,
    progress: Progress = silent,
) -> Path:
    """Write the report on an assessment, or on its GeoPackage.

    `trajectories` limits it to these. `language` is "en" or "nl"; by default that of QGIS, or of `set_language`.
    """
    target, file = Path(path), None
    check_target(target, SUFFIXES)
    if language not in (None, *LANGUAGES):
        raise InputError([Problem("option language", f"must be {' or '.join(LANGUAGES)}, not {language!r}")])
    if not isinstance(assessment, Assessment):
        progress(0, "Reading the assessment")
        source, assessment = Path(assessment), read_assessment(assessment)
        file = source.name, _sha256(source)
    names = chosen_trajectories(assessment.trajectories["trajectory"].tolist(), trajectories)
    with speaking(language):
        page = _page(assessment, names, file, progress)
    with staged(target.parent, assessment.protected) as scratch:
        (scratch / target.name).write_text(page, encoding="utf-8")
        progress(1, "")
    return target


def chosen_trajectories(names: Sequence[str], wanted: Sequence[str] | str | None) -> list[str]:
    wanted = [wanted] if isinstance(wanted, str) else wanted or names
    wanted = [spelled(name, names) for name in wanted]
    if unknown := [name for name in wanted if name not in names]:
        causes = (f"'{name}' is not a trajectory of this assessment{suggestion(name, names)}" for name in unknown)
        raise InputError([Problem("option trajectories", cause) for cause in causes])
    return [name for name in names if name in wanted]


def _page(assessment: Assessment, names: list[str], file: tuple[str, str] | None, progress: Progress) -> str:
    anchors = {name: f"trajectory-{number}" for number, name in enumerate(names, 1)}
    chapters, doubts = [], doubted(assessment)
    for number, (name, anchor) in enumerate(anchors.items()):
        progress(0.1 + 0.85 * number / len(names), "Writing the report")
        chapters.append(Chapter(assessment, name, anchor, doubts).html())
    title = tr("Safety assessment") + (f": {names[0]}" if len(names) == 1 else "")
    style = Html((ROOT / "resources" / "templates" / "report.css").read_text(encoding="utf-8"))
    head = tag("head", Html(_HEAD), tag("title", title), tag("style", style))
    last = basis.basis_html(assessment, names, file)
    body = tag(
        "body",
        tag("h1", title),
        *_staleness(assessment, file is not None),
        _summary(assessment, anchors),
        *chapters,
        last,
    )
    return f"<!DOCTYPE html>\n{tag('html', head, body, lang=current_language())}\n"


def _staleness(assessment: Assessment, is_stored: bool) -> list[Html]:
    """A result that was just made from frames has no files to be checked against."""
    changes = changed_inputs(assessment) if is_stored or assessment.study else []
    return [tag("p", tag("strong", stale_heading()), " ", " ".join(changes), kind="stale")] if changes else []


def _summary(assessment: Assessment, anchors: dict[str, str]) -> Html:
    name, doubts = assessment.framework, Counter(place.trajectory for place in doubted(assessment))
    headings = [Heading(tr("Trajectory"), NAME), Heading(tr("Safety verdict")), Heading(tr("Status"))]
    headings.append(Heading(tr("Doubts"), NUMBER))
    headings += [Heading(each, NUMBER) for each in (probability_heading(name), tr("Signal value"), tr("Lower limit"))]
    rows = [
        (
            tag("a", row.trajectory, href=f"#{anchors[row.trajectory]}"),
            joined(
                [
                    chip(name, row.category, row.provisional, True),
                    meaning_of(name, row.category, True).partition(":")[2],
                    tag("div", unbroken(tr_message(what_sets_it(row.reason))), kind="note"),
                ]
            ),
            finality(row.provisional),
            str(doubts[row.trajectory] or ""),
            once_in(row.probability) if row.probability > 0 else chance(row.probability),
            once_in(row.signal_value),
            once_in(row.lower_limit),
        )
        for row in assessment.trajectories.itertuples()
        if row.trajectory in anchors
    ]
    about = tr("Under {framework}, with Dijktoets {version}. Report of {date}.").format(
        framework=FRAMEWORKS[name].title, version=assessment.version, date=date.today().isoformat()
    )
    notes = [tag("a", tr("Basis of the assessment"), href=f"#{basis.ANCHOR}"), ": "]
    notes.append(
        tr("assumptions, versions and inputs. Warnings about the input: {count}.").format(
            count=len(assessment.problems)
        )
    )
    if left_out := len(assessment.trajectories) - len(anchors):
        notes.append(
            " " + tr("Trajectories of the assessment that are not in this report: {count}.").format(count=left_out)
        )
    parts = [tag("p", about, kind="note"), table(headings, rows), tag("p", *notes, kind="note")]
    return joined([*parts, *basis.method(assessment)])


def _sha256(file: Path) -> str:
    digest = hashlib.sha256()
    with file.open("rb") as opened:
        while block := opened.read(_BLOCK_BYTES):
            digest.update(block)
    return digest.hexdigest()
