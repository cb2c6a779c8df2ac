"""What stands beside a trajectory's letter."""

import re

import numpy as np
import pytest

import dijktoets
from dijktoets.plugin.language import speaking, tr_message
from studies import assess, dike

NORMS = {"signal_value": "1/100000", "lower_limit": "1/30000"}


def with_probability(probability, framework="wbi2017", others=()):
    rows = [{"track": "HTKW", "probability": probability}, *others]
    return assess(framework, trajectories=dike(**NORMS), results=rows, settings=[{"track": "HTKW", "n": 1}])


def test_a_c_below_the_lower_limit_shows_the_share_that_it_missed(tmp_path):
    """30 000 / 0.58 = 51 724."""
    result = with_probability(2.4e-5)
    words = "a probability of 1/41 667 per year, above the 1/51 724 that B allows (58% of the lower limit)"
    assert result.summary()[0].startswith("T: C") and words in result.summary()[0]
    page = dijktoets.write_report(result, tmp_path / "a.html").read_text(encoding="utf-8")
    assert page.replace("\N{NARROW NO-BREAK SPACE}", " ").count(words) == 2
    with speaking("nl"):
        assert "1/41 667 per jaar, boven de 1/51 724 die B toelaat (58% van de ondergrens)" in tr_message(
            result.summary()[0]
        )


def test_a_probability_that_rounds_to_its_limit_is_just_above_it():
    assert "1/30 000 per year, just above the 1/30 000" in with_probability(1 / 29_999.9, "boi2023").summary()[0]


def test_a_small_probability_follows_the_track_that_sets_the_letter():
    line = with_probability(1e-7, others=[{"track": "GEBU", "category": "Vv"}]).summary()[0]
    assert "set by GEBU (Vt); the tracks of groups 1 and 2 alone give 1/10 000 000 per year" in line


@pytest.mark.parametrize("framework", ["wbi2017", "boi2023"])
def test_the_limit_that_is_named_was_missed_and_is_that_of_the_next_better_letter(framework):
    letters = ["A+", "A", "B", "C", "D"]
    for probability in 10 ** np.random.default_rng(3).uniform(-6.4, -1, 6):
        line = with_probability(probability, framework).summary()[0]
        letter, own, limit, better = re.match(
            r"T: (\w).* of 1/(.+) per year, above the 1/(.+) that (\S+) ", line
        ).groups()
        assert float(own.replace(" ", "")) < float(limit.replace(" ", ""))
        assert letters.index(better) == letters.index(letter) - 1
