"""Seeded, made-up dike profiles, and elevation rasters of them."""

import importlib.util

import numpy as np

from studies import ORIGIN

NO_DATA = -3.4e38


def make(seed):
    """Known points by name, and the ground as a broken line; with a berm, a ditch or gaps in some."""
    random = np.random.default_rng(seed)
    land, half, shift = random.uniform(-1, 5), random.uniform(1.5, 5), random.uniform(-4, 4)
    crest, shore = land + random.uniform(2.5, 7), land + random.uniform(-0.5, 1.2)
    points = {"outer crest": (shift - half, crest), "inner crest": (shift + half, crest)}
    for side, sign, ground, berm_chance in (("outer", -1, shore, 0.25), ("inner", 1, land, 0.4)):
        x, z, slope = shift + sign * half, crest, random.uniform(2, 5)
        if random.random() < berm_chance and crest - ground > 3:
            z, width = ground + (crest - ground) * random.uniform(0.35, 0.6), random.uniform(4, 14)
            x += sign * slope * (crest - z)
            points[f"{side} berm foot"] = (x, z)
            x, z = points[f"{side} berm edge"] = (x + sign * width, z - width / 25)
        points[f"{side} toe"] = (x + sign * slope * (z - ground), ground)
    line, gaps, toe = [(-200, shore), *sorted(points.values())], [], points["inner toe"][0]
    if random.random() < 0.6:
        near, depth, bottom = toe + random.choice([0.01, 3, 8]), random.uniform(0.8, 1.6), random.uniform(1, 4)
        line += [(near, land), (near + 1.5 * depth, land - depth), (near + 1.5 * depth + bottom, land - depth)]
        line.append((near + 3 * depth + bottom, land))
        if random.random() < 0.6:
            gaps.append((near + depth, near + 2 * depth + bottom))  # water
    if random.random() < 0.25:
        start = random.uniform(-70, 60)
        gaps.append((start, start + random.uniform(1, 10)))  # a building, anywhere
    return {"points": points, "line": np.array([*line, (200, land)]).T, "gaps": gaps}


def heights(dikes, length, noise=0.05, cell=0.5, reach=100):
    """Along a dike that runs east with the water to the north: each profile over `length` m. Rows run landward."""
    landward = (np.arange(2 * reach / cell) + 0.5) * cell - reach
    columns = []
    for each in dikes:
        z = np.interp(landward, *each["line"])
        for start, end in each["gaps"]:
            z[(landward > start) & (landward < end)] = np.nan
        columns.append(np.repeat(z[:, None], int(length / cell), axis=1))
    grid = np.hstack(columns)
    return grid + np.random.default_rng(1).normal(0, noise, grid.shape)


def write_raster(path, grid, cell=0.5, west=0.0, reach=100, epsg=28992, no_data=NO_DATA):
    transform = (ORIGIN[0] + west, cell, 0, ORIGIN[1] + reach, 0, -cell)
    values = np.where(np.isnan(grid), NO_DATA, grid).astype(np.float32)
    if importlib.util.find_spec("osgeo"):
        from osgeo import gdal

        dataset = gdal.GetDriverByName("GTiff").Create(str(path), *values.shape[::-1], 1, gdal.GDT_Float32)
        dataset.SetGeoTransform(transform)
        if epsg:
            dataset.SetProjection(f"EPSG:{epsg}")
        if no_data:
            dataset.GetRasterBand(1).SetNoDataValue(no_data)
        dataset.GetRasterBand(1).WriteRaster(0, 0, *values.shape[::-1], values.tobytes())
        dataset.FlushCache()
    else:
        import rasterio

        place = {"crs": epsg and f"EPSG:{epsg}", "transform": rasterio.Affine.from_gdal(*transform)}
        with rasterio.open(
            path, "w", "GTiff", *values.shape[::-1], 1, dtype="float32", nodata=no_data, **place
        ) as file:
            file.write(values, 1)
    return path


def channel_raster(path, edge, depth, slope, reach=600, noise=0.0, land=0.0):
    """Level foreshore, one straight slope and a level bed, before 10 m of dike that runs east."""
    offshore = reach - 0.5 - np.arange(reach)
    z = land - np.clip((offshore - edge) / slope, 0, depth)
    grid = z[:, None] + np.random.default_rng(2).normal(0, noise, (reach, 10))
    return write_raster(path, grid, cell=1, reach=reach)
