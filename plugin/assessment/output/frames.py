"""The tables of an assessment, from the runs of its tracks."""

from __future__ import annotations

from collections.abc import Sequence

import geopandas as gpd
import numpy as np
import pandas as pd

from ...arrays import Array, Flags, Texts, blank_to_none, objects, texts
from ...geometry.shapes import geo_series
from ...problems import Problem, abridged
from ...reliability.indices import beta_of
from ..frameworks.framework import Framework, Verdict
from ..study.network import ANY, Network
from ..study.places import NONE
from ..study.reading import Inputs
from ..study.study import Study
from ..verdicts.choice import Verdicts
from ..verdicts.track_run import TrackRun
from ..verdicts.units import Units, section_at
from .step_table import StepTable


def sections(runs: Sequence[TrackRun], study: Study, framework: Framework) -> gpd.GeoDataFrame:
    track, units, verdicts = _gather(runs, [run.units.is_section for run in runs])
    network = study.network
    own = (run.units.take(run.units.is_section) for run in runs)
    lines = np.concatenate([network.draw(each.trajectory, each.start, each.end)[0] for each in own])
    place = {"section": units.name, "start_m": units.start, "end_m": units.end, "length_m": units.end - units.start}
    return gpd.GeoDataFrame(
        _columns(track, place, units, verdicts, network, framework), geometry=geo_series(lines, network.crs)
    )


def structures(runs: Sequence[TrackRun], study: Study, framework: Framework) -> gpd.GeoDataFrame:
    track, units, verdicts = _gather(runs, [~run.units.is_section for run in runs])
    located = study.structures.take(units.structure)
    name, start, end = (np.concatenate(each) for each in zip(*(_sections_around(run, study) for run in runs)))
    place = {"structure": units.name, "chainage_m": units.start, "offset_m": located.offset}
    place |= {"section": name, "start_m": start, "end_m": end}
    columns = _columns(track, place, units, verdicts, study.network, framework)
    return gpd.GeoDataFrame(columns, geometry=geo_series(located.point, study.network.crs))


def tracks(runs: Sequence[TrackRun], network: Network) -> pd.DataFrame:
    entries = [run.per_trajectory[trajectory] for trajectory in range(len(network)) for run in runs]
    verdicts = [entry.verdict for entry in entries]
    lower, upper = np.array([verdict.bounds for verdict in verdicts]).T
    return pd.DataFrame(
        {
            "trajectory": np.repeat(network.names, len(runs)),
            "track": [entry.track.code for entry in entries],
            **_verdict_columns(verdicts),
            "lower_bound": lower,
            "upper_bound": upper,
            "reason": [verdict.reason for verdict in verdicts],
        }
    )


def trajectories(verdicts: Sequence[Verdict], runs: Sequence[TrackRun], study: Study) -> gpd.GeoDataFrame:
    network, reasons = study.network, []
    for index, verdict in enumerate(verdicts):
        waiting = [run.track.code for run in runs if run.per_trajectory[index].verdict.provisional]
        doubted = [run.track.code for run in runs if run.per_trajectory[index].is_doubted]
        notes = [
            study.norms.fault[index] or verdict.reason,
            f"a doubt on {abridged(doubted, len(runs))}" if doubted else "",
            f"waits for {abridged(waiting, len(runs))}" if waiting else "",
        ]
        reasons.append("; ".join(filter(None, notes)))
    columns = {
        "trajectory": network.names,
        **_verdict_columns(verdicts),
        "category_table_28_1": objects([verdict.category_table_28_1 for verdict in verdicts]),
        "signal_value": study.norms.signal,
        "lower_limit": study.norms.lower,
        "length_m": network.lengths,
        "reason": reasons,
    }
    return gpd.GeoDataFrame(
        columns, geometry=geo_series(objects([route.shape() for route in network.routes]), network.crs)
    )


def steps(runs: Sequence[TrackRun], verdicts: Sequence[Verdict], network: Network) -> pd.DataFrame:
    table = StepTable()
    for run in runs:
        units = run.units
        table.add(
            run.steps,
            trajectory=network.name_of(units.trajectory),
            track=texts(len(units), run.track.code),
            section=np.where(units.is_section, units.name, ""),
            structure=np.where(units.is_section, "", units.name),
        )
        table.add_assembly(network.names, run.track.code, [each.verdict.steps for each in run.per_trajectory])
    table.add_assembly(network.names, "", [verdict.steps for verdict in verdicts])
    return table.frame()


def details(table: str, runs: Sequence[TrackRun], network: Network) -> pd.DataFrame:
    parts = []
    for run in runs:
        for found, owners in (each for each in run.details if each[0].table == table and len(each[0].case)):
            units = run.units.take(owners.unit)
            place: dict[str, object] = {"trajectory": network.name_of(units.trajectory), "track": run.track.code}
            for name, applies in (("section", units.is_section), ("structure", ~units.is_section)):
                place[name] = blank_to_none(np.where(applies, units.name, ""))
            place |= {name: blank_to_none(getattr(owners, name)) for name in ("cross_section", "scenario")}
            parts.append(pd.DataFrame({**place, **found.columns}, index=owners.unit + (run.track.chapter << 32)))
    return pd.concat(parts).sort_index(kind="stable").reset_index(drop=True) if parts else pd.DataFrame()


def surveys(runs: Sequence[tuple[int, TrackRun]], network: Network) -> pd.DataFrame:
    parts = [
        pd.DataFrame(
            {
                "trajectory": network.names[run.units.trajectory],
                "track": run.track.code,
                "section": run.units.name,
                "year": year,
                "category": run.verdicts.category,
                "reason": run.verdicts.reason,
            },
            index=np.arange(len(run.units)) + (run.track.chapter << 32),
        )
        for year, run in runs
    ]
    return pd.concat(parts).sort_index(kind="stable").reset_index(drop=True) if parts else pd.DataFrame()


def problems(found: Sequence[Problem]) -> pd.DataFrame:
    records = [(each.layer, each.source, ", ".join(map(str, each.rows)), each.column, each.cause) for each in found]
    return pd.DataFrame(records, columns=["layer", "source", "rows", "column", "cause"], dtype=object)


def inputs(read: Inputs) -> pd.DataFrame:
    records, hashes = [], dict[object, str]()
    for name, layer in sorted(read.layers.items()):
        if (files := layer.paths or name) not in hashes:  # one GeoPackage may hold all layers
            hashes[files] = layer.sha256()
        records.append((name, layer.source, len(layer.rows), hashes[files]))
    for name, raster in read.rasters.items():
        records.append(
            (name, abridged([file.name for file in raster.paths], 5), len(raster.paths), raster.fingerprint())
        )
    return pd.DataFrame(records, columns=["layer", "source", "rows", "sha256"])


def _gather(runs: Sequence[TrackRun], chosen: Sequence[Flags]) -> tuple[Texts, Units, Verdicts]:
    track = np.concatenate([texts(mask.sum(), run.track.code) for run, mask in zip(runs, chosen)])
    units = Units.concat([run.units.take(mask) for run, mask in zip(runs, chosen)])
    return track, units, Verdicts.concat([run.verdicts.take(mask) for run, mask in zip(runs, chosen)])


def _columns(
    track: Texts, place: dict[str, Array], units: Units, verdicts: Verdicts, network: Network, framework: Framework
) -> dict[str, Array]:
    profile, section = (
        np.where(verdicts.estimated & np.isnan(verdicts.limit), np.nan, each)
        for each in (verdicts.profile, verdicts.section)
    )
    probability = profile if framework.category_by_profile else section
    return {
        "trajectory": network.name_of(units.trajectory),
        "track": track,
        **place,
        "orientation": units.orientation,
        "probability": probability,
        "beta": beta_of(probability),
        "category": verdicts.category,
        "test": verdicts.test,
        "reason": verdicts.reason,
        "doubt": blank_to_none(verdicts.doubt),
        "profile_probability": profile,
        "section_probability": section,
        "track_part": verdicts.contribution,
    }


def _sections_around(run: TrackRun, study: Study) -> tuple[Texts, Array, Array]:
    """The section that holds each structure: the track's own, else one of the division that the user gave."""
    points = run.units.take(~run.units.is_section)
    name, start, end = texts(len(points), None), points.start.copy(), points.end.copy()
    own = section_at(run.units, points.trajectory, points.start, study.network)
    for index in np.flatnonzero(points.trajectory != ANY):
        if own[index] == NONE:
            around = study.divisions.holding(run.track.code, points.trajectory[index], points.start[index])
        else:
            around = run.units.name[own[index]], run.units.start[own[index]], run.units.end[own[index]]
        name[index], start[index], end[index] = around
    return name, start, end


def _verdict_columns(verdicts: Sequence[Verdict]) -> dict[str, Array]:
    probability = np.array([verdict.probability for verdict in verdicts], dtype=float)
    return {
        "probability": probability,
        "beta": beta_of(probability),
        "category": objects([verdict.category for verdict in verdicts]),
        "provisional": np.array([verdict.provisional for verdict in verdicts], dtype=bool),
        "final_category": objects([verdict.final_category for verdict in verdicts]),
    }
