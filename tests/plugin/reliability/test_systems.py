import numpy as np
import pytest
from scipy.integrate import quad
from scipy.stats import norm

from dijktoets import Cancelled
from dijktoets.plugin.reliability import systems
from dijktoets.plugin.reliability.cut_sets import CutSet, parallel, series
from dijktoets.plugin.reliability.distributions import Lognormal, Normal
from dijktoets.plugin.reliability.fault_trees import BadTree, joint_outcomes
from dijktoets.plugin.reliability.form import form
from dijktoets.plugin.reliability.model import Model
from dijktoets.plugin.reliability.sampling import monte_carlo

STANDARD = Normal(0.0, 1.0)


def one(z, names="ab"):
    return Model(1, dict.fromkeys(names, STANDARD), {"z": z})


def three_members(beta):
    """Margins with a correlation of 0.64, through a shared load."""
    formulas = {name: lambda x, name=name: x["beta"] - 0.8 * x["load"] + 0.6 * x[f"own {name}"] for name in "abc"}
    variables = dict.fromkeys(["load", "own a", "own b", "own c"], STANDARD)
    return Model(
        len(beta), variables, formulas, {"beta": np.array(beta), "tenth": np.full(len(beta), 0.1)}, lead="load"
    )


def exactly(beta, given_load):
    """`given_load` turns one member's probability into the system's."""
    return quad(lambda u: norm.pdf(u) * given_load(norm.cdf((0.8 * u - beta) / 0.6)), -9, 12, epsabs=0, points=[beta])[
        0
    ]


def test_form_on_thousands_of_cases_with_a_closed_form():
    strength, load = np.random.default_rng(1).uniform([5, 1], [30, 8], (3000, 2)).T
    variables = {"r": Lognormal(strength, 0.2 * strength), "s": Lognormal(load, 0.3 * load)}
    found = form(Model(3000, variables, {"z": lambda x: x["r"] - x["s"]}), "z")
    r, s = np.log(1.04), np.log(1.09)
    assert found.beta == pytest.approx((np.log(strength / load) - r / 2 + s / 2) / np.sqrt(r + s), abs=1e-4)
    assert (found.beta < 0).any()
    assert found.influence["r"] == pytest.approx(np.sqrt(r / (r + s)), abs=1e-3)
    assert found.influence["s"] == pytest.approx(-np.sqrt(s / (r + s)), abs=1e-3)


def test_correlation():
    rho = np.array([-0.5, 0.0, 0.9])
    model = Model(3, {"r": Normal(10, 2), "s": Normal(4, 1)}, {"z": lambda x: x["r"] - x["s"]}, {}, {("r", "s"): rho})
    solution = systems.solve(model, series("z"))
    assert solution.beta == pytest.approx(6 / np.sqrt(5 - 4 * rho), abs=1e-4)
    assert set(solution.method) == {systems.FORM}
    point = model.at(solution.case, list(solution.point), list(solution.point.values()))
    assert point["r"] == pytest.approx(point["s"], abs=1e-3)


def test_impossible_correlations_are_named():
    model = Model(1, dict.fromkeys("abc", STANDARD), {"z": lambda x: 3 - x["c"]})
    model.correlations = {("a", "b"): 0.9, ("b", "c"): 0.9, ("a", "c"): -0.9}
    with pytest.raises(ValueError, match="contradict"):
        form(model, "z")


SYSTEMS = {
    "series": (series("a", "b", "c"), lambda p: -np.expm1(3 * np.log1p(-min(p, 1 - 1e-16)))),
    "parallel": (parallel("a", "b", "c"), lambda p: p**3),
    "two of three": ([CutSet(("a", "b")), CutSet(("b", "c")), CutSet(("a", "c"))], lambda p: 3 * p**2 - 2 * p**3),
    "shared chance": (
        [CutSet(("a",), ("tenth",)), CutSet(("b",), ("tenth",)), CutSet(("a", "c"))],
        lambda p: 0.1 * (2 * p - p * p) + 0.9 * p * p,
    ),
}


@pytest.mark.parametrize("name", SYSTEMS)
def test_systems_with_a_shared_load(name):
    cut_sets, given_load = SYSTEMS[name]
    beta = [-0.5, 1.0, 2.5, 4.0, 6.0]
    exact = np.array([exactly(each, given_load) for each in beta])
    solution = systems.solve(three_members(beta), cut_sets)
    assert solution.beta == pytest.approx(norm.isf(exact), abs=0.035)
    crude = monte_carlo(three_members(beta[:3]), cut_sets, 200_000)
    assert (abs(crude.probability - exact[:3]) < 4 * crude.error).all()
    assert (crude.error < 0.15 * exact[:3]).all()


def test_the_stated_error_is_no_understatement():
    cut_sets, given_load = SYSTEMS["two of three"]
    runs = [systems.solve(three_members([4.0]), cut_sets, seed=seed) for seed in range(40)]
    scores = np.array([(run.probability[0] - exactly(4.0, given_load)) / run.error[0] for run in runs])
    assert 0.2 < scores.std() < 1.25
    assert abs(scores.mean()) < 0.5


def test_a_case_does_not_depend_on_the_others():
    beta = np.random.default_rng(3).uniform(0, 6, 300)
    cut_sets = SYSTEMS["shared chance"][0]
    together = systems.solve(three_members(beta), cut_sets).probability
    assert [systems.solve(three_members(beta[[case]]), cut_sets).probability[0] for case in range(5)] == list(
        together[:5]
    )


def test_groups_add_up_with_their_weights():
    solution = systems.solve(
        three_members([2, 3, 4]), series("a"), group=np.array([0, 0, 1]), weight=np.array([0.1, 0.9, 1])
    )
    assert solution.probability == pytest.approx([0.1 * norm.sf(2) + 0.9 * norm.sf(3), norm.sf(4)], rel=1e-3)
    assert list(solution.case) == [0, 2]


@pytest.mark.parametrize(
    ("z", "probability", "method"),
    [
        (lambda x: 3 - abs(x["a"] + 0.1), norm.sf(2.9) + norm.sf(3.1), systems.SEVERAL),
        (lambda x: np.maximum(3 - x["a"], 0.3 - x["b"]), norm.sf(3) * norm.sf(0.3), "kink"),
        (lambda x: np.where(x["a"] + x["b"] > 5, -1.0, 1.0), norm.sf(5 / np.sqrt(2)), systems.UNCONVERGED),
        (lambda x: -1 + 0 * x["a"], 1, systems.UNCONVERGED),
    ],
    ids=["two design points", "a kink", "a step", "always fails"],
)
def test_what_form_cannot_do_is_noticed_and_sampled(z, probability, method):
    solution = systems.solve(one(z), series("z"))
    assert method in solution.method[0]
    assert solution.probability[0] == pytest.approx(probability, rel=0.1)


def test_an_unconverged_search_gives_no_number():
    assert np.isnan(form(one(lambda x: np.where(x["a"] > 3, -1.0, 1.0)), "z").beta[0])
    assert np.isnan(form(one(lambda x: np.exp(3 - x["a"]) - 1 - x["b"] / 9), "z", iterations=2).beta[0])


@pytest.mark.parametrize("z", [lambda x: 3 - x["a"] + 0 * np.sqrt(1 - x["b"]), lambda x: np.nan * x["a"]])
def test_a_limit_state_without_a_number_is_not_safe(z):
    solution = systems.solve(one(z), series("z"))
    assert np.isnan(solution.probability[0])
    assert solution.method[0] == systems.NO_NUMBER


def test_an_accuracy_out_of_reach_gives_no_number():
    solution = systems.solve(three_members([3.0]), parallel("a", "b"), accuracy=1e-5)
    assert np.isnan(solution.probability[0])
    assert solution.method[0] == systems.INACCURATE


def test_no_failure_in_reach_is_zero():
    solution = systems.solve(one(lambda x: 14 - x["a"]), series("z"))
    assert (solution.probability[0], solution.method[0]) == (0, systems.REMOTE)


def test_sampling_can_be_cancelled():
    def stop(share, stage):
        raise Cancelled

    with pytest.raises(Cancelled):
        systems.solve(three_members([3.0]), series("a", "b"), progress=stop)


def test_a_fault_tree_counts_a_shared_component_once():
    found = joint_outcomes(
        ["(Main power of motor) EN (main power | hand)"], {"main  power": 0.1, "motor": 0.2, "hand": 0.3}
    )
    assert found[(True,)] == pytest.approx(0.1 + 0.9 * 0.2 * 0.3)
    assert joint_outcomes(["a or b and c"], dict.fromkeys("abc", 0.5))[(True,)] == pytest.approx(0.625)


@pytest.mark.parametrize(
    ("tree", "cause"),
    [
        ("flap and", "ends too early"),
        ("(flap or door", "closing bracket"),
        ("flap) or door", "must come"),
        ("flap and or door", "lacks a component"),
        ("flapp", "did you mean flap"),
        ("(" * 2000 + "flap", "too many brackets"),
    ],
    ids=lambda value: value[:20],
)
def test_a_fault_tree_that_cannot_be_read(tree, cause):
    with pytest.raises(BadTree, match=cause):
        joint_outcomes([tree], {"flap": 0.1, "door": 0.1})
