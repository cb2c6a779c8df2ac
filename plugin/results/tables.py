"""What the strip chart and the rankings need of an assessment."""

from __future__ import annotations

from typing import NamedTuple, Protocol

import numpy as np
import pandas as pd

from ..arrays import Flags, Floats
from ..tracks.quantities import WAITS_FOR

_TOUCHING = 1e-3  # m


class Tables(Protocol):
    """An `Assessment`, or one trajectory's rows of it."""

    framework: str
    sections: pd.DataFrame
    structures: pd.DataFrame
    combined: pd.DataFrame
    combined_structures: pd.DataFrame
    tracks: pd.DataFrame
    trajectories: pd.DataFrame


class Place(NamedTuple):
    """Whose verdict. Without section and structure it is the track's; without a track too, the trajectory's."""

    trajectory: str
    track: str = ""
    section: str = ""
    structure: str = ""

    @property
    def unit(self) -> str:
        return self.structure or self.section


def rows_of(frame: pd.DataFrame, trajectory: str) -> pd.DataFrame:
    return pd.DataFrame(frame[frame["trajectory"] == trajectory])


def with_extents(structures: pd.DataFrame, combined_structures: pd.DataFrame) -> pd.DataFrame:
    """With the `start_m` and `end_m` that each takes up in `combined`. An older assessment has only its chainage."""
    keys, ends = ["trajectory", "structure"], ("start_m", "end_m")
    known = pd.DataFrame(structures[keys]).merge(pd.DataFrame(combined_structures), how="left", on=keys)
    return structures.assign(**{end: known.get(end, known["chainage_m"]).to_numpy(float) for end in ends})


def is_within(extents: pd.DataFrame, start: Floats | float, end: Floats | float) -> Flags:
    """Whether each overlaps the stretch. One without a length may lie on its end."""
    low, high = (extents[each].to_numpy(float) for each in ("start_m", "end_m"))
    margin = np.where(low == high, -_TOUCHING, _TOUCHING)
    return (low + margin < end) & (high - margin > start)


def what_sets_it(reason: object) -> str:
    """The first clause of a trajectory's reason. In an older assessment that may only say what it waits for."""
    first = text(reason).partition("; ")[0]
    return "" if WAITS_FOR.matches(first) else first


def with_note(words: str, note: str) -> str:
    return f"{words} ({note})" if note else words


def text(cell: object) -> str:
    """A blank is None or NaN, depending on where the table came from."""
    return cell if isinstance(cell, str) else ""
