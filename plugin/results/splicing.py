"""An assessment from an earlier one and one that has the steps and details of a few tracks and trajectories."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import Optional

import numpy as np
import pandas as pd

from ..arrays import Flags
from .assessment import Assessment, as_arguments

Renewed = Mapping[str, Optional[Collection[str]]]
"""By track, its trajectories; None for all. The empty track stands for the trajectory's own steps."""
_ALWAYS_WHOLE = ("sections", "structures", "tracks")


def spliced(old: Assessment, part: Assessment, renewed: Renewed) -> Assessment:
    before, after = _tables(old), _tables(part)
    tables = {
        name: _spliced(before[name], frame, renewed)
        for name, frame in after.items()
        if name not in _ALWAYS_WHOLE and ("track" in frame or "track" in before[name])
    }
    return replace(part, **as_arguments({name: after[name] for name in part.further} | tables))


def _tables(assessment: Assessment) -> dict[str, pd.DataFrame]:
    return {
        name: each for name, each in vars(assessment).items() if isinstance(each, pd.DataFrame)
    } | assessment.further


def _is_renewed(frame: pd.DataFrame, renewed: Renewed) -> Flags:
    found = np.zeros(len(frame), dtype=bool)
    for track, trajectories in renewed.items() if len(frame) else ():
        own = (frame["track"] == track if track else frame["track"].isna()).to_numpy(bool)
        found |= own if trajectories is None else own & frame["trajectory"].isin(trajectories).to_numpy()
    return found


def _spliced(old: pd.DataFrame, part: pd.DataFrame, renewed: Renewed) -> pd.DataFrame:
    """The new rows take the places of the old ones in turn, so that few rows move."""
    gone, new = _is_renewed(old, renewed), part[_is_renewed(part, renewed)]
    if not gone.any() and not len(new):
        return old
    if gone.all():
        return new.reset_index(drop=True) if len(new) else pd.DataFrame()
    if not len(new):
        return old[~gone].reset_index(drop=True)
    free = np.flatnonzero(gone) if gone.any() else np.array([len(old)])
    order = np.append(np.flatnonzero(~gone), free[np.minimum(np.arange(len(new)), len(free) - 1)])
    return _stacked(old[~gone], new).iloc[np.argsort(order, kind="stable")].reset_index(drop=True)


def _stacked(first: pd.DataFrame, second: pd.DataFrame) -> pd.DataFrame:
    """Categories stay categories."""
    types = {
        name: pd.CategoricalDtype(dtype.categories.union(second[name].cat.categories, sort=False))
        for name, dtype in first.dtypes.items()
        if dtype.name == "category"
    }
    return pd.concat([each.astype(types) for each in (first, second)], ignore_index=True)
