"""The colours, which are Riskeer's, and what each category means. Styles come in the current language."""

from __future__ import annotations

from dataclasses import replace

import pandas as pd

from ..formats.styles import BLACK_BARS, DASHED_STRIPE, STRIPE, WHITE_BARS, Entry, Mark, Shape, Style, quoted
from ..language import tr
from .tips import with_tip

_GREEN, _OLIVE, _YELLOW, _ORANGE, _RED = (0, 255, 0), (118, 147, 60), (255, 255, 0), (255, 153, 0), (255, 0, 0)
_WHITE, _PINK = (255, 255, 255), (255, 90, 172)
NO_VERDICT_COLOUR = (140, 140, 140)  # darker than BOI's 'not dominant'; Riskeer's white would look like no dike

_SECTIONS = {
    "wbi2017": (
        Entry("NA", "NA: not applicable", _WHITE, inlay=STRIPE),
        Entry("Iv", "Iv: amply meets the signal value", _GREEN),
        Entry("IIv", "IIv: meets the signal value", _OLIVE, 0.1),
        Entry("IIIv", "IIIv: meets the lower limit", _YELLOW, 0.2),
        Entry("IVv", "IVv: may meet the lower limit", (204, 192, 218), 0.35),
        Entry("Vv", "Vv: fails the lower limit", _ORANGE, 0.6),
        Entry("VIv", "VIv: amply fails the lower limit", _RED, 1),
        Entry("VIIv", "VIIv: no verdict yet", NO_VERDICT_COLOUR, inlay=WHITE_BARS),
    ),
    "boi2023": (
        Entry("NR", "NR: not relevant", (38, 245, 245), inlay=STRIPE),
        Entry("ND", "ND: not dominant", (192, 192, 192), inlay=DASHED_STRIPE),
        Entry("+III", "+III: up to 1/1000 of the signal value", (34, 139, 34)),
        Entry("+II", "+II: up to 1/100 of the signal value", (146, 208, 80), 0.08),
        Entry("+I", "+I: up to 1/10 of the signal value", (198, 224, 180), 0.14),
        Entry("0", "0: up to the signal value", _YELLOW, 0.24),
        Entry("-I", "-I: up to the lower limit", (255, 165, 0), 0.4),
        Entry("-II", "-II: up to 10 times the lower limit", _RED, 0.65),
        Entry("-III", "-III: over 10 times the lower limit", (178, 34, 34), 1),
        Entry("D", "D: dominant, to be refined", _PINK, inlay=BLACK_BARS),
        Entry("GR", "GR: no verdict yet", NO_VERDICT_COLOUR, inlay=WHITE_BARS),
    ),
}
# Riskeer has no colours for indirect tracks. Blues keep them apart from the categories.
_INDIRECT = (
    Entry("FV_ET", "FV_ET: negligible by the simple test", (198, 219, 239)),
    Entry("FV_GT", "FV_GT: negligible by the detailed test", (107, 174, 214), 0.1),
    Entry("FV_TOM", "FV_TOM: negligible by a tailor-made test", (33, 113, 181), 0.2),
    Entry("FACTORED_IN", "FACTORED_IN: counted in another track", (106, 81, 163), inlay=DASHED_STRIPE),
    Entry("NGO", "NGO: no verdict yet", NO_VERDICT_COLOUR, inlay=WHITE_BARS),
)
_LETTERS = (
    Entry("NA", "NA: no track applies", _WHITE, inlay=STRIPE),
    Entry("A+", "A+: amply meets the signal value", _GREEN),
    Entry("A", "A: meets the signal value", _OLIVE, 0.1),
    Entry("B", "B: meets the lower limit", _YELLOW, 0.2),
    Entry("C", "C: fails the lower limit", _ORANGE, 0.6),
    Entry("D", "D: amply fails the lower limit", _RED, 1),
    Entry("NGO", "NGO: no verdict yet", NO_VERDICT_COLOUR, inlay=WHITE_BARS),
)
_OTHER = Entry("", "other", NO_VERDICT_COLOUR, inlay=WHITE_BARS)
_PROVISIONAL = Mark('"provisional"', "provisional: can still get worse")
DOUBT_COLOUR = (112, 48, 224)
DOUBT = Mark("\"doubt\" <> ''", "doubt: check the input", DOUBT_COLOUR, around=True)
_SIZE = {"line": 2.0, "point": 6.0}
LABELLED_FROM = 25_000
"""A section of 250 m is then 1 cm long."""
# On its own, such a code says nothing to most readers.
_WORDS = {
    "FV_ET": "negligible (simple test)",
    "FV_GT": "negligible (detailed test)",
    "FV_TOM": "negligible (tailor-made test)",
    "FACTORED_IN": "counted elsewhere (in another track)",
    "NGO": "no verdict yet",
    "GR": "no verdict yet",
    "NA": "not applicable",
    "NR": "not relevant",
    "ND": "not dominant",
}
# No green or red: a better category may still fail.
_CHANGES = (
    Entry("same", "same category", (240, 240, 240)),
    Entry("open", "no verdict in either", NO_VERDICT_COLOUR, inlay=WHITE_BARS),
    Entry("removed", "only in the first assessment", (191, 160, 120), inlay=DASHED_STRIPE),
    Entry("added", "only in the second assessment", (128, 205, 193), inlay=STRIPE),
    Entry("gained", "has a verdict now", (171, 217, 233), 0.1),
    Entry("better", "better category", (44, 123, 182), 0.2),
    Entry("unlike", "cannot be compared", (194, 165, 207), 0.35),
    Entry("lost", "a verdict was lost", (253, 184, 99), 0.6),
    Entry("worse", "worse category", (197, 27, 125), 1),
)

_CATEGORY = '"category"'
SHAPES: tuple[Shape, ...] = ("point", "line", "polygon")


def in_words(category: str, brief: bool = False) -> str:
    """Short words for an abbreviation, in the current language. A step on a scale, such as IIv, stays as it is."""
    words = tr(_WORDS[category]) if category in _WORDS else category
    return words.partition(" (")[0] if brief else words


def worded(category: str, brief: bool = False) -> str:
    """`in_words` as a QGIS expression, of an expression."""
    words = ", ".join(f"{quoted(code)}, {quoted(in_words(code, brief))}" for code in _WORDS)
    return f"with_variable('code', {category}, coalesce(map_get(map({words}), @code), @code))"


def track_style(framework: str, shape: Shape, direct: bool = True) -> Style:
    entries = _SECTIONS[framework] if direct else (_SECTIONS[framework][0], *_INDIRECT)
    name = """"structure" || ': ' || "track" || ' '""" if shape == "point" else """"section" || ': '"""
    style = Style(
        shape,
        entries,
        _OTHER,
        _SIZE[shape],
        label=f"{name} || {worded(_CATEGORY, brief=True)}",
        labelled_from=LABELLED_FROM,
    )
    return with_tip(_translated(style))


def all_tracks_style(framework: str) -> Style:
    """Where tracks overlap, the worst direct one lies on top."""
    return with_tip(_translated(Style("line", (*_INDIRECT, *_SECTIONS[framework]), _OTHER, _SIZE["line"])))


def combined_style(framework: str, shape: Shape, numbered: bool = True) -> Style:
    """Where a track that was assessed elsewhere has no verdict, grey must prevail over the other tracks' green."""
    *entries, no_verdict = (entry for entry in _SECTIONS[framework] if entry.colour != _PINK)
    failing = ", ".join(f"'{category}'" for category in _failing(framework))
    undecided = f'"incomplete" AND "category" NOT IN ({failing})'
    marks = [Mark(undecided, "an assessed track has no verdict here", NO_VERDICT_COLOUR, covering=True)]
    shown = f"if({undecided}, '{no_verdict.value}', \"category\")"
    if framework == "boi2023":
        marks.append(Mark('"dominant"', "a track is dominant here", _PINK, covering=True))
        shown = f"if(\"dominant\", 'D', {shown})"
    label = worded(shown)
    if shape == "point":
        label = f"\"structure\" || ': ' || {label}"
    elif numbered:
        section = """"governing_section" || ': '"""
        label = f"""if({shown} = "category", coalesce({section}, ''), '') || {label}"""
    style = Style(shape, tuple(entries), no_verdict, _SIZE[shape], (*marks, _PROVISIONAL), label)
    return with_tip(_translated(replace(style, labelled_from=LABELLED_FROM)), shown)


def with_doubts(style: Style, field: str = "doubt") -> Style:
    """For a layer in which a verdict can have a doubt."""
    return replace(style, marks=(*style.marks, DOUBT._replace(condition=f"\"{field}\" <> ''", label=tr(DOUBT.label))))


def shown_categories(combined: pd.DataFrame, framework: str) -> pd.Series:
    """The combined categories as `combined_style` shows them."""
    undecided = combined["incomplete"] & ~combined["category"].isin(_failing(framework))
    return combined["category"].mask(undecided, _SECTIONS[framework][-1].value)


def change_style(shape: Shape, named_by: str = "", provisional: bool = False) -> Style:
    """`named_by` is a field that goes before the two categories in a label."""
    both = "coalesce(\"category_before\", '–') || ' → ' || coalesce(\"category_after\", '–')"
    label = f"\"{named_by}\" || ': ' || {both}" if named_by else both
    differs = '"change" <> \'same\' OR "category_before" <> "category_after"'
    marks = (Mark('"provisional_before" OR "provisional_after"', "provisional in either"),) if provisional else ()
    style = Style(shape, _CHANGES, _OTHER, _SIZE[shape], marks, f"if({differs}, {label}, NULL)", field="change")
    return _translated(replace(style, labelled_from=0 if named_by else LABELLED_FROM))


def trajectory_style() -> Style:
    label = (
        f"\"trajectory\" || ': ' || {worded(_CATEGORY)} || if(\"provisional\", ' ({tr('provisional')})', '')"
        f""" || if("category_table_28_1" <> "category", ', {tr("by table 28-1")}: ' || "category_table_28_1", '')"""
    )
    return with_tip(_translated(Style("line", _LETTERS[:-1], _LETTERS[-1], 5.0, (_PROVISIONAL,), label)))


def profile_style() -> Style:
    entries = (Entry("found", "from the elevation model", (107, 174, 214)), Entry("own", "your own", (33, 113, 181)))
    return _translated(Style("point", entries, Entry("", "doubtful profile", _PINK), 2.0))


def object_style(shape: Shape) -> Style:
    """An object without a verdict is what the engineer looks for, so it stands out."""
    size = {"point": 2.5, "line": 0.7, "polygon": 0.2}[shape]
    entries = tuple(entry._replace(teeth=0) for entry in _INDIRECT[:2])
    return _translated(Style(shape, entries, Entry("", _INDIRECT[-1].label, _PINK), size))


def disturbance_style() -> Style:
    return _translated(Style("polygon", (), Entry("", "of an object without a verdict", _PINK), 0.1, opacity=0.25))


def zone_style() -> Style:
    colours = {"influence zone": (222, 200, 150), "stability zone": (190, 150, 90), "assessment profile": (120, 80, 40)}
    entries = tuple(Entry(name, name, colour) for name, colour in colours.items())
    return _translated(Style("polygon", entries, _OTHER, 0.1, opacity=0.5))


def line_style() -> Style:
    colours = {"channel edge": (33, 113, 181), "slope at the assessment level": (8, 48, 107), "signal line": _PINK}
    colours |= {"erosion line": (166, 54, 3), "boundary profile": (120, 80, 40)}
    entries = tuple(Entry(name, name, colour) for name, colour in colours.items())
    return _translated(Style("line", entries, _OTHER, 0.5))


def _failing(framework: str) -> list[str]:
    """These can only get worse, so they stay in sight where another track has no verdict."""
    return [entry.value for entry in _SECTIONS[framework] if entry.colour not in (_PINK, NO_VERDICT_COLOUR)][-2:]


def _translated(style: Style) -> Style:
    *entries, otherwise = (each._replace(label=tr(each.label)) for each in (*style.entries, style.otherwise))
    marks = tuple(mark._replace(label=tr(mark.label)) for mark in style.marks)
    return replace(style, entries=tuple(entries), otherwise=otherwise, marks=marks)
