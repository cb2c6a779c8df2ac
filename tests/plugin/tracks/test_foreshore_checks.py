"""The channel at the reference date, and input that the foreshore tracks refuse or doubt. Limits are worked by hand."""

import numpy as np
import pytest

from studies import assess, dike, gumbel_loads, profile

LENGTH = 200
TIDE = {"mean_level": 0, "low_level": -2}
SOIL = {**TIDE, "d50": 1.8e-4, "state_parameter": -0.1, "cohesive_layers": "some"}
COARSE = {**TIDE, "d50": 2.1e-4, "d15": 1.1e-4, "years_ahead": 0, "made_ground": "no"}


def channel(edge, slope=3, depth=12):
    return [(10, 0), (edge, 0), (edge + slope * depth, -depth), (edge + slope * depth + 50, -depth)]


def shape(edge, slope=3):
    return {"channel_edge": edge, "edge_level": 0, "bottom_level": -12, "channel_slope": slope, "steepest_slope": slope}


def judge(track, cases, **layers):
    """Each case, a row and its surveys by year, gets a section of a dike of 5 m with its toe at 18 m."""
    starts = LENGTH * np.arange(len(cases))
    places = [{"start_m": start, "end_m": start + LENGTH} for start in starts]
    points = [
        {"chainage_m": start + 100, "year": year, "offshore_m": x, "level": z}
        for start, (_, surveys, *_) in zip(starts, cases)
        for year, survey in surveys.items()
        for x, z in survey
    ]
    study = {
        "trajectories": dike(length=LENGTH * len(cases)),
        "sections": [{"section": f"S{n}", **place} for n, place in enumerate(places)],
        "zones": [{"outer_limit": 40, "inner_limit": 40}],
        "profiles": [row for start in starts for row in profile(start + 100, f"P{start}")],
        track: [{**place, **row} for place, (row, *_) in zip(places, cases)],
        **({"transects": points} if points else {}),
        **layers,
    }
    return assess(**{name: each for name, each in study.items() if each is not None})


def check(track, *cases, **layers):
    """After row and surveys come the category, and words of its reason if it is NGO, else of its doubt or none."""
    sections = judge(track, cases, **layers).sections.fillna({"doubt": ""})
    assert len(sections) == len(cases)
    for found, (row, _, category, words) in zip(sections.itertuples(), cases):
        said = found.reason if category == "NGO" else found.doubt
        assert (found.category, words in said, bool(said)) == (category, True, bool(words)), (row, found)


def retreating(edge, speed=10, slope=3):
    return {2016: channel(edge + 8 * speed, slope), 2024: channel(edge, slope)}


def test_vlaf_judges_the_channel_where_it_will_be():
    """It passes with its edge beyond 40 + 1.5 × 12 + 6 × 6 − 18 = 76 m."""
    row, resting = {"years_ahead": 12}, {2012: channel(316), 2023: channel(195), 2024: channel(195)}
    check(
        "vlaf",
        (row, retreating(197), "FV_ET", ""),
        (row, retreating(195), "NGO", "harmful"),
        (row, resting, "NGO", "harmful"),
        (row, retreating(77, -2), "FV_ET", ""),
        ({**row, **shape(195)}, retreating(195), "NGO", "harmful"),
        ({**row, **shape(101), "mobility": 2}, {}, "FV_ET", ""),
        ({**row, **shape(99), "mobility": 2}, {}, "NGO", "harmful"),
        ({**row, "mobility": 0}, retreating(195), "NGO", "harmful"),
        ({**row, "mobility": 0}, retreating(197), "FV_ET", "surveys show a retreat of 10 m/year"),
        ({"pure_clay": "no"}, retreating(195), "FV_ET", "years_ahead is blank"),
        ({"pure_clay": "no"}, retreating(197), "FV_ET", ""),
        (row, {2024: channel(80)}, "FV_ET", "4 m is to spare for 12 years"),
    )


def test_vlga_does_too():
    row = {"years_ahead": 5, "erosion_width": 20, "water_level": 1, "wave_height": 2}
    check("vlga", (row, retreating(111), "FV_ET", ""), (row, retreating(109), "NGO", "harmful"))


def test_vlzv_does_in_every_step():
    """At 1:3 it is harmless with its edge beyond 40 + 2 × 12 + 15 × 8 − 24 = 160 m."""
    row = {**SOIL, "years_ahead": 12, "made_ground": "no"}
    check(
        "vlzv",
        (row, retreating(167, 0.5), "FV_ET", ""),
        (row, retreating(165, 0.5), "NGO", "1:4 or steeper"),
        (row, {2024: channel(171)}, "NGO", "1:4 or steeper"),
        (row, retreating(281), "FV_ET", "footnote 3"),
        ({**row, **shape(51, 6), "mobility": 1}, {}, "NGO", "lies in the influence zone"),
        ({**row, **shape(90, 6), "mobility": 1, "years_ahead": None}, {}, "FV_GT", "years_ahead is blank"),
    )


def test_a_retreat_gives_what_the_moved_channel_gives():
    rows = [{**SOIL, **shape(edge, 6), "mobility": 2, "years_ahead": years} for edge, years in ((90, 10), (70, 0))]
    steps = judge("vlzv", [(row, {}) for row in rows]).steps
    for quantity in ("calculation_height", "allowed retrogression", "section probability"):
        moved, typed = steps.loc[steps["quantity"] == quantity, "value"]
        assert moved == pytest.approx(typed)


def test_more_years_are_never_safer():
    years = np.sort(np.random.default_rng(4).uniform(0, 15, 5))
    steps = judge("vlzv", [({**SOIL, "years_ahead": each}, retreating(100, 3, 6)) for each in years]).steps
    found = steps.loc[steps["quantity"] == "section probability", "value"]
    assert len(found) == 5 and found.is_monotonic_increasing


@pytest.mark.parametrize(
    ("track", "row"), [("vlaf", {"pure_clay": "no"}), ("vlga", {"erosion_width": 20}), ("vlzv", COARSE)]
)
def test_what_cannot_be_true_gives_no_verdict(track, row):
    far, upside_down = {2024: channel(300)}, [(10, 0), (50, 1), (85, 21), (600, 21)]
    other_bank = [*channel(300), (420, 9), (500, 9)]
    check(
        track,
        (row, {2024: upside_down}, "NGO", "above the dike"),
        (row, {2024: [(x, min(z, 4)) for x, z in upside_down]}, "FV_ET", "climbs from 0.2 to 4.0"),
        (row, {2024: other_bank}, "FV_ET", ""),
        ({**row, "influence_limit": 16}, far, "NGO", "inside the dike"),
        ({**row, "influence_limit": 18}, far, "FV_ET", "the zones give 40"),
        ({**row, "toe_distance": 1.8}, far, "FV_ET", "the profile shows 18"),
        ({**row, "channel_edge": 600}, {2024: channel(60)}, "FV_ET", "the transects show 60"),
        ({**row, "channel_edge": 600, "confirmed": "yes"}, {2024: channel(60)}, "FV_ET", ""),
        ({**row, "channel_edge": 305}, far, "FV_ET", ""),
    )
    check(track, (row, far, "NGO", "inside the dike"), zones=[{"outer_limit": 4, "inner_limit": 40}])


def test_typed_shapes():
    two = {2024: [*channel(100), (400, -12), (450, -30), (500, -30)]}
    check(
        "vlaf",
        (shape(100), two, "FV_ET", ""),
        ({**shape(100), "bottom_level": -1.2}, two, "FV_ET", "the transects show -12"),
        ({**shape(100), "channel_slope": 30}, {}, "FV_ET", "far flatter"),
        ({**shape(100), "steepest_slope": 30}, {}, "NGO", "which cannot be"),
        ({**shape(100), "edge_level": 12, "bottom_level": 6}, {}, "NGO", "above the dike's crest"),
        ({**shape(100), "protection_top": 3}, {}, "FV_ET", "above the channel's edge"),
        ({**shape(50), "safety_factor": 7}, {}, "FV_GT", "unusually high"),
    )


def test_the_safeguards_and_answers_of_vlzv():
    protected = {**shape(60), "fully_protected": "yes"}
    check(
        "vlzv",
        ({**COARSE, **shape(300, 2), "protection_end": 300, "channel_edge": 300}, {}, "NGO", "step 1b"),
        ({**COARSE, "protection_end": 50}, {2024: [(10, 0), (50, 0), (52, -3), *channel(400)[2:]]}, "NGO", "step 1b"),
        ({**COARSE, "protection_end": 50}, {2024: [(10, 0), (50, 0), (50.5, -0.8), (400, -0.8), *channel(400)[2:]]},
         "FV_ET", "step 1b"),
        ({**COARSE, **shape(300), "made_ground": "yes"}, {}, "FV_ET", "(1c)"),
        ({**COARSE, **shape(60, 8), "mobility": 1}, {}, "FV_ET", ""),
        ({**COARSE, **shape(60, 8), "mobility": 1.1}, {}, "FV_ET", "footnote 3"),
        ({**COARSE, **shape(60, 8), "made_ground": None}, {}, "FV_ET", "made_ground is blank"),
        ({**COARSE, **shape(300), "made_ground": None}, {}, "FV_ET", ""),
        ({**COARSE, **shape(60, 8), "dike_height": 0.5}, {}, "FV_ET", "the profile shows 5"),
        ({**COARSE, **shape(60, 5), "calculation_height": 2.4}, {}, "FV_ET", "less deep"),
        ({**COARSE, **shape(60, 8), "d15": 1.1e-3}, {}, "NGO", "above d50"),
        ({**COARSE, **shape(300), "low_level": 2}, {}, "NGO", "above mean_level"),
        ({**protected, "protection_end": 78}, {}, "FV_ET", "covers part"),
        ({**protected, "protection_end": 78, "protection_top": -6}, {}, "FV_ET", ""),
        ({**protected, "protection_end": 96}, {}, "FV_ET", ""),
    )  # fmt: skip


def test_a_load_line_that_stops_short_of_the_norm_gives_no_pass():
    """In 1,000 years the water stands at 3.7 m, far above twice the waves."""
    row, loads = {"channel_edge": 50, "foreshore_top": 0, "erosion_width": 20}, gumbel_loads(wave_height=0.5)
    check("vlga", (row, {}, "FV_ET", ""), loads=loads)
    check("vlga", ({**row, "foreshore_covered": "yes"}, {}, "NGO", "norm"), loads=loads[:2])
