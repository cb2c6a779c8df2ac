"""Sentences that the report and the atlas share."""

from __future__ import annotations

from ...frameworks.choices import FRAMEWORKS
from ...language import tr
from ...tracks.registry import TRACKS


def _counts_every_track(framework: str) -> bool:
    """Under WBI 2017 some tracks count by category, so the verdict can be worse than the probability suggests."""
    return all(FRAMEWORKS[framework].counts_probability(track) for track in TRACKS if track.is_direct)


def probability_caption(framework: str) -> str:
    """With a place for {chance}."""
    if _counts_every_track(framework):
        return tr("Flooding probability {chance} per year.")
    return tr("Probability of the tracks of groups 1 and 2: {chance} per year.")


def probability_heading(framework: str) -> str:
    return tr("Probability per year") if _counts_every_track(framework) else tr("Groups 1 and 2, per year")


def doubt_count(count: int) -> str:
    return tr("Verdicts with a doubt: {count}").format(count=count)


def norms_caption() -> str:
    return tr("Signal value {signal}, lower limit {lower}. Length {length} km.")


def track_categories_note(framework: str) -> str:
    if _counts_every_track(framework):
        return tr("A direct track has a probability, and no category.")
    return tr("A track's It to VIIt mean the same as a section's Iv to VIIv.")
