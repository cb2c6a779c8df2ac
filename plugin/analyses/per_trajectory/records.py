"""The few steps that the test per trajectory reads back, tied to their sections and structures."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...arrays import Columnar, Floats, Ints, Texts, group_ids, is_in

WEIGHT = "weight"
CROSS_SECTION = "cross-section probability"
SCENARIO = "scenario probability"
FAULT_TREE = "probability, fault tree"
INFLUENCE = "influence factor, water level"
LOCATION = "distance along the dike to the load location"
WIND = "design point, wind direction"
CHANCES = ("collapse_probability", "repair_failure")
ENTERED = ("probability", "beta")
BRANCH, COLLISION = "probability, ", "probability, collision"
SHARE, COMBINED_SHARE = "share of the failure budget", "combined share of groups 1 and 2"
LENGTH_EFFECT, BY_LARGEST = "length-effect factor", "track probability, N times the largest"

_OF_ELEMENTS = (WEIGHT, CROSS_SECTION, SCENARIO, FAULT_TREE, INFLUENCE, LOCATION, WIND, *CHANCES, *ENTERED)
_OF_TRACKS = (SHARE, COMBINED_SHARE, LENGTH_EFFECT, BY_LARGEST)
_PLACE = ["trajectory", "track", "section", "structure"]

Figures = dict[tuple[str, str, str], float]
"""By quantity, trajectory and track; the track is blank for the trajectory's own."""


@dataclass
class Records(Columnar):
    """In the order of the steps. Of a fault tree's branches only the governing one is kept, as BRANCH or COLLISION."""

    element: Ints
    cross_section: Ints
    row: Ints
    quantity: Texts
    value: Floats
    outcome: Texts

    def of(self, *quantities: str) -> Ints:
        return np.flatnonzero(is_in(self.quantity, quantities))


def read_records(steps: pd.DataFrame, elements: pd.DataFrame) -> tuple[Records, Figures]:
    governing = [each for each in steps["outcome"].dropna().unique() if each.endswith("governs")]
    is_branch = steps["outcome"].isin(governing).to_numpy()
    is_listed = steps["quantity"].isin((*_OF_ELEMENTS, *_OF_TRACKS)).to_numpy()
    chosen = steps[is_listed | is_branch]
    quantity = _texts(chosen["quantity"])
    for index in np.flatnonzero(~is_listed[is_listed | is_branch]):
        quantity[index] = next((each for each in (COLLISION, BRANCH) if quantity[index].startswith(each)), "")
    quantity[is_in(quantity, ENTERED) & (chosen["source"] != "results").to_numpy()] = ""

    place = [np.append(_texts(elements[name]), _texts(chosen[name])) for name in _PLACE]
    place[2][place[3] != ""] = ""  # a structure's section only says where it lies
    group, first = group_ids(*place)
    element = first[group[len(elements) :]]
    records = Records(
        element,
        pd.factorize(chosen["cross_section"])[0],
        chosen["row"].fillna(0).to_numpy(int),
        quantity,
        chosen["value"].to_numpy(float),
        _texts(chosen["outcome"]),
    )
    general = records.of(*_OF_TRACKS)
    keys = zip(quantity[general], place[0][len(elements) + general], place[1][len(elements) + general])
    return records.take(element < len(elements)), dict(zip(keys, records.value[general].tolist()))


def _texts(column: pd.Series) -> Texts:
    """Blanks are empty text."""
    codes, labels = pd.factorize(column)
    return np.append(np.asarray(labels, dtype=object), np.array([""], dtype=object))[codes]
