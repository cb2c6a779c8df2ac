"""The user's own division, derived divisions, and how rows find their section."""

import dataclasses

import pytest
from shapely.geometry import MultiLineString

from dijktoets import InputError
from dijktoets.plugin.assessment import run
from studies import assess, causes, dike, halves, layer, line, point, table, track

GOOD, BAD = {"safety_factor": 2.0}, {"safety_factor": 0.6}
SQUARE = dike(line((0, 0), (0, 400), (400, 400), (400, 0), (0, 0)))


def stretch(start, end, **more):
    return {"start_m": start, "end_m": end, **more}


def spans(result, code="STBI"):
    own = result.sections[result.sections["track"] == code]
    return [(round(a, 3), round(b, 3), c) for a, b, c in zip(own["start_m"], own["end_m"], own["category"])]


def test_ends_within_a_metre_are_snapped():
    sections = [stretch(0.6, 400, section="A"), stretch(400.9, 700, section="B"), stretch(699.2, 1000.8, section="C")]
    result = assess(sections=sections, stbi=[{"section": name, **GOOD} for name in "ABC"])
    assert spans(result) == [(0, 400, "Iv"), (400, 700, "Iv"), (700, 1000, "Iv")]
    assert result.problems.empty


def test_a_gap_is_named_and_grey():
    sections = [stretch(0, 400, section="A"), stretch(450, 1000, section="B")]
    result = assess(sections=sections, stbi=[{"section": name, **GOOD} for name in "AB"])
    assert spans(result) == [(0, 400, "Iv"), (400, 450, "VIIv"), (450, 1000, "Iv")]
    assert "gap in the sections of trajectory T from 400.0 to 450.0 m" in causes(result)
    assert track(result, "STBI")["provisional"]


@pytest.mark.parametrize(
    ("second", "message"),
    [
        (stretch(450, 1000, section="B"), "rows 1, 2, column start_m: sections A and B overlap from 450.0 to 500.0 m"),
        (stretch(500, 1000, section="A"), "rows 1, 2, column section: 'A' is used more than once"),
        (stretch(500, 1200, section="B"), "row 2, column end_m: lies beyond the end of trajectory T, at 1000.0 m"),
        (stretch(1000, 500, section="B"), "row 2, column end_m: lies before start_m"),
        (stretch(500, None, section="B"), "row 2, column end_m: is blank"),
        (stretch(500, "end", section="B"), "row 2, column end_m: 'end' is not a number"),
        (stretch(500, 1000, section=None), "row 2, column section: is blank"),
        (stretch(500, 500, section="B"), "row 2, column end_m: section B has no length"),
    ],
)
def test_a_division_that_cannot_be_used(second, message):
    with pytest.raises(InputError, match=f"sections, {message}"):
        assess(sections=[stretch(0, 500, section="A"), second])


def test_sections_as_lines_in_any_order_and_direction():
    lines = layer([line((1000, 2), (300, 2)), line((0, -3), (300.5, -3))], section=["B", "A"]).to_crs(4326)
    result = assess(sections=lines, stbi=[{"section": "A", **BAD}, {"section": "B", **GOOD}])
    assert list(result.sections["category"]) == ["VIv", "Iv"]
    assert result.sections["end_m"][0] == pytest.approx(300.5, abs=0.01)


def test_a_section_line_goes_before_chainages_that_run_the_other_way():
    lines = layer(
        [line((0, 0), (300, 0)), line((300, 0), (1000, 0))], section=["A", "B"], start_m=[0, 300], end_m=[300, 1000]
    )
    result = assess(trajectories=dike(line((1000, 0), (0, 0))), sections=lines, stbi=[{"section": "A", **BAD}])
    assert spans(result) == [(0, 700, "VIIv"), (700, 1000, "VIv")]
    assert "the line is used" in causes(result)


def test_data_whose_chainage_and_geometry_disagree_are_not_used():
    rows = layer([line((0, 0), (300, 0))], **stretch(0, 300), **GOOD)
    assert spans(assess(stbi=rows))[0] == (0, 300, "Iv")
    result = assess(trajectories=dike(line((1000, 0), (0, 0))), stbi=rows)
    assert result.sections.empty
    assert "lies elsewhere along the trajectory" in causes(result)


def test_sections_without_ids_are_named_by_their_chainages():
    result = assess(sections=halves().drop(columns="section"), stbi=[stretch(0, 1000, **GOOD)])
    assert list(result.sections["section"]) == ["0-500 m", "500-1000 m"]


def test_section_lines_on_a_ring():
    ends = layer([line((0, 0), (0, 400)), line((0, 400), (400, 400), (400, 0), (0, 0))], section=["A", "B"])
    assert spans(assess(trajectories=SQUARE, sections=ends, stbi=[{"section": "B", **BAD}])) == [
        (0, 400, "VIIv"),
        (400, 1600, "VIv"),
    ]
    over_start = layer(
        [line((400, 0), (0, 0), (0, 100)), line((0, 100), (0, 400), (400, 400), (400, 0))], section=["A", "B"]
    )
    result = assess(trajectories=SQUARE, sections=over_start, stbi=[{"section": "A", **BAD}])
    assert spans(result) == [(0, 100, "VIv"), (100, 1200, "VIIv"), (1200, 1600, "VIv")]


@pytest.mark.parametrize("as_lines", [False, True])
def test_a_given_section_is_split_at_a_gap(as_lines):
    parts = line((0, 0), (400, 0)), line((900, 0), (1500, 0))
    sections = layer([MultiLineString(parts)], section="A") if as_lines else [stretch(0, 1000, section="A")]
    result = assess(trajectories=dike(*parts), sections=sections, stbi=[{"section": "A", **GOOD}])
    assert spans(result) == [(0, 400, "Iv"), (400, 1000, "Iv")]
    assert list(result.sections["section"]) == ["A (part 1)", "A (part 2)"]


def test_each_track_may_have_its_own_division():
    own = [stretch(0, 200, section="A", track="stbu"), stretch(200, 1000, section="B", track="STBU")]
    result = assess(
        sections=halves().to_dict("records") + own,
        stbi=[{"section": "A", **BAD}, {"section": "B", **GOOD}],
        results=[
            {"track": "STBU", "section": "A", "status": "pass"},
            {"track": "STBU", "section": "B", "status": "fail"},
        ],
    )
    assert spans(result, "STBU") == [(0, 200, "IIv"), (200, 1000, "Vv")]
    assert result.combined[["end_m", "category", "governing_track"]].to_numpy().tolist() == [
        [200, "VIv", "STBI"],
        [500, "VIv", "STBI"],
        [1000, "Vv", "STBU"],
    ]


def test_sections_follow_the_changes_in_the_data():
    result = assess(stbi=[stretch(0, 300, **GOOD), stretch(300.4, 600, section="weak", **BAD)])
    assert spans(result) == [(0, 300, "Iv"), (300, 600, "VIv"), (600, 1000, "VIIv")]
    assert result.sections["section"][1] == "weak"


def test_data_at_points_stand_for_the_dike_around_them_and_no_farther():
    rows = layer([point(200, 10), point(600, -10)], safety_factor=[2.0, 0.6])
    assert spans(assess(trajectories=dike(length=5000), stbi=rows)) == [
        (0, 400, "Iv"),
        (400, 1100, "VIv"),
        (1100, 5000, "VIIv"),
    ]


def test_data_as_polygons():
    assert spans(assess(stbi=layer([point(0).buffer(250)], **GOOD))) == [(0, 250, "Iv"), (250, 1000, "VIIv")]


@pytest.mark.parametrize(
    "rows",
    [
        [{"chainage_m": 100, **GOOD}, {"chainage_m": 400, **BAD}],
        [stretch(0, 490, **GOOD), stretch(490, 500.5, **BAD)],
        [stretch(0, 500, **GOOD), stretch(100, 100.5, **BAD)],
        [{"section": "A", "cross_section": "1", **GOOD}, {"section": "A", "cross_section": "2", **BAD}],
    ],
)
def test_the_weakest_cross_section_governs_its_own_section_only(rows):
    assert spans(assess(sections=halves(), stbi=rows)) == [(0, 500, "VIv"), (500, 1000, "VIIv")]


@pytest.mark.parametrize("rows", [[stretch(0, 300)], [stretch(100, 500)], [stretch(0, 200), stretch(250, 500)]])
def test_data_on_part_of_a_section_do_not_colour_it(rows):
    found = assess(sections=halves(), stbi=[{**row, **GOOD} for row in rows]).sections.iloc[0]
    assert found["category"] == "VIIv"
    assert "no data from" in found["reason"]


def test_two_rows_on_one_place_need_weights():
    found = assess(sections=halves(), stbi=[{"section": "A", **GOOD}] * 2).sections.iloc[0]
    assert found["category"] == "VIIv"
    assert "rows 1, 2, column weight" in found["reason"]


def test_a_named_cross_section_without_values_keeps_its_section_grey():
    rows = [{"section": "A", "cross_section": "1", **GOOD}, {"section": "A", "cross_section": "2"}]
    assert assess(sections=halves(), stbi=rows).sections["category"][0] == "VIIv"


@pytest.mark.parametrize(
    ("place", "cause"),
    [
        ({"section": "Z"}, "the sections hold no Z"),
        ({"chainage_m": 5000}, "beyond the end"),
        ({"section": "A", "chainage_m": 800}, "was the division changed?"),
        ({}, "has no place"),
    ],
)
def test_a_row_without_a_place_is_reported_and_makes_its_track_provisional(place, cause):
    result = assess(sections=halves(), stbi=[{"section": "A", **GOOD}, {"section": "B", **GOOD}, {**place, **BAD}])
    assert cause in causes(result)
    assert track(result, "STBI")["provisional"]


def test_rows_of_other_trajectories_are_reported_and_cost_nothing():
    result = assess(stbi=[stretch(0, 1000, trajectory="T", **GOOD), stretch(0, 1000, trajectory="U", **BAD)])
    assert "the trajectories hold no U" in causes(result)
    assert not track(result, "STBI")["provisional"]


def test_section_ids_may_repeat_over_trajectories():
    two = dike(line((0, 0), (1000, 0)), line((0, 900), (1000, 900)), trajectory=["S", "N"])
    sections = [stretch(0, 1000, trajectory=name, section="1") for name in "SN"]
    rows = [{"trajectory": "N", "section": 1.0, **BAD}, {"section": 1, **GOOD}]
    result = assess(trajectories=two, sections=sections, stbi=rows)
    assert result.sections[["trajectory", "category"]].to_numpy().tolist() == [["N", "VIv"]]
    assert "several trajectories" in causes(result)


def test_all_problems_of_a_study_are_listed_at_once():
    with pytest.raises(InputError) as raised:
        assess(
            trajectories=dike(lower_limit=None),
            stbi=[{"section": "A", "factor": 1}],
            structures=layer([point(1)], crs=None, structure="x"),
            results=[{"track": "STHP", "probability": 0}],
        )
    assert [(problem.layer, problem.column) for problem in raised.value.problems] == [
        ("trajectories", "lower_limit"),
        ("results", "track"),
        ("stbi", "safety_factor"),
        ("structures", ""),
    ]
    assert "did you mean STPH?" in str(raised.value)


def test_section_ids_without_sections_are_an_error():
    with pytest.raises(InputError, match="names sections, but the study has no sections layer"):
        assess(stbi=table({"section": "A", **GOOD}))


def test_only_the_tracks_that_need_the_water_side_wait_for_it(monkeypatch):
    rows = [stretch(0, 1000, **GOOD)]
    assert spans(assess(trajectories=dike(water_side=None), stbi=rows)) == [(0, 1000, "Iv")]
    stbi, *others = run.TRACKS
    facing = dataclasses.replace(stbi, calculation=dataclasses.replace(stbi.calculation, needs_orientation=True))
    monkeypatch.setattr(run, "TRACKS", (facing, *others))
    assert "water_side" in assess(trajectories=dike(water_side=None), stbi=rows).sections["reason"][0]
    assert spans(assess(stbi=rows)) == [(0, 1000, "Iv")]


@pytest.mark.parametrize(("given", "blank"), [("start_m", "end_m"), ("end_m", "start_m")])
def test_half_a_stretch_does_not_stand_for_its_whole_section(given, blank):
    rows = [{"section": "A", given: 400, **GOOD}, {"section": "B", "start_m": 500, "end_m": 1000, **GOOD}]
    result = assess(sections=halves(), stbi=rows)
    assert list(result.sections["category"]) == ["VIIv", "Iv"]
    assert result.problems[["column", "cause"]].to_numpy().tolist() == [[blank, "is blank"]]


def test_results_for_other_trajectories_leave_a_whole_trajectorys_row_its_place():
    rows = [{"trajectory": name, "track": "STPH", "probability": p} for name, p in (("T", 0.5), ("other", 0))]
    assert track(assess(results=rows), "STPH")["category"] == "VIt"
