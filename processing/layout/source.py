"""The little that the atlas must know beforehand. It does not read the steps, of which there may be millions."""

from __future__ import annotations

from pathlib import Path
from typing import NamedTuple

from ...plugin.analyses.what_if.staleness import changed_inputs
from ...plugin.formats.readers import read_only
from ...plugin.problems import InputError, Problem
from ...plugin.results.result_file import ResultFile, UnreadableResult


class Source(NamedTuple):
    file: Path
    framework: str
    version: str
    trajectories: list[str]
    stored: ResultFile

    def changed_inputs(self) -> list[str]:
        """In the current language."""
        return changed_inputs(self.stored)


def read_source(file: Path) -> Source:
    if not file.is_file():
        raise InputError([Problem("assessment", "does not exist", source=str(file))])
    try:
        stored = ResultFile(file)
    except UnreadableResult as error:
        raise InputError([Problem("assessment", str(error))]) from error
    with read_only(file) as database:
        (version,) = database.execute("SELECT value FROM dijktoets WHERE key = 'version'").fetchone()
    return Source(file, stored.framework, version, [name for name, _ in stored.trajectories], stored)
