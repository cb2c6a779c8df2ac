"""A made-up track, with a made-up rule: the cover holds if the lowest burrow stays above the water."""

import numpy as np

from dijktoets.plugin.arrays import texts
from dijktoets.plugin.columns import STAYS, UP, Column
from dijktoets.plugin.conditions import ALWAYS
from dijktoets.plugin.tracks.cases import Outcomes, Status
from dijktoets.plugin.tracks.common_inputs import LEVEL, WATER_LEVEL
from dijktoets.plugin.tracks.declaration import Calculation, Track
from dijktoets.plugin.tracks.simple_test import SimpleTest
from dijktoets.plugin.tracks.steps import Quantity
from studies import dike, gumbel_loads, halves, table

BURROW = Column(
    "burrow_level",
    "Level of the lowest burrow.",
    "holniveau",
    unit="m+NAP",
    valid=LEVEL,
    under_change=STAYS,
    needed=ALWAYS,
    helps=UP,
    symbol="z",
)
DRY_HEIGHT = Quantity("height of the burrow above the water", "m", symbol="Δz", formulas=("z - h",))


def compute(cases):
    simple, height = SimpleTest(cases), cases["burrow_level"] - cases["water_level"]
    cases.steps.record("99.2", DRY_HEIGHT, height, limit=0)
    status = np.select([height >= 0, height < 0], [Status.PASS, Status.FAIL], Status.OPEN)
    reason = texts(len(cases), "the level of the burrows (99.2)")
    return Outcomes(simple.status, simple.reason, status, np.full(len(cases), np.nan), reason)


BURROWS = Track(
    "MOL",
    "Burrows",
    "Graverij",
    chapter=99,
    group=4,
    calculation=Calculation(
        (WATER_LEVEL, BURROW), compute, "The burrows stay dry.", scenario_clause="99.2", quantities=(DRY_HEIGHT,)
    ),
)


def study_with_burrows(folder):
    """The water at the norm stands at 2 + 0.25 ln 3000 = 4.002 m+NAP: 0.5 m above A's burrow, and 0.8 m below B's."""
    folder.mkdir()
    dike().to_file(folder / "trajectories.gpkg")
    burrows = table({"section": "A", "burrow_level": 3.5}, {"section": "B", "burrow_level": 4.8})
    for name, rows in {"sections": halves(), "loads": table(*gumbel_loads()), "mol": burrows}.items():
        rows.to_csv(folder / f"{name}.csv", index=False)
    return folder
