from __future__ import annotations

from ...plugin.tracks.structures import high_water_check, stkwp
from ..assessing import OUTPUT_HELP
from .track import AssessTrack, column_list

_ALSO_NEEDED = ("component", "structure_type", "stable", "material", "inner_level", "sheltered")


class HighWaterCheck(AssessTrack):
    """STKWp under the name of its semi-probabilistic route, with the help that this route needs."""

    def __init__(self) -> None:
        super().__init__(stkwp.TRACK)
        self.identifier, self.title = "highwatercheck", "STKWp: high-water check"
        self.offers_fragility = False
        columns = [*high_water_check.INPUTS, *(each for each in stkwp.INPUTS if each.name in _ALSO_NEEDED)]
        self.help = (
            "<p>Checks each component with a unity check against the flood norm, and against the Building Decree,"
            " after TNO 2017 R10778. It is a route within STKWp: rows with a <i>strength</i> get the full"
            " calculation. It does not cover waves.</p>"
            "<p>The table <i>unity_checks</i> has each check beside the β that a unity check of 1 really reaches.</p>"
            f"{column_list(columns)}{OUTPUT_HELP}"
        )

    def createInstance(self) -> HighWaterCheck:
        return HighWaterCheck()
