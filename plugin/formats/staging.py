"""Outputs appear whole or not at all: they are written aside, and moved into place at the end."""

from __future__ import annotations

import os
import shutil
import sqlite3
import tempfile
import time
from collections.abc import Collection, Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path

from ..environment import MissingPackage
from ..problems import InputError, OutputError
from ..progress import Cancelled

_SHAPEFILE_INDEXES = (".qix", ".sbn", ".sbx")
_SCRATCH = ".dijktoets-"
_ABANDONED_AFTER = 24 * 3600  # s


def check_target(target: Path, suffixes: Collection[str], protected: Collection[Path] = ()) -> None:
    if target.suffix.lower() not in suffixes:
        raise OutputError(f"{target}: the name must end in {' or '.join(suffixes)}")
    check_free(target, protected)


@contextmanager
def staged(folder: Path, protected: Collection[Path] = (), in_place: bool = False) -> Iterator[Path]:
    """A scratch folder. If the block ends well, the files in it replace their namesakes in `folder`.

    With `in_place`, a GeoPackage is copied into its namesake, so that a program which has that open sees the new rows.
    """
    try:
        folder.mkdir(parents=True, exist_ok=True)
        _clear_leftovers(folder)
        with tempfile.TemporaryDirectory(prefix=_SCRATCH, dir=folder) as scratch:
            yield Path(scratch)
            files = sorted(Path(scratch).iterdir())
            for file in files:
                check_free(folder / file.name, protected)
            for file in files:
                (_copy_into_open_database if in_place else _replace)(file, folder / file.name)
    except (Cancelled, InputError, MissingPackage, OutputError):
        raise
    except Exception as error:  # GDAL, SQLite and the system each have their own error for a full disk
        raise OutputError(f"cannot write in {folder}: {error}") from error


def check_free(target: Path, protected: Collection[Path]) -> None:
    if target.is_dir():
        raise OutputError(f"{target} is a folder")
    if target.exists() and any(path.exists() and target.samefile(path) for path in protected):
        raise OutputError(f"{target} is an input of this run; choose another name")


def _clear_leftovers(folder: Path) -> None:
    """Of runs that were killed."""
    for each in folder.glob(f"{_SCRATCH}????????"):
        with suppress(OSError):
            if time.time() - each.stat().st_mtime > _ABANDONED_AFTER:
                shutil.rmtree(each)


def _replace(file: Path, target: Path) -> None:
    with file.open("rb+") as written:
        os.fsync(written.fileno())
    if target.suffix.lower() == ".shp":
        for suffix in _SHAPEFILE_INDEXES:
            target.with_suffix(suffix).unlink(missing_ok=True)
    if target.suffix.lower() != ".gpkg":
        os.replace(file, target)
    elif target.exists() and any(Path(f"{target}{suffix}").exists() for suffix in ("-wal", "-journal")):
        _copy_into_open_database(file, target)  # the old journal would damage a new file put under it
    else:
        try:
            os.replace(file, target)
        except PermissionError:  # Windows, while QGIS shows the file
            _copy_into_open_database(file, target)


def _copy_into_open_database(file: Path, target: Path) -> None:
    def give_up_if_locked(status: int, remaining: int, total: int) -> None:
        if status in (5, 6):  # SQLITE_BUSY and SQLITE_LOCKED, on which the copy would wait forever
            raise OutputError(f"{target} is being edited in another program; close it there")

    with closing(sqlite3.connect(file)) as new, closing(sqlite3.connect(target)) as old:
        new.backup(old, progress=give_up_if_locked)
        old.execute("PRAGMA wal_checkpoint(TRUNCATE)")
