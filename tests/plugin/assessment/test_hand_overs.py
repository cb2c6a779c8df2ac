"""Results from elsewhere, tracks that hand a place to another, and what sets the letter."""

import pytest

from studies import (
    SAFE_SOIL,
    SOIL,
    WHOLE,
    assess,
    causes,
    dike,
    gumbel_loads,
    halves,
    layer,
    only,
    others_not_relevant,
    point,
    track,
)

SOUND_WALL = {"designed_to_hwbp": "yes", "loads_within_design": "yes", "strength_retained": "yes"}
HAND_OVERS = [
    ("STBI", {"structural_elements": "yes", "safety_factor": None}, "STKWl"),
    ("STBI", {"structural_elements": "yes", "safety_factor": None}, "INN"),
    ("STBU", {"structural_elements": "yes", "safety_factor": None}, "STKWp"),
    ("STBI", {"dune": "yes"}, "DA"),
    ("STBU", {"dune": "yes"}, "DA"),
    ("STPH", SOIL | {"dune_or_structure": "yes"}, "PKW"),
    ("STMI", {"overtopping": 5}, "GABI"),
]


@pytest.mark.parametrize(("code", "row", "taker"), HAND_OVERS)
@pytest.mark.parametrize(
    ("taken", "category"),
    [
        ([], "VIIv"),
        ([WHOLE | {"status": "not relevant"}], "VIIv"),
        ([WHOLE | {"status": "open"}], "VIIv"),
        ([{"start_m": 0, "end_m": 400, "status": "pass"}], "VIIv"),
        ([WHOLE | {"status": "pass"}], "NA"),
        ([WHOLE | {"status": "fail"}], "NA"),
    ],
)
def test_a_place_that_is_handed_over_waits_for_the_other_track(code, row, taker, taken, category):
    results = {"results": [each | {"track": taker} for each in taken]} if taken else {}
    verdict = only(assess(**{code.lower(): [WHOLE | row]}, **results), code)
    assert verdict.category == category and (category == "NA" or taker in verdict.reason)


def test_a_track_alone_still_finds_the_one_that_takes_it():
    study = {"sections": halves(), "stkwl": [{"section": "A", **SOUND_WALL}]}
    study["stbi"] = [{"section": name, "structural_elements": "yes", "safety_factor": None} for name in "AB"]
    result = assess(options={"tracks": ["STBI"]}, **study)
    assert result.sections[["track", "category"]].values.tolist() == [["STBI", "NA"], ["STBI", "VIIv"]]


def test_a_structure_on_the_section_takes_it():
    result = assess(
        sections=halves(),
        structures=[{"structure": "K", "chainage_m": 700}],
        stph=[SOIL | {"section": name, "dune_or_structure": "yes"} for name in "AB"],
        results=[{"track": "PKW", "structure": "K", "status": "pass"}],
    )
    assert result.sections["category"].tolist() == ["VIIv", "NA"]
    assert "only a structure takes over these 500 m" in result.sections["doubt"][1]


@pytest.mark.parametrize(("stable", "category", "letter"), [("yes", "ND", "A+"), ("no", "D", "NGO")])
@pytest.mark.parametrize("placeless", [[], [{"track": "GABI", "probability": 1e-12}]])
def test_under_boi_a_test_that_fails_leaves_no_passing_letter(stable, category, letter, placeless):
    rows = [WHOLE | {"cover_stable": stable}] + [WHOLE | {"cross_section": "b", "dike_soil": "x"}] * (stable == "no")
    result = assess("boi2023", gabi=rows, results=[{"track": "STBI", "probability": 1e-9}, *placeless])
    assert only(result, "GABI").category == ("+III" if placeless and stable == "yes" else category)
    assert result.trajectories["category"][0] == letter


def test_a_track_without_a_share_says_so():
    verdict = only(assess(trajectories=dike(defence="dune"), stbi=[WHOLE | {"safety_factor": 2}]), "STBI")
    assert verdict.category == "IVv" and "no share of this trajectory's failure budget" in verdict.reason


def test_a_category_that_clashes_with_its_probability_gives_only_that_reason():
    verdict = only(assess(results=[{"track": "STPH", "probability": 1e-9, "category": "VIv"}]), "STPH")
    assert verdict.reason.startswith("results, row 1, column category: does not match")


@pytest.mark.parametrize(("dike_height", "category"), [("not relevant", "VIIv"), ("pass", "NA")])
def test_a_structure_whose_height_is_the_dikes_waits_for_that(dike_height, category):
    result = assess(
        structures=[{"structure": "K", "chainage_m": 700}],
        htkw=[{"structure": "K", "height_by_dike": "yes"}],
        results=[{"track": "GEKB", **WHOLE, "status": dike_height}],
    )
    assert result.structures.query("track == 'HTKW'")["category"].tolist() == [category]


@pytest.mark.parametrize(("overtopping", "doubted"), [("open", True), ("fail", True), ("pass", False)])
def test_the_high_water_checks_factor_two_needs_overtopping_to_pass(overtopping, doubted):
    row = {"structure": "K", "structure_type": "cut", "stable": "yes", "inner_level": 1, "sheltered": "yes"}
    row |= {"design_resistance": 60, "effect_per_head": 15, "permanent_effect": 0, "high_water_dominant": "yes"}
    result = assess(
        structures=[{"structure": "K", "chainage_m": 700}],
        loads=gumbel_loads(),
        stkwp=[row],
        results=[{"track": "HTKW", "structure": "K", "status": overtopping}],
    )
    (verdict,) = result.structures.query("track == 'STKWp'").itertuples()
    assert verdict.category != "VIIv" and ("HTKW was not shown to pass" in str(verdict.doubt)) == doubted


@pytest.mark.parametrize(("soil", "doubted"), [(SOIL, False), (SAFE_SOIL, True)])
def test_objects_are_moot_only_where_a_direct_track_fails(soil, doubted):
    zones = [WHOLE | {"outer_limit": 30, "inner_limit": 50, "fails_without_objects": "yes"}]
    verdict = only(assess(stph=[WHOLE | soil], zones=zones, trees=layer([point(200, -5)], height=20)), "NWObo")
    assert verdict.category == "NA" and ("no direct track fails" in str(verdict.doubt)) == doubted


class TestAResultWithoutAPlace:
    def run(self, **result):
        rows = [SOIL | {"section": "A"}, SAFE_SOIL | {"section": "B"}]
        return assess(sections=halves(), stph=rows, results=[{"track": "STPH", **result}])

    @pytest.mark.parametrize("outcome", [{"probability": 1e-9}, {"status": "not relevant"}, {"category": "Iv"}])
    def test_never_overrules_a_computed_failure(self, outcome):
        result = self.run(**outcome, confirmed="yes")
        assert result.sections[["category", "test"]].values.tolist()[0] == ["IVv", "detailed"]
        assert "does not overrule the failure on A" in causes(result)

    def test_with_a_place_it_does(self):
        assert self.run(probability=1e-9, section="A").sections["category"].tolist() == ["Iv", "Iv"]

    def test_is_doubted_where_it_fills_a_gap_in_the_tracks_own_rows(self):
        def run(**more):
            return assess(stph=[WHOLE | SOIL | {"d70": None}], results=[{"track": "STPH", "beta": 6, **more}])

        assert "puts Iv where the track's own rows give VIIv" in only(run(), "STPH").doubt
        assert run(confirmed="yes").sections["doubt"].isna().all()


@pytest.mark.parametrize(
    ("framework", "category", "probability"),
    [
        ("wbi2017", "IIv", 0.24 / 3000),  # on one section, N times the cross-section's limit
        ("wbi2017", "IIIv", 0.24 / 1000),
        ("wbi2017", "IVv", 0.24 / 1000),
        ("wbi2017", "Vv", (1 + 0.4 * 1000 / 300) / 1000),
        ("boi2023", "+I", 1 / 30_000),
        ("boi2023", "-II", 1 / 1000),
    ],
)
def test_an_entered_category_counts_with_its_upper_limit_if_it_passes_and_else_with_its_lower(
    framework, category, probability
):
    result = assess(framework, results=[{"track": "STPH", **WHOLE, "category": category}])
    assert track(result, "STPH")["probability"] == pytest.approx(probability)


@pytest.mark.parametrize(
    ("code", "row"),
    [
        ("GABI", {"cover_stable": "yes"}),
        ("STMI", {"overtopping": 0, "equilibrium_met": "yes"}),
        ("STBU", {"safety_factor": 2}),
    ],
)
@pytest.mark.parametrize(
    ("norms", "category"),
    [
        ({}, "IIv"),
        ({"norm": "lower"}, "IIIv"),
        ({"signal_value": 0}, "IIIv"),
        ({"norm": "lower", "signal_value": 1000}, "IIv"),
    ],
)
def test_a_pass_at_the_lower_limits_load_says_nothing_of_the_signal_value(code, row, norms, category):
    assert only(assess(trajectories=dike(**norms), **{code.lower(): [WHOLE | row]}), code).category == category


@pytest.mark.parametrize(("omega", "reported"), [(0.2, False), (0.5, True)])
def test_budget_shares_above_the_whole_are_reported(omega, reported):
    result = assess(
        stbu=[WHOLE | {"safety_factor": 2}],
        results=others_not_relevant("STBU"),
        settings=[{"track": "STBU", "omega": omega}],
    )
    assert ("more than the whole" in causes(result)) == reported
    assert (
        ("more than the whole" in result.trajectories["reason"][0]) == reported == result.trajectories["provisional"][0]
    )


@pytest.mark.parametrize(
    ("framework", "results", "letter", "reason"),
    [
        ("wbi2017", {"STPH": 1e-9, "GEBU": "IIIv"}, "B", "set by GEBU (IIIt)"),
        (
            "wbi2017",
            {"STPH": 3e-4, "STBI": 1e-9, "GEBU": "IIv"},
            "B",
            "set by a probability of 1/3 333 per year, above the 1/5 172 that A allows"
            " (58% of the signal value), mostly STPH",
        ),
        ("wbi2017", {"STBI": 1e-9}, "A+", "set by a probability of 1/1 000 000 000 per year, mostly STBI"),
        (
            "boi2023",
            {"STPH": 1e-5, "GEBU": 2e-3},
            "C",
            "set by a probability of 1/498 per year, above the 1/1 000 that B allows (the lower limit), mostly GEBU",
        ),
        ("wbi2017", {}, "NGO", "no direct track has a verdict yet"),
    ],
)
def test_the_reason_names_what_sets_the_letter(framework, results, letter, reason):
    rows = [
        {"track": code, "category" if isinstance(each, str) else "probability": each} for code, each in results.items()
    ]
    (verdict,) = assess(framework, **({"results": rows} if rows else {})).trajectories.itertuples()
    assert (verdict.category, verdict.reason.split("; ")[0]) == (letter, reason)
