"""Sentences that the report and the atlas share."""

from __future__ import annotations

from typing import Any

from ...chances import unbroken
from ...language import tr, tr_message
from ...results.headline import counts_every_track, grounds


def grounds_sentence(framework: str, verdict: Any) -> str:
    """What sets a trajectory's letter; empty where nothing is known."""
    words = unbroken("; ".join(map(tr_message, grounds(framework, verdict))))
    return words and f"{words[0].upper()}{words[1:]}."


def probability_heading(framework: str) -> str:
    return tr("Probability per year") if counts_every_track(framework) else tr("Groups 1 and 2, per year")


def doubt_count(count: int) -> str:
    return tr("Verdicts with a doubt: {count}").format(count=count)


def norms_caption() -> str:
    return tr("Signal value {signal}, lower limit {lower}. Length {length} km.")


def track_categories_note(framework: str) -> str:
    if counts_every_track(framework):
        return tr("A direct track has a probability, and no category.")
    return tr("A track's It to VIIt mean the same as a section's Iv to VIIv.")


def stale_heading() -> str:
    return tr("These verdicts may be out of date.")
