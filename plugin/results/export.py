"""An assessment in other programs' formats."""

from __future__ import annotations

import re
from collections.abc import Collection, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

import geopandas as gpd
import numpy as np
import pandas as pd

from ..formats.project import MapLayer
from ..formats.spreadsheets import Sheet, write_csv, write_workbook
from ..formats.staging import staged
from ..formats.styles import Style, qml
from ..formats.vectors import write_vector
from ..problems import Problem, Problems, abridged
from ..progress import Progress
from .doubts import doubted
from .for_riskeer import write_for_riskeer
from .gml import assembly_gml, check_final
from .pieces import plain_names

if TYPE_CHECKING:
    from .assessment import Assessment

FOR_RISKEER = (".zip", ".gml")
SUFFIXES = (".xlsx", ".csv", ".shp", ".geojson", *FOR_RISKEER)
SHAPEFILE_NAMES = {
    "orientation": "orient",
    "probability": "prob",
    "profile_probability": "prob_prof",
    "section_probability": "prob_sect",
    "governing_track": "governing",
    "governing_section": "gov_sect",
    "provisional": "provis",
    "final_category": "final_cat",
    "category_table_28_1": "cat_28_1",
    "waiting_for": "waiting",
    "signal_value": "signal",
    "lower_limit": "lower",
    "crest_height": "crest_z",
    "crest_width": "crest_w",
    "outer_slope": "outer_n",
    "inner_slope": "inner_n",
    "outer_berm_width": "outer_berm",
    "inner_berm_width": "inner_berm",
}
_CATEGORIES = ("category", "final_category", "category_table_28_1")
_SHAPEFILE_TEXT = 254  # bytes


def export_layers(
    layers: Sequence[MapLayer], target: Path, protected: Collection[Path], progress: Progress
) -> list[Path]:
    """The first layer goes to `target`, the others beside it as `name_layer`; a workbook holds them all."""
    suffix, names = target.suffix.lower(), [target.name]
    with staged(target.parent, protected) as scratch:
        if suffix == ".xlsx":
            write_workbook(
                {layer.table: Sheet(_attributes(layer.frame)) for layer in layers}, scratch / target.name, progress
            )
        else:
            names += [f"{target.stem}_{each.table}{'.csv' if each.style is None else suffix}" for each in layers[1:]]
            for index, (layer, name) in enumerate(zip(layers, names)):
                progress(index / len(layers), f"Writing {layer.table}")
                _write(layer, scratch / name)
        progress(1, "")
    return [target.with_name(name) for name in names]


def export_for_riskeer(assessment: Assessment, target: Path, progress: Progress, problems: Problems) -> list[Path]:
    """GML holds one trajectory, so the first goes to `target` and the others beside it."""
    names = [target.name]
    with staged(target.parent, assessment.protected) as scratch:
        if target.suffix.lower() == ".zip":
            write_for_riskeer(assessment, scratch / target.name, progress)
        else:
            check_final(assessment)
            plain = plain_names(assessment.trajectories["trajectory"])
            names += [f"{target.stem}_{each}{target.suffix}" for each in list(plain.values())[1:]]
            for index, (trajectory, name) in enumerate(zip(plain, names)):
                progress(index / len(names), "Writing GML")
                (scratch / name).write_bytes(assembly_gml(assessment, trajectory))
    if places := [f"{each.track} {each.unit}" for each in doubted(assessment)]:
        cause = f"cannot hold doubts, so its reader will not see those on {abridged(places, 5)}"
        problems.warn(Problem("export", cause, source=target.name))
    return [target.with_name(name) for name in names]


def _write(layer: MapLayer, file: Path) -> None:
    style = layer.style
    if style is None or file.suffix.lower() == ".csv":
        write_csv(_attributes(layer.frame), file, trusted=_CATEGORIES)
        return
    frame = layer.frame.copy()
    if "beta" in frame:
        frame["beta"] = frame["beta"].replace([np.inf, -np.inf], np.nan)  # neither format has infinity
    if file.suffix.lower() == ".shp":
        write_vector(_for_shapefile(frame), file, layer.geometry_type, "ESRI Shapefile", encoding="utf-8")
        style = _with_short_names(style)
    else:
        write_vector(frame.to_crs(4326), file, layer.geometry_type, "GeoJSON")
    file.with_suffix(".qml").write_text(qml(style), encoding="utf-8")


def _attributes(frame: pd.DataFrame) -> pd.DataFrame:
    return pd.DataFrame(frame.drop(columns="geometry", errors="ignore"))


def _for_shapefile(frame: gpd.GeoDataFrame) -> gpd.GeoDataFrame:
    """Its numbers keep 15 decimals, so a smaller probability is rounded up rather than to 0; `beta` stays exact."""
    for name in frame.columns.drop("geometry"):
        if name.endswith("probability"):
            frame[name] = frame[name].mask((frame[name] > 0) & (frame[name] < 1e-15), 1e-15)
        elif frame[name].dtype.kind == "b":
            frame[name] = frame[name].astype("int32")
        elif frame[name].dtype.kind == "O":
            frame[name] = frame[name].map(_shortened).astype(object)
    return frame.rename(columns=SHAPEFILE_NAMES)


def _shortened(text: object) -> object:
    if isinstance(text, str) and len(text.encode()) > _SHAPEFILE_TEXT:
        return text.encode()[: _SHAPEFILE_TEXT - 3].decode(errors="ignore") + "..."
    return text


def _with_short_names(style: Style) -> Style:
    def shorten(expression: str) -> str:
        return re.sub(r'"(\w+)"', lambda field: f'"{SHAPEFILE_NAMES.get(field[1], field[1])}"', expression)

    marks = tuple(mark._replace(condition=shorten(mark.condition)) for mark in style.marks)
    tip = re.sub(r"(?<=feature, ')\w+", lambda field: SHAPEFILE_NAMES.get(field[0], field[0]), shorten(style.tip))
    return replace(style, marks=marks, label=shorten(style.label), tip=tip)
