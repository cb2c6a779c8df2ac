"""Deltares' assembly benchmarks: BOI 2023 through whole runs, WBI 2017 rule by rule."""

import math

import numpy as np
import pytest

from dijktoets.plugin.arrays import objects
from dijktoets.plugin.assessment.governing_test import precedence
from dijktoets.plugin.frameworks import categories, combined
from dijktoets.plugin.frameworks import wbi2017_rules as rules
from dijktoets.plugin.frameworks.wbi2017 import Wbi2017
from dijktoets.plugin.reliability.series import independent
from outside import cases
from studies import assess, dike, others_not_relevant


def close(expected):
    return pytest.approx(math.nan if expected is None else expected, rel=1e-6, abs=0, nan_ok=True)


def result_row(mechanism, section):
    row = {"track": mechanism["code"], "start_m": section["start_m"], "end_m": section["end_m"]}
    if section["status"] != "probability":
        return [{**row, "status": section["status"]}]
    tests = (
        {"initial": "detailed", "refined": "tailor-made"} if section["refinement_needed"] else {"initial": "detailed"}
    )
    return [
        {
            **row,
            "test": test,
            "probability": section[f"{s}_p_section"],
            "profile_probability": section[f"{s}_p_profile"],
        }
        for s, test in tests.items()
        if section[f"{s}_p_section"] is not None
    ]


def with_deviations(case):
    """Where the workbook itself errs, the file names the fields, the recomputed value and the reason.

    INNW_22-1: the workbook leaves section 'STPH vak m' out of the piping product.
    """
    for deviation in case["known_deviations"]:
        assert deviation["reason"]
        owner = next((m for m in case["mechanisms"] if m["code"] == deviation["mechanism"]), case)
        for field in deviation["fields"]:
            name, _, index = field.rstrip("]").partition("[")
            holder, key = (owner[name], int(index)) if index else (owner, name)
            holder[key] = deviation["recomputed"]
    return case


@pytest.mark.parametrize("case", cases("assembly/boi2023/*.json"))
def test_boi_benchmark(case):
    mechanisms = with_deviations(case)["mechanisms"]
    result = assess(
        "boi2023",
        trajectories=dike(length=case["length_m"], signal_value=case["signal_value"], lower_limit=case["lower_limit"]),
        results=[row for m in mechanisms for section in m["sections"] for row in result_row(m, section)]
        + others_not_relevant(*(m["code"] for m in mechanisms)),
        settings=[
            {"track": m["code"], "n": m["length_effect_factor"], "combine": m["method"], "correlated": m["correlated"]}
            for m in mechanisms
        ],
    )
    for mechanism in mechanisms:
        sections = result.sections[result.sections["track"] == mechanism["code"]]
        expected = mechanism["sections"]
        assert list(sections["category"]) == [each["expected_category"] for each in expected]
        assert list(sections["probability"]) == [close(each["expected_p_section"]) for each in expected]
        if mechanism["length_effect_within_section"]:
            assert list(sections["profile_probability"]) == [close(each["expected_p_profile"]) for each in expected]
        track = result.tracks.set_index("track").loc[mechanism["code"]]
        assert track["probability"] == close(mechanism["expected_probability_partial"])
        assert (math.nan if track["provisional"] else track["probability"]) == close(mechanism["expected_probability"])
        assert [track["lower_bound"], track["upper_bound"]] == list(map(close, mechanism["expected_bounds_partial"]))

    verdict = result.trajectories.iloc[0]
    assert verdict["probability"] == close(case["expected_probability_partial"])
    assert (math.nan if verdict["provisional"] else verdict["probability"]) == close(case["expected_probability"])
    assert verdict["category"] == case["expected_category_partial"]
    assert verdict["final_category"] == (case["expected_category"] or "NGO")

    expected = case["expected_combined_sections"]
    assert list(result.combined["start_m"]) == pytest.approx([each["start_m"] for each in expected], abs=1e-6)
    assert list(result.combined["end_m"]) == pytest.approx([each["end_m"] for each in expected], abs=1e-6)
    assert list(result.combined["category"]) == [each["category_partial"] for each in expected]
    assert list(result.combined["final_category"]) == [each["category"] for each in expected]


def limits(names, values):
    return {"upper_limits": dict(zip(names, values.tolist()))}


def stbu_limits(norm, omega, n):
    upper = rules.pass_or_fail_limits(rules.required_probability(10 * norm, omega, n))
    return {"upper_limits": {"IIv": upper[1], "Vv": upper[4]}}


def section_category(signal_value, lower_limit, omega, n, p_profile, n_section):
    """A whole run: over a section of 1000 m, a = 1 and this b give its length effect."""
    within = {"a": 1.0, "b": 1000 / (n_section - 1)} if n_section > 1 else {"a": 0.0}
    row = assess(
        trajectories=dike(signal_value=signal_value, lower_limit=lower_limit),
        results=[{"track": "STPH", "profile_probability": p_profile}],
        settings=[{"track": "STPH", "omega": omega, "n": n, **within}],
    ).sections.iloc[0]
    return {"category": row["category"], "p_section": row["section_probability"]}


def choice(simple, detailed, tailor_made):
    entered = {test: name for test, name in enumerate((simple, detailed, tailor_made)) if name not in (None, "GR")}
    names = objects(list(entered.values()))
    order = precedence(np.array(list(entered)), names, Wbi2017())
    return {"category": names[order.argmax()] if entered else "GR"}


def assembled(parts, probability, signal_value, lower_limit, omega, partial):
    states = ["It" if part["status"] == "probability" else part["status"] for part in parts]
    found = rules.assemble(states, probability, rules.track_limits(signal_value, lower_limit, omega), partial)
    return found._asdict()


def track_probability(sections, n, **norms):
    section, profile = (np.array([each[key] for each in sections], dtype=float) for key in ("p_section", "p_profile"))
    return assembled(sections, min(rules.track_estimates(section, profile, n)), **norms)


def tracks_probability(tracks, **norms):
    return assembled(tracks, independent([each["probability"] or 0 for each in tracks]), **norms)


def common_boundaries(length_m, tracks):
    """A division's cuts are its sections' ends, of which the last is snapped to the trajectory's."""
    ends = [[0, *(section[1] for section in sections[:-1]), length_m] for sections in tracks]
    return {"boundaries_m": combined.common_cuts(map(np.array, ends)).tolist()}


def combined_sections(length_m, partial, tracks):
    cuts = common_boundaries(length_m, [track["sections"] for track in tracks])["boundaries_m"]
    shares = [
        (stretch, category)
        for stretch, (start, end) in enumerate(zip(cuts, cuts[1:]))
        for track in tracks
        for low, high, category in track["sections"]
        if track["direct"] and low < (start + end) / 2 < high
    ]
    stretch, names = np.array([each[0] for each in shares]), objects([each[1] for each in shares])
    found = combined.weakest_per_stretch(
        combined.Shares(stretch, stretch * 0, names, stretch * 0.0), len(cuts) - 1, Wbi2017()
    )
    return {
        "sections": [list(each) for each in zip(cuts, cuts[1:], found.category if partial else found.final_category)]
    }


WBI_KINDS = {
    "section_limits": lambda signal_value, lower_limit, omega, n: limits(
        rules.SECTION_CATEGORIES, rules.section_limits(signal_value, lower_limit, omega, n)
    ),
    "track_limits": lambda signal_value, lower_limit, omega: limits(
        rules.TRACK_CATEGORIES, rules.track_limits(signal_value, lower_limit, omega)
    ),
    "trajectory_limits": lambda signal_value, lower_limit: limits(
        categories.LETTERS, categories.trajectory_limits(signal_value, lower_limit)
    ),
    "stbu_limits": stbu_limits,
    "section_category": section_category,
    "stbu_category": lambda probability, limit: {
        "category": rules.SECTION_CATEGORIES[categories.classify(probability, rules.pass_or_fail_limits(limit))]
    },
    "test_choice": choice,
    "track_category": lambda **given: {"category": rules.weakest_category(**given)},
    "tracks_category": lambda **given: {"category": rules.weakest_category(**given)},
    "track_indirect": lambda **given: {"category": categories.weakest_indirect(**given)},
    "track_probability": track_probability,
    "tracks_probability": tracks_probability,
    "verdict": lambda groups_1_2, groups_3_4: {"category": rules.verdict(groups_1_2, groups_3_4)},
    "common_boundaries": common_boundaries,
    "combined_sections": combined_sections,
}


@pytest.mark.parametrize("case", cases("assembly/wbi2017/*.json", "cases"))
def test_wbi_case(case):
    found = WBI_KINDS[case["kind"]](**case["input"])
    for name, expected in case["expected"].items():
        exact = name in ("category", "sections")
        number = (
            pytest.approx(math.nan if expected is None else expected, rel=1e-9, abs=0, nan_ok=True)
            if not exact
            else None
        )
        assert found[name] == (expected if exact else number), name
