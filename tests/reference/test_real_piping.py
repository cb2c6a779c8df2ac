"""Probabilistic piping on trajectory 224, against the results that GeoProb-Pipe published and against OpenTURNS."""

import contextlib
import functools
import sqlite3

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
from scipy import interpolate, stats

import dijktoets
from outside import DATA
from studies import quietly

FILE = DATA / "real" / "traject-224" / "Traject224_model4a_WBN_prob.geoprob_pipe.gpkg"
pytestmark = pytest.mark.skipif(not FILE.exists(), reason=f"no {FILE}; set DIJKTOETS_DATA")

COLUMNS = {
    "D_wvp": "aquifer_thickness",
    "kD_wvp": "transmissivity",
    "d70": "d70",
    "gamma_sat_deklaag": "cover_weight",
    "i_c_h": "heave_gradient",
    "top_zand": "aquifer_top",
    "c_voorland": "foreshore_resistance",
    "c_achterland": "hinterland_resistance",
    "L_achterland": "hinterland_length",
    "modelfactor_u": "uplift_model_factor",
    "modelfactor_h": "heave_model_factor",
    "modelfactor_p": "erosion_model_factor",
    "gamma_korrel": "grain_weight",
    "polderpeil": "polder_level",
}


@functools.cache
def published(query):
    with contextlib.closing(sqlite3.connect(f"{FILE.resolve().as_uri()}?immutable=1", uri=True)) as database:
        return pd.read_sql(query, database)


def soil():
    found = {}
    for row in published("SELECT * FROM parameter_invoer WHERE scope = 'traject'").itertuples():
        if row.parameter in COLUMNS:
            name = COLUMNS[row.parameter]
            spread = {f"{name}_sd": row.deviation, f"{name}_cov": row.variation}
            found |= {name: row.mean, **{column: value for column, value in spread.items() if pd.notna(value)}}
    # The peer takes the water's weight off the grains', and multiplies five equal model factors for erosion.
    together = np.sqrt((1 + found["erosion_model_factor_cov"] ** 2) ** 5 - 1)
    return found | {"grain_weight": found["grain_weight"] - 9.81, "erosion_model_factor_cov": together}


def exceedance(exit_point):
    names = published("SELECT * FROM parameter_invoer WHERE parameter = 'buitenwaterstand'")
    name = names.set_index("scope_referentie").loc[exit_point, "fragility_values_ref"]
    if name.endswith(".csv"):
        return pd.read_csv(DATA / "real" / "hydra-nl-41-2" / name)
    return published("SELECT * FROM fragility_values_invoer_hrd").query("fragility_values_ref == @name")


def study(**changes):
    """Each exit point is a section of its own, with its own line of water levels."""
    exits = gpd.read_file(FILE, layer="uittredepunten")
    place = pd.DataFrame({"start_m": 10.0 * exits.index, "end_m": 10.0 * exits.index + 10})
    toe = exits["afstand_buitenteenlijn"]
    rows = place.assign(
        method="probabilistic",
        ground_level=exits["mv_exit"],
        # Where the entry line is nearer than the outer toe, the peer mirrors it into a foreshore.
        seepage_length=toe + abs(exits["afstand_intredelijn"] - toe),
        seepage_length_sd=0,
        outer_toe_distance=toe,
        inner_toe_distance=exits["afstand_binnenteenlijn"],
        **{**soil(), **changes},
    )
    lines = []
    for index, number in enumerate(exits["uittredepunt_id"]):
        line = exceedance(number).query("0 < kans < 1")
        # The peer reads `kans` as a probability per year, and Dijktoets takes a frequency.
        lines.append(
            place.loc[[index] * len(line)].assign(
                water_level=line["waarde"].values, frequency=-np.log1p(-line["kans"].values)
            )
        )
    trajectory = gpd.read_file(FILE, layer="dijktraject")[["geometry"]].assign(signal_value=30000, lower_limit=10000)
    return {"trajectories": trajectory, "stph": rows, "loads": pd.concat(lines, ignore_index=True)}


@pytest.fixture(scope="module")
def result():
    return quietly(dijktoets.assess, study())


@pytest.mark.parametrize(("state", "label"), [("u", "uplift"), ("h", "heave"), ("p", "backward erosion")])
def test_each_mechanism_meets_the_published_form_result(result, state, label):
    theirs = published("SELECT * FROM beta_limit_states ORDER BY uittredepunt_id")
    theirs = theirs[theirs["limit_state"] == f"calc_Z_{state}"]
    steps = result.steps[result.steps["quantity"] == f"first-order reliability index, {label}"]
    ours = steps.set_index("section")["value"].reindex(result.sections["section"][: len(theirs)]).to_numpy()
    # Below the given water levels, each program extrapolates in its own way.
    lowest = [stats.norm.isf(exceedance(each).query("kans < 1")["kans"].max()) for each in theirs["uittredepunt_id"]]
    compared = ((theirs["converged"] == 1) & (theirs["beta"] > lowest)).to_numpy()
    assert compared.sum() >= 30
    assert ours[compared] == pytest.approx(theirs["beta"][compared].to_numpy(), abs=0.05)


def test_the_system_is_near_the_published_one(result):
    """The published system combines linearised limit states; ours samples the real ones, as OpenTURNS does below."""
    theirs = published("SELECT * FROM beta_scenarios ORDER BY uittredepunt_id")
    difference = abs(result.sections["beta"][: len(theirs)] - theirs["beta"])[theirs["converged"] == 1]
    assert difference.median() <= 0.05
    assert difference[theirs["beta"] > 1.2].max() <= 0.11


def test_the_system_meets_importance_sampling_by_openturns(result):
    ot = pytest.importorskip("openturns")
    ot.RandomGenerator.SetSeed(1)
    inputs, grid = study(), np.linspace(-6, 12, 361)
    for index, row in inputs["stph"].iterrows():
        line = inputs["loads"][inputs["loads"]["start_m"] == row["start_m"]]
        drawn = interpolate.interp1d(-np.log(line["frequency"]), line["water_level"], fill_value="extrapolate")
        level = ot.Function(ot.PiecewiseLinearEvaluation(grid, drawn(-np.log(-stats.norm.logcdf(grid)))[:, None]))
        states = peer_model(ot, row)
        size = states.getInputDimension()
        every = ot.IdentityFunction(size)
        physical = ot.AggregatedFunction(
            [ot.ComposedFunction(level, every.getMarginal(0)), every.getMarginal(range(1, size))]
        )
        states, normals = ot.ComposedFunction(states, physical), ot.RandomVector(ot.Normal(size))
        heave = ot.ThresholdEvent(ot.CompositeRandomVector(states.getMarginal(1), normals), ot.Less(), 0)
        optimiser = ot.Cobyla()
        optimiser.setStartingPoint([2] + [0] * (size - 1))
        optimiser.setMaximumCallsNumber(5000)
        search = ot.FORM(optimiser, heave)
        search.run()
        around = ot.Normal(search.getResult().getStandardSpaceDesignPoint(), [1] * size)
        points = around.getSample(20_000)
        weights = np.exp(np.ravel(ot.Normal(size).computeLogPDF(points) - around.computeLogPDF(points)))
        probability = (weights * (np.array(states(points)) < 0).all(axis=1)).mean()
        assert result.sections["beta"][index] == pytest.approx(stats.norm.isf(probability), abs=0.05), index


def test_the_distances_are_measured_from_the_published_lines():
    """With the inputs as they are meant: the map's polder level, its own sections and located loads."""
    read = functools.partial(gpd.read_file, FILE)
    exits = read(layer="uittredepunten")
    lines = published("SELECT * FROM fragility_values_invoer_hrd").query("kans > 0")
    loads = read(layer="hrd_locaties").merge(lines, left_on="location_name", right_on="fragility_values_ref")
    rows = exits[["geometry"]].assign(method="probabilistic", ground_level=exits["mv_exit"], seepage_length_sd=0)
    layers = {name: read(layer=name) for name in ("intredelijn", "buitenteenlijn", "binnenteenlijn")}
    found = quietly(
        dijktoets.assess,
        {
            "trajectories": study()["trajectories"],
            "sections": read(layer="vakindeling").rename(columns={"naam": "section"})[["section", "geometry"]],
            "stph": rows.assign(**soil() | {"polder_level": exits["polderpeil"], "grain_weight": None}),
            "loads": loads.rename(columns={"waarde": "water_level", "kans": "frequency"}),
            **layers,
        },
    )
    for name, own in (("seepage_length", "intredelijn"), ("inner_toe_distance", "binnenteenlijn")):
        measured = found.steps[found.steps["quantity"] == name].drop_duplicates("row").sort_values("row")
        assert set(measured["source"]) == {"map"}
        assert measured["value"].tolist() == pytest.approx(exits[f"afstand_{own}"].tolist(), abs=0.06)
    assert found.sections["probability"].notna().sum() >= 5


def peer_model(ot, row):
    """The three limit states, of the water level and standard normal variables."""
    names = [name for name in COLUMNS.values() if f"{name}_sd" in row or f"{name}_cov" in row]
    inputs = []
    for name in names:
        deviation = row.get(f"{name}_sd", row.get(f"{name}_cov", 0) * row[name])
        mu, sigma, _ = (
            (row[name], deviation, 0) if name == "aquifer_top" else ot.LogNormalMuSigma(row[name], deviation).evaluate()
        )
        value = f"({mu} + {sigma} * u_{name})"
        inputs.append(f"var {name} := {value if name == 'aquifer_top' else f'exp{value}'};")
    known = (
        "ground_level",
        "polder_level",
        "seepage_length",
        "outer_toe_distance",
        "inner_toe_distance",
        "hinterland_length",
        "grain_weight",
    )
    inputs += [f"var {name} := {row[name]};" for name in known]
    formulas = """
        var outside := sqrt(transmissivity * foreshore_resistance);
        var inside := sqrt(transmissivity * hinterland_resistance);
        var w1 := outside * tanh((seepage_length - outer_toe_distance) / outside);
        var w3 := inside * tanh(hinterland_length / inside);
        var r := w3 / (w1 + abs(outer_toe_distance - inner_toe_distance) + w3)
            * sinh((hinterland_length - inner_toe_distance) / inside) / sinh(hinterland_length / inside);
        var outlet := max(ground_level, polder_level);
        var cover := ground_level - aquifer_top;
        var excess := polder_level + r * (h - polder_level) - outlet;
        var l := outer_toe_distance + w1;
        var kappa := 1.33e-6 / 9.81 * transmissivity / aquifer_thickness / 86400;
        var d := aquifer_thickness / l;
        var critical := l * 0.25 * grain_weight / 9.81 * tan(37 * pi_ / 180) * 2.08e-4 / (kappa * l)^(1/3)
            * (d70 / 2.08e-4)^0.4 * 0.91 * d^(0.28 / (d^2.8 - 1) + 0.04);
        uplift := uplift_model_factor * cover * (cover_weight - 9.81) / 9.81 - excess;
        heave := heave_model_factor * heave_gradient - excess / cover;
        erosion := erosion_model_factor * critical - (h - outlet - 0.3 * cover);
    """
    normals = [f"u_{name}" for name in names]
    return ot.SymbolicFunction(["h", *normals], ["uplift", "heave", "erosion"], "".join(inputs) + formulas)
