"""The study behind a stored assessment, if it is still what was assessed."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from ...assessment import frames
from ...language import tr, tr_message
from ...problems import InputError, Problems, abridged
from ...progress import Progress
from ...results.result_file import ResultFile
from ...study.options import MapOptions
from ...study.study import Study, read_study


class Refused(ValueError):
    """Says why nothing can be tried or kept, in the user's language."""


def sources_of(result: ResultFile) -> list[Any]:
    if not result.study:
        raise Refused(tr("This assessment was not made from saved files alone. Save the layers and assess again."))
    return result.study


def reopen(result: ResultFile, progress: Progress) -> Study:
    study = read(sources_of(result), result, progress)
    stored = result.hashes()
    now = {row.layer: (row.source, row.sha256) for row in frames.inputs(study.inputs).itertuples()}
    differing = [
        (now.get(name) or stored[name])[0] or name
        for name in sorted({*stored, *now})
        if stored.get(name, "--")[1] != now.get(name, "--")[1]
    ]
    if differing:
        message = tr("The inputs have changed since this assessment: {files}. Assess the study again.")
        raise Refused(message.format(files=abridged(list(dict.fromkeys(differing)), 5)))
    return study


def read(sources: Sequence[Any], result: ResultFile, progress: Progress) -> Study:
    try:
        return read_study(sources, MapOptions(**result.options), Problems(), progress)
    except InputError as error:
        cause = tr_message(str(error.problems[0]))
        raise Refused(tr("The study cannot be read: {cause}").format(cause=cause)) from error
