"""A fingerprint of each input of a study, taken without reading its tables."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from pathlib import Path
from typing import NamedTuple

from ..formats import fingerprints
from ..formats.layer import Layer, Unreadable
from ..formats.layer_readers import FingerprintReader, Reader
from ..formats.sources import StudySource
from ..formats.table import header_keys, read_table
from ..problems import Problem, Problems
from .importers.imported_files import ImportedFiles
from .layers import RASTERS, all_tables
from .reading import Inputs, find_layers, open_rasters


class Contents(NamedTuple):
    fingerprints: dict[str, str]
    """By the name of a layer or raster, or the path of another program's file. Empty text for what has a fault."""
    faults: dict[str, Problem]


def contents(sources: Sequence[StudySource]) -> Contents:
    problems = Problems()
    finder, found = find_layers(sources, problems, all_tables(), _AllButRasters())
    inputs = Inputs(finder.layers, None, ImportedFiles(found, problems))
    if RASTERS.name in inputs.layers:
        inputs.tables[RASTERS.name] = read_table(inputs.layers[RASTERS.name], RASTERS, problems)
    open_rasters(inputs, finder, problems)
    own = {name: layer.fingerprint for name, layer in inputs.layers.items()}
    own |= {name: raster.fingerprint() for name, raster in inputs.rasters.items()}
    for file in (file for files in found.files.values() for file in files):
        label = found.label(file)
        try:
            own[label] = own.get(label, "") + fingerprints.of_layer(file)
        except Unreadable as error:
            problems.error(Problem(label, str(error)))
    faults = {problem.layer: problem for problem in reversed(problems.errors)}
    return Contents(own | dict.fromkeys(faults, ""), faults)


class _AllButRasters(FingerprintReader):
    """The table of rasters names further inputs, so it must be read."""

    def layer(self, file: Path, name: str, known: Collection[str]) -> Layer:
        if set(known) == set(header_keys(RASTERS)):
            return Reader().layer(file, name, known)
        return super().layer(file, name, known)
