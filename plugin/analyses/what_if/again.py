"""A stored assessment, brought up to date with its study."""

from __future__ import annotations

from pathlib import Path

from ...assessment.run import run_study
from ...formats.sources import PathLike
from ...problems import Problems
from ...progress import Progress, part_of, silent
from ...results.geopackage import write_mapped
from ...results.result_file import ResultFile
from ...study.options import MapOptions
from .staleness import changed_inputs
from .stored_study import sources_of, tracks_of

__all__ = ["assess_again", "changed_inputs"]


def assess_again(result: ResultFile | PathLike, progress: Progress = silent, problems: Problems | None = None) -> None:
    """Assess the study of a stored result as it is now, with the same settings, and update that file.

    Raises `InputError` if the study cannot be read; the file then stays as it was. Warnings go to `problems`; without
    it, they are raised as an InputWarning.
    """
    stored = ResultFile(result.path if isinstance(result, ResultFile) else Path(result))
    own, asked = Problems() if problems is None else problems, stored.asked
    assessment = run_study(
        sources_of(stored),
        stored.framework,
        tracks_of(stored),
        MapOptions(**stored.options),
        own,
        part_of(progress, 0, 0.8),
        asked.get("computes", True),
        asked.get("fragility", stored.has_fragility),
    )
    write_mapped(assessment, stored.path, assessment.metadata(), part_of(progress, 0.8, 1), in_place=True)
    if problems is None:
        own.emit()
