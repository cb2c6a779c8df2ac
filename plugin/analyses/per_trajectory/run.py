"""From a finished assessment to the tables of the test per trajectory."""

from __future__ import annotations

import math
from collections import defaultdict
from dataclasses import dataclass, field
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd

from ...arrays import Floats, Ints, blank_to_none, members_by_group
from ...assessment import frames
from ...formats.sources import PathLike
from ...frameworks.categories import LETTERS
from ...frameworks.choices import FRAMEWORKS
from ...frameworks.framework import Framework
from ...geometry.shapes import geo_series
from ...problems import Problems, abridged
from ...progress import Progress, silent
from ...reliability.indices import beta_of
from ...results.assessment import Assessment, read_assessment
from ...results.doubts import doubted
from ...tracks.quantities import DOUBT_ON, WAITS_FOR
from ...tracks.registry import TRACKS
from . import verdicts
from .combining import Bounded, Combination, Members, combination
from .correlations import CorrelationSource, read_correlations
from .elements import described, elements_of
from .output import PerTrajectory, share_classes
from .records import Figures, read_records

_PLACE = ["trajectory", "track"]
_UNKNOWN = Bounded(math.nan, math.nan, math.nan)
_TRACK_COLUMNS = [
    "trajectory", "track", "probability", "beta", "category", "lower_bound", "upper_bound", "budget_probability",
    "budget_category", "contribution", "provisional", "reason",
]  # fmt: skip


def assess_per_trajectory(
    assessment: Assessment | PathLike,
    correlations: CorrelationSource = None,
    *,
    progress: Progress = silent,
) -> PerTrajectory:
    """The detailed test per trajectory, on an assessment or its GeoPackage, which stays as it is.

    `correlations` is a table, its file, or a mapping such as
    `{"load_correlation": 0.9, "STPH": {"load_influence": 0.6, "correlation_length": 300}}`. What it leaves out
    counts as uncorrelated, which is on the safe side. Raises `InputError` if it cannot be used.
    """
    problems = Problems()
    result = run_per_trajectory(assessment, correlations, problems, progress)
    problems.emit()
    return result


def run_per_trajectory(
    source: Assessment | PathLike, correlation_source: CorrelationSource, problems: Problems, progress: Progress
) -> PerTrajectory:
    progress(0, "Reading the assessment")
    assessment = source if isinstance(source, Assessment) else read_assessment(source)
    framework, crs = FRAMEWORKS[assessment.framework], assessment.trajectories.crs
    names = assessment.trajectories["trajectory"].to_numpy(dtype=object)
    correlations = read_correlations(correlation_source, names, problems)
    elements = elements_of(assessment, framework)
    records, figures = read_records(assessment.steps, elements)
    elements = described(elements, records, figures, correlations, assessment, framework)

    tables = _Tables(elements, figures, framework, {(each.trajectory, each.track) for each in doubted(assessment)})
    members = dict(members_by_group(pd.Index(names).get_indexer(elements["trajectory"])))
    tracks = defaultdict(list)
    for track in assessment.tracks.itertuples():
        tracks[track.trajectory].append(track)
    between = correlations.of("load_correlation", names)
    for index, trajectory in enumerate(assessment.trajectories.itertuples()):
        progress(0.3 + 0.7 * index / len(names), "Combining")
        tables.add(trajectory, tracks[trajectory.trajectory], members.get(index, np.arange(0)), between[index])
    return PerTrajectory(
        framework=assessment.framework,
        trajectories=gpd.GeoDataFrame(tables.trajectories, geometry=assessment.trajectories.geometry.values),
        tracks=pd.DataFrame(tables.tracks, columns=_TRACK_COLUMNS),
        sections=tables.contributions(True, ["section", "start_m", "end_m"], crs),
        structures=tables.contributions(False, ["structure", "chainage_m"], crs),
        correlations=correlations.rows,
        problems=frames.problems(problems.warnings),
        inputs=assessment.inputs.copy(),
        protected=(*assessment.protected, *correlations.paths),
    )


@dataclass
class _Tables:
    elements: pd.DataFrame
    figures: Figures
    framework: Framework
    doubted_tracks: set[tuple[str, str]]
    """Each with its trajectory first."""
    trajectories: list[dict[str, Any]] = field(default_factory=list)
    tracks: list[dict[str, Any]] = field(default_factory=list)

    def __post_init__(self) -> None:
        elements = self.elements
        self._codes = [track.code for track in TRACKS]
        self._members = Members.of(elements, pd.Index(self._codes).get_indexer(elements["track"]))
        self._contribution, self._share = np.full((2, len(elements)), np.nan)
        self._lacks_influence = (elements["influence_source"] == "").to_numpy() & (self._members.probability > 0)
        self._lacks_length = elements["correlation_length"].isna().to_numpy() & (self._members.probability > 0)

    def add(self, trajectory: Any, tracks: list[Any], rows: Ints, load_correlation: float) -> None:
        """`trajectory` and `tracks` are the assessment's rows, and `rows` the positions of its elements."""
        found = self._combined(trajectory, rows, load_correlation)
        own = {self._codes[track]: rows[each] for track, each in members_by_group(self._members.track[rows])}
        is_shared = np.count_nonzero(self._members.probability[rows]) > 1
        no_influence = [code for code, each in own.items() if is_shared and self._lacks_influence[each].any()]
        no_length = [code for code, each in own.items() if self._lacks_length[each].sum() > 1]
        for track in (each for each in tracks if each.track in own):
            influence, length = ([track.track] if track.track in each else [] for each in (no_influence, no_length))
            notes = verdicts.without_credit(influence, length, False)
            self._add_track(track, trajectory, found, own[track.track], notes)
        loads_apart = found is not None and found.has_several_loads and math.isnan(load_correlation)
        notes = [*verdicts.without_credit(no_influence, no_length, loads_apart), *self._why_provisional(tracks)]
        whole = _UNKNOWN if found is None else found.whole
        self._add_trajectory(trajectory, tracks, list(own), whole, load_correlation, notes)

    def _combined(self, trajectory: Any, rows: Ints, load_correlation: float) -> Combination | None:
        """Notes what each element contributes. None where there is nothing to combine."""
        if trajectory.category not in LETTERS or self.elements["own_probability"].iloc[rows].isna().all():
            return None
        found = combination(self._members.take(rows), float(np.nan_to_num(load_correlation)))
        self._contribution[rows] = found.contribution
        self._share[rows] = found.contribution / (found.whole.probability or 1)
        return found

    def _why_provisional(self, tracks: list[Any]) -> list[str]:
        in_doubt = [track.track for track in tracks if (track.trajectory, track.track) in self.doubted_tracks]
        waiting = [track.track for track in tracks if track.provisional]
        causes = (DOUBT_ON, in_doubt), (WAITS_FOR, waiting)
        return [phrase.of(abridged(codes, len(tracks))) for phrase, codes in causes if codes]

    def _add_trajectory(
        self,
        trajectory: Any,
        tracks: list[Any],
        combined: list[str],
        whole: Bounded,
        load_correlation: float,
        notes: list[str],
    ) -> None:
        categories = {track.track: track.category for track in tracks}
        letter = verdicts.trajectory_letter(
            whole.probability, combined, categories, trajectory, self.figures, self.framework
        )
        budget = f"the fixed budget gives {trajectory.category}" if letter.category != trajectory.category else ""
        notes = [budget, letter.note, *notes]
        self.trajectories.append(
            {
                "trajectory": trajectory.trajectory,
                **_beside_the_budget(whole, letter.category, trajectory),
                "combined_category": letter.combined_category,
                "combined_share": letter.combined_share,
                "load_correlation": load_correlation,
                "signal_value": trajectory.signal_value,
                "lower_limit": trajectory.lower_limit,
                "reason": "; ".join(filter(None, notes)) if trajectory.category in LETTERS else trajectory.reason,
            }
        )

    def _add_track(self, track: Any, trajectory: Any, found: Combination | None, rows: Ints, notes: list[str]) -> None:
        bounded, category = _UNKNOWN, track.category
        if found is not None and (pd.notna(track.probability) or self._members.probability[rows].any()):
            bounded = found.by_track[self._codes.index(track.track)]
            category = verdicts.track_category(bounded.probability, track, trajectory, self.figures, self.framework)
        self.tracks.append(
            {
                "trajectory": track.trajectory,
                "track": track.track,
                **_beside_the_budget(bounded, category, track),
                "contribution": math.nan if bounded is _UNKNOWN else self._contribution[rows].sum(),
                "reason": "; ".join(each for each in (*notes, track.reason) if isinstance(each, str) and each),
            }
        )

    def contributions(self, of_sections: bool, place: list[str], crs: Any) -> gpd.GeoDataFrame:
        rows = np.flatnonzero(self.elements["is_section"].to_numpy() == of_sections)
        own = self.elements.iloc[rows]
        probability = own["own_probability"].to_numpy(float)

        def known(values: Floats) -> Floats:
            return np.where(np.isnan(probability), np.nan, values)

        share = known(self._share[rows])
        columns = {
            **{name: own[name].to_numpy(float if name.endswith("_m") else object) for name in _PLACE + place},
            "budget_category": own["category"].to_numpy(object),
            "own_probability": probability,
            "contribution": known(self._contribution[rows]),
            "share": share,
            # An entered category has only one of its limits, so its share may be far off.
            "share_class": share_classes(share, own["profile_probability"].isna().to_numpy()),
            "load_influence": known(own["load_influence"].to_numpy(float)),
            **{name: blank_to_none(own[name].to_numpy(object)) for name in ("influence_source", "load_location")},
        }
        if of_sections:
            columns["correlation_length"] = own["correlation_length"].to_numpy(float)
        return gpd.GeoDataFrame(columns, geometry=geo_series(own["geometry"].to_numpy(object), crs))


def _beside_the_budget(found: Bounded, category: Any, budget: Any) -> dict[str, Any]:
    return {
        "probability": found.probability,
        "beta": float(beta_of(np.array(found.probability))),
        "category": category,
        "lower_bound": found.lower_bound,
        "upper_bound": found.upper_bound,
        "budget_probability": budget.probability,
        "budget_category": budget.category,
        "provisional": bool(budget.provisional),
    }
