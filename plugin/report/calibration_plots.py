"""The result figures of TNO 2017 R10778, drawn from a calibration's own tables."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from ..calibration.tables import ENVELOPE, WATER_ACT
from ..environment import optional
from ..progress import Progress

_STRICTEST_CLASS = "CC3"
_STYLES = ("-", "--", ":", "-.")


def draw(
    factors: pd.DataFrame, load_ratios: pd.DataFrame, ages: pd.DataFrame, folder: Path, progress: Progress
) -> list[tuple[str, str]]:
    """Gives each plot's title and file. Uses no pyplot, which needs the main thread."""
    new_figure = optional("matplotlib.figure").Figure
    found: list[tuple[str, str]] = []
    materials = factors["material"].unique()
    for number, material in enumerate(materials, 1):
        own = [table[table["material"] == material] for table in (factors, load_ratios, ages)]
        for name, title, plot, rows, columns in (
            ("design-head", "Design head by location (figures 8 and 11)", _design_head, 1, 2),
            ("factors", "Factors for the Water Act (figures 12 and 17 to 20)", _factors, 1, 3),
            ("load-ratios", "Reliability at a unity check of 1 (figures 9, 10 and 13 to 16)", _load_ratios, 2, 3),
            ("ages", "Reliability per year of such a design", _ages, 1, 2),
        ):
            progress(len(found) / (4 * len(materials)), "Drawing")
            figure = new_figure(figsize=(12, 4 * rows), constrained_layout=True)
            axes = figure.subplots(rows, columns, squeeze=False).ravel()
            plot(axes, *own)
            for each in axes:
                each.grid(alpha=0.3)
                each.legend(fontsize=8)
            found.append((f"{title}: {material}", f"{name}-{number}.png"))
            figure.savefig(folder / found[-1][1], dpi=100)
    return found


def _growth(value: float) -> str:
    return "no climate change" if value == 1 else f"climate growth {value:g}"


def _plain(text: str) -> str:
    """matplotlib reads dollars as formulas, and hides labels that start with an underscore."""
    return " " + text.replace("$", r"\$")


def _extremes(factors: pd.DataFrame) -> list[str]:
    """The locations with the lowest and highest ratio of heads."""
    own = factors[factors["location"] != ENVELOPE]
    names = own.assign(ratio=own["decimation_height"] / own["minimum_head"]).sort_values("ratio")["location"]
    return [names.iloc[0], names.iloc[-1]]


def _lines(axis: Any, table: pd.DataFrame, x: str, y: str, **options: Any) -> None:
    """A colour per climate, and a dash per year."""
    growths, years = (sorted(table[name].unique()) for name in ("climate_growth", "year"))
    for (growth, year), own in table.sort_values(x).groupby(["climate_growth", "year"]):
        label = _growth(growth) + (f", year {year}" if len(years) > 1 else "")
        axis.plot(
            own[x], own[y], _STYLES[years.index(year)], color=f"C{growths.index(growth) % 10}", label=label, **options
        )


def _design_head(axes: Sequence[Any], factors: pd.DataFrame, *_: pd.DataFrame) -> None:
    own = factors[factors["location"] != ENVELOPE]
    own = own.assign(ratio=own["decimation_height"] / own["minimum_head"])
    water_act = own[own["requirement"] == WATER_ACT]
    target = water_act["target_beta"].max()
    for axis, table, title in (
        (axes[0], own[own["requirement"] == _STRICTEST_CLASS], f"Building Decree, {_STRICTEST_CLASS}, year 100"),
        (axes[1], water_act[water_act["target_beta"] == target], f"Water Act, β = {target:g}"),
    ):
        _lines(axis, table, "ratio", "design_exceedance", marker="o", markersize=3)
        axis.set(title=title, xlabel="decimation height / minimum head", ylabel="exceedance of the design head")
        axis.set_ylim(bottom=0)


def _factors(axes: Sequence[Any], factors: pd.DataFrame, *_: pd.DataFrame) -> None:
    envelope = factors[(factors["location"] == ENVELOPE) & (factors["requirement"] == WATER_ACT)]
    for axis, column, label, scale in (
        (axes[0], "design_exceedance", "exceedance of the design head", "log"),
        (axes[1], "combination_exceedance", "exceedance of the combination value", "log"),
        (axes[2], "self_weight_factor", "self-weight factor γG", "linear"),
    ):
        _lines(axis, envelope, "target_beta", column, marker="o", markersize=3)
        axis.set(xlabel="required β per year", ylabel=label, yscale=scale)


def _load_ratios(axes: Sequence[Any], factors: pd.DataFrame, load_ratios: pd.DataFrame, _: pd.DataFrame) -> None:
    for row, location in enumerate(_extremes(factors)):
        own = load_ratios[load_ratios["location"] == location]
        water_act = own[own["requirement"] == WATER_ACT]
        panels = {f"Building Decree, {_STRICTEST_CLASS}": own[own["requirement"] == _STRICTEST_CLASS]}
        panels |= {f"Water Act, year {year}": table for year, table in water_act.groupby("year")}
        for axis, (title, table) in zip(axes[3 * row :], panels.items()):
            _lines(axis, table, "load_ratio", "beta")
            axis.axhline(table["target_beta"].max(), color="black", linewidth=1, label="required")
            axis.set(
                title=f"{title};{_plain(location)}", xlabel="design head / design self-weight", ylabel="β", xscale="log"
            )


def _ages(axes: Sequence[Any], factors: pd.DataFrame, _: pd.DataFrame, ages: pd.DataFrame) -> None:
    growth = ages["climate_growth"].max()
    for axis, location in zip(axes, _extremes(factors)):
        own = ages[(ages["location"] == location) & (ages["climate_growth"] == growth)]
        for ratio, table in own.groupby("load_ratio"):
            label = "no self-weight" if ratio == float("inf") else f"head / self-weight = {ratio:g}"
            axis.plot(table["year"], table["beta"], label=label)
        axis.axhline(own["target_beta"].max(), color="black", linewidth=1, label="required")
        axis.set(title=f"{_plain(location)}, {_growth(growth)}", xlabel="year", ylabel="β, given survival until then")
