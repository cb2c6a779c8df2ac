"""The report's chapter on one trajectory."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from ...assessment.governing_test import NO_DATA
from ...frameworks.choices import FRAMEWORKS
from ...frameworks.wbi2017_rules import TRACK_CATEGORIES
from ...language import tr, tr_message
from ...results.assessment import Assessment
from ...results.doubts import doubt_of
from ...results.ranking import contributions, missing
from ...results.tables import Place, rows_of, text, what_sets_it
from ...tracks.registry import BY_CODE
from ..explaining import cross_sections, governing_cross_section, of_cross_section, steps_html
from ..pictures.palette import meaning_of
from ..strip import strip_svg
from .doubts import doubts_html
from .figures import figures_html
from .map import WIDTH, legend_html, map_svg
from .markup import NAME, NUMBER, WORDS, Heading, Html, chance, chip, finality, joined, once_in, stretch, table, tag
from .wording import doubt_count, grounds_sentence, norms_caption, track_categories_note

_CONTRIBUTIONS_SHOWN = 10


class Chapter:
    def __init__(self, assessment: Assessment, trajectory: str, anchor: str, doubts: Mapping[Place, str]) -> None:
        self._doubts = {place: doubt for place, doubt in doubts.items() if place.trajectory == trajectory}
        self._assessment, self._name, self._anchor = assessment, trajectory, anchor
        self._framework = FRAMEWORKS[assessment.framework]
        self._steps, self._tracks = rows_of(assessment.steps, trajectory), rows_of(assessment.tracks, trajectory)
        self._sections = rows_of(assessment.sections, trajectory)
        self._structures = rows_of(assessment.structures, trajectory)
        self._shares = contributions(assessment, trajectory)
        self._begun = {*self._sections["track"], *self._structures.loc[self._structures["test"].notna(), "track"]}

    def html(self) -> Html:
        indirect = set(self._sections["category"])
        parts = [
            tag("h2", tr("Trajectory {name}").format(name=self._name)),
            *self._verdict(),
            tag("figure", map_svg(self._assessment, self._name), kind="map"),
            tag("figure", Html(strip_svg(self._assessment, self._name, WIDTH))),
            legend_html(self._framework.name, indirect, bool(self._doubts)),
            *doubts_html(self._doubts, self._steps),
            *(tag("div", *part, kind="together") for part in (self._overview(), self._ranking())),
            *self._waiting(),
            tag("div", *self._assembly(), kind="together"),
            *(part for row in self._tracks.itertuples() if row.track in self._begun for part in self._track(row)),
        ]
        return tag("section", *parts, id=self._anchor)

    def _verdict(self) -> Iterator[Html]:
        (row,) = rows_of(self._assessment.trajectories, self._name).itertuples()
        name = self._framework.name
        facts = [grounds_sentence(name, row)]
        signal, lower, length = once_in(row.signal_value), once_in(row.lower_limit), f"{row.length_m / 1000:.2f}"
        facts.append(norms_caption().format(signal=signal, lower=lower, length=length))
        meaning = f"{meaning_of(name, row.category, True)} ({finality(row.provisional)})"
        words = tag("div", tag("p", tag("b", meaning)), tag("p", " ".join([*facts, *self._by_category()]).strip()))
        yield tag("div", chip(name, row.category, row.provisional, True), words, kind="verdict")
        notes = [tr("This verdict is provisional: it can still get worse.")] if row.provisional else []
        if rest := text(row.reason).removeprefix(what_sets_it(row.reason)).removeprefix("; "):
            notes.append(_sentence(tr_message(rest)))
        if notes:
            yield tag("p", " ".join(notes), kind="warning")
        if self._doubts:
            yield tag("p", doubt_count(len(self._doubts)), kind="doubt")

    def _by_category(self) -> Iterator[str]:
        """Under WBI 2017 these can make the letter worse than the probability explains."""
        tracks = self._tracks[self._tracks["category"].isin(TRACK_CATEGORIES)]
        tracks = tracks.loc[[not self._framework.counts_probability(BY_CODE[code]) for code in tracks["track"]]]
        if len(tracks):
            weakest = max(tracks["category"], key=TRACK_CATEGORIES.index)
            codes = ", ".join(tracks.loc[tracks["category"] == weakest, "track"])
            sentence = tr("The weakest of groups 3 and 4, which count by category, is {category}: {tracks}.")
            yield sentence.format(category=weakest, tracks=codes)

    def _overview(self) -> Iterator[Html]:
        headings = [Heading(tr("Track")), Heading(tr("Category")), Heading(tr("Probability per year"), NUMBER)]
        headings += [Heading(tr("Status")), Heading(tr("Reason"), WORDS)]
        has_data = self._tracks["reason"].map(text) != NO_DATA
        shown = [
            (self._track_link(row.track, _track_title(row.track)), row) for row in self._tracks[has_data].itertuples()
        ]
        absent = self._tracks[~has_data]
        shown += [(joined([", ".join(absent["track"])]), row) for row in absent.head(1).itertuples()]
        rows = [
            (
                title,
                chip(self._framework.name, row.category, row.provisional),
                chance(row.probability),
                finality(row.provisional),
                tr_message(text(row.reason)),
            )
            for title, row in shown
        ]
        yield tag("h3", tr("Verdict per track"))
        yield table(headings, rows)
        yield tag("p", track_categories_note(self._framework.name), kind="note")

    def _ranking(self) -> Iterator[Html]:
        if not len(self._shares):
            return
        headings = [*_place_headings(), Heading(tr("Category")), Heading(tr("Probability per year"), NUMBER)]
        rows = [
            (*self._place(row), self._chip(row), chance(row.probability), _share(row.share))
            for row in self._shares.head(_CONTRIBUTIONS_SHOWN).itertuples()
        ]
        yield tag("h3", tr("Largest contributions to the probability"))
        yield table([*headings, Heading(tr("Share of the total"), NUMBER)], rows)

    def _waiting(self) -> Iterator[Html]:
        found = missing(self._assessment, self._name)
        if not len(found):
            return
        yield tag("h3", tr("Still needed for a final verdict"))
        if absent := [code for code in dict.fromkeys(found["track"]) if code not in self._begun]:
            yield tag("p", tr("Tracks without any data: {tracks}.").format(tracks=", ".join(absent)))
        rows = [
            (*self._place(run[0], run[-1]), tr_message(text(run[0].reason)))
            for _, own in found[found["track"].isin(self._begun)].groupby("track", sort=False)
            for run in _alike_neighbours(own.sort_values("start_m", kind="stable"))
        ]
        yield table([*_place_headings(), Heading(tr("Reason"), WORDS)], rows)

    def _assembly(self) -> Iterator[Html]:
        steps = self._steps[self._steps["track"].isna()]
        if len(steps):
            yield tag("h3", tr("From tracks to the safety verdict"))
            yield Html(steps_html(steps))

    def _track(self, verdict: Any) -> Iterator[Html]:
        code, name = verdict.track, self._framework.name
        units = self._units(code)
        yield tag("h3", _track_title(code), id=f"{self._anchor}-{code}")
        facts = (
            [] if pd.isna(verdict.probability) else [tr("{chance} per year").format(chance=chance(verdict.probability))]
        )
        facts.append(finality(verdict.provisional))
        tests = set(map(text, units["test"]))
        shared_test = tests.pop() if len(tests) == 1 else ""
        if shared_test:
            facts.append(tr("test: {kind}").format(kind=tr_message(shared_test)))
        yield tag("p", chip(name, verdict.category, verdict.provisional), " ", ", ".join(facts))
        headings = [*_place_headings()[1:], Heading(tr("Category")), Heading(tr("Probability per year"), NUMBER)]
        rows = [
            (
                *self._place(first, last)[1:],
                self._chip(first),
                chance(first.probability),
                "" if shared_test else tr_message(text(first.test)),
                tr_message(text(first.reason).removeprefix(f"{chance(first.probability)} per year, ")),
            )
            for first, last in ((run[0], run[-1]) for run in _alike_neighbours(units))
        ]
        yield table([*headings, Heading(tr("Test")), Heading(tr("Reason"), WORDS)], rows)
        yield from self._governing(code, units)

    def _governing(self, code: str, units: pd.DataFrame) -> Iterator[Html]:
        """The weakest place, unless even that is in the best category and adds little to the trajectory."""
        units = units[units["category"].isin(self._framework.graded)]
        if not len(units):
            return
        rank = self._framework.rank(units["category"].to_numpy(dtype=object))
        unit = units.iloc[np.lexsort((-units["probability"].astype(float).fillna(0).to_numpy(), -rank))[0]]
        if unit["category"] == self._framework.graded[0] and code not in self._shares["track"].head(1).tolist():
            return
        steps = self._steps[self._steps["track"] == code]
        of_the_track = steps[steps["section"].isna() & steps["structure"].isna()]
        column = "structure" if text(unit["structure"]) else "section"
        own = steps[steps[column] == unit[column]]
        titles = tr("Steps of the governing section, {name}"), tr("Steps of the governing structure, {name}")
        yield tag("h4", titles[column == "structure"].format(name=unit[column]))
        governing = governing_cross_section(own, text(unit["reason"]))
        if (count := len(cross_sections(own))) > 1:
            note = tr("This is the governing one of {count} cross-sections; the table steps has them all.")
            yield tag("p", note.format(count=count), kind="note")
        yield figures_html(self._assessment, self._name, unit, own, of_the_track, governing)
        yield Html(steps_html(of_cross_section(own, governing), of_the_track))
        if len(of_the_track):
            yield tag("h4", tr("Steps of {track} on the whole trajectory").format(track=code))
            yield Html(steps_html(of_the_track))

    def _units(self, code: str) -> pd.DataFrame:
        """A track's structures, then its sections."""
        columns = ["track", "section", "structure", "start_m", "end_m", "category", "probability", "test", "reason"]
        columns += ["doubt"] if "doubt" in self._sections else []
        points = self._structures[self._structures["track"] == code]
        points = points.assign(section=None, start_m=points["chainage_m"], end_m=points["chainage_m"])
        lines = self._sections[self._sections["track"] == code].assign(structure=None)
        rows = [row for each in (points, lines) for row in each[columns].itertuples(index=False)]
        return pd.DataFrame(rows, columns=columns)

    def _place(self, first: Any, last: Any = None) -> tuple[str, str, str]:
        last = first if last is None else last
        names = dict.fromkeys(text(each.structure) or text(each.section) for each in (first, last))
        return self._track_link(first.track, first.track), " … ".join(names), stretch(first.start_m, last.end_m)

    def _chip(self, row: Any) -> Html:
        place = Place(self._name, row.track, text(row.section), text(row.structure))
        own = chip(self._framework.name, row.category)
        return joined([own, " ", tag("span", tr("doubt"), kind="doubted")]) if place in self._doubts else own

    def _track_link(self, code: str, title: str) -> Html:
        return tag("a", title, href=f"#{self._anchor}-{code}") if code in self._begun else joined([title])


def _place_headings() -> list[Heading]:
    return [Heading(tr("Track")), Heading(tr("Section or structure"), NAME), Heading(tr("Chainage [m]"), NUMBER)]


def _track_title(code: str) -> str:
    return tr_message(f"{code}: {BY_CODE[code].name.lower()}")


def _alike_neighbours(units: pd.DataFrame) -> Iterator[list[Any]]:
    """Sections that adjoin and have the same verdict for the same reason share a row."""
    rows = list(units.itertuples())
    apart = [
        not (text(a.section) and text(b.section) and a.end_m == b.start_m and _verdict_of(a) == _verdict_of(b))
        for a, b in zip(rows, rows[1:])
    ]
    for _, run in itertools.groupby(zip(np.cumsum([False, *apart]), rows), lambda pair: pair[0]):
        yield [row for _, row in run]


def _verdict_of(row: Any) -> tuple[object, ...]:
    return row.category, text(row.reason), chance(getattr(row, "probability", None)), bool(doubt_of(row))


def _share(share: float) -> str:
    return "< 0.1%" if share < 0.001 else f"{share:.1%}"


def _sentence(words: str) -> str:
    return f"{words[:1].upper()}{words[1:]}."
