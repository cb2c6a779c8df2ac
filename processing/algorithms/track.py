"""One track on its own, generated from the track's declaration."""

from __future__ import annotations

import html
from collections.abc import Iterable

from ...plugin.columns import Column
from ...plugin.language import language, tr, tr_message
from ...plugin.report.manual import page_of
from ...plugin.study import column_help
from ...plugin.tracks.declaration import Route, Track
from ...plugin.tracks.further_tables import FRAGILITY
from .. import parameters
from ..assessing import OUTPUT_HELP, Assessing

_ON_SECTIONS = (
    "A row finds its place by <i>section</i>, by <i>start_m</i> and <i>end_m</i>, by <i>chainage_m</i> or by its"
    " geometry."
)
_AT_STRUCTURES = (
    "The data are a layer of points, or a table that names each <i>structure</i> of the structures layer."
    " Inputs that are not per part are needed in one of a structure's rows only."
)
_SCENARIOS = "Scenarios of one place each have a <i>weight</i>."
_OF_OBJECTS = (
    "The data are an ordinary layer of objects; the mapping of fields says which of its fields holds which column."
    " The zones give the influence zone and the assessment profile. Each object gets a colour."
)


def column_list(columns: Iterable[Column]) -> str:
    items = (f"<li>{_names(each)}: {html.escape(column_help.note(each))}</li>" for each in columns)
    return f"<ul>{''.join(items)}</ul>"


def _names(column: Column) -> str:
    """A field may have either name."""
    has_both = language() == "nl" and column.dutch not in ("", column.name)
    return f"<b>{column.name}</b>" + (f" ({column.dutch})" if has_both else "")


class AssessTrack(Assessing):
    group_id = "tracks"

    def __init__(self, track: Track) -> None:
        super().__init__()
        self._track = track
        self.identifier, self.title, self.tracks = track.table, f"{track.code}: {track.name.lower()}", (track.code,)
        self.page = page_of(track)
        self.offers_fragility = track.calculation is not None and FRAGILITY in track.calculation.tables
        rows = [_OF_OBJECTS] if track.objects else [_AT_STRUCTURES if track.at_structures else _ON_SECTIONS, _SCENARIOS]
        source = tr("{name}, chapter {chapter} of Bijlage III of the Regeling veiligheid primaire waterkeringen 2017.")
        self.help = (
            f"<p>{source.format(name=track.dutch, chapter=track.chapter)} {html.escape(tr_message(track.summary))}</p>"
            f"<p>{' '.join(map(tr, rows))}</p>"
            f"{column_list(self._track.inputs)}{OUTPUT_HELP}"
        )

    def createInstance(self) -> AssessTrack:
        return AssessTrack(self._track)

    def declare(self) -> list[parameters.Parameter]:
        tables = [parameters.table(self._track.code.upper(), f"{self._track.code} data")]
        rare, calculation = [parameters.layer("RESULTS")], self._track.calculation
        (tables if calculation is not None and calculation.reads_loads else rare).append(parameters.layer("LOADS"))
        if calculation is not None and calculation.site is not None:
            names = [name.upper() for name in calculation.site.layers]
            tables += [parameters.bathymetry()] if "TRANSECTS" in names else []
            tables += [parameters.jarkus()] if "POLES" in names else []
            names += [spec.name.upper() for spec in calculation.side_tables]
            tables += [parameters.elevation(), *map(parameters.layer, names)]
            rare.append(parameters.elevation_tiles())
        if self._track.objects is not None:
            tables += [*map(parameters.layer, ("ZONES", "FIELDS", "PROFILES")), parameters.elevation()]
            rare.append(parameters.elevation_tiles())
        return self.study_parameters(tables, rare)


class AssessRoute(AssessTrack):
    """A track under the name of one of its routes, with the help that this route needs."""

    def __init__(self, track: Track, route: Route) -> None:
        super().__init__(track)
        self._route, self.identifier, self.title, self.offers_fragility = route, route.identifier, route.title, False
        self.page = route.page
        columns = {column.name: column for column in track.inputs}
        self.help = f"{route.help}{column_list(columns[name] for name in route.inputs)}{OUTPUT_HELP}"

    def createInstance(self) -> AssessRoute:
        return AssessRoute(self._track, self._route)
