"""The whole country on all 26 tracks, from its GeoPackage to the result's. Usage: national.py [SHARE]

Each run has a process of its own. This one watches the memory of that process and its workers together.
"""

from __future__ import annotations

import hashlib
import json
import sqlite3
import subprocess
import sys
import tempfile
import time
import warnings
from collections import defaultdict
from contextlib import closing, suppress
from pathlib import Path
from typing import Any, NamedTuple

import country
import pandas as pd
import psutil
import pyogrio
from measuring import Target, machine, report, seconds

import dijktoets
from dijktoets.plugin.execution.executors import processes

STAGES = ("Reading the study", "Assessing ", "Assembling", "Recording the steps", "Writing the", "Done")
EDIT = "UPDATE stph SET seepage_length = seepage_length + 10 WHERE fid = (SELECT count(*) / 2 FROM stph)"


class Run(NamedTuple):
    stages: dict[str, tuple[float, float]]
    """Seconds, and peak memory in GB."""
    facts: dict[str, Any]

    def seconds(self, writing: bool = True) -> float:
        return sum(took for stage, (took, _) in self.stages.items() if writing or not stage.startswith("Writing"))

    @property
    def peak(self) -> float:
        return max(peak for _, peak in self.stages.values())


def run_here(study: str, jobs: int, cache: str | None, with_baseline: bool) -> None:
    marks: list[tuple[str, float]] = []

    def progress(share: float, stage: str) -> None:
        if stage.startswith(STAGES) and (not marks or marks[-1][0] != stage):
            marks.append((stage, time.time()))

    output = Path(study).with_name("result.gpkg")
    with processes(jobs) as executor:
        result = dijktoets.assess(study, progress=progress, executor=executor, cache=cache)
    result.write(output, progress)
    progress(1, "Done")
    if result.combined["incomplete"].mean() > 0.01 or result.sections["track"].nunique() < 26:
        raise SystemExit("the run left too much without a verdict")
    facts = {name: len(getattr(result, name)) for name in ("trajectories", "combined", "combined_structures", "steps")}
    facts |= {"objects": len(result.objects), "km": round(result.trajectories["length_m"].sum() / 1000)}
    facts |= {"MB written": output.stat().st_size // 10**6, "digest": _digest(result)}
    output.unlink()
    if with_baseline:
        facts["baseline"] = seconds(lambda: _baseline(study, result, output))
        output.unlink()
    print(json.dumps([marks, facts]))


def _digest(result: dijktoets.Assessment) -> str:
    tables = (result.steps, result.tracks, result.sections.drop(columns="geometry"))
    return hashlib.sha256(
        b"".join(pd.util.hash_pandas_object(each).to_numpy().tobytes() for each in tables)
    ).hexdigest()


def _baseline(study: str, result: dijktoets.Assessment, output: Path) -> None:
    for name, _ in pyogrio.list_layers(study):
        pyogrio.read_dataframe(study, layer=name)
    for layer in result.map_layers():
        for start in range(0, len(layer.frame), 1_000_000):  # as strings, all steps at once would not fit in memory
            rows = layer.frame.iloc[start : start + 1_000_000]
            pyogrio.write_dataframe(rows, output, layer=layer.table, append=start > 0)


def run(study: Path, jobs: int, cache: Path | None = None, with_baseline: bool = False) -> Run:
    arguments = json.dumps([str(study), jobs, cache and str(cache), with_baseline])
    samples = []
    with psutil.Popen([sys.executable, __file__, "--run", arguments], stdout=subprocess.PIPE) as child:
        while child.poll() is None:
            with suppress(psutil.Error):
                samples.append((time.time(), sum(each.memory_info().rss for each in (child, *child.children())) / 1e9))
            time.sleep(0.1)
        if child.returncode:
            raise SystemExit("a run failed")
        marks, facts = json.loads(child.stdout.read())
    stages: dict[str, tuple[float, float]] = defaultdict(lambda: (0, 0))
    for (stage, start), (_, end) in zip(marks, marks[1:]):
        peak = max(size for at, size in samples if start - 0.3 <= at <= end)
        stages[stage] = stages[stage][0] + end - start, max(stages[stage][1], peak)
    done = Run(dict(stages), facts)
    print(f"{study.stem} on {jobs}: {done.seconds():.0f} s, {done.peak:.1f} GB", file=sys.stderr)
    return done


def main(share: float) -> int:
    print(f"{machine()}; {'real' if country.REAL_LINES.is_file() else 'made-up'} lines")
    with tempfile.TemporaryDirectory() as name:
        plain, whole, tenth, cache = (Path(name, each) for each in ("plain.gpkg", "whole.gpkg", "tenth.gpkg", "cache"))
        for file, part, searches in ((plain, share, False), (whole, share, True), (tenth, share / 10, True)):
            subprocess.run([sys.executable, __file__, "--make", json.dumps([str(file), part, searches])], check=True)
        runs = {"no searches": run(plain, 2, with_baseline=True), "a tenth": run(tenth, 2, Path(name, "own"))}
        runs["searches"] = run(whole, 2, cache)
        with closing(sqlite3.connect(whole)) as database, database:
            database.execute(EDIT)
        runs |= {"rerun": run(whole, 2, cache), "one core": run(whole, 1, Path(name, "fresh"))}
    without, small, first, rerun, alone = runs.values()
    print(", ".join(f"{count:,} {name}" for name, count in first.facts.items() if name != "digest"))
    print(f"{'':20}" + "".join(f"{name:>18}" for name in runs))
    for stage in first.stages:
        if first.stages[stage][0] > 0.002 * first.seconds():
            print(f"{stage:20}" + "".join("{:8.1f} s {:4.1f} GB".format(*each.stages[stage]) for each in runs.values()))
    print(f"{'All':20}" + "".join(f"{each.seconds():8.1f} s {each.peak:4.1f} GB" for each in runs.values()))
    print(f"geopandas with pyogrio reads the inputs and writes the outputs in {without.facts['baseline']:.1f} s")
    differences = (rerun.facts["digest"] != alone.facts["digest"]) + (rerun.facts["digest"] == first.facts["digest"])
    return report(
        [
            Target("without searches, over geopandas", without.seconds() / without.facts["baseline"], 3),
            Target("with searches, over without", first.seconds() / without.seconds(), 4),
            Target("peak memory in GB, workers included", max(each.peak for each in runs.values()), 4),
            Target("over a study of a tenth", first.seconds() / small.seconds(), 12),
            Target("one core over two", alone.seconds() / first.seconds(), 1.6, at_least=True),
            Target(
                "rerun after an edit over the first run, without writing",
                rerun.seconds(False) / first.seconds(False),
                0.2,
            ),
            Target("the rerun missed the edit, or differs from a fresh run", differences, 0),
        ]
    )


if __name__ == "__main__":
    warnings.simplefilter("ignore", dijktoets.InputWarning)  # three real lines have parts drawn in opposite ways
    if sys.argv[1:2] == ["--run"]:
        run_here(*json.loads(sys.argv[2]))
    elif sys.argv[1:2] == ["--make"]:
        target, *how = json.loads(sys.argv[2])
        country.save(country.study(*how), Path(target))
    else:
        sys.exit(main(float(sys.argv[1]) if sys.argv[1:] else 1))
