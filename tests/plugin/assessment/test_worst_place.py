"""A section is judged at its worst load location and profile, and a known failure stands beside the unknown."""

import numpy as np
import pytest
from scipy import stats

from studies import SAFE_SOIL, SOIL, SOIL_PROBABILITY, WHOLE, assess, dike, halves, line, only, profile, track

GRASS = {**WHOLE, "sod": "closed", "clay_thickness": 0.8}
N = [{"track": code, "n": 1} for code in ("GEKB", "GEBU")]
CLAY = {"on_clay_core": "no", "sand_wedge": "no", "clay_thickness": 0.6, "clay_density": 1700, "water_density": 1000}


def loads(name, chainage, height=1.5, lift=0.0, periods=(1, 100, 1e4, 1e12), **columns):
    waves = {"wave_height": height, "wave_period": 4.5, **columns}
    return [
        {
            "location": name,
            "chainage_m": chainage,
            "return_period": each,
            "water_level": 2 + lift + np.log10(each) / 2,
            **waves,
        }
        for each in periods
    ]


def crest(chainage, level, run=3):
    toe = 3 + run * level
    shape = {
        "outer_toe": (-toe, 0),
        "outer_crest": (-3, level),
        "inner_crest": (3, level),
        "inner_toe": (3 + 3 * level, 0),
    }
    return profile(chainage, f"P{chainage}", foreshore=(-150, 0), **shape)


def overtopping_probability(level, angle=0.0):
    """TAW 2002 on a plane slope of 1:3 under `loads`, by sampling the strength and a closed form for the level."""
    random, size, height = np.random.default_rng(1), 200_000, 1.5
    spread = np.sqrt(np.log1p(1.2**2))
    limit, scale = 0.1 * np.exp(spread * random.standard_normal(size) - spread**2 / 2), np.sqrt(9.81 * height**3)
    breaker = 1 / 3 / np.sqrt(2 * np.pi * height / (9.81 * 4.5**2))
    breaking = np.log(0.067 * 3**0.5 * breaker * scale / limit) * breaker / random.normal(4.75, 0.5, size)
    surging = np.log(0.2 * scale / limit) / random.normal(2.6, 0.35, size)
    freeboard = np.minimum(breaking, surging) * height * (1 - 0.0033 * angle)
    return stats.gumbel_r(2, 0.5 / np.log(10)).sf(level - freeboard).mean()


class TestLoadLocations:
    CALM, ROUGH = loads("calm", 200, height=0.2, lift=0.01), loads("rough", 800)

    def test_rough_water_governs_though_calm_water_is_higher(self):
        result = assess(
            loads=self.CALM + self.ROUGH, profiles=crest(200, 5.2), gekb=[GRASS], gabu=[WHOLE | CLAY], settings=N
        )
        assert only(result, "GEKB").probability == pytest.approx(overtopping_probability(5.2), rel=0.1)
        assert "load location rough" in only(result, "GEKB").reason
        assert only(result, "GABU").category == "Vv"  # eq. 12.1 gives 1.5 / (0.7 * 0.6 * 0.949) = 3.76, over 3

    def test_a_named_location_is_the_only_one(self):
        rows = [WHOLE | CLAY | {"location": "Calm", "outer_slope": 3}]
        assert only(assess(loads=self.CALM + self.ROUGH, gabu=rows), "GABU").category == "Iv"

    def test_scenarios_keep_their_weights_at_each_location(self):
        rows = [GRASS | {"weight": 0.25}, GRASS | {"weight": 0.75, "sheltered": "yes", "crest_level": 9}]
        result = assess(loads=self.CALM + self.ROUGH, profiles=crest(200, 5.2), gekb=rows, settings=N)
        assert only(result, "GEKB").probability == pytest.approx(overtopping_probability(5.2) / 4, rel=0.1)

    @pytest.mark.parametrize(("soil", "category"), [(SOIL, "IVv"), (SAFE_SOIL, "VIIv")])
    def test_a_location_without_a_level_hides_no_failure_and_allows_no_pass(self, soil, category):
        lift = 5 - 2 - np.log10(3000) / 2
        both = loads("sound", 200, lift=lift) + loads("short", 800, periods=(1, 100))
        result = assess(loads=both, stph=[WHOLE | soil | {"water_level": None}])
        assert only(result, "STPH").category == category
        assert "runs from 1 to 100 years" in only(result, "STPH").reason


class TestBends:
    """The first leg faces north, the second east, and the chord north-east."""

    BENT, ALL = dike(line((0, 0), (600, 0), (600, -600))), {"start_m": 0, "end_m": 1200}

    def run(self, direction, **layers):
        return assess(trajectories=self.BENT, loads=loads("L", 600, wave_direction=direction), settings=N, **layers)

    def test_a_profile_has_the_normal_of_its_own_place(self):
        verdict = only(self.run(300, profiles=crest(300, 5) + crest(900, 5), gekb=[GRASS | self.ALL]), "GEKB")
        assert verdict.probability == pytest.approx(overtopping_probability(5, angle=60), rel=0.1)
        assert verdict.orientation == 45 and not isinstance(verdict.doubt, str)

    def test_without_a_profile_the_most_exposed_part_counts(self):
        assert only(self.run(280, gabu=[self.ALL | CLAY | {"outer_slope": 3}]), "GABU").category == "Vv"

    def test_an_exposed_leg_without_a_profile_is_a_doubt(self):
        verdict = only(self.run(330, profiles=crest(900, 5), gekb=[GRASS | self.ALL]), "GEKB")
        assert "at 120 degrees or more, but a part without one at 30" in verdict.doubt


class TestWhatIsUnknown:
    def test_a_profile_beyond_the_model_leaves_the_failure_on_another(self):
        result = assess(
            loads=loads("L", 500), profiles=crest(200, 3.6) + crest(800, 8, run=8.5), gekb=[GRASS], settings=N
        )
        verdict = only(result, "GEKB")
        assert (verdict.category, result.trajectories["category"][0]) == ("VIv", "D")
        assert "it may be worse" in verdict.reason and "beyond the overtopping model" in verdict.reason
        assert track(result, "GEKB")["final_category"] == "VIIt"

    @pytest.mark.parametrize(("framework", "failing", "none"), [("wbi2017", "Vv", "VIIv"), ("boi2023", "-II", "GR")])
    @pytest.mark.parametrize(
        "rows",
        [
            lambda soil: [WHOLE | soil | {"cross_section": "a"}, WHOLE | soil | {"cross_section": "b", "d70": None}],
            lambda soil: [WHOLE | soil | {"weight": 0.9}, WHOLE | soil | {"weight": 0.1, "d70": "x"}],
            lambda soil: [soil | {"start_m": 0, "end_m": 300}],
        ],
        ids=["cross-section", "scenario", "stretch"],
    )
    def test_only_a_failure_stands(self, rows, framework, failing, none):
        whole = [{"section": "A", **WHOLE}]
        weak, safe = (
            assess(framework, sections=whole, stph=rows(each)) for each in (SOIL | {"seepage_length": 44}, SAFE_SOIL)
        )
        assert (only(weak, "STPH").category, only(safe, "STPH").category) == (failing, none)

    def test_the_known_scenarios_give_a_least_probability(self):
        rows = [WHOLE | SOIL | {"weight": 0.9}, WHOLE | SOIL | {"weight": 0.1, "d70": None}]
        assert only(assess(stph=rows), "STPH").probability == pytest.approx(0.9 * SOIL_PROBABILITY, rel=0.01)

    def test_a_failing_scenario_of_a_rule_that_passes_or_fails(self):
        row = WHOLE | CLAY | {"outer_slope": 3, "wave_height": 1.5, "weight": 0.5}
        assert only(assess(gabu=[row, row | {"clay_density": None}]), "GABU").category == "Vv"

    def test_weights_that_do_not_sum_to_one_show_no_failure(self):
        rows = [WHOLE | SOIL | {"weight": 0.9}, WHOLE | SOIL | {"weight": 0.9, "d70": "x"}]
        assert only(assess(stph=rows), "STPH").category == "VIIv"

    def test_the_map_stays_provisional_there(self):
        rows = [
            SOIL | {"section": "A", "cross_section": name, "d70": d70} for name, d70 in (("a", 2.5e-4), ("b", None))
        ]
        result = assess(sections=halves(), stph=[*rows, SOIL | {"section": "B"}])
        assert ["STPH" in each for each in result.combined["waiting_for"]] == [True, False]
