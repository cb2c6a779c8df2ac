"""Division, STPH and assembly for the whole country, beside what writing and reading its sections costs.

Each size runs in a process of its own, so that its peak memory is its own. Times are medians.
"""

from __future__ import annotations

import json
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
from measuring import Target, machine, peak_megabytes, report, seconds
from shapely.geometry import LineString

import dijktoets

SECTION_LENGTH, SECTIONS_PER_TRAJECTORY = 100.0, 140
VERTEX_SPACING = 50.0  # m; the national file has a vertex every 68 m
SCENARIO_WEIGHTS = (0.5, 0.3, 0.2)
SIZES = {"tenth": 25, "national": 250, "tenfold": 2500}  # trajectories of 14 km


def trajectories(count: int, random: np.random.Generator) -> gpd.GeoDataFrame:
    steps, lines = int(SECTIONS_PER_TRAJECTORY * SECTION_LENGTH / VERTEX_SPACING), []
    for _ in range(count):
        bearing = random.uniform(0, 2 * np.pi) + np.cumsum(random.normal(0, 0.06, steps))
        moves = np.vstack([[0, 0], VERTEX_SPACING * np.column_stack([np.sin(bearing), np.cos(bearing)])])
        lines.append(LineString(random.uniform([30_000, 330_000], [260_000, 600_000]) + np.cumsum(moves, axis=0)))
    columns = {"trajectory": [f"T{n}" for n in range(count)], "signal_value": 1e4, "lower_limit": 3e3}
    return gpd.GeoDataFrame({**columns, "water_side": "left"}, geometry=lines, crs=28992)


def soil(sections: gpd.GeoDataFrame, random: np.random.Generator) -> pd.DataFrame:
    rows = sections[["trajectory", "section"]].loc[sections.index.repeat(len(SCENARIO_WEIGHTS))]
    size = len(rows)
    return pd.DataFrame(rows).assign(
        scenario=np.tile(["clay", "peat", "channel"], len(sections)),
        weight=np.tile(SCENARIO_WEIGHTS, len(sections)),
        water_level=random.uniform(4, 6, size),
        polder_level=random.uniform(0, 1, size),
        seepage_length=random.uniform(60, 220, size),
        aquifer_thickness=random.uniform(15, 50, size),
        permeability=random.uniform(2e-4, 8e-4, size),
        d70=random.uniform(2e-4, 3.5e-4, size),
        cover_thickness=random.uniform(0.5, 7, size),
        cover_weight=random.uniform(14, 18, size),
        damping=random.uniform(0.6, 0.95, size),
    )


def measure(count: int) -> dict[str, float]:
    random = np.random.default_rng(count)
    lines = trajectories(count, random)
    stph = soil(dijktoets.divide_sections(lines, max_length=SECTION_LENGTH), random)

    def run() -> dijktoets.Assessment:
        divided = dijktoets.divide_sections(lines, max_length=SECTION_LENGTH)
        chainages = pd.DataFrame(divided.drop(columns="geometry"))
        return dijktoets.assess({"trajectories": lines, "sections": chainages, "stph": stph})

    result = run()
    sections, steps = result.sections, len(result.steps)
    if len(sections) != count * SECTIONS_PER_TRAJECTORY or sections["probability"].isna().any():
        raise SystemExit("the run did not give every section a probability")
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder) / "sections.gpkg"

        def baseline() -> None:
            sections.to_file(file, engine="pyogrio")
            gpd.read_file(file, engine="pyogrio")

        writing = seconds(lambda: result.write(Path(folder) / "result.gpkg")) if count <= SIZES["national"] else np.nan
        result.steps = result.steps.iloc[:0].copy()
        ours, theirs = [], []
        for _ in range(5 if count <= SIZES["national"] else 3):
            ours.append(seconds(run))
            theirs.append(seconds(baseline))
            file.unlink()
    times = {"run": statistics.median(ours), "baseline": statistics.median(theirs), "write": writing}
    return {"sections": len(sections), "steps": steps, "peak": peak_megabytes(), **times}


def main() -> int:
    print(f"{machine()}, pandas {pd.__version__}")
    print(f"{'sections':>9} {'steps':>11} {'run':>8} {'baseline':>9} {'ratio':>6} {'peak':>8} {'writing it all':>15}")
    found = {}
    for name, count in SIZES.items():
        each = found[name] = json.loads(subprocess.check_output([sys.executable, __file__, str(count)]))
        writing = "" if np.isnan(each["write"]) else f"{each['write']:.1f} s"
        print(
            f"{each['sections']:9,} {each['steps']:11,} {each['run']:6.2f} s {each['baseline']:7.2f} s"
            f" {each['run'] / each['baseline']:6.2f} {each['peak']:5.0f} MB {writing:>15}"
        )
    national = found["national"]
    targets = [
        ("35,000 sections: run over baseline", national["run"] / national["baseline"], 3),
        ("35,000 sections: peak memory in GB", national["peak"] / 1000, 1),
        ("35,000 over 3,500 sections: time", national["run"] / found["tenth"]["run"], 12),
        ("350,000 over 35,000 sections: time", found["tenfold"]["run"] / national["run"], 12),
    ]
    return report([Target(*each) for each in targets])


if __name__ == "__main__":
    if len(sys.argv) > 1:
        print(json.dumps(measure(int(sys.argv[1]))))
    else:
        sys.exit(main())
