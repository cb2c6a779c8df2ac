"""The layers of a study and their columns."""

from __future__ import annotations

from dataclasses import replace

from ..columns import RISES, Column, Range, TableSpec, positive
from ..conditions import ALWAYS, AnyOf
from ..geometry.profile import Mark
from ..tracks.common_inputs import BED_LEVEL, LEVEL, LEVEL_SLIPS, WATER_LEVEL
from ..tracks.declaration import Track
from ..tracks.registry import TRACKS
from ..tracks.soil_table import SOIL
from ..tracks.zone_table import ZONE_INPUTS

PROBABILITY = Range(0, 1)
NORM = Range(0, 0.5)
TESTS = ("simple", "detailed", "tailor-made")


def _shared_by_tracks() -> tuple[Column, ...]:
    """Under their English names alone, so that a register's own fields are not taken for inputs."""
    by_name: dict[str, list[Column]] = {}
    for column in (each for track in TRACKS for each in track.shared_inputs):
        by_name.setdefault(column.name, []).append(column)
    found = []
    for uses in by_name.values():
        needed = tuple(each.needed for each in uses if each.needed is not None)
        applies = AnyOf(tuple(each.applies or each.needed or ALWAYS for each in uses))
        when = {"needed": AnyOf(needed) if needed else None, "applies": applies}
        found.append(replace(uses[0], dutch="", aliases=(), per_part=False, **when))  # type: ignore[arg-type]
    return tuple(found)


# fmt: off
TRAJECTORY = Column("trajectory", "Id of the trajectory. May be left out where there is only one.", "traject",
                    ("traject_id", "trajectory_id", "dijktraject"), kind="text")
TRACK = Column("track", "Code of the track, as in table 2-1.", "toetsspoor", ("spoor", "faalmechanisme"), kind="text")
SECTION = Column("section", "Id of the section.", "vak", ("vaknaam", "dijkvak"), kind="text")
STRUCTURE = Column("structure", "Id of the structure.", "kunstwerk", ("kwkident",), kind="text")
START = Column("start_m", "Chainage at which the stretch starts.", "van_m", ("m_start", "m_van"), unit="m")
END = Column("end_m", "Chainage at which the stretch ends.", "tot_m", ("m_eind", "m_tot", "eind_m"), unit="m")
CHAINAGE = Column("chainage_m", "Chainage of a point.", "metrering", unit="m")
PLACE = (TRAJECTORY, SECTION, STRUCTURE, START, END, CHAINAGE)

SCENARIOS = (
    Column("cross_section", "Tells cross-sections in one place apart; the least favourable governs.", "doorsnede",
           kind="text"),
    Column("scenario", "Name of the subsoil scenario.", "ondergrondscenario", kind="text"),
    Column("weight", "Probability of the scenario; together 1. May be blank for a single scenario.", "scenariokans",
           unit="-", valid=PROBABILITY, unit_slips={"a percentage": 0.01}, clause="appendix B"),
)
CONFIRMED = Column("confirmed", "The doubts about this row were checked, and it is right as it is.", "bevestigd",
                   kind="flag")
LOCATION = Column("location", "Name of the load location to use. Blank: from the map.", "locatie", kind="text")

TRAJECTORIES = TableSpec("trajectories", "The trajectories, as lines. Lines that share an id are its parts.", (
    replace(TRAJECTORY, description="Id of the trajectory. Without it, all lines form one trajectory."),
    Column("signal_value", "Signal value, as 0.001, 1/1000, 1:1000 or 1000; 0 where the law gives none.",
           "signaleringswaarde", ("signalering", "signalerin", "norm_sw"), kind="norm", valid=NORM, required=True),
    Column("lower_limit", "Lower limit, written in the same ways.", "ondergrens", ("norm_og",), kind="norm",
           valid=positive(NORM.high), required=True),
    Column("water_side", "Side of the water, looking along the line.", "waterzijde", kind="choice",
           choices={"left": ("l", "links"), "right": ("r", "rechts")}),
    Column("norm", "Which of the two the design loads belong to. Blank: signal.", "normtype", kind="choice",
           choices={"signal": ("signal value", "signalering", "signaleringswaarde"),
                    "lower": ("lower limit", "ondergrens")}),
    Column("defence", "Picks the failure budget. Blank: dune for the statutory dune trajectories, else dike.",
           "keringtype", kind="choice", choices={"dike": ("dam", "dijk"), "dune": ("duin",)}, clause="table 2-2"),
    Column("statutory_length_m", "Length in the law, for the length effect. Blank: the length on the map.",
           "trajectlengte", unit="m", valid=Range(10, 500_000), unit_slips={"km": 1000}, clause="eq. 5.4, 7.12"),
    CONFIRMED,
), aliases=("trajectory", "trajecten", "traject", "dijktrajecten", "normtrajecten"), is_map_layer=True)

SECTIONS = TableSpec("sections", "Your own division, as lines or chainages. Absent: derived from the data.", (
    TRAJECTORY,
    replace(SECTION, description="Id of the section. Without this column, sections are named by their chainages."),
    START, END,
    replace(TRACK, description="Code of the track, where this division serves one track."),
    CONFIRMED,
), aliases=("vakken", "vakindeling", "dijkvakken"), is_map_layer=True)

STRUCTURES = TableSpec("structures", "Hydraulic structures, as points, lines or polygons, or by chainage.", (
    TRAJECTORY, replace(STRUCTURE, required=True), CHAINAGE,
    Column("length_m", "Length that it takes up along the dike. Blank: from its shape.", "lengte_langs_dijk", unit="m",
           valid=Range(0, 5000)),
    Column("orientation", "Normal towards the water, clockwise from north. Blank: from the map.",
           "orientatie_kunstwerk", unit="degrees", valid=Range(0, 360)),
    *_shared_by_tracks(),
    CONFIRMED,
), aliases=("kunstwerken",), is_map_layer=True)

WATER = TableSpec("water", "Polygons of the outside water, to find the water side.", (), ("buitenwater",),
                  is_map_layer=True)

LOADS = TableSpec("loads", "Water levels by return period, with their waves, at points or by place.", (
    *PLACE,
    Column("location", "Name of the load location.", "locatie", kind="text"),
    Column("return_period", "Return period of this water level. Blank: from frequency.", "terugkeertijd",
           ("herhalingstijd",), unit="year", valid=positive(1e12), required=True, fallback="frequency"),
    Column("frequency", "How often this water level is exceeded.", "overschrijdingsfrequentie", kind="probability",
           unit="1/year", valid=Range(1e-12, 1000)),
    replace(WATER_LEVEL, description="Water level with this return period.", from_loads=False, under_change=RISES),
    Column("wave_height", "Significant wave height Hm0 that comes with this level; 0 for none.", "golfhoogte",
           ("hm0", "hs"), unit="m", valid=Range(0, 15), unit_slips=LEVEL_SLIPS),
    Column("wave_period", "Spectral period Tm-1,0 of those waves.", "golfperiode", unit="s", valid=Range(0.5, 30)),
    Column("peak_period", "Their peak period, for dunes.", "piekperiode", ("tp",), unit="s", valid=Range(0.5, 30)),
    Column("in_storm", "The row gives the waves at a lower level in the storm of its return period, for revetments.",
           "in_de_storm", kind="flag"),
    Column("wave_direction", "Where the waves come from, clockwise from north. Blank: the wind direction, or head-on.",
           "golfrichting", unit="degrees", valid=Range(0, 360)),
    Column("wave_scatter", "Coefficient of variation of the wave height at a given level (lognormal). Blank: none.",
           "golfspreiding", unit="-", valid=Range(0, 1)),
    Column("wind_direction", "Gives a location one line per direction, each holding for years with that wind.",
           "windrichting", unit="degrees", valid=Range(0, 360)),
    Column("direction_share", "Probability of that wind direction at high water; together 1.", "richtingskans",
           unit="-", valid=PROBABILITY, unit_slips={"a percentage": 0.01}),
    Column("inner_level", "Inner water level that comes with this level, for structures that give none.",
           "binnenwaterstand", unit="m+NAP", valid=LEVEL, unit_slips=LEVEL_SLIPS),
    CONFIRMED,
), aliases=("belastingen",), is_map_layer=True)

LOAD_LOCATIONS = TableSpec("locations", "Where the water-level lines in Hydra's files lie, as points or by place.", (
    replace(LOCATION, description="As the file or its folder names it.", required=True),
    TRAJECTORY, SECTION, START, END, CHAINAGE,
), aliases=("locaties", "hrd_locaties"), is_map_layer=True)

_POINT_CODES = {Mark.OUTER_TOE: ("buitenteen", "but"), Mark.OUTER_CREST: ("buitenkruin", "buk"),
                Mark.INNER_CREST: ("binnenkruin", "bik"), Mark.INNER_BERM_FOOT: ("bbl",),
                Mark.INNER_BERM_EDGE: ("ebl",), Mark.INNER_TOE: ("binnenteen", "bit")}
PROFILES = TableSpec("profiles", "Your own characteristic points, which go before those from the elevation model.", (
    TRAJECTORY,
    Column("profile", "Id of the profile.", "profiel", kind="text", required=True),
    replace(CHAINAGE, description="Chainage of the profile. Blank: that of its point nearest the line."),
    Column("point", "Which point this is.", "punt", kind="choice", required=True,
           choices={mark.label: _POINT_CODES.get(mark, ()) for mark in Mark}),
    Column("distance_m", "Landward from the trajectory's line. A point on the map goes before it.", "afstand", unit="m",
           valid=Range(-1000, 1000)),
    Column("level", "Blank: from the elevation model.", "hoogte", unit="m+NAP", valid=Range(-80, 100),
           unit_slips=LEVEL_SLIPS),
    Column("doubt", "While this is filled, the profile gives no verdict.", "twijfel", kind="text"),
    Column("ignore", "Leave this profile out, as at a structure or a ramp.", "negeren", kind="flag"),
    CONFIRMED,
), aliases=("profielen",), is_map_layer=True)

ENTRIES = TableSpec("entries", "Lines, points or polygons where the outside water enters the aquifer.", (),
                    ("entry_lines", "intredelijn", "intredelijnen"), is_map_layer=True)
EXITS = TableSpec("exits", "Lines or points where seepage can come out.", (),
                  ("exit_lines", "exit_points", "uittredelijn", "uittredepunten"), is_map_layer=True)
OUTER_TOES = TableSpec("outer_toes", "Lines of the outer toe, for groundwater model 4A.", (), ("buitenteenlijn",),
                       is_map_layer=True)
INNER_TOES = TableSpec("inner_toes", "Lines of the inner toe, for the same.", (), ("binnenteenlijn",),
                       is_map_layer=True)

TRANSECTS = TableSpec("transects", "Long cross-sections of foreshore or dune, a row per point.", (
    TRAJECTORY,
    Column("transect", "Id of the transect. Blank: its chainage.", "raai", kind="text"),
    replace(CHAINAGE, description="Chainage of the transect.", required=True),
    Column("year", "Year of the survey, where there are several.", "jaar", valid=Range(1800, 2300)),
    Column("offshore_m", "Distance from the trajectory's line, towards the water.", "afstand_zeewaarts", unit="m",
           valid=Range(-20_000, 20_000), required=True),
    Column("level", "Level of the ground or the bed.", "hoogte", unit="m+NAP", valid=BED_LEVEL, required=True,
           unit_slips=LEVEL_SLIPS),
    CONFIRMED,
), aliases=("raaien", "dwarspeilingen"))

_OFFSHORE = next(column for column in TRANSECTS.columns if column.name == "offshore_m")
JARKUS = TableSpec("jarkus", "Transects from a .jrk file, or a table like it, measured from their beach poles.", (
    Column("transect", "Area times a million plus number, as 7003800.", "raai", kind="text", required=True),
    *(column for column in TRANSECTS.columns if column.name in ("year", "level")),
    replace(_OFFSHORE, description="Distance seaward from the pole."),
))
POLES = TableSpec("poles", "The beach pole of each JARKUS transect, as a point or by chainage.", (
    TRAJECTORY, JARKUS.columns[0], CHAINAGE,
    replace(_OFFSHORE, description="Without a point: its distance seaward of the line.", required=False),
), aliases=("strandpalen", "rsp"), is_map_layer=True)

ZONES = TableSpec("zones", "The influence zone and the assessment profile, by place or as polygons.",
                  (*PLACE, *ZONE_INPUTS, CONFIRMED), aliases=("invloedszone", "invloedszones"), is_map_layer=True)

FIELDS = TableSpec("fields", "Which field of your own layer holds which column.", (
    Column("layer", "Name of the layer, such as trees.", "laag", kind="text", required=True),
    Column("column", "The column, as this page names it.", "kolom", kind="text", required=True),
    Column("field", "The field of your layer that holds it.", "veld", kind="text"),
    Column("factor", "Its values are multiplied by this, as 0.01 for cm to m.", valid=positive()),
    Column("value", "Stands in for its blanks, or for all rows without a field.", "waarde", kind="text"),
), aliases=("velden",))

RASTERS = TableSpec("rasters", "Rasters that do not lie beside the study.", (
    Column("layer", "What it holds.", "laag", kind="choice", required=True,
           choices={"elevation": ("hoogtemodel",), "bathymetry": ("bathymetrie",)}),
    Column("path", "A file or a folder of tiles, from the folder of this table.", "pad", kind="text", required=True),
))

RESULTS = TableSpec("results", "Outcomes from elsewhere, or from a tailor-made test.", (
    replace(TRACK, required=True), *PLACE,
    Column("probability", "Failure probability of the section or structure.", "faalkans", kind="probability",
           unit="1/year", valid=PROBABILITY),
    Column("beta", "The same as a reliability index.", "betrouwbaarheidsindex", unit="-", valid=Range(-40, 40)),
    Column("category", "The category, as the framework spells it.", "categorie", ("duidingsklasse",), kind="text"),
    Column("status", "An outcome without a number.", "oordeel", kind="choice", choices={
        "not relevant": ("not applicable", "niet relevant", "niet van toepassing"),
        "not dominant": ("niet dominant",), "dominant": (), "negligible": ("verwaarloosbaar", "fv"),
        "pass": ("voldoet",), "fail": ("voldoet niet",), "factored in": ("verdisconteerd",),
        "open": ("no verdict", "nog geen oordeel"), "probability": ("faalkans",)}),
    Column("profile_probability", "Probability of the cross-section, where the section's own length effect counts.",
           "faalkans_doorsnede", kind="probability", unit="1/year", valid=PROBABILITY),
    Column("test", "The test that gave the outcome. Blank: tailor-made.", "toets", kind="choice", choices=dict(zip(
        TESTS, (("eenvoudig",), ("gedetailleerd",), ("op maat", "toets op maat"))))),
    Column("framework", "The row counts under this framework only. Blank: under both.", "instrumentarium",
           kind="choice", choices={"wbi2017": ("wbi",), "boi2023": ("boi",)}),
    Column("note", "Where the outcome comes from; shown in the reason.", "opmerking", kind="text"),
    CONFIRMED,
), aliases=("resultaten",))

SETTINGS = TableSpec("settings", "Changes to the failure budget and the assembly.", (
    replace(TRAJECTORY, description="Id of the trajectory. Blank: all; a trajectory's own row goes first."),
    replace(TRACK, required=True),
    Column("omega", "Share of the failure budget (WBI 2017).", "faalkansruimte", unit="-", valid=PROBABILITY,
           unit_slips={"a percentage": 0.01}, clause="table 2-2"),
    Column("n", "Length-effect factor of the trajectory.", "lengte_effect", unit="-", valid=Range(1), clause="eq. 2.1"),
    Column("a", "Share of the length that is sensitive.", unit="-", valid=PROBABILITY, clause="eq. 5.4, 7.12"),
    Column("b", "Length of an independent stretch.", unit="m", valid=positive(), clause="eq. 5.4, 7.12"),
    Column("combine", "How sections add up (BOI): independent, or N times the largest. Blank: independent.",
           "methode", kind="choice", choices={"independent": ("onafhankelijk", "p1"), "max": ("p2",)}),
    Column("correlated", "The track belongs to the correlated group (BOI). Blank: no.", "gecorreleerd", kind="flag"),
    CONFIRMED,
), aliases=("instellingen",))
# fmt: on


def track_table(track: Track) -> TableSpec:
    description = f"{track.name} ({track.dutch})."
    if track.objects is not None:
        return TableSpec(track.table, description, (*track.inputs, CONFIRMED), track.objects.aliases, is_map_layer=True)
    return TableSpec(track.table, description, (*PLACE, *SCENARIOS, LOCATION, *track.inputs, CONFIRMED))


def all_tables() -> tuple[TableSpec, ...]:
    return (
        TRAJECTORIES,
        SECTIONS,
        STRUCTURES,
        WATER,
        LOADS,
        LOAD_LOCATIONS,
        PROFILES,
        replace(SOIL, columns=(*SOIL.columns, CONFIRMED)),
        ENTRIES,
        EXITS,
        OUTER_TOES,
        INNER_TOES,
        TRANSECTS,
        JARKUS,
        POLES,
        ZONES,
        FIELDS,
        RASTERS,
        RESULTS,
        SETTINGS,
        *map(track_table, TRACKS),
    )
