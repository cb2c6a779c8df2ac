"""Finished tasks on disk, under a hash of all that went into them: their cases, our code and its libraries."""

from __future__ import annotations

import hashlib
import json
import os
import re
import sys
import uuid
import zipfile
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np
import scipy

from ..arrays import Array, objects
from ..environment import ROOT
from ..formats.sources import PathLike
from ..tracks.cases import Cases, Details, Outcomes
from ..tracks.doubts import Doubt
from ..tracks.reliance import Reliance
from ..tracks.steps import Step, StepBlock, StepLog
from .tasks import Calculated, Refusal

LARGEST = 2 << 30  # bytes
_OWN_FILE = re.compile(r"[0-9a-f]{64}\.(npz|[0-9a-f]{32})")


class Cache:
    """It only saves time: a file that cannot be read or written is as good as absent."""

    def __init__(self, folder: PathLike) -> None:
        self.folder = Path(folder).absolute()

    def key(self, code: str, cases: Cases) -> str:
        digest = hashlib.sha256(_PROGRAM)
        _feed(digest, (code, cases))
        return digest.hexdigest()

    def get(self, key: str) -> Calculated | None:
        file = self.folder / f"{key}.npz"
        try:
            with file.open("rb") as content, np.load(content) as arrays:
                found = _unpacked(arrays)
        except (OSError, ValueError, KeyError, EOFError, RuntimeError, zipfile.BadZipFile):
            return None
        with suppress(OSError):
            os.utime(file)
        return found

    def put(self, key: str, result: Calculated) -> None:
        aside = self.folder / f"{key}.{uuid.uuid4().hex}"
        try:
            self.folder.mkdir(parents=True, exist_ok=True)
            with aside.open("wb") as content:
                np.savez(content, **_packed(result))
            os.replace(aside, aside.with_suffix(".npz"))
        except OSError:
            with suppress(OSError):
                aside.unlink()

    def prune(self) -> None:
        """What was used longest ago goes first."""
        with suppress(OSError):
            files = [(each.stat(), each) for each in self.folder.iterdir() if _OWN_FILE.fullmatch(each.name)]
            total = 0
            for status, file in sorted(files, key=lambda each: -each[0].st_mtime):
                total += status.st_size
                if total > LARGEST:
                    file.unlink()


def users_folder() -> Path:
    if own := os.environ.get("DIJKTOETS_CACHE"):
        return Path(own)
    variable, usual = {"win32": ("LOCALAPPDATA", "AppData/Local"), "darwin": ("", "Library/Caches")}.get(
        sys.platform, ("XDG_CACHE_HOME", ".cache")
    )
    return Path(os.environ.get(variable) or Path.home() / usual, "dijktoets")


def _program() -> bytes:
    digest = hashlib.sha256(f"{np.__version__} {scipy.__version__}".encode())
    for file in sorted((ROOT / "plugin").rglob("*.py")):
        digest.update(file.read_bytes())
    return digest.digest()


_PROGRAM = _program()  # on import: the plugin may be updated on disk while QGIS still runs this code


def _feed(digest: Any, value: Any) -> None:
    """Of an object all attributes count, so that an input that is added to `Cases` cannot be forgotten here."""
    if isinstance(value, np.ndarray) and value.dtype != object:
        digest.update(f"{value.dtype.str}{value.shape}".encode() + value.tobytes())
    elif isinstance(value, np.ndarray):
        _feed(digest, value.ravel().tolist())
    elif value is None or isinstance(value, (str, int, float, np.generic)):
        digest.update(f"{value!r},".encode())
    elif isinstance(value, (list, tuple)) and set(map(type, value)) <= {str, type(None)}:
        digest.update(repr(value).encode())
    elif isinstance(value, (list, tuple)):
        digest.update(f"[{len(value)}".encode())
        for each in value:
            _feed(digest, each)
    else:
        _feed(digest, list((value if isinstance(value, Mapping) else vars(value)).items()))


def _packed(result: Calculated) -> dict[str, Any]:
    """As JSON and plain arrays; a pickle could run code."""
    arrays: dict[str, Array] = {}

    def set_aside(array: Array) -> dict[str, Any]:
        if array.dtype == object:
            return {"$objects": array.tolist()}
        arrays[str(len(arrays))] = array
        return {"$array": str(len(arrays) - 1)}

    logs = [
        (
            log.size,
            log.wordings,
            [len(each.feature) for each in log.blocks],
            list(map(np.concatenate, zip(*log.blocks))),
        )
        for log in (result.steps, result.summary)
    ]
    lists = result.refusals, result.details, result.doubts, result.reliances
    text = json.dumps([vars(result.outcomes), logs, *lists], default=set_aside)
    return {"structure": np.frombuffer(text.encode(), np.uint8), **arrays}


def _unpacked(arrays: Mapping[str, Array]) -> Calculated:
    def put_back(entry: dict[str, Any]) -> Any:
        if "$array" in entry:
            return arrays[entry["$array"]]
        return objects(entry["$objects"]) if "$objects" in entry else entry

    outcomes, logs, refusals, details, doubts, reliances = json.loads(
        arrays["structure"].tobytes(), object_hook=put_back
    )
    steps, summary = (
        StepLog(
            size,
            [StepBlock(*parts) for parts in zip(*(np.split(each, np.cumsum(lengths)[:-1]) for each in columns))],
            [Step(*each) for each in wordings],
        )
        for size, wordings, lengths, columns in logs
    )
    return Calculated(
        Outcomes(**outcomes),
        steps,
        summary,
        [Refusal(*each) for each in refusals],
        [Details(*each) for each in details],
        [Doubt(*each) for each in doubts],
        [Reliance(*each) for each in reliances],
    )
