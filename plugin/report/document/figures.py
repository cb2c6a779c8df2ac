"""The pictures of a governing verdict."""

from __future__ import annotations

import pandas as pd

from ...results.assessment import Assessment
from ...results.result_file import BESIDE, Record
from ...results.tables import Place, rows_of, text
from ..pictures.choosing import pictures_of
from ..pictures.cross_section import is_at_profile
from .map import WIDTH
from .markup import Html, joined, tag

_HEIGHT = 210  # px


def figures_html(
    assessment: Assessment,
    trajectory: str,
    verdict: pd.Series,
    steps: pd.DataFrame,
    track_steps: pd.DataFrame,
    cross_section: str,
) -> Html:
    place = Place(trajectory, verdict["track"], text(verdict["section"]), text(verdict["structure"]))
    details = (_at(each, place) for each in (assessment.fragility, assessment.slip_surfaces, assessment.channels))
    fragility, slip_surfaces, channels = details
    profiles = pd.DataFrame()
    if place.section and len(assessment.profiles):
        profiles = rows_of(assessment.profiles, trajectory)
        profiles = profiles[profiles["chainage_m"].between(verdict["start_m"] - BESIDE, verdict["end_m"] + BESIDE)]
        # The dock also shows a profile that the test did not use. In a report that would pass for evidence.
        profiles = profiles.loc[[is_at_profile(cross_section, name) for name in profiles["profile"]]]
    record = Record(
        assessment.framework, place, verdict, steps, track_steps, fragility, slip_surfaces, channels, profiles
    )
    return joined(
        tag("figure", tag("figcaption", each.title), Html(each.svg(WIDTH, _HEIGHT)), kind="picture")
        for each in pictures_of(record, cross_section)
    )


def _at(details: pd.DataFrame, place: Place) -> pd.DataFrame:
    if not len(details):
        return details
    own = rows_of(details, place.trajectory)
    return own[(own["track"] == place.track) & (own["structure" if place.structure else "section"] == place.unit)]
