"""What stands beside a trajectory's letter, in English like all of the core's messages."""

from __future__ import annotations

from typing import Any

import pandas as pd

from ..chances import one_in
from ..frameworks.choices import FRAMEWORKS
from ..tracks.registry import TRACKS
from .tables import what_sets_it


def counts_every_track(framework: str) -> bool:
    """Under WBI 2017 some tracks count by category, so the verdict can be worse than the probability suggests."""
    return all(FRAMEWORKS[framework].counts_probability(track) for track in TRACKS if track.is_direct)


def grounds(framework: str, verdict: Any) -> list[str]:
    """What sets the letter, and only then a probability that does not. `verdict` is a row of `trajectories`."""
    clause = what_sets_it(verdict.reason)
    clauses = [clause] if clause else []
    if (verdict.probability or 0) > 0 and "probability" not in clause:
        chance = one_in(verdict.probability)
        if counts_every_track(framework):
            clauses.append(f"probability {chance} per year")
        else:
            clauses.append(f"the tracks of groups 1 and 2 alone give {chance} per year")
    return clauses


def norms(verdict: Any) -> list[str]:
    """One clause, or none where a norm is unknown."""
    if pd.isna(verdict.signal_value) or pd.isna(verdict.lower_limit):
        return []
    return [f"signal value {one_in(verdict.signal_value)}, lower limit {one_in(verdict.lower_limit)}"]
