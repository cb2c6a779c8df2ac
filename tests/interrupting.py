"""Kills runs or takes their disk away, and checks what is left. Run by test_work.py: HOW FOLDER COUNT.

A script of its own, since it forks and lowers its limits.
"""

import os
import random
import resource
import signal
import sqlite3
import sys
import time
from contextlib import closing
from pathlib import Path

import dijktoets
from studies import SMALL_EXAMPLE, assess, quietly

how, folder, count = sys.argv[1], Path(sys.argv[2]), int(sys.argv[3])
output, chance = folder / "out" / "result.gpkg", random.Random(10)


def run(cache, file=output):
    quietly(dijktoets.assess, SMALL_EXAMPLE, cache=folder / cache).write(file)


def content(file):
    with closing(sqlite3.connect(file)) as database:
        assert database.execute("PRAGMA integrity_check").fetchall() == [("ok",)]
        names = [name for (name,) in database.execute("SELECT table_name FROM gpkg_contents")]
        names += [name for (name,) in database.execute("SELECT name FROM sqlite_master WHERE name LIKE 'rtree%geom'")]
        return {name: database.execute(f"SELECT * FROM {name}").fetchall() for name in names if name != "dijktoets"}


def child(cache, largest):
    resource.setrlimit(resource.RLIMIT_FSIZE, (largest, largest))
    try:
        run(cache)
    except dijktoets.OutputError:
        os._exit(3)
    os._exit(0)


earlier = assess().write(output).read_bytes()
started = time.perf_counter()
run("whole", folder / "result.gpkg")
duration, size = time.perf_counter() - started, (folder / "result.gpkg").stat().st_size
whole, interrupted = content(folder / "result.gpkg"), 0
for index in range(count):
    share = (index + chance.random()) / count
    if not (pid := os.fork()):
        child(f"cache{index}", int(share * size) if how == "full" else resource.RLIM_INFINITY)
    if how == "kill":
        time.sleep(share * duration)
        os.kill(pid, signal.SIGKILL)
    status = os.waitstatus_to_exitcode(os.waitpid(pid, 0)[1])
    assert status in ((3,) if how == "full" else (0, -signal.SIGKILL)), (share, status)
    if output.read_bytes() == earlier:
        interrupted += 1
        assert status != 0
    else:
        assert content(output) == whole, share
        output.write_bytes(earlier)
    assert [each.name for each in output.parent.iterdir() if how == "full" or each.is_file()] == [output.name]
    if index == count // 2:
        run(f"cache{index}", folder / "result.gpkg")
        assert content(folder / "result.gpkg") == whole, "resumed"
print(interrupted)
