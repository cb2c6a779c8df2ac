"""Whether a result still goes with its inputs."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from ...formats import fingerprints
from ...language import tr, tr_message
from ...problems import InputError, Problems, abridged
from ...progress import silent
from ...results.assessment import Assessment
from ...results.result_file import ResultFile
from ...study.contents import contents
from ...study.options import MapOptions
from ...study.study import read_study

_NAMED = 5


def changed_inputs(result: ResultFile | Assessment) -> list[str]:
    """Sentences that name the inputs that changed, appeared, went missing or cannot be checked. Empty if current."""
    if isinstance(result, ResultFile):
        result = ResultFile(result.path)  # it may have been assessed again since it was opened
    if not has_its_study(result):
        return [tr("The inputs cannot be checked, since this assessment was not made from saved files alone.")]
    if not result.contents:
        return _changed_files(result)
    now = contents(result.study)
    faults = [each for name, each in now.faults.items() if result.contents.get(name) != ""]
    found = {name: each for name, each in now.fingerprints.items() if name not in now.faults}
    stored = {name: each for name, each in result.contents.items() if name not in now.faults}
    return [*map(_unchecked, faults[:_NAMED]), *_differences(stored, found)]


def has_its_study(result: ResultFile | Assessment) -> bool:
    """An older result lists the files among its sources, even if it had frames too."""
    return bool(result.study) and (bool(result.contents) or all(source for source, _ in result.hashes().values()))


def _changed_files(result: ResultFile | Assessment) -> list[str]:
    """An older result has only the hashes of whole files."""
    try:
        inputs = read_study(result.study, MapOptions(**result.options), Problems(), silent).inputs
    except InputError as error:
        return list(map(_unchecked, error.problems[:_NAMED]))
    now: dict[str, Any] = {name: raster.fingerprint() for name, raster in inputs.rasters.items()}
    hashes = {paths: fingerprints.of_files(paths) for paths in {layer.paths for layer in inputs.layers.values()}}
    for name, layer in inputs.layers.items():
        now[name] = None if any(map(fingerprints.has_journal, layer.paths)) else hashes[layer.paths]
    return _differences({name: each for name, (_, each) in result.hashes().items()}, now)


def _unchecked(problem: object) -> str:
    return tr("An input cannot be checked: {cause}.").format(cause=tr_message(str(problem)))


def _differences(stored: Mapping[str, str], now: Mapping[str, str]) -> list[str]:
    kinds: Sequence[tuple[str, set[str]]] = (
        (
            tr("Changed since this assessment: {inputs}."),
            {name for name in now if stored.get(name, now[name]) != now[name]},
        ),
        (tr("Added since this assessment: {inputs}."), now.keys() - stored.keys()),
        (tr("No longer found: {inputs}."), stored.keys() - now.keys()),
    )
    return [sentence.format(inputs=abridged(sorted(names), 2 * _NAMED)) for sentence, names in kinds if names]
