"""Reference line, sections and structures, as files that Riskeer imports."""

from __future__ import annotations

import math
import tempfile
import zipfile
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

import geopandas as gpd
import pandas as pd

from ..arrays import objects
from ..formats.programs.structure_parameters import HEADER
from ..formats.vectors import write_vector
from ..geometry.crs import RD_NEW
from ..geometry.shapes import geo_series
from ..progress import Progress
from ..study.importers.structure_ids import IDS, INFLOW_MODELS, Meaning
from .pieces import Piece, piece_at, pieces_of, plain_names

if TYPE_CHECKING:
    from .assessment import Assessment

_IS_VARIATION, _IS_DEVIATION = "0", "1"
_NOTES = "not exported.txt"
_HEADING = "These parameters have no single value here. Riskeer takes its own default for them, or asks for one.\n\n"


def write_for_riskeer(assessment: Assessment, target: Path, progress: Progress) -> None:
    """A zip with a folder per trajectory; or per piece, since Riskeer's line cannot have gaps."""
    trajectories = assessment.trajectories
    with tempfile.TemporaryDirectory(dir=target.parent) as scratch:
        for index, (name, plain) in enumerate(plain_names(trajectories["trajectory"]).items()):
            progress(index / len(trajectories), "Writing the files for Riskeer")
            pieces = pieces_of(trajectories, name)
            for number, piece in enumerate(pieces, 1):
                folder = Path(scratch, plain, f"piece {number}" if len(pieces) > 1 else "")
                folder.mkdir(parents=True)
                _write_lines(assessment, name, pieces, piece, folder)
                _write_structures(assessment, name, pieces, piece, folder)
        with zipfile.ZipFile(target, "w", zipfile.ZIP_DEFLATED) as archive:
            for file in sorted(filter(Path.is_file, Path(scratch).rglob("*"))):
                archive.write(file, file.relative_to(scratch))


def _write_lines(assessment: Assessment, name: str, pieces: list[Piece], piece: Piece, folder: Path) -> None:
    (own,) = assessment.trajectories[assessment.trajectories["trajectory"] == name].itertuples()
    signal, lower = (round(1 / each) if each > 0 else 0 for each in (own.signal_value, own.lower_limit))
    line: dict[str, list[Any]] = {"TRAJECT_ID": [name], "NORM_SW": [signal], "NORM_OG": [lower]}
    _write_shapes(folder / "referentielijn.shp", line, [piece.line], "LineString")
    sections = assessment.sections[assessment.sections["trajectory"] == name]
    sections = sections[[piece_at(pieces, each) is piece for each in (sections["start_m"] + sections["end_m"]) / 2]]
    for track, rows in sections.groupby("track") if len(sections) else ():
        lines = list(map(piece.between, rows["start_m"], rows["end_m"]))
        _write_shapes(folder / f"vakindeling {track}.shp", {"Vaknaam": list(rows["section"])}, lines, "LineString")


def _write_structures(assessment: Assessment, name: str, pieces: list[Piece], piece: Piece, folder: Path) -> None:
    """On the line, since Riskeer refuses a point that lies over a metre from it."""
    points = assessment.combined_structures[assessment.combined_structures["trajectory"] == name]
    points = [each for each in points.itertuples() if piece_at(pieces, each.chainage_m) is piece]
    if not points:
        return
    ids, steps, notes = plain_names(each.structure for each in points), assessment.steps, list[str]()
    steps = steps[(steps["trajectory"] == name) & steps["structure"].notna() & steps["source"].notna()]
    for track, meanings in IDS.items():
        lines, written = [HEADER], []
        for point in points:
            own = steps[(steps["track"] == track) & (steps["structure"] == point.structure)]
            found = {code: _parameter(own, meaning) for code, meaning in meanings.items()}
            if not own.loc[own["source"] == "input", "quantity"].isin(_parameters(meanings)).any():
                continue
            lines += [(ids[point.structure], code, *cells) for code, cells in found.items() if cells]
            notes += _lacking(f"{track}, {point.structure}", found)
            written.append(point)
        if written:
            names = [each.structure for each in written]
            shapes = [piece.between(each.chainage_m, each.chainage_m) for each in written]
            file = folder / f"kunstwerken {track}.shp"
            _write_shapes(file, {"KWKIDENT": list(map(ids.get, names)), "KWKNAAM": names}, shapes, "Point")
            file.with_suffix(".csv").write_text("".join(";".join(each) + "\n" for each in lines), encoding="utf-8")
    if notes:
        (folder / _NOTES).write_text(_HEADING + "".join(notes), encoding="utf-8")


def _parameters(meanings: dict[str, Meaning]) -> set[str]:
    return {each.column for each in meanings.values()} - {"orientation"}


def _parameter(steps: pd.DataFrame, meaning: Meaning) -> tuple[str, str, str, str] | None:
    """Text, value, spread and its kind; None unless all of the structure's rows that give it agree."""
    if meaning.load_model:
        models = steps[(steps["quantity"] == "load_model") & (steps["outcome"] == meaning.load_model)]
        steps = steps[steps["row"].isin(models["row"].dropna())]
    if meaning.column == "inflow_model":
        models = set(steps.loc[steps["quantity"] == meaning.column, "outcome"])
        return (INFLOW_MODELS[models.pop()], "", "", "") if len(models) == 1 and models < set(INFLOW_MODELS) else None
    given = steps[steps["quantity"] == meaning.column]
    column = next((each for each in given["source"] if each in set(steps["quantity"]) and meaning.spread), "")
    column, rows = column or meaning.column, steps["row"] if column else given["row"]  # a stand-in brings its spread
    values, deviations, variations = (
        set(steps.loc[(steps["quantity"] == column + suffix) & steps["row"].isin(rows), "value"])
        for suffix in ("", "_sd", "_cov")
    )
    if meaning.column == "orientation":
        values = set(given["value"].round(2).head(1))
    if len(values) != 1 or len(deviations) + len(variations) > 1 or math.isnan(value := values.pop()):
        return None
    if variations:
        return "", f"{value:.10g}", f"{variations.pop():.10g}", _IS_VARIATION
    if deviations or meaning.spread:
        return "", f"{value:.10g}", f"{next(iter(deviations), 0):.10g}", _IS_DEVIATION
    return "", f"{value:.10g}", "", ""


def _lacking(owner: str, found: dict[str, Any]) -> Iterator[str]:
    if codes := [code for code, cells in found.items() if not cells]:
        yield f"{owner}: {', '.join(codes)}\n"


def _write_shapes(file: Path, columns: dict[str, list[Any]], shapes: list[Any], kind: str) -> None:
    frame = gpd.GeoDataFrame(columns, geometry=geo_series(objects(shapes), RD_NEW))
    write_vector(frame, file, kind, "ESRI Shapefile", encoding="utf-8")
