from __future__ import annotations

from ...plugin.tracks.registry import TRACKS
from .. import parameters
from ..assessing import OUTPUT_HELP, Assessing


class Assess(Assessing):
    identifier = "assess"
    title = "Assess"
    offers_fragility = True
    page = "studies.md"
    help = (
        "<p>Assesses every track that has data, and assembles the verdict on each section and trajectory.</p>"
        "<p>The trajectories need the fields <i>signal_value</i> and <i>lower_limit</i>. Pick the other tables one by"
        " one, or together as a workbook, GeoPackage or folder; a layer picked on its own goes first."
        " A folder that was prepared for Riskeer or VRTOOL runs as it is, with its own reference line."
        " <i>Write empty input tables</i> makes such a workbook. Without sections, these follow from the data.</p>"
        f"<p>All 26 tracks are computed, and also take outcomes from the table of results.</p>{OUTPUT_HELP}"
    )

    def declare(self) -> list[parameters.Parameter]:
        tables = {each.code: parameters.table(each.code.upper(), f"{each.code} data") for each in TRACKS}
        first = [tables.pop(track.code) for track in TRACKS if track.is_usual]
        rare = [
            *tables.values(),
            *map(parameters.layer, ("PROFILES", "SOIL", "ENTRIES", "EXITS", "TRANSECTS", "POLES", "ZONES", "FIELDS")),
            parameters.jarkus(),
            parameters.elevation_tiles(),
        ]
        return self.study_parameters(
            [
                parameters.elevation(),
                parameters.bathymetry(),
                parameters.layer("LOADS"),
                *first,
                parameters.layer("RESULTS"),
            ],
            rare,
        )
