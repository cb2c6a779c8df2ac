"""Selecting a section in the dock: in a result for the whole country, against the example.

Usage: selecting.py [SHARE of the country]. The results are kept in build/bench, since the national one takes minutes;
remove that folder after a change to the result's format. timed_dock.py does the timing, in the Python that has QGIS.
"""

from __future__ import annotations

import json
import subprocess
import sys
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

import country
from measuring import Target, machine, report

import dijktoets

ROOT = Path(__file__).resolve().parents[1]
FOLDER, QGIS_PYTHON = ROOT / "build" / "bench", ROOT / ".venv" / "bin" / "python"


def stored(name: str, study: Callable[[], Any]) -> Path:
    file = FOLDER / f"selecting-{name}.gpkg"
    if not file.exists():
        FOLDER.mkdir(parents=True, exist_ok=True)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", dijktoets.InputWarning)
            dijktoets.assess(study()).write(file)
    return file


def main(share: float) -> int:
    files = [
        stored("example", lambda: ROOT / "resources" / "example"),
        stored(f"country-{share:g}", lambda: country.study(share, searches=False)),
    ]
    command = [QGIS_PYTHON, Path(__file__).with_name("timed_dock.py"), *files]
    timed = subprocess.run(command, capture_output=True, text=True)
    if timed.returncode:
        raise SystemExit(timed.stderr)
    example, national = json.loads(timed.stdout)
    print(f"Selecting a section in the dock ({machine()}; QGIS {example['qgis']})")
    for name, each in (("example", example), (f"{share:.0%} of the country", national)):
        times = ", ".join(f"{way} {1000 * seconds:.0f} ms" for way, seconds in each["seconds"].items())
        print(f"{name}: {each['sections']:,} section verdicts, {each['steps']:,} steps. Medians: {times}")
    return report(
        [
            Target(f"country / example, {way}", national["seconds"][way] / seconds, 2)
            for way, seconds in example["seconds"].items()
        ]
    )


if __name__ == "__main__":
    sys.exit(main(float(sys.argv[1]) if len(sys.argv) > 1 else 1))
