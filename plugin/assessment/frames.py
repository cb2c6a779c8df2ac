"""The tables of an assessment, from the runs of its tracks."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

import geopandas as gpd
import numpy as np
import pandas as pd

from ..arrays import Array, Flags, Texts, blank_to_none, objects, texts
from ..frameworks.framework import Framework, Verdict
from ..geometry.shapes import geo_series
from ..problems import Problem, abridged
from ..reliability.indices import beta_of
from ..study.network import ANY, Network
from ..study.places import NONE
from ..study.reading import Inputs
from ..study.study import Study
from ..tracks.cases import Details
from ..tracks.quantities import DOUBT_ON, WAITS_FOR
from ..tracks.steps import Owners
from .elements import Elements, section_at
from .governing_test import Verdicts
from .step_table import StepTable
from .track_run import TrackRun


def sections(runs: Sequence[TrackRun], study: Study, framework: Framework) -> gpd.GeoDataFrame:
    track, elements, verdicts = _gather(runs, [run.elements.is_section for run in runs])
    network = study.network
    own = (run.elements.take(run.elements.is_section) for run in runs)
    lines = np.concatenate([network.draw(each.trajectory, each.start, each.end)[0] for each in own])
    place = {
        "section": elements.name,
        "start_m": elements.start,
        "end_m": elements.end,
        "length_m": elements.end - elements.start,
    }
    return gpd.GeoDataFrame(
        _columns(track, place, elements, verdicts, network, framework), geometry=geo_series(lines, network.crs)
    )


def structures(runs: Sequence[TrackRun], study: Study, framework: Framework) -> gpd.GeoDataFrame:
    track, elements, verdicts = _gather(runs, [~run.elements.is_section for run in runs])
    located = study.structures.take(elements.structure)
    name, start, end = (np.concatenate(each) for each in zip(*(_sections_around(run, study) for run in runs)))
    place = {"structure": elements.name, "chainage_m": elements.start, "offset_m": located.offset}
    place |= {"section": name, "start_m": start, "end_m": end}
    columns = _columns(track, place, elements, verdicts, study.network, framework)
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
            DOUBT_ON.of(abridged(doubted, len(runs))) if doubted else "",
            WAITS_FOR.of(abridged(waiting, len(runs))) if waiting else "",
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
        elements = run.elements
        table.add(
            run.steps,
            trajectory=network.name_of(elements.trajectory),
            track=texts(len(elements), run.track.code),
            section=np.where(elements.is_section, elements.name, ""),
            structure=np.where(elements.is_section, "", elements.name),
        )
        table.add_assembly(network.names, run.track.code, [each.verdict.steps for each in run.per_trajectory])
    table.add_assembly(network.names, "", [verdict.steps for verdict in verdicts])
    return table.frame()


def details(table: str, runs: Sequence[TrackRun], network: Network) -> pd.DataFrame:
    return _by_track_and_element(
        [
            _detail(found, owners, run, network)
            for found, owners in run.details
            if found.table == table and len(found.case)
        ]
        for run in runs
    )


def _detail(found: Details, owners: Owners, run: TrackRun, network: Network) -> pd.DataFrame:
    elements = run.elements.take(owners.element)
    place: dict[str, object] = {"trajectory": network.name_of(elements.trajectory), "track": run.track.code}
    for name, applies in (("section", elements.is_section), ("structure", ~elements.is_section)):
        place[name] = blank_to_none(np.where(applies, elements.name, ""))
    place |= {name: blank_to_none(getattr(owners, name)) for name in ("cross_section", "scenario")}
    return pd.DataFrame({**place, **found.columns}, index=owners.element)


def surveys(tracks: Iterable[Sequence[tuple[int, TrackRun]]], network: Network) -> pd.DataFrame:
    """Each track comes with its run for each year."""

    def of_year(year: int, run: TrackRun) -> pd.DataFrame:
        place = {"trajectory": network.names[run.elements.trajectory], "track": run.track.code}
        verdict = {"category": run.verdicts.category, "reason": run.verdicts.reason}
        along = network.station(run.elements.trajectory, run.elements.start)  # a year may cover fewer trajectories
        return pd.DataFrame({**place, "section": run.elements.name, "year": year, **verdict}, index=along)

    return _by_track_and_element([of_year(*each) for each in years] for years in tracks)


def _by_track_and_element(tracks: Iterable[list[pd.DataFrame]]) -> pd.DataFrame:
    """The frames of each track have its elements as their index."""
    parts = [pd.concat(own).sort_index(kind="stable") for own in tracks if own]
    return pd.concat(parts, ignore_index=True) if parts else pd.DataFrame()


def problems(found: Sequence[Problem]) -> pd.DataFrame:
    records = [(each.layer, each.source, ", ".join(map(str, each.rows)), each.column, each.cause) for each in found]
    return pd.DataFrame(records, columns=["layer", "source", "rows", "column", "cause"], dtype=object)


def inputs(read: Inputs) -> pd.DataFrame:
    records = [(name, layer.source, len(layer.rows), layer.sha256()) for name, layer in sorted(read.layers.items())]
    for name, raster in read.rasters.items():
        records.append(
            (name, abridged([file.name for file in raster.paths], 5), len(raster.paths), raster.fingerprint())
        )
    return pd.DataFrame(records, columns=["layer", "source", "rows", "sha256"])


def _gather(runs: Sequence[TrackRun], chosen: Sequence[Flags]) -> tuple[Texts, Elements, Verdicts]:
    track = np.concatenate([texts(mask.sum(), run.track.code) for run, mask in zip(runs, chosen)])
    elements = Elements.concat([run.elements.take(mask) for run, mask in zip(runs, chosen)])
    return track, elements, Verdicts.concat([run.verdicts.take(mask) for run, mask in zip(runs, chosen)])


def _columns(
    track: Texts,
    place: dict[str, Array],
    elements: Elements,
    verdicts: Verdicts,
    network: Network,
    framework: Framework,
) -> dict[str, Array]:
    profile, section = (
        np.where(verdicts.estimated & np.isnan(verdicts.limit), np.nan, each)
        for each in (verdicts.profile, verdicts.section)
    )
    probability = profile if framework.category_by_profile else section
    return {
        "trajectory": network.name_of(elements.trajectory),
        "track": track,
        **place,
        "orientation": elements.orientation,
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
    points = run.elements.take(~run.elements.is_section)
    name, start, end = texts(len(points), None), points.start.copy(), points.end.copy()
    own = section_at(run.elements, points.trajectory, points.start, study.network)
    for index in np.flatnonzero(points.trajectory != ANY):
        if own[index] == NONE:
            around = study.divisions.holding(run.track.code, points.trajectory[index], points.start[index])
        else:
            around = run.elements.name[own[index]], run.elements.start[own[index]], run.elements.end[own[index]]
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
