"""Every step and phrase that other code reads back. Its writer and its readers share the one definition here.

A result stores these texts, so none of them may change within a format version.
"""

from __future__ import annotations

from dataclasses import dataclass

from .steps import Quantity


@dataclass(frozen=True)
class Phrase:
    """Texts that differ only in what stands for `{0}`. It both makes such a text and recognises it."""

    template: str

    def of(self, name: str) -> str:
        return self.template.format(name)

    def name_in(self, text: str) -> str | None:
        """None if the text is not one of these."""
        before, after = self.template.split("{0}")
        fits = text.startswith(before) and text.removeprefix(before).endswith(after)
        return text.removeprefix(before).removesuffix(after) if fits else None

    def matches(self, text: str) -> bool:
        return self.name_in(text) is not None


@dataclass(frozen=True)
class Family:
    """Steps that give the same figure of different things."""

    labels: Phrase
    unit: str = ""

    def of(self, name: str, symbol: str = "", formulas: tuple[str, ...] = ()) -> Quantity:
        return Quantity(self.labels.of(name), self.unit, symbol, formulas)

    def name_in(self, label: str) -> str | None:
        return self.labels.name_in(label)


# A row of a track's table
WEIGHT = Quantity("weight", "-", "w")
LOAD_LOCATION = Quantity("distance along the dike to the load location", "m")
"""Its outcome names the location."""
SCENARIO_PROBABILITY = Quantity("scenario probability", "1/year", "P")
REQUIRED_CREST = Quantity("crest level that the norm requires", "m+NAP")
DOUBT, CONFIRMED_DOUBT = Quantity("doubt"), Quantity("confirmed doubt")
"""The outcome is the sentence."""

# A fault tree, in the order of its steps
NON_CLOSURE = Quantity("closure and repair fail (Z23 and Z24), per high water", "-")
BRANCH = Family(Phrase("probability, {0}"), "1/year")
"""Of a path to flooding, or of a condition for one. FAULT_TREE has the same form, so test for that first."""
FAULT_TREE = Quantity("probability, fault tree", "1/year")
DESIGN_POINT = Family(Phrase("design point, {0}"))
INFLUENCE = Family(Phrase("influence factor, {0}"), "-")
WATER_LEVEL = "water level"
WIND_DIRECTION = DESIGN_POINT.of("wind direction")
"""Recorded where the waves depend on the wind's direction, so that the influence factors are those under one."""

# The names and outcomes of its steps
COLLISION_THEN = Phrase("collision (Z421 to Z423), then {0}")
COLLISION_AT_ONCE = Phrase("collision (Z421 to Z423), and at once {0}")
BREAKING_THEN = Phrase("breaking (Z411), then {0}")
FIRST_EVENT = {BREAKING_THEN: "breaking (Z411)", COLLISION_THEN: "collision (Z421 to Z423)"}
GOVERNS, PART_GOVERNS = "governs", Phrase("{0}: governs")
CHANCES = ("collapse_probability", "repair_failure")
"""The inputs by which a branch may multiply its limit states. They are no part of the load."""


class Piping:
    """The one branch whose conditions have steps of their own."""

    NAME = "piping"
    UPLIFT, HEAVE, EROSION = CONDITIONS = ("uplift", "heave", "backward erosion")


# A section or structure
CROSS_SECTION_PROBABILITY = Quantity("cross-section probability", "1/year", "P_cs")
SECTION_LENGTH = Quantity("section length", "m", "L_section")
SECTION_LENGTH_EFFECT = Quantity("length effect within the section", "-", "N_section", ("1 + a * L_section / b",))
SECTION_PROBABILITY = Quantity("section probability", "1/year", "P_section", ("min(N_section * P_cs, 1)",))
OF_A_SECTION = (
    WEIGHT,
    SCENARIO_PROBABILITY,
    CROSS_SECTION_PROBABILITY,
    SECTION_LENGTH,
    SECTION_LENGTH_EFFECT,
    SECTION_PROBABILITY,
)
AT_PROFILE = Phrase("profile {0}")
"""The last part of the name of a cross-section."""

# A track on a trajectory: its budget, then its assembly
SIGNAL_VALUE = Quantity("signal value", "1/year", "P_signal")
LOWER_LIMIT = Quantity("lower limit", "1/year", "P_lower")
TRAJECTORY_LENGTH = Quantity("trajectory length", "m", "L_trajectory")
BUDGET_SHARE = Quantity("share of the failure budget", "-", "ω")
SENSITIVE_SHARE = Quantity("sensitive share of the length", "-", "a")
INDEPENDENT_LENGTH = Quantity("length of an independent stretch", "m", "b")
LENGTH_EFFECT = Quantity("length-effect factor", "-", "N", ("1 + a * L_trajectory / b",))
IF_INDEPENDENT = Quantity("probability if sections are independent", "1/year", "P_a")
N_TIMES_LARGEST = Quantity("N times the largest cross-section probability", "1/year", "P_b")
TRACK_PROBABILITY = Quantity("track probability", "1/year", "P_track", ("min(P_a, P_b)",))
OF_A_TRACK = (
    SIGNAL_VALUE, LOWER_LIMIT, TRAJECTORY_LENGTH, BUDGET_SHARE, SENSITIVE_SHARE, INDEPENDENT_LENGTH, LENGTH_EFFECT,
    IF_INDEPENDENT, N_TIMES_LARGEST, TRACK_PROBABILITY,
)  # fmt: skip
BOI_INDEPENDENT = Quantity("track probability, sections independent", "1/year")
BOI_BY_LARGEST = Quantity("track probability, N times the largest", "1/year")

# A trajectory
COMBINED_SHARE = Quantity("combined share of groups 1 and 2", "-")
BY_PROBABILITY = Quantity("probability of groups 1 and 2", "1/year")
BY_CATEGORY = Quantity("weakest track of groups 3 and 4")
FLOODING_PROBABILITY = Quantity("flooding probability", "1/year")

# The clauses of a track's or trajectory's reason
DOUBT_ON = Phrase("a doubt on {0}")
WAITS_FOR = Phrase("waits for {0}")
ROWS_WITHOUT_PLACE = "some rows or structures found no place; see the problems"
