"""The few steps that the test per trajectory reads back, tied to their sections and structures."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...arrays import Array, Columnar, Floats, Ints, Texts, group_ids, is_in, objects
from ...results.fault_trees import FaultTree, fault_trees
from ...tracks import quantities
from ...tracks.steps import Quantity

ENTERED = ("probability", "beta")
"""The columns of the table `results`."""
_OF_ELEMENTS = (
    quantities.WEIGHT,
    quantities.CROSS_SECTION_PROBABILITY,
    quantities.SCENARIO_PROBABILITY,
    quantities.FAULT_TREE,
    quantities.LOAD_LOCATION,
)
_OF_TRACKS = (quantities.BUDGET_SHARE, quantities.COMBINED_SHARE, quantities.LENGTH_EFFECT, quantities.BOI_BY_LARGEST)
_PLACE = ["trajectory", "track", "section", "structure"]

Figures = dict[tuple[Quantity, str, str], float]
"""By quantity, trajectory and track; the track is blank for the trajectory's own."""


@dataclass
class Records(Columnar):
    """In the order of the steps."""

    element: Ints
    cross_section: Ints
    row: Ints
    quantity: Texts
    value: Floats
    outcome: Texts
    tree: Array
    """The FaultTree whose probability this is; else None."""

    def of(self, *wanted: Quantity | str) -> Ints:
        return np.flatnonzero(is_in(self.quantity, list(map(str, wanted))))


def read_records(steps: pd.DataFrame, elements: pd.DataFrame) -> tuple[Records, Figures]:
    labels = steps["quantity"]
    is_listed = labels.isin(list(map(str, (*_OF_ELEMENTS, *_OF_TRACKS, *quantities.CHANCES))))
    is_entered = labels.isin(ENTERED) & (steps["source"] == "results")
    positions = np.flatnonzero((is_listed | is_entered).to_numpy())
    chosen, trees = steps.iloc[positions], _trees_by_position(steps)
    records = Records(
        _element_of(chosen, elements),
        pd.factorize(chosen["cross_section"])[0],
        chosen["row"].fillna(0).to_numpy(int),
        _texts(chosen["quantity"]),
        chosen["value"].to_numpy(float),
        _texts(chosen["outcome"]),
        objects(list(map(trees.get, positions.tolist()))),
    )
    return records.take(records.element < len(elements)), _figures(chosen)


def _trees_by_position(steps: pd.DataFrame) -> dict[int, FaultTree]:
    """Most rows have no solved tree, and reading theirs would only take time."""
    solved = steps[steps["quantity"] == quantities.FAULT_TREE.label]
    is_near = steps["track"].isin(solved["track"].unique()) & steps["row"].isin(solved["row"].unique())
    positions = np.flatnonzero(is_near.to_numpy(bool))
    return {int(positions[tree.position]): tree for tree in fault_trees(steps.iloc[positions])}


def _element_of(steps: pd.DataFrame, elements: pd.DataFrame) -> Ints:
    """Beyond the last element for a step that belongs to none."""
    trajectory, track, section, structure = (np.append(_texts(elements[name]), _texts(steps[name])) for name in _PLACE)
    section[structure != ""] = ""  # a structure's section only says where it lies
    group, first = group_ids(trajectory, track, section, structure)
    return np.asarray(first[group[len(elements) :]])


def _figures(steps: pd.DataFrame) -> Figures:
    figures = {}
    for quantity in _OF_TRACKS:
        own = steps[steps["quantity"] == quantity.label]
        for trajectory, track, value in zip(_texts(own["trajectory"]), _texts(own["track"]), own["value"]):
            figures[quantity, trajectory, track] = float(value)
    return figures


def _texts(column: pd.Series) -> Texts:
    """Blanks are empty text."""
    codes, labels = pd.factorize(column)
    return np.append(np.asarray(labels, dtype=object), np.array([""], dtype=object))[codes]
