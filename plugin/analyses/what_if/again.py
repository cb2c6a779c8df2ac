"""A stored assessment, brought up to date with its study."""

from __future__ import annotations

from pathlib import Path

from ...assessment import frames
from ...assessment.run import run_study
from ...formats.sources import PathLike
from ...language import tr
from ...problems import Problems
from ...progress import Progress, part_of, silent
from ...results.result_file import ResultFile
from ...study.options import MapOptions
from .stored_study import Refused, read, sources_of


def changed_inputs(result: ResultFile) -> list[str]:
    """Sentences that name the inputs that changed, appeared or went missing. Empty if the result is current."""
    try:
        study = read(sources_of(result), result, silent)
    except Refused as refusal:
        return [str(refusal)]
    stored = {name: each[1] for name, each in result.hashes().items()}
    now = {row.layer: row.sha256 for row in frames.inputs(study.inputs).itertuples()}
    return [
        tr("The input {layer} has changed.").format(layer=name)
        for name in sorted({*stored, *now})
        if stored.get(name) != now.get(name)
    ]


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
        asked.get("tracks"),
        MapOptions(**stored.options),
        own,
        part_of(progress, 0, 0.8),
        asked.get("computes", True),
        asked.get("fragility", stored.has_fragility),
    )
    assessment.write(stored.path, part_of(progress, 0.8, 1))
    if problems is None:
        own.emit()
