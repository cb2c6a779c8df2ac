"""Where a stored result finds its study, also after both were copied or moved together."""

from __future__ import annotations

import json
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ..columns import name_key
from ..formats.kept_layers import is_kept
from ..study.layers import TRAJECTORIES


def stored_sources(metadata: Mapping[str, str], file: Path) -> list[Any]:
    """A source that lies beside the file as it once lay beside the original goes first."""
    sources: list[Any] = json.loads(metadata.get("study", "[]"))
    now = file.resolve().parent
    then = Path(metadata.get("folder", now))
    return sources if then == now else [_moved(each, then, now) for each in sources]


def _moved(source: Any, then: Path, now: Path) -> Any:
    if is_kept(source):
        return {**source, "file": _moved(source["file"], then, now)} if "file" in source else source
    if isinstance(source, Mapping):
        return {name: _moved(each, then, now) for name, each in source.items()}
    if isinstance(source, list):
        return [_moved(each, then, now) for each in source]
    try:
        beside = (now / os.path.relpath(source, then)).resolve()
    except (ValueError, TypeError):  # on another drive, or no path at all
        return source
    # Any result has a folder around it, so that is the study only if it holds the trajectories too.
    is_study = beside.exists() and (beside not in (now, *now.parents) or _has_trajectories(beside))
    return str(beside) if is_study else source


def _has_trajectories(folder: Path) -> bool:
    names = {name_key(each) for each in (TRAJECTORIES.name, *TRAJECTORIES.aliases)}
    return any(name_key(file.stem) in names for file in folder.iterdir())
