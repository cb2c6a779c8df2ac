"""What weighs most in a trajectory's verdict, and what that verdict still waits for."""

from __future__ import annotations

import numpy as np
import pandas as pd

from ..frameworks.categories import NO_DATA
from ..frameworks.choices import FRAMEWORKS
from ..tracks.quantities import ROWS_WITHOUT_PLACE
from ..tracks.registry import BY_CODE
from .doubts import has_doubt
from .tables import Place, Tables, rows_of, text

_PLACE = ["track", "section", "structure", "start_m", "end_m", "category"]


def contributions(assessment: Tables, trajectory: str) -> pd.DataFrame:
    """The sections and structures that add to the trajectory's probability, the largest `share` first.

    Tracks share in proportion to their probabilities, and within a track each place by its own `probability`.
    So the shares sum to 1, and `added` to the tracks' probabilities, also where the length effect caps a track.
    """
    framework, units = FRAMEWORKS[assessment.framework], _units(assessment, trajectory)
    tracks = rows_of(assessment.tracks, trajectory).set_index("track")["probability"].astype(float)
    counted = [code for code in tracks.index[tracks > 0] if framework.counts_probability(BY_CODE[code])]
    added = units["track_part" if "track_part" in units else "section_probability"].astype(float)
    units = units.assign(probability=added)[units["track"].isin(counted) & (added > 0)]
    weight = units["track"].map(tracks).astype(float)
    weight *= units["probability"] / units.groupby("track")["probability"].transform("sum")
    ranked = units.assign(added=weight, share=weight / weight.sum()).sort_values(
        "share", ascending=False, kind="stable"
    )
    return ranked[[*_PLACE, "probability", "added", "share"]].reset_index(drop=True)


def weakest_by_category(assessment: Tables, trajectory: str) -> pd.DataFrame:
    """Under WBI 2017, the places below IIv on tracks that count by category. Any of them can set the verdict."""
    framework, units = FRAMEWORKS[assessment.framework], _units(assessment, trajectory)
    codes = [code for code, track in BY_CODE.items() if track.is_direct and not framework.counts_probability(track)]
    units = units[units["track"].isin(codes) & units["category"].isin(framework.graded[2:])]
    order = np.argsort(-framework.rank(units["category"].to_numpy(dtype=object)), kind="stable")
    return units.iloc[order][_PLACE].reset_index(drop=True)


def missing(assessment: Tables, trajectory: str) -> pd.DataFrame:
    """What keeps the verdict provisional: direct tracks first, then by `length_m`.

    A row without section and structure stands for its whole track.
    """
    framework, units = FRAMEWORKS[assessment.framework], _units(assessment, trajectory)
    tracks = rows_of(assessment.tracks, trajectory)
    waiting = tracks[tracks["provisional"].astype(bool)]
    begun = waiting.loc[waiting["reason"] != NO_DATA, "track"]
    units = units[units["track"].isin(begun) & framework.is_open(units["category"].to_numpy(dtype=object))]
    # Rows that found no place hold a track up too, whether or not it has open sections.
    unexplained = ~waiting["track"].isin(units["track"]) | waiting["reason"].astype(str).str.contains(
        ROWS_WITHOUT_PLACE, regex=False
    )
    length = float(rows_of(assessment.trajectories, trajectory)["length_m"].sum())
    whole = waiting[unexplained].assign(section=None, structure=None, start_m=0.0, end_m=length)
    found = pd.DataFrame(
        [row for part in (whole, units) for row in part[[*_PLACE, "reason"]].itertuples(index=False)],
        columns=[*_PLACE, "reason"],
    )
    found.insert(5, "length_m", (found["end_m"] - found["start_m"]).astype(float))
    indirect = [not BY_CODE[code].is_direct for code in found["track"]]
    return found.iloc[np.lexsort((-found["length_m"].to_numpy(), indirect))].reset_index(drop=True)


def to_confirm(assessment: Tables, trajectory: str) -> pd.DataFrame:
    """The verdicts with a doubt."""
    units = _units(assessment, trajectory)
    return units[has_doubt(units)].reindex(columns=[*_PLACE, "doubt"]).reset_index(drop=True)


def first_to_look_at(assessment: Tables, trajectory: str) -> Place:
    """What adds most to the probability; the trajectory itself where nothing does."""
    for row in contributions(assessment, trajectory).head(1).itertuples():
        return Place(trajectory, row.track, text(row.section), text(row.structure))
    return Place(trajectory)


def _units(assessment: Tables, trajectory: str) -> pd.DataFrame:
    """Sections and structures in one table; a structure starts and ends at its chainage."""
    sections = rows_of(assessment.sections, trajectory).assign(structure=None)
    structures = rows_of(assessment.structures, trajectory)
    structures = structures.assign(section=None, start_m=structures["chainage_m"], end_m=structures["chainage_m"])
    names = [name for name in (*_PLACE, "reason", "doubt", "section_probability", "track_part") if name in sections]
    return pd.DataFrame({name: np.append(sections[name].to_numpy(), structures[name].to_numpy()) for name in names})
