"""After any edit, the updated file holds what a full run writes."""

import shutil
import sqlite3
from contextlib import closing

import numpy as np
import pandas as pd
import pytest

import dijktoets
from dijktoets.plugin.analyses.what_if import again
from dijktoets.plugin.assessment import track_run
from dijktoets.plugin.formats.sql_tables import wkb
from dijktoets.plugin.problems import Problems
from dijktoets.plugin.progress import silent
from dijktoets.plugin.tracks.registry import TRACKS
from studies import EXAMPLE, SAFE_SOIL, SOIL, dike, layer, line, point, quietly, table

WALL = {"designed_to_hwbp": "yes", "loads_within_design": "yes", "strength_retained": "yes"}
PLACES = ("trajectory", "section", "structure", "start_m", "end_m")


@pytest.fixture
def folder(tmp_path):
    (own := tmp_path / "study").mkdir()
    dike(line((0, 0), (1000, 0)), line((0, 5000), (1000, 5000)), trajectory=["T", "U"]).to_file(
        own / "trajectories.geojson"
    )
    layer([point(200, 5000), point(700)], structure=["Lock", "Sluice"]).to_file(own / "structures.geojson")
    sections = [{"trajectory": name, "section": half} for name in "TU" for half in "AB"]
    levels = [(10, 3.0), (1000, 4.5), (100_000, 6.0)]
    tables = {
        "sections": [each | {"start_m": 500 * (n % 2), "end_m": 500 * (n % 2 + 1)} for n, each in enumerate(sections)],
        "loads": [{"trajectory": name, "return_period": t, "water_level": h} for name in "TU" for t, h in levels],
        "stph": [
            each | soil | {"dune_or_structure": answer}
            for each, soil, answer in zip(
                sections, [SOIL | {"water_level": None}, SAFE_SOIL] * 2, ["no", "no", "no", "yes"]
            )
        ],
        "stkwl": [each | WALL for each in sections[1:]],
        "agk": [each | {"present": "no"} for each in sections],
        "awo": [each | {"present": "no"} for each in sections],
        "htkw": [{"structure": name, "height_by_dike": "yes"} for name in ("Sluice", "Lock")],
        "results": [each | {"track": "GEKB", "probability": 1e-6} for each in sections],
    }
    for name, rows in tables.items():
        table(*rows).to_csv(own / f"{name}.csv", index=False)
    return own


def read(folder, name):
    return pd.read_csv(folder / f"{name}.csv", dtype=str, keep_default_na=False)


def set_cell(folder, name, row, column, value):
    frame = read(folder, name)
    frame.loc[row, column] = value
    frame.to_csv(folder / f"{name}.csv", index=False)


def edit(folder, random):
    """Mostly of a track's table."""
    own = [track.table for track in TRACKS if (folder / f"{track.table}.csv").exists()]
    name = random.choice(own if random.random() < 0.85 else sorted(each.stem for each in folder.glob("*.csv")))
    frame, kind = read(folder, name), random.choice(["value"] * 4 + ["blank", "bad", "add", "remove", "place"])
    row = random.integers(len(frame))
    column = random.choice([each for each in frame if (each in PLACES) == (kind == "place")] or list(frame))
    if kind == "add":
        frame = pd.concat([frame, frame.iloc[[row]]])
    elif kind == "remove" and len(frame) > 1:
        frame = frame.drop(row)
    elif kind == "value":
        cell = frame.loc[row, column] or random.choice(frame[column])
        number = pd.to_numeric(cell, errors="coerce") * random.uniform(0.5, 1.5)
        frame.loc[row, column] = {"yes": "no", "no": "yes"}.get(cell, cell if np.isnan(number) else f"{number:.4g}")
    else:
        frame.loc[row, column] = {"blank": "", "bad": "?"}.get(kind, random.choice([*frame[column], "nowhere"]))
    frame.to_csv(folder / f"{name}.csv", index=False)
    return f"{kind} of {name}, row {row}, {column}"


def stored(file):
    """Each table's rows, in their order within a track and trajectory; and the spatial indexes."""
    found = {}
    with closing(sqlite3.connect(file)) as database:
        for (name,) in database.execute("SELECT table_name FROM gpkg_contents").fetchall():
            frame = pd.read_sql_query(f"SELECT * FROM {name} ORDER BY 1", database)
            if "geom" in frame:
                boxes = {row[0]: row[1:] for row in database.execute(f"SELECT * FROM rtree_{name}_geom")}
                frame["box"] = [fid in boxes for fid in frame["fid"]]
                frame["geom"] = frame["geom"].map(wkb)
                assert set(boxes) <= set(frame["fid"])
            frame = frame.iloc[:, 1:]
            if name == "dijktoets":
                frame = frame[~frame["key"].isin(["written", "revision"])]
            keys = list(frame) if name == "problems" else [each for each in ("track", "trajectory") if each in frame]
            found[name] = frame.sort_values(keys, kind="stable").reset_index(drop=True)
    return found


def assert_as_a_full_run(folder, file, label="", **how):
    wanted = stored(quietly(dijktoets.assess, folder, **how).write(file.with_name("full.gpkg")))
    found = stored(file)
    assert found.keys() == wanted.keys(), label
    for name, frame in wanted.items():
        pd.testing.assert_frame_equal(found[name], frame, rtol=1e-9, atol=0, obj=f"{name} after {label}")


def started(folder, **how):
    file, session = quietly(dijktoets.assess, folder, **how).write(folder.parent / "result.gpkg"), again.Session()
    session.assess_again(file, silent, Problems())
    return file, lambda: session.assess_again(file, silent, Problems())


def follow_edits(folder, seed, count, **how):
    random, (file, update) = np.random.default_rng(seed), started(folder, **how)
    for _ in range(count):
        before = {each: each.read_bytes() for each in folder.glob("*.csv")}
        label = edit(folder, random)
        try:
            update()
        except dijktoets.InputError:
            with pytest.raises(dijktoets.InputError):
                quietly(dijktoets.assess, folder, **how)
            for each, content in before.items():
                each.write_bytes(content)
        else:
            assert_as_a_full_run(folder, file, label, **how)


def test_random_edits(folder):
    follow_edits(folder, 1, 4)


@pytest.mark.parametrize("seed", range(2, 8))
def test_many_random_edits(folder, seed, request):
    if not request.config.getoption("--long"):
        pytest.skip("takes minutes")
    follow_edits(
        folder, seed, 25, framework=("wbi2017", "boi2023")[seed % 2], tracks=["STPH", "AGK"] if seed == 7 else None
    )


@pytest.mark.parametrize("seed", range(2))
def test_random_edits_of_the_example(tmp_path, seed, request):
    if not request.config.getoption("--long"):
        pytest.skip("takes minutes")
    follow_edits(shutil.copytree(EXAMPLE, tmp_path / "study"), seed, 30, cache=tmp_path / "cache")


def test_only_what_an_edit_touches_is_computed_and_written(folder, monkeypatch):
    (file, update), computed, run_track = started(folder), [], track_run.run_track

    def noted(track, study, *rest):
        computed.append((track.code, None if study.only is None else study.network.names[study.only].tolist()))
        return run_track(track, study, *rest)

    for name, row, column, value, wanted in [
        ("stph", 0, "seepage_length", "70", [("STPH", ["T"])]),
        ("stkwl", 2, "designed_to_hwbp", "no", [("STPH", ["U"]), ("STKWl", ["U"])]),
    ]:
        set_cell(folder, name, row, column, value)
        with monkeypatch.context() as patched:
            patched.setattr(track_run, "run_track", noted)
            patched.setattr(again, "write_mapped", None)
            update()
        assert computed == wanted
        computed.clear()
    assert_as_a_full_run(folder, file)
    found = dijktoets.read_assessment(file)
    assert found.sections.set_index(["track", "trajectory", "section"]).loc[("STPH", "U", "B"), "category"] == "VIIv"
    assert 70 in set(found.steps.loc[found.steps["quantity"] == "seepage_length", "value"])


def test_a_file_that_another_run_wrote_is_not_patched(folder):
    file, update = started(folder)
    set_cell(folder, "stph", 0, "seepage_length", "400")
    quietly(dijktoets.assess_again, file)
    set_cell(folder, "stph", 0, "seepage_length", "60.0")
    update()
    assert_as_a_full_run(folder, file)


def test_a_patch_that_fails_halfway_changes_nothing(folder, monkeypatch):
    def fails(*arguments):
        patch(*arguments)
        raise KeyboardInterrupt

    (file, update), patch = started(folder), again.patch
    before = file.read_bytes()
    set_cell(folder, "stph", 0, "seepage_length", "400")
    with monkeypatch.context() as patched, pytest.raises(KeyboardInterrupt):
        patched.setattr(again, "patch", fails)
        update()
    assert file.read_bytes() == before
    update()
    assert_as_a_full_run(folder, file)
