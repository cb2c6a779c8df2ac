"""Damages one file of a made-up study at a time."""

import random
import re
import shutil
import sqlite3
import zipfile
from contextlib import closing, suppress

from made_up_files import add_dike_profiles, own_tables, riskeer_folder, stix

_WORDS = [b"", b"nan", b"inf", b"-1", b"0", b"1e400", b"1e-320", b"9" * 30, b'"', b";", b"\n", b"\0", b"\xff", b"<a>"]
_WORDS += [b"null", b"[]", b"{}", b"-", b"1,5", b"=A1", b"../x", b"1e15", b"true"]
_CELLS = [None, "", "text", -1, 0, 1, 1e308, float("inf"), b"\xff", 99]


def study(folder):
    add_dike_profiles(riskeer_folder(folder))
    stix(folder / "slope.stix", FactorOfSafety=1.3)
    (folder / "stbi.csv").write_text("start_m;end_m;stix;recompute\n0;500;slope;nee\n500;1000;slope;ja\n")
    own_tables()["sections"].assign(track="STBU").rename(columns={"section": "note"}).assign(beta=5).to_excel(
        folder / "results.xlsx", index=False
    )
    return folder


def vrtool_study(data, name, folder):
    """The database is read only where the tables are absent."""
    ignored = shutil.ignore_patterns("profielen", *["default_files"] * name.endswith(".db"))
    return shutil.copytree(data / "real" / "traject-31-1", folder, ignore=ignored, copy_function=shutil.copyfile)


def damaged(original, name, copy, seed):
    shutil.rmtree(copy, ignore_errors=True)
    (file,) = shutil.copytree(original, copy).rglob(name)
    rng = random.Random(f"{name} {seed}")
    if rng.random() < 0.85 and zipfile.is_zipfile(file):
        _in_archive(file, rng)
    elif rng.random() < 0.85 and file.read_bytes().startswith(b"SQLite"):
        _in_database(file, rng)
    else:
        file.write_bytes(_changed(file.read_bytes(), rng))
    return copy


def _changed(content, rng):
    for _ in range(rng.choice([1, 1, 2, 5])):
        pattern = rng.choice([rb"-?\d[\d.e-]*", rb"-?\d[\d.e-]*", rb"\w+", rb"[^\n]*\n", rb"(?s).", rb"(?s).{1,40}"])
        spans = [each.span() for each in re.finditer(pattern, content)] or [(0, 0)]
        (start, end), other = rng.choice(spans), content[slice(*rng.choice(spans))]
        new = rng.choice([*_WORDS, *[other] * 6, *[content[start:end] * 2] * 3])
        content = content[:start] + new + (content[end:] if rng.random() < 0.97 else b"")
    return content


def _in_archive(file, rng):
    with zipfile.ZipFile(file) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    name = rng.choice(list(parts))
    parts[name] = _changed(parts[name], rng)
    with zipfile.ZipFile(file, "w") as archive:
        for name, content in parts.items():
            archive.writestr(name, content)


def _in_database(file, rng):
    with closing(sqlite3.connect(file)) as database, suppress(sqlite3.Error):
        tables = [name for (name,) in database.execute("SELECT name FROM sqlite_master WHERE type = 'table'")]
        for table in rng.sample(tables, min(len(tables), rng.randint(1, 3))):
            column = rng.choice([row[1] for row in database.execute(f"PRAGMA table_info({table})")])
            where = rng.choice([f"rowid = {rng.randint(1, 4)}"] * 3 + ["1"])
            if rng.random() < 0.2:
                database.execute(f"DELETE FROM {table} WHERE {where}")
            else:
                database.execute(f"UPDATE {table} SET {column} = ? WHERE {where}", (rng.choice(_CELLS),))
            database.commit()
