"""The worked examples of Gebruikershandleiding Riskeer - Kunstwerken, and of the course on closure.

A case's kind follows from the names of its inputs. Expected are the recomputed values; an erratum is a printed value
that these do not reproduce, and the test holds that too.
"""

import inspect

import numpy as np
import pytest
from scipy.optimize import brentq

from dijktoets.plugin.models import closure, collision, hinterland, inflow, seepage, strength
from dijktoets.plugin.reliability.distributions import Normal
from dijktoets.plugin.reliability.fault_trees import joint_outcomes
from outside import cases
from studies import assess, layer, point

KINDS = {}


def kind(function):
    KINDS[frozenset(inspect.signature(function).parameters)] = function
    return function


def overtopping(level, crest, wave, factor, oblique=1, nose=1):
    at_crest, decay = inflow.waves_at_crest(wave, factor), inflow.decay_height(wave * oblique, nose)
    return inflow.overtopping(level - crest, at_crest, decay, 1.1)


@kind
def nose(h_kr_m, h_m, Hm0_m, gamma_beta, gamma_n, m_os, h_kr_raised_m):
    plain, with_nose = (overtopping(h_m, h_kr_m, Hm0_m, m_os, gamma_beta, each) for each in (1, gamma_n))
    at_crest = inflow.waves_at_crest(Hm0_m, m_os)
    head = inflow.overtopping_head(with_nose, at_crest, inflow.decay_height(Hm0_m * gamma_beta, 1), 1.1)
    return {
        "exponent_plain": np.log(plain / at_crest),
        "exponent_nose": np.log(with_nose / at_crest),
        "q_plain_m2s": plain,
        "q_raised_crest_m2s": overtopping(h_m, h_kr_raised_m, Hm0_m, m_os, gamma_beta),
        "h_kr_equivalent_m": h_m - head,
    }


@kind
def two_crests(h_m, Hm0_m, m_os, gate, head):
    over_gate, over_head = (overtopping(h_m, each["h_kr_m"], Hm0_m, m_os) for each in (gate, head))
    width = gate["B_m"] + head["B_m"] * over_head / over_gate
    flows = {"Q_gate_m3s": over_gate * gate["B_m"], "q_head_m2s": over_head, "Q_head_m3s": over_head * head["B_m"]}
    return flows | {"width_factor": width / gate["B_m"], "B_equivalent_m": width}


@kind
def rock(Dn50_m, psi_cr, phi_sc, Delta, depth_m, k_sl, k_t_squared):
    velocity = hinterland.critical_velocity_of_rock(Dn50_m, depth_m, Delta, psi_cr, phi_sc, k_t_squared, k_sl)
    discharge = hinterland.critical_discharge(velocity, depth_m)
    return {"k_h": hinterland.depth_factor(Dn50_m, depth_m), "u_c_ms": velocity, "q_c_m2s": discharge}


@kind
def pump(Q_pump_m3s, B_sv_m):
    return {"q_c_m2s": hinterland.proven_discharge(Q_pump_m3s, B_sv_m)}


@kind
def bed_sections(B_outlet_m, depth_m, spread_per_side, x_m, u_c_ms):
    widths = hinterland.jet_width(B_outlet_m, np.array(x_m), spread_per_side)
    flows = widths * hinterland.critical_discharge(np.array(u_c_ms), depth_m)
    return {f"Q_c_{x}_m3s": flow for x, flow in zip(x_m, flows)} | {"B_sv_governing_m": widths[flows.argmin()]}


@kind
def scour(u_ms, u_kr_ms, depth_m, Delta, alpha, y_max_m):
    hours = hinterland.characteristic_scour_hours(u_ms, u_kr_ms, depth_m, Delta, alpha)
    return {"t1_h": hours, "t_h": hinterland.scour_hours(y_max_m, depth_m, hours)}


@kind
def rise(h_critical_m, h_inside_at_high_water_m):
    return {"dh_kom_m": hinterland.allowed_rise(h_critical_m, h_inside_at_high_water_m)}


@kind
def shared_storage(other_inflow_ratio_height_and_closure, other_inflow_ratio_strength):
    return {
        "share_height_and_closure": hinterland.own_storage_share(other_inflow_ratio_height_and_closure),
        "share_strength": hinterland.own_storage_share(other_inflow_ratio_strength),
    }


@kind
def vibration(B_m, B_sv_m, u_c_ms, depth_m, q_c_gate_m2s):
    row = {"structure": "S", "crest_level": 4, "width": B_m, "bed_width": B_sv_m, "gate_discharge": q_c_gate_m2s}
    row |= {
        "critical_velocity": u_c_ms,
        "bed_depth": depth_m,
        "storage_area": 1e9,
        "storage_rise": 1,
        "sheltered": True,
    }
    loads = [{"return_period": 10, "water_level": 3}, {"return_period": 1000, "water_level": 4}]
    steps = assess(structures=layer([point(500)], structure="S"), htkw=[row], loads=loads).steps
    bed = steps[steps["quantity"] == "critical_discharge"]["value"].item()
    governing = steps[steps["outcome"] == "governs"]["quantity"].item()
    return {"q_c_bed_m2s": bed, "q_c_governing_m2s": q_c_gate_m2s if "Z14" in governing else bed}


@kind
def overflow_depth(q_m2s, m_ol):
    return {"head_m": inflow.free_flow_head(q_m2s, m_ol)}


@kind
def pipes(pipes, diameter_m):
    return {"A_m2": pipes * inflow.pipe_area(diameter_m)}


@kind
def open_on_demand(N_open_per_year, T_open_days, T_rep_days):
    return {"P_open": closure.open_factor(N_open_per_year, T_open_days, T_rep_days)}


@kind
def open_in_high_water(demands_per_year, high_water_days, high_waters_per_year, N_open_outside_high_water, T_rep_days):
    during = closure.closures_during(demands_per_year, high_water_days)
    return {
        "demands_per_day": closure.closures_during(demands_per_year, 1),
        "closures_per_high_water": during,
        "P_open": during + closure.open_factor(N_open_outside_high_water, 0, T_rep_days),
    }


@kind
def open_lock(lockings_per_year, T_rep_h, time_from_last_locking_to_critical_level_h):
    return {
        "P_open": closure.closures_during(
            lockings_per_year, (T_rep_h - time_from_last_locking_to_critical_level_h) / 24
        )
    }


@kind
def gates_in_line(P_flap, P_slide):
    return {"P_ns": joint_outcomes(["flap and slide"], {"flap": P_flap, "slide": P_slide})[(True,)]}


@kind
def scored_gate(log10_P_slide, P_doors, n):
    return {"P_slide": 10**log10_P_slide, "P_ns": n * gates_in_line(P_doors, 10**log10_P_slide)["P_ns"]}


@kind
def two_openings(P_shared_flap, P_doors_opening_1, P_slide_opening_2, A2_over_A1):
    gates = {"flap": P_shared_flap, "doors": P_doors_opening_1, "slide": P_slide_opening_2}
    found = joint_outcomes(["flap and doors", "flap and slide"], gates)
    return {"only_1_open": found[True, False], "only_2_open": found[False, True], "both_open": found[True, True]}


@kind
def two_culverts(P_shared_gate, P_gate_culvert_1, P_gate_culvert_2, A1_m2, A2_m2):
    return two_openings(P_shared_gate, P_gate_culvert_1, P_gate_culvert_2, A2_m2 / A1_m2)


@kind
def tidal(tides_per_year, tides_open, tides_above_critical, h_crit_m, P_ns, n, P_f_repair):
    """Through the track, which uses the exact eq. B-3."""
    assert tides_per_year == closure.TIDES_PER_YEAR
    row = {"structure": "S", "critical_level": h_crit_m, "open_factor": tides_open / tides_per_year}
    row |= {"non_closure": P_ns, "identical_openings": n, "repair_failure": P_f_repair}
    loads = [
        {"frequency": 600, "water_level": h_crit_m - 0.7},
        {"frequency": tides_above_critical, "water_level": h_crit_m},
    ]
    loads.append({"frequency": 1e-4, "water_level": h_crit_m + 3})
    found = assess(structures=layer([point(500)], structure="S"), bskw=[row], loads=loads).structures
    period, share = 1 / found["probability"].max(), tides_above_critical / tides_per_year
    return {"return_period_years": period, "substitute_P_ns": tides_open * P_ns, "substitute_P_open": share}


def strengths(characteristic, variation, condition):
    return characteristic, *(strength.mean_strength(characteristic, variation, each) for each in (1, condition))


@kind
def old_slide(h_out_m, h_in_m, gamma_w_kNm3, gamma, V, condition_factor):
    load = strength.head_pressure(h_out_m, h_in_m, h_in_m, gamma_w_kNm3)
    found = strengths(strength.from_design_load(load, gamma, 1), V, condition_factor)
    return dict(zip(("S_d_kNm2", "R_k_kNm2", "R_mean_kNm2", "R_lin_kNm2"), (load, *found)))


@kind
def mitre_gates(h_out_m, h_in_m, h_j_m, gamma_w_kNm3, gamma, V, condition_factor):
    load = strength.head_force(h_out_m, h_in_m, h_j_m, h_out_m, gamma_w_kNm3)
    found = strengths(strength.from_design_load(load, gamma, 1), V, condition_factor)
    return dict(zip(("S_d_kNm", "R_k_kNm", "R_mean_kNm", "R_kwad_kNm"), (load, *found)))


@kind
def checked_gate(S_k_kNm2, gamma_S, gamma_m, stress_allowed_Nmm2, stress_acting_Nmm2, V, condition_factor):
    reserve = strength.design_reserve(stress_allowed_Nmm2, stress_acting_Nmm2)
    found = strengths(strength.from_design_load(S_k_kNm2, gamma_S * gamma_m, reserve), V, condition_factor)
    return dict(zip(("gamma_dC", "R_k_kNm2", "R_mean_kNm2", "R_lin_kNm2"), (reserve, *found)))


@kind
def girder(f_m_Nmm2, k_mod, k_h, b_mm, h_mm, span_m, spacing_m, V):
    stress, modulus = strength.timber_stress(f_m_Nmm2, k_mod, k_h), strength.rectangular_modulus(b_mm, h_mm)
    moment = stress * modulus / 1e6
    found = strength.from_girder(moment, np.inf, span_m, spacing_m)
    capacity = {"sigma_Nmm2": stress, "W_mm3": modulus, "M_kNm": moment, "q_kNm": found * spacing_m}
    return capacity | {"R_k_kNm2": found, "R_lin_kNm2": strength.mean_strength(found, V, 1)}


@kind
def levellings(levellings_per_direction, commercial_share, flood_tide_share, weights):
    tides = np.array([flood_tide_share if name.endswith("flood") else 1 - flood_tide_share for name in weights])
    counts = levellings_per_direction * commercial_share * tides
    return {"f_per_year": collision.risky_levellings(counts, np.array(list(weights.values())))}


@kind
def record_of_collisions(ships_per_year, ships_per_levelling, years, collisions, relevant_collisions):
    found = collision.observed_probability(
        np.array([collisions, relevant_collisions]), ships_per_year * years, ships_per_levelling
    )
    return dict(zip(("P_all", "P_relevant"), found))


@kind
def gate_energy(girders, W_pl_mm3, I_mm4, f_y_Nmm2, E_kNm2, span_m):
    found = collision.gate_resistance(girders, W_pl_mm3 / 1e9, f_y_Nmm2 * 1e3, E_kNm2 * I_mm4 / 1e12, span_m)
    names = ("M_p_kNm", "F_p_kN", "F_total_kN", "deflection_mm", "E_c_kNm")
    return dict(zip(names, found._replace(deflection=1000 * found.deflection)))


@kind
def ship_mass(mass_t, V, k, added_mass):
    mass = Normal(mass_t, V * mass_t)
    return {
        "sd_t": mass.deviation,
        "mass_95_t": mass.from_normal(k),
        "mass_input_t": collision.moving_mass(mass_t, added_mass),
    }


@kind
def fleet(depth_m, added_mass, ships):
    found = {}
    for name, ship in ships.items():
        speed = found[f"v_{name}_ms"] = collision.speed_at_depth(
            depth_m, [6, 10], [ship["v_at_6m_ms"], ship["v_at_10m_ms"]]
        )
        found[f"E_{name}_kNm"] = collision.ship_energy(collision.moving_mass(ship["mass_t"], added_mass), speed)
    return found


@kind
def flow_limit(inside_depth_m, m_vl):
    head = collision.drowned_head_limit(inside_depth_m)
    return {"max_head_m": head, "v_ms": collision.flow_velocity(head, m_vl)}


@kind
def wreck(B_m, v_close_ms, h_bi_m, floor_m, ship_width_m, draught_m, m_vl):
    def excess(level):
        return (
            collision.velocity_past_wreck(level - h_bi_m, m_vl, B_m * (level - floor_m), ship_width_m * draught_m)
            - v_close_ms
        )

    level = brentq(excess, h_bi_m, h_bi_m + 5)
    return {"h_m": level, "v_c_input_ms": collision.flow_velocity(level - h_bi_m, m_vl)}


@kind
def two_screens(screen_length_m, spacing_m):
    around, under = (
        seepage.path_around_screens(screen_length_m, spacing_m),
        seepage.path_under_screens(screen_length_m, spacing_m),
    )
    sideways = {"L_h_m": around, "L_weighted_m": seepage.weighted_length(0, around)}
    sideways |= {f"L_h_spacing_{each}_m": seepage.path_around_screens(screen_length_m, each) for each in (0, 8)}
    return [sideways, dict(zip(("between_tips_m", "via_short_path_m", "along_structure_m", "L_weighted_m"), under))]


def critical_head(*rows):
    shared = {"structure": "S", "water_level": 3, "inner_level": 0, "route": "under", "on_piles": False}
    rows = [shared | {"no_outflanking": True, "path": "only", **row} for row in rows]
    steps = assess(structures=layer([point(500)], structure="S"), pkw=rows).steps
    return steps[steps["quantity"].astype(str).str.startswith("critical head")]["value"].item()


@kind
def layers(sand, gravel):
    def row(name, soil, factor):
        lengths = {"vertical_length": sum(soil["vertical_m"]), "horizontal_length": sum(soil.get("horizontal_m", []))}
        return {"layer": name, "rule": "lane", "creep_factor": factor, **lengths}

    fine, coarse = row("sand", sand, sand["C"]), row("gravel", gravel, gravel["C"])
    found = {
        "dH_sand_m": critical_head(fine),
        "dH_gravel_m": critical_head(coarse),
        "dH_c_m": critical_head(fine, coarse),
    }
    return found | {"dH_c_all_sand_m": critical_head(fine, row("gravel", gravel, sand["C"]))}


@kind
def exit_screen(parts_m):
    return {"d_m": seepage.exit_length(*parts_m)}


@kind
def fragments(aquifer_thickness_m, screen_lengths_m, screen_spacing_m, i_c):
    assert i_c == seepage.CRITICAL_HEAVE_GRADIENT
    screens = f"; {screen_spacing_m}; ".join(map(str, screen_lengths_m))
    return {
        "dH_c_m": critical_head({"rule": "fragments", "screens": screens, "aquifer_thickness": aquifer_thickness_m})
    }


@kind
def uplift(h_out_m, h_p_m, phi_limit_m, phi_z_m):
    return {"safety_factor": seepage.uplift_safety(phi_limit_m, phi_z_m, h_p_m)}


@pytest.mark.parametrize("case", cases("examples/structures.json", "cases"))
def test_worked_example(case):
    found = KINDS[frozenset(case["inputs"])](**case["inputs"])
    if isinstance(found, list):
        (found,) = (each for each in found if set(each) >= set(case["recomputed"]))
    for name, expected in case["recomputed"].items():
        tolerance = case["tolerance"][name]
        assert found[name] == pytest.approx(expected, abs=tolerance), name
        if name in case["errata"]:
            assert abs(found[name] - case["printed"][name]) > tolerance, f"{name} is an erratum: {case['note']}"
