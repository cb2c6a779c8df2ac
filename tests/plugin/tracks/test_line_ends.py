"""What the probabilistic tracks make of a load line's ends. With a certain critical level, all has a closed form."""

import numpy as np
import pytest
from scipy import stats

import dijktoets
import made_up_structures
from dijktoets.plugin.language import speaking, tr_message
from dijktoets.plugin.reliability.polylines import Knots
from studies import SOIL, WHOLE, assess, layer, only, point, profile, quietly

PASSES = {"Iv", "IIv", "IIIv"}


def loads(periods, levels):
    return [{"return_period": each, "water_level": level, "wave_height": 0} for each, level in zip(periods, levels)]


def straight(first, last):
    """2 m+NAP once a year, and half a metre more per decade."""
    return loads((first, last), 2 + 0.5 * np.log10([first, last]))


def closure(line, critical_level, non_closure=0.01, **more):
    """It fails `non_closure` times as often as the level is exceeded. The limits start at 1.5e-7, 4.4e-6 and 1.3e-5."""
    row = {"structure": "S", "critical_level": critical_level, "critical_level_sd": 0, "open_factor": 1}
    row |= {"non_closure": non_closure, "repair_failure": 1, **more}
    found = assess(structures=layer([point(500)], structure="S"), bskw=[row], loads=line).structures
    (verdict,) = found[found["track"] == "BSKW"].itertuples()
    return verdict


def piping(line, **changes):
    spreads = {f"{name}_cov": 0.1 for name in list(SOIL)[2:]}
    row = {**WHOLE, **SOIL, **spreads, "water_level": None, "method": "probabilistic", **changes}
    return only(assess(stph=[row], loads=line), "STPH")


def grass(line, **changes):
    row = {**WHOLE, "sod": "closed", "clay_thickness": 0.8, "sheltered": "yes", **changes}
    return only(assess(gekb=[row], loads=line, profiles=profile(), settings=[{"track": "GEKB", "n": 2}]), "GEKB")


@pytest.mark.parametrize("run", [lambda line: closure(line, 6), lambda line: piping(line, seepage_length=400), grass])
def test_a_pass_needs_a_line_that_reaches_the_norm(run):
    assert run(straight(1, 3000)).category in PASSES
    short = run(straight(1, 2000))
    assert short.category == "VIIv"
    assert "ends at 2000 years, short of the norm of 3000 years" in short.reason


@pytest.mark.parametrize("track", ["htkw", "bskw", "stkwp"])
def test_no_structure_passes_on_a_short_line(track):
    study = made_up_structures.study([made_up_structures.make(seed) for seed in range(4)], [track])
    study["loads"] = study["loads"].query("return_period <= 1000")
    found = quietly(dijktoets.assess, study).structures
    assert found.loc[found["track"].str.lower() == track, "reason"].str.contains("short of the norm").sum() == 4
    assert PASSES.isdisjoint(found["category"])


def test_a_failure_on_a_short_line_stands():
    verdict = closure(straight(1, 100), 2.5, non_closure=0.1)
    assert (verdict.category, verdict.probability) == ("Vv", pytest.approx(0.1 / 10, rel=0.01))


def test_a_line_that_never_rises_gives_no_pass():
    verdict = closure(loads((1, 1e5), (2, 2)), 2.1)
    assert (verdict.category, "does not rise" in verdict.reason) == ("VIIv", True)


@pytest.mark.parametrize(
    ("periods", "levels", "critical", "frequency"),
    [
        ((1, 1000, 3000, 3100), (2, 4.1, 4.34, 4.34), 4.82, 3.1**-2 / 3100),
        ((1, 1e3, 1e4, 1e5), (2, 3, 3.49, 3.5), 4, 1e-7),
        ((1, 1e3, 1e4, 1e5), (2, 3, 3, 3), 3.2, 1e-6),
        ((1, 1e3, 1e4, 1e5), (2, 3, 3, 3.04), 3.456, 1e-7),
        ((1, 1e3, 5e3, 1e4), (2, 3, 3, 3.1), 3.2, 1 / 2e4),
        ((10, 11, 100, 1e5), (2, 2, 2.5, 4), 1.5, 1),
        ((10, 11, 100, 1e5), (2, 2.01, 2.5, 4), 1.5, 1),
    ],
)
def test_an_end_runs_on_by_its_slope_over_five_centimetres(periods, levels, critical, frequency):
    assert closure(loads(periods, levels), critical).probability == pytest.approx(0.01 * frequency, rel=0.03)


def test_a_steep_last_centimetre_is_not_flattened():
    line = Knots(np.zeros(3, dtype=int), np.array([0, 10, 10.1])).through(np.array([0, 1, 1.04]), least_rise=0.05)
    assert line.at(np.array([0]), np.array([11.1])) == pytest.approx(1.44)


def figures(doubt):
    """The probability as it is, without what lies beyond the end, and with a worse slope there."""
    words = doubt.split("the probability of ")[1].split()
    return [float(words[index]) for index in (0, 2, 6)]


def test_high_waters_that_only_extrapolation_brings_are_a_doubt():
    verdict = closure(straight(10, 1e9), 2, non_closure=2e-5)
    assert "below the load line's first point (2.50 m+NAP at 10 years)" in verdict.doubt
    assert figures(verdict.doubt) == pytest.approx(2e-5 * np.array([1, 0.1, 10]), rel=0.15)
    assert not closure(straight(0.1, 1e9), 2, non_closure=2e-5).doubt


def test_every_tide_above_the_critical_level_is_a_doubt():
    verdict = closure(straight(1, 1e9), -1, non_closure=1e-6)
    assert verdict.probability == pytest.approx(705e-6, rel=0.02)
    assert figures(verdict.doubt)[1] == pytest.approx(1e-6, abs=5e-6)


def test_a_pass_that_a_steeper_line_would_take_away_is_a_doubt():
    verdict = closure(straight(1, 1e4), 6, non_closure=0.5)
    assert verdict.category == "Iv"
    assert "above the load line's last point (4.00 m+NAP at 10000 years)" in verdict.doubt
    assert figures(verdict.doubt) == pytest.approx([5e-9, 0, 5e-7], rel=0.15)


@pytest.mark.parametrize(
    ("line", "critical"), [(straight(1, 1e4), 9), (straight(1, 1e9), 6.6), (straight(1, 1e5), 2.7)]
)
def test_extrapolation_that_cannot_change_the_category_is_no_doubt(line, critical):
    assert "extrapolated" not in (closure(line, critical).doubt or "")


@pytest.mark.parametrize(("independent_length", "is_doubted"), [(100, True), (10_000, False)])
def test_under_boi_the_length_effect_within_the_section_counts(independent_length, is_doubted):
    """Erosion starts at 1.6 + 1.717 × 3.145 = 7 m+NAP, which the steeper line reaches once in 1e7 years.

    That is within the 3.3e-7 of +III for one cross-section, but not for ten.
    """
    certain = {f"{name}_cov": 0 for name in (*list(SOIL)[2:], "uplift_model_factor", "erosion_model_factor")}
    row = {**WHOLE, **SOIL, **certain, "water_level": None, "method": "probabilistic", "erosion_model_factor": 1.717}
    settings = [{"track": "STPH", "a": 1, "b": independent_length}]
    verdict = only(assess("boi2023", stph=[row], loads=straight(1, 1e4), settings=settings), "STPH")
    assert verdict.category == "+III"
    assert ("extrapolated above" in (verdict.doubt or "")) == is_doubted


def test_the_figures_of_a_doubt_are_those_of_the_other_line():
    verdict = piping(straight(1, 3000), seepage_length=75)
    end = 2 + 0.5 * np.log10(3000)
    steeper = piping(loads((1, 3000, 3e4), (2, end, end + 1)), seepage_length=75)
    assert stats.norm.isf(figures(verdict.doubt)[2]) == pytest.approx(steeper.beta, abs=0.06)


def test_the_doubts_are_translated():
    for verdict in (closure(straight(1, 1e4), 6, 0.5), closure(straight(10, 1e9), 2, 2e-5)):
        with speaking("nl"):
            assert "de categorie berust" in tr_message(verdict.doubt)
