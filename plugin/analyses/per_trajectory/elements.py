"""The sections and structures that take part, each with its own probability and what ties it to the others."""

from __future__ import annotations

import numpy as np
import pandas as pd
from scipy.sparse import coo_matrix
from scipy.sparse.csgraph import connected_components

from ...arrays import Floats, Ints, group_ids, members_by_group
from ...frameworks.framework import Framework
from ...results.assessment import Assessment
from ...tracks.quantities import BOI_BY_LARGEST, LENGTH_EFFECT
from ...tracks.registry import TRACKS
from .correlations import Correlations
from .influences import load_influences
from .records import ENTERED, Figures, Records

_GAP = 1e7  # m; the chainage runs on between the parts of a trajectory, but no correlation does
_PLACE = ("trajectory", "track", "section", "structure", "start_m", "end_m", "chainage_m")
_VERDICT = ("category", "test", "profile_probability", "track_part", "geometry")


def elements_of(assessment: Assessment, framework: Framework) -> pd.DataFrame:
    """Sections, then structures. A joining track takes part where each of its verdicts has a probability."""
    codes = [track.code for track in TRACKS if framework.counts_probability(track) or track.in_test_per_trajectory]
    frames = [
        _with_track_part(pd.DataFrame(each.loc[each["track"].isin(codes)])).reindex(columns=[*_PLACE, *_VERDICT])
        for each in (assessment.sections, assessment.structures)
    ]
    shapes = np.concatenate([each.pop("geometry").to_numpy(dtype=object) for each in frames])
    elements = pd.DataFrame({name: np.concatenate([each[name].to_numpy() for each in frames]) for name in frames[0]})
    elements = elements.astype(dict.fromkeys(("start_m", "end_m", "profile_probability", "track_part"), float))
    elements["geometry"], elements["is_section"] = shapes, np.arange(len(elements)) < len(frames[0])
    for code in joining_codes(framework):
        elements = elements[
            (elements["track"] != code) | elements["trajectory"].isin(_numbered(elements, code, framework))
        ]
    return elements.reset_index(drop=True)


def _with_track_part(verdicts: pd.DataFrame) -> pd.DataFrame:
    """Older assessments lack the column, and added up the sections' own probabilities."""
    return verdicts if "track_part" in verdicts else verdicts.assign(track_part=verdicts["section_probability"])


def joining_codes(framework: Framework) -> list[str]:
    """The tracks that take part though the framework assembles them by category."""
    return [track.code for track in TRACKS if track.in_test_per_trajectory and not framework.counts_probability(track)]


def _numbered(elements: pd.DataFrame, code: str, framework: Framework) -> set[str]:
    """The trajectories on which each verdict of this track has a probability."""
    own = elements[elements["track"] == code]
    by_category = own["track_part"].isna() & ~framework.is_open(own["category"].to_numpy())
    return set(own.loc[own["track_part"] > 0, "trajectory"]) - set(own.loc[by_category, "trajectory"])


def described(
    elements: pd.DataFrame,
    records: Records,
    figures: Figures,
    correlations: Correlations,
    assessment: Assessment,
    framework: Framework,
) -> pd.DataFrame:
    """Adds what the engine needs. Elements with the same `part` are pieces of one entered result."""
    trajectory, track = (elements[name].to_numpy(dtype=object) for name in ("trajectory", "track"))
    profile = elements["profile_probability"].to_numpy(float)
    is_computed = (elements["test"] == "detailed").to_numpy()
    given = correlations.of("load_influence", trajectory, track)
    influences = load_influences(records, track, profile, is_computed, given)
    part = _parts(records, len(elements))
    # Structures have no correlation of strength: table 1 of their manual. An entered category has no probability.
    is_tied = elements["is_section"].to_numpy() & (np.bincount(part)[part] == 1) & ~np.isnan(profile)
    length = correlations.of("correlation_length", trajectory, track)
    stretches = _independent_stretches(elements, figures, assessment, framework)
    return elements.assign(
        own_probability=np.maximum(elements["track_part"], np.nan_to_num(np.minimum(stretches * profile, 1))),
        load_influence=influences.factor,
        influence_source=influences.source,
        load_location=influences.location,
        correlation_length=np.where(is_tied, length, 0),
        position=_positions(elements, assessment),
        part=part,
    )


def _parts(records: Records, size: int) -> Ints:
    """A result that spans sections was split in independent pieces; correlating those would shrink it."""
    entered = records.take(records.of(*ENTERED))
    result, first = group_ids(entered.row, np.nan_to_num(entered.value))
    links = coo_matrix((np.ones(len(entered)), (entered.element, size + result)), shape=(size + len(first),) * 2)
    return np.asarray(connected_components(links, directed=False)[1][:size])


def _independent_stretches(
    elements: pd.DataFrame, figures: Figures, assessment: Assessment, framework: Framework
) -> Floats:
    """Each section's share of N by length, where the budget applies N in place of adding up the sections; else 0.

    Without it, one long section would lose its length effect for no other reason than being undivided.
    """
    trajectory, track = (elements[name].to_numpy(dtype=object) for name in ("trajectory", "track"))
    lengths = dict(zip(assessment.trajectories["trajectory"], assessment.trajectories["length_m"]))
    group, first = group_ids(trajectory, track)
    joining = joining_codes(framework)
    per_metre = [
        figures.get((LENGTH_EFFECT, name, code), 0) / lengths[name]
        if (BOI_BY_LARGEST, name, code) in figures or code in joining
        else 0.0
        for name, code in zip(trajectory[first], track[first])
    ]
    length = np.where(elements["is_section"], elements["end_m"] - elements["start_m"], 0.0)
    return np.asarray(np.array(per_metre)[group] * length)


def _positions(elements: pd.DataFrame, assessment: Assessment) -> Floats:
    middle = np.nan_to_num(((elements["start_m"] + elements["end_m"]) / 2).to_numpy(float))
    codes, names = pd.factorize(elements["trajectory"])
    lines = dict(zip(assessment.trajectories["trajectory"], assessment.trajectories.geometry))
    for code, own in members_by_group(codes):
        if code >= 0:
            pieces = getattr(lines[names[code]], "geoms", ())
            middle[own] += _GAP * np.searchsorted(np.cumsum([each.length for each in pieces]), middle[own])
    return middle
