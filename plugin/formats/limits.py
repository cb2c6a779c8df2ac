"""What is refused before it is read. Each limit is at least ten times what the whole country needs."""

from __future__ import annotations

import mmap
import re
import zipfile
from pathlib import Path

from .layer import Unreadable

FILE_BYTES, DATABASE_BYTES, DOCUMENT_BYTES, UNPACKED_BYTES = 2 << 30, 50 << 30, 200 << 20, 2 << 30
ROWS, COLUMNS, VERTICES, FILES, NESTING = 20_000_000, 2000, 100_000_000, 100_000, 64
_DATABASES = (".gpkg", ".sqlite", ".db", ".soil")
_SQLITE = re.compile(rb"SQLite format 3\0")
# GDAL goes by a file's content, and some of its formats lead to other files or to the network.
_SIGNATURES = {
    **dict.fromkeys(_DATABASES, _SQLITE),
    **dict.fromkeys((".tif", ".tiff"), re.compile(rb"II[*+]\0|MM\0[*+]")),
    ".shp": re.compile(rb"\0\0\x27\x0a"),
    ".geojson": re.compile(rb"(\xef\xbb\xbf)?\s*\{"),
}
_LINK = re.compile(rb'(?i)"crs"\s*:\s*\{[^}]*"(href|url)"|"gdal_streamed_alg"|<OGRVRTDataSource')


def at_most(count: int, limit: int, what: str) -> None:
    if count > limit:
        raise Unreadable(f"has more than {limit:,} {what}, which is the most that is read")


def check_file(path: Path) -> None:
    suffix = path.suffix.lower()
    if suffix not in (".tif", ".tiff"):  # these are read in windows
        at_most(path.stat().st_size, DATABASE_BYTES if suffix in _DATABASES else FILE_BYTES, "bytes")
    if is_being_edited(path):  # closing a file drops all locks that this process has on it
        return
    with path.open("rb") as file:
        if suffix in _SIGNATURES and not _SIGNATURES[suffix].match(file.read(1024)):
            raise Unreadable(f"cannot be read: it is no {suffix} file")
        if suffix == ".geojson":
            with mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as content:
                if _LINK.search(content):
                    raise Unreadable("links to another file, which is not followed")
    if suffix in (".xlsx", ".stix"):
        with zipfile.ZipFile(path) as archive:
            at_most(len(archive.infolist()), FILES, "parts")
            at_most(sum(each.file_size for each in archive.infolist()), UNPACKED_BYTES, "bytes when unpacked")


def is_being_edited(path: Path) -> bool:
    return path.suffix.lower() == ".gpkg" and Path(f"{path}-wal").exists()


def lies_within(path: Path, folder: Path) -> bool:
    return path.resolve().is_relative_to(folder.resolve())
