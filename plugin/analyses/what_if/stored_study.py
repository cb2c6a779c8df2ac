"""The study behind a stored assessment, and how it was assessed."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from ...language import tr, tr_message
from ...problems import InputError, Problems
from ...progress import Progress
from ...results.result_file import ResultFile
from ...study.options import MapOptions
from ...study.study import Study, read_study
from ...tracks.registry import TRACKS
from .staleness import changed_inputs, has_its_study


class Refused(ValueError):
    """Says why nothing can be tried, kept or assessed again, in the user's language."""


def sources_of(result: ResultFile) -> list[Any]:
    if not has_its_study(result):
        raise Refused(tr("This assessment was not made from saved files alone. Save the layers and assess again."))
    return result.study


def tracks_of(result: ResultFile) -> list[str] | None:
    """None for all. An older result does not say; there, a track with a table but no verdicts was left out."""
    if result.asked:
        codes: list[str] | None = result.asked["tracks"]
        return codes
    assessed, tables = result.assessed_tracks(), result.filled_inputs()
    codes = [track.code for track in TRACKS if track.code in assessed or track.table not in tables]
    return None if len(codes) == len(TRACKS) else codes


def reopen(result: ResultFile, progress: Progress) -> Study:
    """If it is still what was assessed."""
    study = read(sources_of(result), result, progress)
    if changes := changed_inputs(result):
        raise Refused(" ".join([*changes, tr("Assess the study again.")]))
    return study


def read(sources: Sequence[Any], result: ResultFile, progress: Progress) -> Study:
    try:
        return read_study(sources, MapOptions(**result.options), Problems(), progress, tracks=tracks_of(result))
    except InputError as error:
        cause = tr_message(str(error.problems[0]))
        raise Refused(tr("The study cannot be read: {cause}").format(cause=cause)) from error
