"""Tables without geometry in a GeoPackage, through SQLite itself, which is many times faster than GDAL.

The names of tables and columns are our own; only values come from the user.
"""
# ruff: noqa: S608

from __future__ import annotations

import sqlite3
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from ..arrays import Array, Flags, Ints
from ..progress import Progress, part_of, silent

PLACE = ("trajectory", "track", "section", "structure")
_ROWS_PER_CHUNK = 200_000
_VALUES_PER_STATEMENT = 999  # the limit of an older SQLite
_FIXED_HEADER_BYTES = 8
_ENVELOPE_BYTES = (0, 32, 48, 48, 64)
_SQL_TYPES = {"f": "REAL", "i": "INTEGER", "b": "BOOLEAN"}


class Folding(NamedTuple):
    """How a long table is stored as a view of three short or narrow ones, so that its rows do not repeat their text."""

    place: tuple[str, ...]
    """The columns that stay the same over runs of rows."""
    wording: tuple[str, ...]
    """Those that have few distinct combinations."""


def write_table(
    database: sqlite3.Connection, name: str, frame: pd.DataFrame, progress: Progress = silent, key: str = "fid"
) -> None:
    _store(database, name, frame, progress, key)
    _register(database, name)


def write_folded(
    database: sqlite3.Connection, name: str, frame: pd.DataFrame, folding: Folding, progress: Progress
) -> None:
    opens = _opens_a_place(frame, folding)
    first = np.flatnonzero(opens)
    places = frame.iloc[first][list(folding.place)].assign(first=first + 1, last=np.append(first, len(frame))[1:])
    _store(database, f"{name}_places", places, part_of(progress, 0, 0.25))
    index_by_place(database, f"{name}_places", folding.place)
    wording, examples = _combinations([_codes(frame[column]) for column in folding.wording], progress)
    _store(database, f"{name}_wordings", frame.iloc[examples][list(folding.wording)], silent)
    rest = {column: frame[column].to_numpy() for column in frame if column not in (*folding.place, *folding.wording)}
    values = pd.DataFrame({"place": np.cumsum(opens, dtype=np.int32), "wording": wording + 1, **rest}, copy=False)
    _store(database, f"{name}_values", values, part_of(progress, 0.25, 1))

    tables = {**dict.fromkeys(folding.place, "p"), **dict.fromkeys(folding.wording, "w")}
    columns = ", ".join(f'{tables.get(column, "v")}."{column}" AS "{column}"' for column in ("fid", *frame))
    # With both conditions, a row finds its place and a place its rows, and the long table needs no index.
    database.execute(
        f"CREATE VIEW {name} AS SELECT {columns} FROM {name}_places AS p"
        f' JOIN {name}_values AS v ON v.place = p.fid AND v.fid BETWEEN p."first" AND p."last"'
        f" JOIN {name}_wordings AS w ON w.fid = v.wording"
    )
    _register(database, name)


def replace_folded(
    database: sqlite3.Connection,
    name: str,
    frame: pd.DataFrame,
    folding: Folding,
    renewed: Sequence[Mapping[str, str | None]],
) -> None:
    """Store again the rows whose place has these values. Ids of places stay without gaps, as `read_folded` needs."""
    free, chosen = list[int](), np.zeros(len(frame), dtype=bool)
    for key in renewed:
        condition = " AND ".join(f'"{column}" IS ?' for column in key)
        query = f'SELECT "first", "last", fid FROM {name}_places WHERE {condition} ORDER BY fid'
        old = database.execute(query, tuple(key.values())).fetchall()
        database.executemany(f"DELETE FROM {name}_values WHERE fid BETWEEN ? AND ? AND place = ?", old)
        free += [place for *_, place in old]
        chosen |= np.all(
            [frame[each].isna() if value is None else frame[each] == value for each, value in key.items()], axis=0
        )
    frame = frame[chosen]
    opens = _opens_a_place(frame, folding)
    first, start = np.flatnonzero(opens), _last_id(database, f"{name}_values")
    ids = np.append(free, _last_id(database, f"{name}_places") + 1 + np.arange(len(first)))[: len(first)].astype(int)
    ends = {"first": start + first + 1, "last": start + np.append(first, len(frame))[1:]}
    _put(database, f"{name}_places", ids, frame.iloc[first][list(folding.place)].assign(**ends))
    wordings = list(zip(*(cells_of(frame[column]) for column in folding.wording)))
    known = {row[1:]: row[0] for row in database.execute(f"SELECT * FROM {name}_wordings")}
    added = [each for each in dict.fromkeys(wordings) if each not in known]
    added_ids = _last_id(database, f"{name}_wordings") + 1 + np.arange(len(added))
    _put(database, f"{name}_wordings", added_ids, pd.DataFrame(added, columns=folding.wording, dtype=object))
    known |= dict(zip(added, added_ids.tolist()))
    rest = {column: frame[column].to_numpy() for column in frame if column not in (*folding.place, *folding.wording)}
    values = pd.DataFrame({"place": ids[np.cumsum(opens) - 1], "wording": [known[each] for each in wordings], **rest})
    _put(database, f"{name}_values", start + 1 + np.arange(len(frame)), values)


def _opens_a_place(frame: pd.DataFrame, folding: Folding) -> Flags:
    opens = np.arange(len(frame)) == 0
    for column in folding.place:
        codes = _codes(frame[column])
        opens[1:] |= codes[1:] != codes[:-1]
    return opens


def _last_id(database: sqlite3.Connection, name: str) -> int:
    return int(database.execute(f"SELECT coalesce(max(fid), 0) FROM {name}").fetchone()[0])


def _put(database: sqlite3.Connection, name: str, ids: Ints, frame: pd.DataFrame) -> None:
    statement = f"INSERT OR REPLACE INTO {name} VALUES (?{', ?' * frame.shape[1]})"
    database.executemany(statement, zip(ids.tolist(), *(cells_of(each).tolist() for _, each in frame.items())))


def read_table(database: sqlite3.Connection, name: str) -> pd.DataFrame:
    return pd.read_sql_query(f"SELECT * FROM {name} ORDER BY fid", database).drop(columns="fid")


def read_folded(database: sqlite3.Connection, name: str) -> pd.DataFrame:
    """Text comes as categories: as strings, the steps of the whole country would not fit in memory."""
    if not database.execute("SELECT 1 FROM sqlite_master WHERE name = ? AND type = 'view'", (name,)).fetchone():
        return read_table(database, name)
    chunks = pd.read_sql_query(f"SELECT * FROM {name}_values ORDER BY fid", database, chunksize=_ROWS_PER_CHUNK)
    values = pd.concat((chunk.astype(float) for chunk in chunks), ignore_index=True)
    columns = {column: values[column].to_numpy() for column in values}
    for part in ("place", "wording"):
        rows = columns[part].astype(np.int32) - 1
        for column, own in read_table(database, f"{name}_{part}s").items():
            is_text = own.dtype.kind not in "if"
            columns[column] = (pd.Categorical(own.to_numpy(object)) if is_text else own.to_numpy())[rows]
    order = [row[1] for row in database.execute(f"PRAGMA table_info({name})")][1:]
    return pd.DataFrame({column: columns[column] for column in order}, copy=False)


def index_by_place(database: sqlite3.Connection, name: str, columns: Sequence[str]) -> None:
    """So that one section's rows are found as quickly in the whole country's result as in a small one."""
    indexed = ", ".join(column for column in PLACE if column in columns)
    database.execute(f'CREATE INDEX "{name}_by_place" ON "{name}" ({indexed})')


def quoted(name: str) -> str:
    """For the name of a user's table."""
    return '"' + name.replace('"', '""') + '"'


def wkb(blob: object) -> bytes:
    """Without the GeoPackage's header; empty for a row without geometry."""
    return blob[_FIXED_HEADER_BYTES + _ENVELOPE_BYTES[_envelope_kind(blob)] :] if isinstance(blob, bytes) else b""


def _envelope_kind(blob: bytes) -> int:
    """Bits 1 to 3 of the header's fourth byte, which holds its flags."""
    return (blob[3] & 0b1110) >> 1


def _store(database: sqlite3.Connection, name: str, frame: pd.DataFrame, progress: Progress, key: str = "fid") -> None:
    types = [f'"{column}" {_SQL_TYPES.get(dtype.kind, "TEXT")}' for column, dtype in frame.dtypes.items()]
    database.execute(f'CREATE TABLE "{name}" ({", ".join([f"{key} INTEGER PRIMARY KEY", *types])})')
    width = len(types)
    at_once, row = _VALUES_PER_STATEMENT // max(width, 1), f"(NULL{', ?' * width})"
    for start in range(0, len(frame), _ROWS_PER_CHUNK):
        progress(start / len(frame), "Writing the tables")
        cells = np.column_stack([cells_of(each) for _, each in frame.iloc[start : start + _ROWS_PER_CHUNK].items()])
        whole = len(cells) // at_once * at_once
        for rows, count in ((cells[:whole], at_once), (cells[whole:], 1)):
            statement = f'INSERT INTO "{name}" VALUES {", ".join([row] * count)}'
            database.executemany(statement, rows.reshape(-1, count * width).tolist())


def cells_of(column: pd.Series) -> Array:
    """SQLite takes NaN for NULL, and a whole float for an integer."""
    if isinstance(column.dtype, np.dtype) and column.dtype.kind in "fib":
        return column.to_numpy(float)
    cells = np.array(column.to_numpy(object))
    cells[column.isna().to_numpy()] = None
    return cells


def _register(database: sqlite3.Connection, name: str) -> None:
    statement = "INSERT INTO gpkg_contents (table_name, data_type, identifier) VALUES (?, 'attributes', ?)"
    database.execute(statement, (name, name))


def _codes(column: pd.Series) -> Ints:
    return column.cat.codes.to_numpy() if column.dtype.name == "category" else pd.factorize(column)[0]


def _combinations(codes: Sequence[Ints], progress: Progress) -> tuple[Ints, Ints]:
    """A number for each row's combination, and the first row of each."""
    found = np.zeros(len(codes[0]), dtype=np.int64)
    for own in codes:
        progress(0.25, "")
        found = pd.factorize(found * (int(own.max(initial=0)) + 2) + own)[0]
    return found.astype(np.int32), np.flatnonzero(np.diff(np.maximum.accumulate(found), prepend=-1))
