"""What would it take: each value is typed into the study's own table, and the whole study is assessed afresh.

By default one input per track is searched for two categories under WBI 2017; with --long, every input for all
categories under both frameworks.
"""

import functools
import itertools
import math

import pandas as pd
import pytest

import dijktoets
from dijktoets.plugin.analyses.what_if.required_value import Search, levers
from dijktoets.plugin.analyses.what_if.stored_study import reopen
from dijktoets.plugin.analyses.what_if.trial import Trial
from dijktoets.plugin.frameworks.choices import FRAMEWORKS
from dijktoets.plugin.progress import silent
from dijktoets.plugin.results.result_file import ResultFile
from dijktoets.plugin.results.tables import Place
from dijktoets.plugin.tracks.registry import BY_CODE
from studies import SOIL, dike, halves, layer, line, point, profile, quietly, table

STORM = {"mean_level": 0, "storm_duration": 35, "peak_duration": 2, "tidal_amplitude": 1}
ZONE = {"lower_level": 2, "upper_level": 4.5}
HINTERLAND = {"width": 6, "bed_width": 8, "storage_area": 2e4, "storage_rise": 0.3, "critical_discharge": 0.1}
OPENING = {**HINTERLAND, "inflow_model": "low sill", "sill_level": -1, "inner_level": 1}
# fmt: off
WEAK = {
    "STBI": {"safety_factor": 0.9},
    "STBU": {"safety_factor": 0.9},
    "STPH": {**SOIL, "seepage_length": 40, "seepage_length_cov": 0.1},
    "STMI": {"overtopping": 0, "seepage_level": 3.5, "natural_slope": 30, "inner_slope": 2, "crest_width": 1,
             "crest_level": 5, "ground_level": 0},
    "AGK": {**ZONE, **STORM, "thickness": 0.11, "flexural_strength": 1.2, "elastic_modulus": 9000, "soil_modulus": 30,
            "strength_variation": 0.25, "asphalt": "wab", "water_system": "wadden sea", "on_sand": "yes",
            "groundwater_level": 1.3},
    "AWO": {"lower_level": 0, "upper_level": 4.5, "thickness": 0.11, "situation": "A", "groundwater_level": 1.5,
            "mean_level": 0, "asphalt_density": 2300, "water_density": 1025},
    "GEBU": {**STORM, "lower_level": 3, "upper_level": 5, "sod": "closed", "clay_duration": 0.1,
             "clay_wave_height": 1.5},
    "GABU": {"on_clay_core": "no", "sand_wedge": "no", "clay_thickness": 0.2, "outer_slope": 3, "clay_density": 1700,
             "water_density": 1000},
    "GEKB": {"sod": "closed", "clay_thickness": 0.8},
    "GABI": {"dike_soil": "other clay", "cover_stable": "no"},
    "ZST": {**STORM, "lower_level": 0, "upper_level": 3, "top_layer": "nordic stone", "special_case": "no",
            "thickness": 0.2, "relative_density": 1.7, "tested_period": 1e5,
            **dict.fromkeys(("zts_met", "zaf_met", "zmg_met", "zmo_met"), "yes")},
    "DA": {"d50": 1.6e-4, **dict.fromkeys(("north_sea", "continuous_row", "high_enough"), "yes"),
           **dict.fromkeys(("convex_coast", "oblique_shoals", "tidal_channel", "drift_obstacle", "much_nourishment",
                            "much_erosion", "hard_elements"), "no")},
    "HTKW": {**HINTERLAND, "crest_level": 4.2},
    "BSKW": {**OPENING, "open_factor": 0.5, "non_closure": 0.01},
    "PKW": {"route": "under", "rule": "lane", "vertical_length": 5, "horizontal_length": 12, "creep_factor": 7,
            "on_piles": "no", "no_outflanking": "yes", "inner_level": 1},
    "STKWp": {**OPENING, "structure_type": "other", "load_model": "linear", "analysis_level": 1, "material": "steel",
              "strength": 40, "stable": "yes"},
}
# fmt: on
DUNE = [(-80, 2), (-45, 14), (-20, 14), (13, 3), (63, 0), (240, -3), (2000, -14)]


def place_of(code):
    if BY_CODE[code].at_structures:
        return Place("T", code, structure="S")
    return Place("dunes", code, "C") if code == "DA" else Place("T", code, "A")


def study(values=()):
    """Made up, and weak on every track. Section B has the same inputs as A, and keeps them."""
    loads = [
        {
            "trajectory": name,
            "chainage_m": 250,
            "return_period": 10.0**n,
            "water_level": 2 + 0.45 * n,
            "wave_height": height * (1 + 0.1 * n),
            "wave_period": 4 * math.sqrt(height * (1 + 0.1 * n)),
            "peak_period": 14 if name == "dunes" else 5,
        }
        for name, height in (("T", 0.8), ("dunes", 4.5))
        for n in range(0, 9, 2)
    ]
    shapes = line((0, 0), (1000, 0)), line((0, 5000), (500, 5000))
    dunes = table({"trajectory": "dunes", "section": "C", "start_m": 0, "end_m": 500})
    layers = {
        "trajectories": dike(*shapes, trajectory=["T", "dunes"], defence=["dike", "dune"]),
        "sections": pd.concat([halves().assign(trajectory="T"), dunes]),
        "structures": layer([point(250)], structure="S"),
        "loads": table(*loads),
        "profiles": table(*profile(250, "P"), *profile(750, "Q")).assign(trajectory="T"),
        "transects": table(*({"trajectory": "dunes", "chainage_m": 250, "offshore_m": x, "level": z} for x, z in DUNE)),
        "settings": table(*({"track": code, "n": 2} for code in ("GEKB", "HTKW", "GEBU"))),
    }
    for code, weak in WEAK.items():
        place = place_of(code)
        where = {"trajectory": place.trajectory, "structure" if place.structure else "section": place.unit}
        rows = [{**where, **weak, **dict(values).get(code, {})}]
        layers[code.lower()] = table(*rows, *[{**where, **weak, "section": "B"}] * (code == "STPH"))
    return layers


def categories(framework, values):
    others = {code.lower() for code in WEAK if code not in values}
    layers = {name: each for name, each in study(values).items() if name not in others}
    result = quietly(dijktoets.assess, layers, framework)
    found = {}
    for code in values:
        rows, key = (result.structures, "structure") if place_of(code).structure else (result.sections, "section")
        (found[code],) = rows.loc[(rows["track"] == code) & (rows[key] == place_of(code).unit), "category"]
    return found


def one_step_short(value, code, name):
    """Levels go by the centimetre, other inputs by three digits."""
    column = next(each for each in BY_CODE[code].inputs if each.name == name)
    is_level = column.valid is not None and column.valid.low < 0
    return value - column.helps * (0.01 if is_level else 10.0 ** (math.floor(math.log10(value) + 1e-9) - 2))


@pytest.fixture(scope="module")
def trials(tmp_path_factory):
    @functools.cache
    def under(framework):
        folder = tmp_path_factory.mktemp("weak")
        for name, frame in study().items():
            if "geometry" in frame:
                frame.to_file(folder / f"{name}.gpkg")
            else:
                frame.to_csv(folder / f"{name}.csv", index=False)
        result = ResultFile(quietly(dijktoets.assess, folder, framework).write(tmp_path_factory.mktemp("r") / "r.gpkg"))
        opened, found = reopen(result, silent), {}
        for code in WEAK:
            tables = result.slice(place_of(code).trajectory)
            found[code] = Trial(opened, tables, result.record(place_of(code), tables.verdict(place_of(code))))
        return found

    return under


def check(framework, trials, chosen, most=None):
    """`chosen` has an input per track. All tracks' values go into one study, since the tracks do not share rows."""
    found = {code: list(itertools.islice(Search(trials[code], lever).run(), most)) for code, lever in chosen.items()}
    order, names = FRAMEWORKS[framework].closed, {code: lever.column.name for code, lever in chosen.items()}
    for round_ in itertools.zip_longest(*found.values()):
        needed = {code: each for code, each in zip(found, round_) if each is not None}
        promised = {code: each.outcome.category for code, each in needed.items()}
        assert categories(framework, {code: {names[code]: each.value} for code, each in needed.items()}) == promised
        short = {code: {names[code]: one_step_short(each.value, code, names[code])} for code, each in needed.items()}
        for code, category in categories(framework, short).items():
            assert category not in order[: order.index(promised[code]) + 1], short[code]
    return found


def test_every_track_that_offers_it_is_tested():
    assert WEAK.keys() == {code for code, track in BY_CODE.items() if any(each.helps for each in track.inputs)}


def test_the_value_gives_that_category_and_one_step_short_does_not(trials):
    own = trials("wbi2017")
    found = check("wbi2017", own, {code: levers(own[code])[0] for code in WEAK}, most=2)
    assert [code for code, each in found.items() if not each] == []
    assert [each.value for each in found["GABI"]] == [4]  # 1:4 for other clay, step E.1 of clause 14.1
    # Lane: a head of 2 + 0.45 log10(3000) - 1 m, times 7, less 12 / 3 m that lie flat.
    assert found["PKW"][0].value == pytest.approx(13.95, abs=0.1)


@pytest.mark.parametrize("framework", FRAMEWORKS)
def test_every_input_that_is_offered(trials, framework, request):
    if not request.config.getoption("--long"):
        pytest.skip("takes minutes; run with --long")
    own, checked = trials(framework), 0
    for round_ in itertools.zip_longest(*(levers(own[code]) for code in WEAK)):
        found = check(framework, own, {code: lever for code, lever in zip(WEAK, round_) if lever is not None})
        checked += sum(map(len, found.values()))
        print({code: (lever.column.name, len(found[code])) for code, lever in zip(WEAK, round_) if lever is not None})
    print(f"{framework}: {checked} values")
    assert checked > len(WEAK)
