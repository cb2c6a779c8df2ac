"""Which of the files in and below a study's folder are other programs', told by their content."""

from __future__ import annotations

import os
import re
from collections import defaultdict
from collections.abc import Callable, Iterator
from enum import Enum, auto
from pathlib import Path

from ...columns import name_key
from ...formats import limits
from ...formats.layer import Unreadable
from ...formats.readers import checked, read_only
from ...formats.sheets import decode
from ...problems import Problem, Problems
from ...tracks.registry import TRACKS


class Kind(Enum):
    REFERENCE_LINE = auto()
    DIVISION = auto()
    STRUCTURE_POINTS = auto()
    STRUCTURE_PARAMETERS = auto()
    PROFILE_POINTS = auto()
    PRFL = auto()
    SURFACE_LINES = auto()
    CHARACTERISTIC_POINTS = auto()
    SOIL = auto()
    CONFIGURATION = auto()
    WATER_LINE = auto()
    CREST_LINE = auto()
    LOAD_DATABASE = auto()
    STIX = auto()
    VRTOOL_SECTIONS = auto()
    VRTOOL_PIPING = auto()
    VRTOOL_STABILITY = auto()
    VRTOOL_CRESTS = auto()
    VRTOOL_PROFILE = auto()
    VRTOOL_DATABASE = auto()


_BY_SUFFIX = {".prfl": Kind.PRFL, ".soil": Kind.SOIL, ".stix": Kind.STIX}
_VRTOOL_SECTIONS = {"vaknaam", "mstart", "meind", "piping", "stabiliteit"}
_BY_HEADER = (
    ({"kunstwerkenidentificatie"}, Kind.STRUCTURE_PARAMETERS),
    ({"x1", "y1", "z1"}, Kind.SURFACE_LINES),
    ({"doorsnede", "lvoor", "lachter"}, Kind.VRTOOL_PIPING),
    ({"doorsnede", "scenarionaam", "beta"}, Kind.VRTOOL_STABILITY),
    ({"doorsnede", "dijkhoogte", "prflbestand"}, Kind.VRTOOL_CRESTS),
    (_VRTOOL_SECTIONS, Kind.VRTOOL_SECTIONS),
)
_BY_FIELDS = (
    (_VRTOOL_SECTIONS, Kind.VRTOOL_SECTIONS),
    ({"kwkident"}, Kind.STRUCTURE_POINTS),
    ({"id", "x0"}, Kind.PROFILE_POINTS),
    ({"vaknaam"}, Kind.DIVISION),
    ({"trajectid"}, Kind.REFERENCE_LINE),
)
_BY_TABLE = {"HRDLocations": Kind.LOAD_DATABASE, "SectionData": Kind.VRTOOL_DATABASE}
_POLYLINES = (3, 13, 23)  # shape types


class Found:
    def __init__(self, problems: Problems) -> None:
        self._problems, self._labels = problems, dict[Path, str]()
        self.files: dict[Kind, list[Path]] = defaultdict(list)

    def __contains__(self, path: object) -> bool:
        return path in self._labels

    def __bool__(self) -> bool:
        return bool(self._labels)

    def label(self, path: Path) -> str:
        """From the study's folder down."""
        return self._labels[path]

    def search(self, source: Path, is_own_name: Callable[[str], object]) -> None:
        root = source if source.is_dir() else source.parent
        try:
            for path in _files(source):
                kind = _kind(path, path.parent == root and bool(is_own_name(path.stem)))
                if kind is not None and path not in self._labels:
                    self.files[kind].append(path)
                    self._labels[path] = path.relative_to(root).as_posix()
        except Unreadable as error:
            self._problems.error(Problem("study", str(error), source=str(source)))

    def track_of(self, path: Path) -> str:
        """The track that the file's name tells, or else the nearest folder's; empty if none does."""
        for part in reversed(Path(self.label(path)).with_suffix("").parts):
            words, key = re.split(r"[\W_]+", part.casefold()), re.sub(r"[\W_]+", "", part.casefold())
            for track in TRACKS:
                if track.table in words or re.sub(r"\W+", "", track.dutch.casefold()).removesuffix("s") in key:
                    return track.code
        return ""


def _files(source: Path) -> Iterator[Path]:
    """RowLinks to other folders are not followed."""
    if source.is_file():
        yield source
    count = 0
    for folder, folders, names in os.walk(source):
        folders[:] = sorted(name for name in folders if not name.startswith("."))
        count += len(names) + len(folders)
        limits.at_most(count, limits.FILES, "files")
        files = (Path(folder, name) for name in sorted(names) if not name.startswith((".", "~$")))
        yield from filter(Path.is_file, files)


def _kind(path: Path, has_own_name: bool) -> Kind | None:
    name, suffix = path.name.casefold(), path.suffix.lower()
    if suffix in _BY_SUFFIX:
        return _BY_SUFFIX[suffix]
    if name.endswith(".krp.csv"):
        return Kind.CHARACTERISTIC_POINTS
    if re.fullmatch(r".*(hfreq|ffq)\.(txt|csv)|designtable.*\.txt", name):
        is_crest = "ffq" in name or re.search("overslag|overflow|hbn", "/".join(path.parts[-4:]).casefold())
        return Kind.CREST_LINE if is_crest and "hfreq" not in name else Kind.WATER_LINE
    try:
        if suffix in (".db", ".sqlite"):
            with checked(path), read_only(path) as database:
                tables = {name for (name,) in database.execute("SELECT name FROM sqlite_master")}
            return next((kind for table, kind in _BY_TABLE.items() if table in tables), None)
        return _by_content(path, suffix, has_own_name)
    except (OSError, Unreadable):
        return None  # the study's own reader reports it, if it is the study's


def _by_content(path: Path, suffix: str, has_own_name: bool) -> Kind | None:
    if suffix == ".xml":
        return Kind.CONFIGURATION if "<configuratie" in _head(path) else None
    if suffix == ".geojson":
        keys = set(map(name_key, re.findall(r'"(\w+)"\s*:', _head(path))))
        return Kind.VRTOOL_SECTIONS if keys >= _VRTOOL_SECTIONS else None
    if suffix == ".csv":
        header = [name_key(each.strip('"')) for each in re.split("[;,\t]", _head(path).strip().split("\n")[0].strip())]
        if header == ["", "x", "z"]:
            return Kind.VRTOOL_PROFILE
        return next((kind for names, kind in _BY_HEADER if names <= set(header)), None)
    if suffix != ".shp":
        return None
    with path.with_suffix(".DBF" if path.suffix.isupper() else ".dbf").open("rb") as file, path.open("rb") as shapes:
        head, is_line = file.read(32 * 256), int.from_bytes(shapes.read(36)[32:], "little") in _POLYLINES
    starts = range(32, min(int.from_bytes(head[8:10], "little"), len(head)) - 31, 32)
    fields = {name_key(head[at : at + 11].split(b"\0")[0].decode("latin-1")) for at in starts}
    kind = next((kind for names, kind in _BY_FIELDS if names <= fields), None)
    if kind in (Kind.DIVISION, Kind.REFERENCE_LINE) and not is_line:
        return None
    is_plain = kind in (Kind.DIVISION, Kind.REFERENCE_LINE, Kind.STRUCTURE_POINTS)
    is_own = is_plain and has_own_name and path.with_suffix(".prj").exists() and not path.with_suffix(".csv").exists()
    return None if is_own else kind


def _head(path: Path) -> str:
    with path.open("rb") as file:
        head = file.read(8192)
    try:
        return decode(head)
    except UnicodeDecodeError:
        return head.decode("latin-1")
