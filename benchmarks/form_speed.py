"""FORM on 2,000 made-up cases of seven variables, beside OpenTURNS: overflow that fills a storage."""

from __future__ import annotations

import sys
from typing import Any

import numpy as np
import openturns as ot
import peer
from measuring import Target, machine, report, seconds

from dijktoets.plugin.reliability.distributions import Gumbel, Lognormal, Normal
from dijktoets.plugin.reliability.form import form
from dijktoets.plugin.reliability.model import Model, Values

CASES, TOLERANCE = 2000, 1e-4
NAMES = ("level", "crest", "width", "factor", "area", "rise", "hours")
EXPRESSION = "crest + (area * rise / (3600 * hours * width * factor * 1.7226))^(2/3) - level"


def margin(x: Values) -> Any:
    head = (x["area"] * x["rise"] / (3600 * x["hours"] * x["width"] * x["factor"] * 1.7226)) ** (2 / 3)
    return x["crest"] + head - x["level"]


def main() -> int:
    random = np.random.default_rng(7)
    scale, crest, width, area, rise = random.uniform([0.1, 4, 3, 5e4, 0.3], [0.3, 5, 20, 1e6, 1], (CASES, 5)).T

    def ours() -> Any:
        variables = (
            Gumbel(3.0, scale),
            Normal(crest, 0.05),
            Normal(width, 0.05),
            Normal(1.1, 0.05),
            Lognormal(area, 0.1 * area),
            Lognormal(rise, 0.1),
            Lognormal(6.0, 1.5),
        )
        return form(
            Model(CASES, dict(zip(NAMES, variables)), {"z": margin}, lead="level"), "z", tolerance=TOLERANCE
        ).beta

    def variables(case: int) -> dict[str, peer.Variable]:
        normals = [peer.normal(crest[case], 0.05), peer.normal(width[case], 0.05), peer.normal(1.1, 0.05)]
        lognormals = [peer.lognormal(*each) for each in ((area[case], 0.1 * area[case]), (rise[case], 0.1), (6, 1.5))]
        return dict(zip(NAMES, [peer.gumbel(3.0, scale[case]), *normals, *lognormals]))

    def theirs(set_up: type[peer.Usual], tolerance: float) -> tuple[float, Any]:
        problem, betas = set_up(EXPRESSION, inputs[0], (), tolerance, start=3.0), []
        return seconds(lambda: betas.extend(map(problem.beta, inputs))), betas

    inputs = list(map(variables, range(CASES)))
    (usual, _), (fastest, _) = theirs(peer.Usual, TOLERANCE), min(theirs(peer.Transformed, TOLERANCE) for _ in range(3))
    betas = np.array(theirs(peer.Transformed, 1e-7)[1])  # at the timed tolerance it stops up to 0.01 short
    our_time = min(seconds(ours) for _ in range(30))
    print(f"{machine()}, OpenTURNS {ot.__version__}")
    print(
        "µs per case: ours {:.1f}, usual {:.0f}, transformed {:.0f}".format(
            *np.array([our_time, usual, fastest]) / CASES * 1e6
        )
    )
    print(f"without a result: ours {np.isnan(ours()).sum()}, OpenTURNS {np.isnan(betas).sum()}")
    return report(
        [
            Target("FORM: times faster than the usual OpenTURNS", usual / our_time, 100, at_least=True),
            Target("FORM: times faster than the transformed OpenTURNS", fastest / our_time, 100, at_least=True),
            Target("FORM: largest difference in β", np.abs(ours() - betas)[~np.isnan(betas)].max(), 1e-3),
        ]
    )


if __name__ == "__main__":
    sys.exit(main())
