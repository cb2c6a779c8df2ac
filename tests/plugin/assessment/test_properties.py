"""More data never flatters a section, and a finer division finds nothing that the whole had missed."""

import re
import zlib

import numpy as np
import pytest
from failing_cases import CASES, PASSING
from random_dikes import judge, random_dike

from dijktoets.plugin.tracks.registry import BY_CODE

BEST_FIRST = ["NA", "Iv", "FV_ET", "IIv", "FV_GT", "IIIv", "IVv", "Vv", "VIv"]
NO_VERDICT = {"VIIv", "NGO"}
ADDITIONS = ("loads", "profiles", "cross_sections")
STANDARD_ERRORS = 4


def sampling_error(verdict):
    found = re.search(r"standard error ([\d.]+)", verdict.reason)
    return float(found[1]) if found else 0.0


def is_better(one, other):
    """No verdict lies between a pass and a failure."""
    if other.category in NO_VERDICT:
        return one.category in PASSING
    if one.category in NO_VERDICT:
        return other.category not in PASSING
    if np.isfinite([one.beta, other.beta]).all():
        error = np.hypot(sampling_error(one), sampling_error(other))
        if abs(one.beta - other.beta) > STANDARD_ERRORS * error + 1e-6:
            return one.beta > other.beta
        if error:
            return False
    return BEST_FIRST.index(one.category) < BEST_FIRST.index(other.category)


def variants(case, whole):
    """A structure is a point: it has one load location, its nearest, and cannot be cut."""
    at_a_point = BY_CODE[case.track].at_structures
    found = {"whole": whole} if at_a_point else {"whole": whole, "cut": whole._replace(is_cut=True)}
    for name in ("profiles", "cross_sections") if at_a_point else ADDITIONS:
        found[name] = whole._replace(**{name: getattr(whole, name)[:-1]})
    return found


@pytest.mark.parametrize("case", CASES, ids=lambda case: case.name)
def test_more_data_never_improves_a_verdict_and_a_cut_reveals_nothing_worse(case, request):
    seeds = 1 if case.route == "computed" else 4
    seeds *= 6 if request.config.getoption("--long") else 1
    randoms = [np.random.default_rng([zlib.crc32(case.name.encode()), seed]) for seed in range(seeds)]
    families = [variants(case, random_dike(case, random, 0.15 * (seed % 2))) for seed, random in enumerate(randoms)]
    judged = iter(judge(case, [each for family in families for each in family.values()]))
    faults, categories = [], set()
    for seed, family in enumerate(families):
        verdicts = {name: next(judged) for name in family}
        (whole,) = verdicts.pop("whole")
        for name, others in verdicts.items():
            categories |= {other.category for other in others}
            faults += [
                f"seed {seed}, {name}: {other.category} ({other.reason}), but whole {whole.category} ({whole.reason})"
                for other in others
                if is_better(whole, other)
            ]
    assert not faults, "\n".join(faults)
    assert categories - NO_VERDICT, "no verdict was compared"
