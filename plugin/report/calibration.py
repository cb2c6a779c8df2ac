"""A calibration of the high-water check, and its tables, plots and page."""

from __future__ import annotations

import html
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from ..analyses import calibration_inputs
from ..calibration.factors import LOWEST_FACTOR, TARGET_GRID
from ..calibration.safety_format import CLIMATE_GROWTH
from ..calibration.tables import ENVELOPE, calibration_tables
from ..formats.sources import LayerSource, PathLike
from ..formats.spreadsheets import write_csv
from ..formats.staging import staged
from ..problems import Problem, Problems
from ..progress import Progress, silent
from . import calibration_plots

PAGE = "calibration.html"
REPORT_TARGETS, REPORT_GROWTHS = tuple(TARGET_GRID.tolist()), (1.0, CLIMATE_GROWTH)


@dataclass(eq=False, repr=False)
class Calibration:
    """docs/high-water-check.md lists the tables' columns."""

    factors: pd.DataFrame
    load_ratios: pd.DataFrame
    ages: pd.DataFrame
    protected: tuple[Path, ...] = ()

    def write(self, folder: PathLike, progress: Progress = silent, plots: bool = True) -> Path:
        """Write the tables as CSV, the plots as PNG (these need matplotlib), and a page that shows them; gives that."""
        with staged(Path(folder), self.protected) as scratch:
            for name in ("factors", "load_ratios", "ages"):
                write_csv(getattr(self, name), scratch / f"{name}.csv")
            figures = (
                calibration_plots.draw(self.factors, self.load_ratios, self.ages, scratch, progress) if plots else []
            )
            (scratch / PAGE).write_text(self._page(figures), encoding="utf-8")
            progress(1, "")
        return Path(folder) / PAGE

    def _page(self, figures: Sequence[tuple[str, str]]) -> str:
        envelope = self.factors[self.factors["location"] == ENVELOPE].dropna(axis=1, how="all").drop(columns="location")
        table = envelope.rename(columns=lambda name: name.replace("_", " ")).to_html(
            index=False, border=0, na_rep="no result", float_format="{:.4g}".format, escape=True
        )
        images = "".join(f'<h2>{html.escape(title)}</h2>\n<img src="{file}" alt="">\n' for title, file in figures)
        return (
            '<!DOCTYPE html>\n<html lang="en"><meta charset="utf-8"><title>Calibration</title>\n<style>'
            "body{font-family:sans-serif;max-width:70em;margin:2em auto}img{max-width:100%}"
            "td,th{padding:.1em .7em;text-align:right}h2{font-size:1.1em}</style>\n"
            "<h1>Calibration of the high-water check</h1>\n"
            "<p>After TNO 2017 R10778. Exceedance probabilities are those of the design head, and of 0.6 times that,"
            f" in the year concerned. A self-weight factor of {LOWEST_FACTOR:g} means that any would do."
            " factors.csv has each location on its own.</p>\n"
            f"{images}<h2>Factors that serve all locations</h2>\n{table}\n</html>\n"
        )


def calibrate(
    locations: LayerSource | None = None,
    materials: Mapping[str, float] | Iterable[str] | str | None = None,
    targets: Sequence[float] | str = REPORT_TARGETS,
    climate_growth: Sequence[float] | str = REPORT_GROWTHS,
    *,
    inner_level: float | None = None,
    progress: Progress = silent,
) -> Calibration:
    """Calibrate the high-water check for structures. Without arguments, this repeats TNO 2017 R10778.

    `locations` has `location` with `decimation_height` and `minimum_head`, or is a table of loads; `inner_level` serves
    where that has none. `materials` are names, or names with the strength's coefficient of variation. `targets` are
    yearly reliability indices. `climate_growth` are the factors by which exceedance probabilities grow each year.
    """
    problems = Problems()
    found = run_calibration(locations, materials, targets, climate_growth, inner_level, problems, progress)
    problems.emit()
    return found


def run_calibration(
    locations: LayerSource | None,
    materials: Mapping[str, float] | Iterable[str] | str | None,
    targets: Sequence[float] | str,
    growths: Sequence[float] | str,
    inner_level: float | None,
    problems: Problems,
    progress: Progress,
) -> Calibration:
    variations = calibration_inputs.read_materials(materials, problems)
    betas, growth = (
        calibration_inputs.read_targets(targets, problems),
        calibration_inputs.read_growths(growths, problems),
    )
    places, files = calibration_inputs.read_locations(locations, inner_level, problems)
    problems.raise_errors()
    tables = calibration_tables(places, variations, betas, growth, progress)
    unsolved = tables.factors[["design_exceedance", "self_weight_factor"]].isna().any(axis=1).sum()
    if unsolved:
        problems.warn(Problem("calibration", f"{unsolved} rows of factors have no result, since FORM did not converge"))
    return Calibration(tables.factors, tables.load_ratios, tables.ages, tuple(files))
