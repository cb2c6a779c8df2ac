"""The report's whole calibration, beside the same FORM runs through OpenTURNS in its fastest set-up.

The highest load of N years has no inverse in closed form. OpenTURNS gets a series for it, so that its whole limit
state is one compiled formula. Our time includes the searches, the tables, and building the distributions.
"""

from __future__ import annotations

import sys
from typing import Any
from unittest import mock

import numpy as np
import openturns as ot
import peer
from measuring import Target, machine, report, seconds

import dijktoets
from dijktoets.plugin.calibration import designs, lifetime

TOLERANCE = 3e-4
# With w a Gumbel variable, y solves sum_k S_k e^(-k y) / k = e^-w; this is its expansion in e^-w.
EXPRESSION = "strength - factor * (weight + least + scale * (w + shift + first * exp(-w) + second * exp(-2 * w)))"
CONSTANTS = ("least", "scale", "shift", "first", "second")


def recorded_runs() -> tuple[designs.Situations, Any, Any, Any]:
    calls, original = [], designs.lifetime_beta

    def record(situations: designs.Situations, resistance: Any, self_weight: Any) -> Any:
        beta = original(situations, resistance, self_weight)
        calls.append((situations, resistance, self_weight, beta.copy()))
        return beta

    with mock.patch.object(designs, "lifetime_beta", record):
        dijktoets.calibrate()
    situations, *arrays = zip(*calls)
    resistance, self_weight, beta = map(np.concatenate, arrays)
    return designs.Situations.concat(situations), resistance, self_weight, beta


def peer_inputs(situations: designs.Situations, resistance: Any, self_weight: Any) -> list[tuple[Any, list[float]]]:
    inputs = []
    for index in range(len(situations)):
        growths, variation = (
            situations.growth[index] ** np.arange(1, situations.year[index] + 1),
            situations.variation[index],
        )
        one, two, three = (np.sum(growths**power) for power in (1, 2, 3))
        first = two / one**2 / 2
        mean, weight = resistance[index] * np.exp(designs.STRENGTH_INDEX * variation), self_weight[index]
        variables = {"w": peer.gumbel(0, 1), "strength": peer.lognormal(mean, variation * mean)}
        variables |= {"weight": peer.normal(weight, 0.1 * weight), "factor": peer.normal(1, 0.05)}
        series = [np.log(one), first, three / one**3 / 3 - 1.5 * first**2]
        inputs.append((variables, [situations.minimum_head[index], situations.scale[index], *series]))
    return inputs


def ours() -> None:
    lifetime.quantiles.cache_clear()
    dijktoets.calibrate()


def main() -> int:
    situations, resistance, self_weight, beta = recorded_runs()
    inputs, betas = peer_inputs(situations, resistance, self_weight), []
    problem = peer.Transformed(EXPRESSION, inputs[0][0], CONSTANTS, TOLERANCE, start=2.5)
    their_time = seconds(lambda: betas.extend(problem.beta(*each) for each in inputs))
    our_time = min(seconds(ours) for _ in range(3))
    print(f"{machine()}, OpenTURNS {ot.__version__}")
    print(f"{len(inputs):,} FORM runs: ours {our_time:.2f} s, OpenTURNS {their_time:.1f} s")
    print(f"without a result: ours {np.isnan(beta).sum()}, OpenTURNS {np.isnan(betas).sum()}")
    return report(
        [
            Target("calibration: times faster than OpenTURNS", their_time / our_time, 30, at_least=True),
            Target("calibration: difference in β that 90% stay within", np.nanpercentile(abs(beta - betas), 90), 0.01),
        ]
    )


if __name__ == "__main__":
    sys.exit(main())
