"""The colours, which are Riskeer's, and what each category means."""

from __future__ import annotations

from ...formats.styles import Entry, Mark, Shape, Style

_GREEN, _OLIVE, _YELLOW, _ORANGE, _RED = (0, 255, 0), (118, 147, 60), (255, 255, 0), (255, 153, 0), (255, 0, 0)
_WHITE, _PINK = (255, 255, 255), (255, 90, 172)
NO_VERDICT_COLOUR = (140, 140, 140)  # darker than BOI's 'not dominant'; Riskeer's white would look like no dike

_SECTIONS = {
    "wbi2017": (
        Entry("NA", "NA: not applicable", _WHITE),
        Entry("Iv", "Iv: amply meets the signal value", _GREEN),
        Entry("IIv", "IIv: meets the signal value", _OLIVE),
        Entry("IIIv", "IIIv: meets the lower limit", _YELLOW),
        Entry("IVv", "IVv: may meet the lower limit", (204, 192, 218)),
        Entry("Vv", "Vv: fails the lower limit", _ORANGE),
        Entry("VIv", "VIv: amply fails the lower limit", _RED),
        Entry("VIIv", "VIIv: no verdict yet", NO_VERDICT_COLOUR),
    ),
    "boi2023": (
        Entry("NR", "NR: not relevant", (38, 245, 245)),
        Entry("ND", "ND: not dominant", (192, 192, 192)),
        Entry("+III", "+III: up to 1/1000 of the signal value", (34, 139, 34)),
        Entry("+II", "+II: up to 1/100 of the signal value", (146, 208, 80)),
        Entry("+I", "+I: up to 1/10 of the signal value", (198, 224, 180)),
        Entry("0", "0: up to the signal value", _YELLOW),
        Entry("-I", "-I: up to the lower limit", (255, 165, 0)),
        Entry("-II", "-II: up to 10 times the lower limit", _RED),
        Entry("-III", "-III: over 10 times the lower limit", (178, 34, 34)),
        Entry("D", "D: dominant, to be refined", _PINK),
        Entry("GR", "GR: no verdict yet", NO_VERDICT_COLOUR),
    ),
}
# Riskeer has no colours for indirect tracks. Blues keep them apart from the categories.
_INDIRECT = (
    Entry("FV_ET", "FV_ET: negligible by the simple test", (198, 219, 239)),
    Entry("FV_GT", "FV_GT: negligible by the detailed test", (107, 174, 214)),
    Entry("FV_TOM", "FV_TOM: negligible by a tailor-made test", (33, 113, 181)),
    Entry("FACTORED_IN", "FACTORED_IN: counted in another track", (106, 81, 163)),
    Entry("NGO", "NGO: no verdict yet", NO_VERDICT_COLOUR),
)
_LETTERS = (
    Entry("NA", "NA: no track applies", _WHITE),
    Entry("A+", "A+: amply meets the signal value", _GREEN),
    Entry("A", "A: meets the signal value", _OLIVE),
    Entry("B", "B: meets the lower limit", _YELLOW),
    Entry("C", "C: fails the lower limit", _ORANGE),
    Entry("D", "D: amply fails the lower limit", _RED),
    Entry("NGO", "NGO: no verdict yet", NO_VERDICT_COLOUR),
)
_OTHER = Entry("", "other", NO_VERDICT_COLOUR)
_PROVISIONAL = Mark('"provisional"', "provisional: can still get worse")
_SIZE = {"line": 2.2, "point": 5.0}
_TRAJECTORY_LABEL = (
    "\"trajectory\" || ': ' || \"category\" || if(\"provisional\", ' (provisional)', '')"
    ' || if("category_table_28_1" <> "category", \', by table 28-1: \' || "category_table_28_1", \'\')'
)

SHAPES: tuple[Shape, ...] = ("point", "line", "polygon")


def track_style(framework: str, shape: Shape, direct: bool = True) -> Style:
    entries = _SECTIONS[framework] if direct else (_SECTIONS[framework][0], *_INDIRECT)
    return Style(shape, entries, _OTHER, _SIZE[shape])


def all_tracks_style(framework: str) -> Style:
    """Where tracks overlap, the worst direct one lies on top."""
    return Style("line", (*_INDIRECT, *_SECTIONS[framework]), _OTHER, _SIZE["line"])


def combined_style(framework: str, shape: Shape) -> Style:
    """Where a track that was assessed elsewhere has no verdict, grey must prevail over the other tracks' green."""
    *entries, no_verdict = (entry for entry in _SECTIONS[framework] if entry.colour != _PINK)
    failing = ", ".join(f"'{entry.value}'" for entry in entries[-2:])  # these can only get worse, and stay in sight
    undecided = f'"incomplete" AND "category" NOT IN ({failing})'
    marks = [Mark(undecided, "an assessed track has no verdict here", NO_VERDICT_COLOUR, covering=True)]
    if framework == "boi2023":
        marks.append(Mark('"dominant"', "a track is dominant here", _PINK, covering=True))
    label = '"structure"' if shape == "point" else ""
    return Style(shape, tuple(entries), no_verdict, _SIZE[shape], (*marks, _PROVISIONAL), label)


def trajectory_style() -> Style:
    return Style("line", _LETTERS[:-1], _LETTERS[-1], 5.0, (_PROVISIONAL,), _TRAJECTORY_LABEL)


def profile_style() -> Style:
    entries = (Entry("found", "from the elevation model", (107, 174, 214)), Entry("own", "your own", (33, 113, 181)))
    return Style("point", entries, Entry("", "doubtful profile", _PINK), 2.0)


def object_style(shape: Shape) -> Style:
    """An object without a verdict is what the engineer looks for, so it stands out."""
    return Style(
        shape, _INDIRECT[:2], Entry("", _INDIRECT[-1].label, _PINK), {"point": 2.5, "line": 0.7, "polygon": 0.2}[shape]
    )


def disturbance_style() -> Style:
    return Style("polygon", (), Entry("", "of an object without a verdict", _PINK), 0.1, opacity=0.25)


def zone_style() -> Style:
    colours = {"influence zone": (222, 200, 150), "stability zone": (190, 150, 90), "assessment profile": (120, 80, 40)}
    return Style(
        "polygon", tuple(Entry(name, name, colour) for name, colour in colours.items()), _OTHER, 0.1, opacity=0.5
    )


def line_style() -> Style:
    colours = {"channel edge": (33, 113, 181), "slope at the assessment level": (8, 48, 107), "signal line": _PINK}
    colours |= {"erosion line": (166, 54, 3), "boundary profile": (120, 80, 40)}
    return Style("line", tuple(Entry(name, name, colour) for name, colour in colours.items()), _OTHER, 0.5)
