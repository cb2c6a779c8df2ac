"""Problems of TNO's Black-box Reliability Challenge (RP), with the probabilities that otbenchmark lists for them."""

import numpy as np
import pytest
from scipy.stats import norm

from dijktoets.plugin.reliability import systems
from dijktoets.plugin.reliability.cut_sets import series
from dijktoets.plugin.reliability.distributions import Gumbel, Lognormal, Normal, Uniform, Weibull
from dijktoets.plugin.reliability.form import form
from dijktoets.plugin.reliability.model import Model

U = ("normal", 0.0, 1.0)


def normals(*means):
    return [("normal", mean, mean / 10) for mean in means]


def summed(count):
    return " + ".join(f"x{number}" for number in range(1, count + 1))


SMOOTH = {
    "RP8": (
        "x1 + 2*x2 + 2*x3 + x4 - 5*x5 - 5*x6",
        [*[("lognormal", 120, 12)] * 4, ("lognormal", 50, 10), ("lognormal", 40, 8)],
        7.898e-4,
    ),
    "RP14": (
        "x1 - 32 / (3.14159265359 * x2^3) * sqrt(x3^2 * x4^2 / 16 + x5^2)",
        [("uniform", 70, 80), ("normal", 39, 0.1), ("gumbel", 1500, 350), ("normal", 400, 0.1), ("normal", 25e4, 35e3)],
        7.7285e-4,
    ),
    "RP22": ("2.5 - (x1 + x2) / sqrt(2) + 0.1 * (x1 - x2)^2", [U, U], 4.2073e-3),
    "RP24": ("2.5 - 0.2357 * (x1 - x2) + 0.00463 * (x1 + x2 - 20)^4", [("normal", 10, 3)] * 2, 2.86e-3),
    "RP31": ("2 - x2 + 256 * x1^4", [U, U], 3.2267e-3),
    "RP38": (
        "15.59e4 - x1 * x2^3 / (2 * x3^3) * (x4^2 - 4*x5*x6*x7^2 + x4 * (x6 + 4*x5 + 2*x6*x7))"
        " / (x4 * x5 * (x4 + x6 + 2*x6*x7))",
        normals(350, 50.8, 3.81, 173, 9.38, 33.1, 0.036),
        8.1e-3,
    ),
    "RP53": ("sin(2.5 * x1) + 2 - (x1^2 + 4) * (x2 - 1) / 20", [("normal", 1.5, 1), ("normal", 2.5, 1)], 3.13e-2),
    "RP54": (f"{summed(20)} - 8.951", [("exponential", 1, 1)] * 20, 9.98e-4),
    "RP107": (f"5 * sqrt(10) - ({summed(10)})", [U] * 10, 2.92e-7),
    "R-S": ("x1 - x2", [("normal", 4, 1), ("normal", 2, 1)], 7.865e-2),
    "axial beam": ("x1 - x2 / 314.159265359", [("lognormal", 300, 30), ("normal", 75e3, 5e3)], 2.92e-2),
}
TREACHEROUS = {
    "RP25": ("max(x1^2 - 8*x2 + 16, -16*x1 + x2 + 32)", [U, U], 4.1486e-5),
    "RP28": ("x1 * x2 - 146.14", [("normal", 78064, 11710), ("normal", 0.0104, 0.00156)], 1.4533e-7),
    "RP33": ("min(3 * sqrt(3) - x1 - x2 - x3, 3 - x3)", [U] * 3, 2.57e-3),
    "RP35": ("min(2 - x2 + exp(-0.1 * x1^2) + (0.2 * x1)^4, 4.5 - x1 * x2)", [U, U], 3.4789e-3),
    "RP57": ("min(max(3 - x1^2 + x2^3, 2 - x1 - 8*x2), (x1 + 3)^2 + (x2 + 3)^2 - 4)", [U, U], 2.84e-2),
    "RP75": ("3 - x1 * x2", [U, U], 9.8193e-3),
    "RP77": ("where(x3 <= 5, x1 - x2 - x3, x3 - x2)", [("normal", 10, 0.5), U, ("normal", 4, 1)], 2.87e-7),
    "RP89": ("min(8 - x1^2 - x2, 6 - x1 / 5 - x2)", [U, U], 5.43e-3),
    "RP110": (
        "min(where(x1 <= 3.5, 0.85 - 0.1*x1, 4 - x1), where(x2 <= 2, 2.3 - x2, 0.5 - 0.1*x2))",
        [U, U],
        3.19e-5,
    ),
    "RP111": ("12.5 - abs(x1 * x2)", [U, U], 7.65e-7),
    "four branches": (
        "min(3 + 0.1 * (x1 - x2)^2 - abs(x1 + x2) / sqrt(2), 7 / sqrt(2) - abs(x1 - x2))",
        [U, U],
        2.2228e-3,
    ),
}
OURS = {
    "normal": Normal,
    "lognormal": Lognormal,
    "uniform": Uniform,
    "gumbel": Gumbel.from_moments,
    "exponential": Weibull,
}
FUNCTIONS = {
    "min": np.minimum,
    "max": np.maximum,
    **{n: getattr(np, n) for n in ("sqrt", "sin", "exp", "abs", "where")},
}


def model_of(expression, marginals, **options):
    variables = {f"x{number}": OURS[kind](*values) for number, (kind, *values) in enumerate(marginals, 1)}
    code = compile(expression.replace("^", "**"), "problem", "eval")
    return Model(1, variables, {"z": lambda x: eval(code, FUNCTIONS, {name: x[name] for name in variables})}, **options)


def peer_beta(expression, marginals, correlation=0.0):
    ot = pytest.importorskip("openturns")
    kinds = {
        "normal": ot.Normal,
        "lognormal": lambda *moments: ot.LogNormalMuSigma(*moments).getDistribution(),
        "uniform": ot.Uniform,
        "gumbel": lambda *moments: ot.GumbelMuSigma(*moments).getDistribution(),
        "exponential": ot.WeibullMin,
    }
    matrix = ot.CorrelationMatrix(len(marginals))
    matrix[0, 1] = correlation
    joint = ot.JointDistribution([kinds[kind](*values) for kind, *values in marginals], ot.NormalCopula(matrix))
    function = ot.SymbolicFunction([f"x{number + 1}" for number in range(len(marginals))], [expression])
    event = ot.ThresholdEvent(ot.CompositeRandomVector(function, ot.RandomVector(joint)), ot.Less(), 0.0)
    solver = ot.AbdoRackwitz()
    solver.setMaximumIterationNumber(1000)
    solver.setMaximumCallsNumber(100_000)
    solver.setStartingPoint(joint.getMean())
    analysis = ot.FORM(solver, event)
    analysis.run()
    return analysis.getResult().getGeneralisedReliabilityIndex()


@pytest.mark.parametrize("name", SMOOTH)
def test_form_agrees_with_openturns(name):
    expression, marginals, _ = SMOOTH[name]
    assert form(model_of(expression, marginals), "z").beta[0] == pytest.approx(
        peer_beta(expression, marginals), abs=1e-3
    )


@pytest.mark.parametrize("correlation", [-0.6, 0.8])
def test_form_agrees_with_openturns_on_correlated_variables(correlation):
    expression, marginals, _ = SMOOTH["RP8"]
    ours = form(model_of(expression, marginals, correlations={("x1", "x2"): correlation}), "z")
    assert ours.beta[0] == pytest.approx(peer_beta(expression, marginals, correlation), abs=1e-3)


@pytest.mark.parametrize("name", [*SMOOTH, *TREACHEROUS])
def test_the_engine_meets_the_published_probability(name):
    expression, marginals, probability = {**SMOOTH, **TREACHEROUS}[name]
    solution = systems.solve(model_of(expression, marginals), series("z"))
    assert solution.beta[0] == pytest.approx(norm.isf(probability), abs=0.035), solution.method
    assert name in SMOOTH or solution.method[0] != systems.FORM
