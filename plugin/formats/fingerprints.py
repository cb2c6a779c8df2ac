"""Hashes that tell whether an input still holds the same data."""
# ruff: noqa: S608

from __future__ import annotations

import functools
import hashlib
import time
from collections.abc import Iterable
from pathlib import Path

from .readers import checked, read_only
from .sql_tables import quoted, wkb

_SETTLED = 2.5  # s; the coarsest file systems keep times to 2 s, so a second edit within that may leave no trace
_GEOMETRY = (
    "SELECT column_name, organization, organization_coordsys_id, definition FROM gpkg_geometry_columns"
    " JOIN gpkg_spatial_ref_sys USING (srs_id) WHERE table_name = ?"
)


def of_layer(file: Path, layer: str = "") -> str:
    """A GeoPackage's bytes change without its data, and its data without its bytes, so there the rows count."""
    with checked(file):
        is_database = bool(layer) and file.suffix.lower() == ".gpkg"
        if is_database and has_journal(file):
            return _of_rows(file, layer)
        files = with_sidecars([file])
        stamps = tuple((each.st_ino, each.st_size, each.st_mtime, each.st_ctime) for each in map(Path.stat, files))
        is_settled = all(time.time() - max(times) > _SETTLED for _, _, *times in stamps)
        return (_remembered if is_settled else _remembered.__wrapped__)(file, layer if is_database else "", stamps)


def of_files(files: Iterable[Path]) -> str:
    digest = hashlib.sha256()
    for path in with_sidecars(files):
        with path.open("rb") as file:
            while block := file.read(1 << 20):
                digest.update(block)
    return digest.hexdigest()


def with_sidecars(files: Iterable[Path]) -> list[Path]:
    """A shapefile goes with its attributes and CRS."""
    found = []
    for file in files:
        suffixes = (".dbf", ".prj") if file.suffix.lower() == ".shp" else ()
        found += [file, *(file.with_suffix(each.upper() if file.suffix.isupper() else each) for each in suffixes)]
    return list(filter(Path.is_file, found))


def has_journal(file: Path) -> bool:
    """Saved edits may then be missing from the file itself."""
    journal = Path(f"{file}-wal")
    return journal.is_file() and journal.stat().st_size > 0


@functools.lru_cache(maxsize=4096)
def _remembered(file: Path, layer: str, stamps: object) -> str:
    return _of_rows(file, layer) if layer else of_files([file])


def _of_rows(file: Path, layer: str) -> str:
    with read_only(file) as database:
        has_shapes = database.execute("SELECT 1 FROM sqlite_master WHERE name = 'gpkg_geometry_columns'").fetchone()
        geometry = database.execute(_GEOMETRY, (layer,)).fetchone() if has_shapes else None
        cursor = database.execute(f"SELECT * FROM {quoted(layer)}")
        names = [column[0] for column in cursor.description]
        digest = hashlib.sha256(repr((names, geometry)).encode())
        while rows := cursor.fetchmany(10_000):
            for name, cells in zip(names, zip(*rows)):
                if geometry is not None and name == geometry[0]:
                    digest.update(b"|".join(map(wkb, cells)))
                else:
                    digest.update(repr(cells).encode())
    return digest.hexdigest()
