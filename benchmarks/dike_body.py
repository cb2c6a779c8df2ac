"""Bishop beside pyslope, overtopping beside pydra-core, and memory against the size of the elevation raster."""

from __future__ import annotations

import contextlib
import io
import subprocess
import sys
import tempfile
import warnings
from pathlib import Path
from typing import Any

import geopandas as gpd
import numpy as np
import rasterio
from measuring import Target, machine, peak_megabytes, report, seconds
from shapely.geometry import LineString

import dijktoets
from dijktoets.plugin.models import overtopping
from dijktoets.plugin.models.stability import search
from dijktoets.plugin.models.stability.ground import Band, Ground, Soil

SLOPES, WAVE_CASES = 10, 20_000
PROFILES = {"straight": ([0, 20], [0, 5]), "with a berm": ([0, 12, 18, 27], [0, 3, 3.2, 6])}
RASTER_LENGTHS, CELL, RASTER_WIDTH = (2_000, 20_000), 0.5, 1024  # m, m and cells


def slopes() -> list[Target]:
    """Made-up dry slopes of three drained layers; pyslope runs with its default search."""
    import pyslope

    random, times, excess = np.random.default_rng(5), np.zeros(2), []
    for _ in range(SLOPES):
        height, cotangent = float(random.integers(3, 9)), float(random.integers(3, 8) / 2)  # pyslope needs round ones
        layers = np.column_stack([random.uniform([15, 18, 2], [20, 32, 12], (3, 3)), height * np.array([0.6, 1.3, 3])])
        peer = pyslope.Slope(height=height, angle=None, length=height * cotangent)
        peer.set_materials(*(pyslope.Material(*map(float, each)) for each in layers))
        tops = [height, *(height - layers[:-1, 3])]

        def ours(
            height: float = height, toe: float = height * cotangent, layers: Any = layers, tops: Any = tops
        ) -> float:
            x = np.array([-4 * height, 0, toe, toe + 4 * height])
            bands = [
                Band(Soil(weight, weight, cohesion, angle, angle), top, height - depth)
                for (weight, angle, cohesion, depth), top in zip(layers, tops)
            ]
            ground = Ground(x, np.array([height, height, 0, 0]), x[[0, -1]], bands)
            return search.bishop(ground, search.Limits((x[0], toe), (0, x[-1]), -2 * height)).factor

        with contextlib.redirect_stderr(io.StringIO()):
            times += min(seconds(ours) for _ in range(5)), min(seconds(peer.analyse_slope) for _ in range(2))
        rough = peer.get_min_FOS()
        # Its 25 slices each take one layer's strength, so its own circle is computed again with 500.
        circle = peer.get_min_FOS_circle()
        peer.update_analysis_options(slices=500, tolerance=1e-5, max_iterations=100)
        peer.add_single_circular_plane(*circle)
        with contextlib.redirect_stderr(io.StringIO()):
            peer.analyse_slope()
        excess.append(ours() / np.array([rough, peer.get_min_FOS()]))
    print(f"ms per Bishop search: ours {times[0] / SLOPES * 1e3:.1f}, pyslope {times[1] / SLOPES * 1e3:.0f}")
    roughly, finely = np.array(excess).T
    print(f"our factor over pyslope's with its 25 slices: {roughly.min():.3f} to {roughly.max():.3f}")
    return [
        Target("Bishop: times faster than pyslope", times[1] / times[0], 20, at_least=True),
        Target("Bishop: our factor over pyslope's, the highest", finely.max(), 1),
    ]


def waves() -> list[Target]:
    from pydra_core import Profile

    random, targets = np.random.default_rng(6), []
    level, height, steepness, angle = random.uniform([2, 0.3, 0.02, 0], [4.8, 2, 0.05, 70], (WAVE_CASES, 4)).T
    period = np.sqrt(2 * np.pi * height / (9.81 * steepness))
    for name, (x, z) in PROFILES.items():
        peer = Profile(crest_level=z[-1], orientation=0)
        peer.set_dike_geometry(x, z)

        def ours(x: Any = x, z: Any = z) -> Any:
            profile = overtopping.segments_of(x, z, [1] * len(x))
            return overtopping.run_up_and_discharge(profile, level, height, period, angle, overtopping.DESIGN_FACTORS)[
                1
            ]

        def theirs(peer: Any = peer) -> Any:
            return peer.calculate_overtopping(level, height, period, angle)

        times, expected = [min(seconds(each) for _ in range(3)) for each in (ours, theirs)], theirs()
        error = abs(ours() / np.maximum(expected, 1e-300) - 1)[expected > 1e-5]
        print("µs per discharge, {}: ours {:.2f}, pydra-core {:.0f}".format(name, *np.array(times) / WAVE_CASES * 1e6))
        targets += [
            Target(f"overtopping, {name}: times faster than pydra-core", times[1] / times[0], 10, at_least=True),
            Target(f"overtopping, {name}: largest relative difference", error.max(), 0.01),
        ]
    return targets


def write_raster(path: Path, length: int) -> None:
    across = np.interp((np.arange(RASTER_WIDTH) - RASTER_WIDTH / 2) * CELL, [-18, -3, 3, 18], [0, 5, 5, 0])
    block = np.repeat(across[:, None], 1000, axis=1).astype(np.float32)
    place = {
        "crs": "EPSG:28992",
        "transform": rasterio.Affine(CELL, 0, 150_000, 0, -CELL, 450_000 + RASTER_WIDTH * CELL / 2),
    }
    with rasterio.open(
        path, "w", "GTiff", int(length / CELL), RASTER_WIDTH, 1, dtype="float32", tiled=True, **place
    ) as file:
        for column in range(0, file.width, 1000):
            file.write(block, 1, window=((0, RASTER_WIDTH), (column, column + 1000)))


def cut(path: str, length: float) -> None:
    line = gpd.GeoDataFrame(geometry=[LineString([(150_000, 450_000), (150_000 + length, 450_000)])], crs=28992)
    with warnings.catch_warnings():
        warnings.simplefilter("error", dijktoets.InputWarning)
        took = seconds(lambda: dijktoets.cut_profiles(line, path, water_side="left"))
    print(peak_megabytes(), took)


def rasters() -> list[Target]:
    """Profiles along the whole of each raster, in a process of its own."""
    peaks = []
    with tempfile.TemporaryDirectory() as folder:
        for length in RASTER_LENGTHS:
            path = Path(folder) / f"{length}.tif"
            for task in ("write", "cut"):
                printed = subprocess.check_output([sys.executable, __file__, task, path, str(length)], text=True)
            peak, took = map(float, printed.split())
            print(f"raster of {path.stat().st_size / 1e6:.0f} MB, {length // 50} profiles: {took:.1f} s, {peak:.0f} MB")
            peaks.append(peak)
    return [Target("profiles: peak memory with a raster ten times the size", peaks[1] / peaks[0], 1.1)]


if __name__ == "__main__":
    if sys.argv[1:2] == ["write"]:
        write_raster(Path(sys.argv[2]), int(sys.argv[3]))
    elif sys.argv[1:2] == ["cut"]:
        cut(sys.argv[2], float(sys.argv[3]))
    else:
        print(machine())
        sys.exit(report(rasters() + slopes() + waves()))
