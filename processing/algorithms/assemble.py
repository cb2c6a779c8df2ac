from __future__ import annotations

from .. import parameters
from ..assessing import OUTPUT_HELP, Assessing


class Assemble(Assessing):
    identifier = "assemble"
    title = "Assemble results"
    computes = shares_work = False
    page = "assembly.md"
    help = (
        "<p>Assembles outcomes from elsewhere into the verdict on each section, track and trajectory. Nothing is"
        " computed: only the table of results counts.</p>"
        "<p>Each row has a <i>track</i>, a place (<i>section</i>, <i>structure</i>, or <i>start_m</i> and <i>end_m</i>)"
        " and one of <i>probability</i>, <i>beta</i>, <i>category</i> and <i>status</i>. A track's only row, without a"
        f" place, stands for the whole trajectory.</p>{OUTPUT_HELP}"
    )

    def declare(self) -> list[parameters.Parameter]:
        return self.study_parameters([parameters.layer("RESULTS")], [])
