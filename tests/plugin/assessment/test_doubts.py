"""Input that could be true, but that the rest of the study contradicts."""

import numpy as np
import pandas as pd
import pytest

from studies import (
    SAFE_SOIL,
    SOIL,
    WHOLE,
    assess,
    dike,
    gumbel_loads,
    halves,
    layer,
    only,
    others_not_relevant,
    point,
    profile,
    table,
)  # fmt: skip

NORM_LEVEL = 2 + 0.25 * np.log(3000)  # of gumbel_loads: 4.00
WALL = {"structure": "K", "crest_level": 5.2, "width": 6, "storage_area": 1.5e6, "storage_rise": 0.2}
WALL |= {"critical_discharge": 0.1, "bed_width": 7}

CLAY_COVER = WHOLE | {"on_clay_core": "no", "sand_wedge": "no", "clay_thickness": 0.8, "outer_slope": 3}
CLAY_COVER |= {"clay_density": 1700, "water_density": 1000}


def doubt(result, code="STPH"):
    found = pd.concat([result.sections, result.structures]).query("track == @code")["doubt"].dropna()
    return "\n".join(found)


def piping(**changes):
    return assess(stph=[WHOLE | SOIL | changes], results=others_not_relevant("STPH"))


class TestConfirming:
    def test_a_doubt_names_both_values_and_keeps_the_trajectory_provisional(self):
        result = piping(water_level=1, polder_level=5)
        assert only(result, "STPH").category == "Iv"
        assert doubt(result) == "stph, row 1: there is no head at the norm (water_level = 1, exit_level = 5)"
        assert result.combined["doubt"].tolist() == [f"STPH: {doubt(result)}"]
        assert result.combined["provisional"][0] and result.trajectories["provisional"][0]
        assert "a doubt on STPH" in result.trajectories["reason"][0]

    def test_confirmed_lifts_it_and_the_steps_remember(self):
        result = piping(water_level=1, polder_level=5, confirmed="ja")
        assert doubt(result) == "" and not result.trajectories["provisional"][0]
        assert "no head" in result.steps.query("quantity == 'confirmed doubt'")["outcome"].item()

    def test_it_counts_per_row_and_on_any_cross_section(self):
        dry = SOIL | {"polder_level": 6, "cross_section": "dry"}
        rows = [dry | {"section": "A", "confirmed": "yes"}, dry | {"section": "B"}, SOIL | {"section": "B"}]
        assert assess(sections=halves(), stph=rows).sections["doubt"].notna().tolist() == [False, True]

    def test_one_part_does_not_confirm_another(self):
        rows = [
            WALL | {"crest": "a", "crest_level": 52},
            {"structure": "K", "crest": "b", "crest_level": 6, "width": 2},
        ]
        study = {"structures": [{"structure": "K", "chainage_m": 500}], "settings": [{"track": "HTKW", "n": 1}]}
        result = assess(htkw=[rows[0], rows[1] | {"confirmed": "yes"}], loads=gumbel_loads(wave_height=0), **study)
        assert "row 1: crest_level" in doubt(result, "HTKW")

    def test_a_tailor_made_result_does_not_share_the_doubt(self):
        result = assess(stph=[WHOLE | SOIL | {"polder_level": 6}], results=[{"track": "STPH", **WHOLE, "beta": 5}])
        assert doubt(result) == ""

    def test_the_cache_keeps_it(self, tmp_path):
        first, second = (assess(options={"cache": tmp_path}, stph=[WHOLE | SOIL | {"polder_level": 6}]) for _ in "12")
        assert doubt(first) == doubt(second) != ""


class TestAnswers:
    @pytest.mark.parametrize(("code", "row", "name"), [
        ("STPH", SAFE_SOIL, "foreign_elements"),
        ("STPH", SAFE_SOIL, "cover_breached"),
        ("STBI", {"safety_factor": 1.5}, "structural_elements"),
        ("STBU", {"safety_factor": 1.5}, "structural_elements"),
    ])  # fmt: skip
    def test_a_blank_that_counts_as_the_favourable_no(self, code, row, name):
        def run(**answer):
            return assess(**{code.lower(): [WHOLE | row | answer]})

        assert f"{name} is blank" in doubt(run(**{name: None}), code)
        assert f"the field {name[:-2]} is not read" in doubt(run(**{name[:-2]: "yes"}), code)
        assert doubt(run(**{name: "no"}), code) == doubt(run(), code) == ""
        assert name in run().steps.query("source == 'assumption'")["quantity"].tolist()
        assert name not in run(**{name: "no"}).steps.query("source == 'assumption'")["quantity"].tolist()

    def test_a_blank_that_plays_no_part_is_no_doubt(self):
        assert doubt(piping(cover_thickness=0, cover_breached=None)) == ""
        assert doubt(piping(cover_thickness=0, sand_on_sand="yes", foreign_elements=None)) == ""

    @pytest.mark.parametrize(("code", "row", "words"), [
        ("STPH", SOIL | {"sand_on_sand": "yes"}, "has a cover layer (cover_thickness = 2)"),
        ("STMI", {"all_clay": "yes", "sandy_slope": "yes"}, "both all clay and sandy"),
        ("STMI", {"toe_drained": "yes", "seepage_level": 2, "ground_level": 0}, "water seeps"),
        ("HAV", {"harbour_dam": "no", "reduces_loads": "yes"}, "the loads rely on one"),
        ("INN", {"innovation": "no", "behaves_well": "no"}, "its checklist is answered"),
    ])  # fmt: skip
    def test_one_that_the_row_contradicts(self, code, row, words):
        assert words in doubt(assess(**{code.lower(): [WHOLE | row]}), code)


class TestAgainstTheStudy:
    @pytest.mark.parametrize(("off", "doubted"), [(-0.4, True), (-0.2, False), (0.9, False), (1.1, True)])
    def test_a_typed_water_level(self, off, doubted):
        result = assess(stph=[WHOLE | SOIL | {"water_level": NORM_LEVEL + off}], loads=gumbel_loads())
        assert ("but the loads give 4.00 at the norm" in doubt(result)) == doubted

    @pytest.mark.parametrize(("typed", "words"), [
        ({"crest_level": 4.9, "inner_slope": 3.2}, None),
        ({"crest_level": 5.5}, "crest_level is 5.50, but the profiles show 5.00"),
        ({"inner_slope": 30}, "inner_slope is 30.00, but the profiles show 3.00"),
    ])  # fmt: skip
    def test_a_typed_shape_against_the_lowest_profile(self, typed, words):
        high = profile(800, "high", outer_crest=(-3, 5.6), inner_crest=(3, 5.6), inner_toe=(30, 0))
        row = WHOLE | {"sod": "closed", "clay_thickness": 0.8, "sheltered": "yes", **typed}
        result = assess(
            gekb=[row], profiles=profile() + high, loads=gumbel_loads(), settings=[{"track": "GEKB", "n": 1}]
        )
        assert words in doubt(result, "GEKB") if words else "profiles" not in doubt(result, "GEKB")

    def test_a_typed_water_level_below_a_line_that_stops_short(self):
        result = assess(stph=[WHOLE | SOIL | {"water_level": 3}], loads=gumbel_loads()[:2])
        assert "the loads reach 3.73 before the norm" in doubt(result)

    def test_a_line_that_never_rises(self):
        result = assess(stph=[WHOLE | SOIL | {"water_level": None}], loads=gumbel_loads(scale=0))
        assert "the same water level at every return period" in doubt(result)

    @pytest.mark.parametrize(("named", "words"), [("low", "gives 3.00 m+NAP, but one"), ("calm", "waves of 0.20 m")])
    def test_a_named_location_that_is_milder_than_one_on_the_stretch(self, named, words):
        kinds = {"low": (1, 1.5), "calm": (2, 0.2), "both": (2, 1.5)}
        loads = [
            row
            for at, (name, (common, waves)) in enumerate(kinds.items())
            for row in gumbel_loads(common, location=name, chainage_m=100 + at, wave_height=waves)
        ]
        assert words in doubt(assess(gabu=[CLAY_COVER | {"location": named}], loads=loads), "GABU")
        assert doubt(assess(gabu=[CLAY_COVER | {"location": "both"}], loads=loads), "GABU") == ""

    @pytest.mark.parametrize(
        ("loads", "row", "words"),
        [
            ({"wave_direction": 290}, {"orientation": 44}, "come in at 114 degrees, but by the map at 70"),
            ({"wave_direction": 180}, {}, "all waves come from the land"),
            ({"wave_scater": 0.5}, {}, "the field wave_scater of loads is not read"),
            ({}, {"wave_heigth": 2, "wave_heigt": 2}, "looks like wave_height"),
        ],
    )
    def test_waves_that_get_lost(self, loads, row, words):
        assert words in doubt(assess(gabu=[CLAY_COVER | row], loads=gumbel_loads(wave_height=1, **loads)), "GABU")

    def test_a_polder_level_far_above_the_land(self):
        result = assess(stph=[WHOLE | SOIL | {"polder_level": 4}], profiles=profile())
        assert "polder_level is 4.00, but the profiles have the inner toe at 0.00" in doubt(result)

    def wall(self, side="left", row=None, structure=None, **line):
        loads = table(*gumbel_loads(wave_height=1, wave_direction=0))
        return assess(
            trajectories=dike(water_side=side, **line),
            loads=layer([point(500, 80)] * 3, **loads),
            structures=[{"structure": "K", "chainage_m": 500, **(structure or {})}],
            htkw=[WALL | (row or {})],
            settings=[{"track": "HTKW", "n": 1}],
        )

    @pytest.mark.parametrize("where", ["row", "structure"])
    def test_a_typed_orientation(self, where):
        assert "orientation is 180 degrees, but the map gives 0" in doubt(
            self.wall(**{where: {"orientation": 180}}), "HTKW"
        )
        for harmless in ({"orientation": 330}, {"orientation": 180, "confirmed": "yes"}):
            assert "orientation" not in doubt(self.wall(**{where: harmless}), "HTKW")

    def test_load_points_that_all_lie_on_the_land(self):
        assert "every load point lies on the other side" in doubt(self.wall("right"), "HTKW")
        assert "other side" not in doubt(self.wall("left"), "HTKW") + doubt(self.wall("right", confirmed="yes"), "HTKW")


BODY = {"soil_profile": "S", "top_level": None, "wet_weight": 18, "friction_angle": 28, "cohesion": 3}
CLAY = {
    "soil_profile": "S",
    "top_level": 0,
    "wet_weight": 15,
    "strength_ratio": 0.3,
    "strength_exponent": 0.8,
    "pop": 20,
}
SAND = {"soil_profile": "S", "top_level": -4, "wet_weight": 20, "friction_angle": 33, "cohesion": 0}
ROW = WHOLE | {"soil_profile": "S", "water_level": 4, "polder_level": -0.5, "daily_phreatic_level": 1}
ROW |= {"dike_type": "clay", "traffic_load": 0}


class TestSoil:
    def run(self, aquifer, **inputs):
        soil = [BODY, CLAY, SAND | {"aquifer": aquifer}]
        return assess(stbi=[ROW | inputs], soil=soil, profiles=profile())

    def test_aquifer_inputs_without_an_aquifer_give_no_verdict(self):
        verdict = only(self.run(None, leakage_length=300), "STBI")
        assert verdict.category == "VIIv" and "no layer marked as aquifer" in verdict.reason

    def test_sand_under_clay_must_be_answered_for(self):
        assert "no layer is marked as aquifer" in doubt(self.run(None), "STBI")
        assert doubt(self.run("no"), "STBI") == ""

    def test_a_clay_core_above_the_crest_settles_nothing(self):
        row = WHOLE | {"clay_core_level": 40, "water_level": 4}
        assert only(assess(stmi=[row], profiles=profile()), "STMI").category == "VIIv"
