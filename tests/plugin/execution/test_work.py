"""However the work is shared, kept or interrupted, the result is the same."""

import os
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pandas as pd
import pytest

import dijktoets
from dijktoets.plugin.assessment import calculate
from dijktoets.plugin.cli import main
from dijktoets.plugin.execution import cache, tasks, workers
from dijktoets.plugin.execution.executors import cluster, processes
from studies import EXAMPLE, ROOT, SMALL_EXAMPLE, SOIL, assess, example, quietly

COUNT = 40
SECTIONS = [{"section": f"S{n}", "start_m": 25 * n, "end_m": 25 * n + 25} for n in range(COUNT)]


def assert_same(found, expected):
    frames = {name: each for name, each in vars(expected).items() if isinstance(each, pd.DataFrame)}
    assert len(frames) > 8
    for name, frame in frames.items():
        pd.testing.assert_frame_equal(_comparable(getattr(found, name)), _comparable(frame), check_exact=True, obj=name)


def _comparable(frame):
    return pd.DataFrame(frame.to_wkb()) if "geometry" in frame else frame


def piping(edited=None, **options):
    rows = [{"section": f"S{n}", **SOIL, "seepage_length": 50 + n + 100 * (n == edited)} for n in range(COUNT)]
    rows[7]["d70"] = None
    return assess(sections=SECTIONS, stph=rows, options=options)


@pytest.fixture
def small_tasks(monkeypatch):
    monkeypatch.setattr(calculate, "divide", lambda *cases: tasks.divide(*cases[:-1], 4))


@pytest.fixture
def calculated(monkeypatch, small_tasks):
    """The number of cases in each task that is done."""
    sizes = []

    def counted(code, cases, progress):
        sizes.append(len(cases.lead_row))
        return tasks.calculate(code, cases, progress)

    monkeypatch.setattr(workers, "calculate", counted)
    return sizes


@pytest.fixture
def importable(monkeypatch, tmp_path):
    """Other processes find this checkout under the package's name."""
    (tmp_path / "path").mkdir()
    (tmp_path / "path" / "dijktoets").symlink_to(ROOT)
    monkeypatch.syspath_prepend(tmp_path / "path")
    monkeypatch.setenv("PYTHONPATH", os.pathsep.join([str(tmp_path / "path"), str(ROOT / "tests")]))


def test_threads_processes_and_the_cache_give_the_same_on_all_tracks(small_tasks, importable, tmp_path):
    with ThreadPoolExecutor(3) as executor:
        threaded = dijktoets.assess(EXAMPLE, executor=executor, cache=tmp_path / "cache")
    assert len(list((tmp_path / "cache").iterdir())) > 60
    assert_same(dijktoets.assess(EXAMPLE, cache=tmp_path / "cache"), threaded)
    with processes(2) as executor:
        assert_same(dijktoets.assess(EXAMPLE, executor=executor), threaded)
    assert threaded.sections["category"].tolist() == example().sections["category"].tolist()


def test_small_tasks_give_what_one_task_gives(request):
    whole = piping()
    request.getfixturevalue("small_tasks")
    found = piping()
    for frame in (found.steps, whole.steps):  # the same words, but numbered in another order
        frame[frame.columns] = frame.astype(object)
    assert_same(found, whole)


def test_a_rerun_computes_only_what_changed_and_equals_a_fresh_run(calculated, tmp_path):
    piping(cache=tmp_path)
    assert sum(calculated) == COUNT and len(calculated) > 5
    calculated.clear()
    rerun = piping(edited=20, cache=tmp_path)
    assert len(calculated) == 1
    assert_same(rerun, piping(edited=20))


def test_another_norm_or_other_code_reuses_nothing(calculated, tmp_path, monkeypatch):
    rows = [{"start_m": 0, "end_m": 1000, **SOIL}]
    assess(stph=rows, options={"cache": tmp_path})
    assess(stph=rows, settings=[{"track": "STPH", "omega": 0.1}], options={"cache": tmp_path})
    monkeypatch.setattr(cache, "_PROGRAM", b"a later version")
    assess(stph=rows, options={"cache": tmp_path})
    assert calculated == [1, 1, 1]


def test_a_cancelled_run_resumes(calculated, tmp_path):
    def cancel_halfway(share, stage):
        if len(calculated) == 3:
            raise dijktoets.Cancelled

    with pytest.raises(dijktoets.Cancelled):
        piping(cache=tmp_path, progress=cancel_halfway)
    resumed = piping(cache=tmp_path)
    assert len(calculated) > 3 and sum(calculated) == COUNT, calculated
    assert_same(resumed, piping())


def test_a_damaged_or_unusable_cache_only_costs_time(small_tasks, tmp_path):
    expected = piping(cache=tmp_path)
    for index, file in enumerate(sorted(tmp_path.iterdir())):
        content = bytearray(file.read_bytes())
        content[(index * 997) % len(content)] ^= 0xFF
        file.write_bytes(content[: len(content) // 2] if index % 3 == 0 else content)
    assert_same(piping(cache=tmp_path), expected)
    assert_same(piping(cache=file), expected)


def test_the_cache_drops_its_oldest_files_and_no_others(small_tasks, tmp_path, monkeypatch):
    (tmp_path / "notes.npz").write_bytes(bytes(100_000))
    piping(cache=tmp_path)
    own = sorted(tmp_path.glob("?" * 64 + ".npz"))
    os.utime(own[0], (0, 0))
    monkeypatch.setattr(cache, "LARGEST", sum(each.stat().st_size for each in own) - 1)
    cache.Cache(tmp_path).prune()
    assert sorted(tmp_path.iterdir()) == sorted([*own[1:], tmp_path / "notes.npz"])


def test_a_process_that_is_lost_gives_a_clear_error(importable):
    with pytest.raises(dijktoets.OutputError, match="a worker was ended"), processes(2) as executor:
        executor.submit(os._exit, 1).exception()
        dijktoets.sweep(EXAMPLE, [{"rise": 1}], executor=executor)


def test_a_sweep_on_a_cluster_that_loses_a_worker_gives_the_single_process_result(importable, tmp_path, capsys):
    distributed = pytest.importorskip("distributed")
    scenarios, options = [{"rise": 0.2 * n} for n in range(1, 6)], {"tracks": ["STPH", "HTKW"]}
    local = {"host": "127.0.0.1", "dashboard_address": None, "local_directory": str(tmp_path), "silence_logs": 50}
    with distributed.LocalCluster(n_workers=2, threads_per_worker=1, **local) as own:
        lost = []

        def lose_a_busy_worker(share, stage):
            busy = [each for each in own.scheduler.workers.values() if each.processing]
            if share > 0.3 and busy and not lost:
                lost.append(busy[0].address)
                os.kill(busy[0].pid, signal.SIGKILL)

        with cluster(own.scheduler_address) as executor:
            found = dijktoets.sweep(SMALL_EXAMPLE, scenarios, executor=executor, progress=lose_a_busy_worker, **options)
        assert lost and lost[0] not in own.scheduler.workers
        (tmp_path / "s.csv").write_text("rise\n1\n")
        how = ["--scenarios", str(tmp_path / "s.csv"), "--scheduler", own.scheduler_address]
        assert main(["scenarios", str(tmp_path / "absent"), *how, "-o", str(tmp_path / "r.gpkg")]) == 1
        assert "absent): does not exist" in capsys.readouterr().err
    assert_same(found, dijktoets.sweep(SMALL_EXAMPLE, scenarios, **options))


def test_a_study_that_changes_during_a_sweep_is_refused(tmp_path):
    rows = pd.DataFrame([{"start_m": 0, "end_m": 1000, **SOIL}])

    def edit(share, stage):
        rows["seepage_length"] += share > 0.4

    with pytest.raises(dijktoets.InputError, match="changed during the run"):
        study = {"trajectories": assess().trajectories[["signal_value", "lower_limit", "geometry"]], "stph": rows}
        quietly(dijktoets.sweep, study, [{"rise": 1}], progress=edit)


@pytest.mark.parametrize("how", ["kill", "full"])
def test_a_killed_run_or_a_full_disk_leaves_the_earlier_output_or_a_whole_new_one(importable, tmp_path, how, request):
    count = 30 if request.config.getoption("--long") else 5
    script = [sys.executable, ROOT / "tests" / "interrupting.py", how, tmp_path, str(count)]
    done = subprocess.run(script, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr[-3000:]
    assert int(done.stdout) >= 1


def test_what_a_killed_run_left_is_cleared_a_day_later(tmp_path):
    old, recent = (tmp_path / f".dijktoets-{name}" for name in ("abcd1234", "efgh5678"))
    for each in (old, recent):
        each.mkdir()
        Path(each, "result.gpkg").touch()
    os.utime(old, (time.time() - 90_000,) * 2)
    assess().write(tmp_path / "result.gpkg")
    assert (old.exists(), recent.exists()) == (False, True)
