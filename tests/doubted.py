"""A small assessment with doubts on sections and on a structure, whichever checks the tracks have."""

import pandas as pd

from studies import SOIL, assess, layer, point

SENTENCE = "water_level {} lies below <b>polder_level</b>"


def with_doubts(count=2, framework="wbi2017"):
    """The first `count` sections and the structure have a doubt. The last section has one that is confirmed."""
    size = count + 2
    ends = [{"start_m": 1000 * n / size, "end_m": 1000 * (n + 1) / size} for n in range(size)]
    result = assess(
        framework,
        sections=[{"section": f"s{n}", **own} for n, own in enumerate(ends)],
        structures=layer([point(900)], structure="sluice"),
        stph=[{"section": f"s{n}", **SOIL, "seepage_length": 400 if n % 2 else 60} for n in range(size)],
        results=[{"track": "HTKW", "structure": "sluice", "probability": 1e-9}],
        settings=[{"track": "HTKW", "n": 1}],
    )
    doubts = [f"stph, row {n + 1}: {SENTENCE.format(n / 10)}" for n in range(count)]
    result.sections["doubt"] = [*doubts, None, None]
    holding = result.sections["end_m"].searchsorted(result.combined["end_m"] - 1e-3)
    result.combined["doubt"] = result.sections["doubt"].to_numpy()[holding]
    result.structures.loc[result.structures["track"] == "HTKW", "doubt"] = "results, row 1: the gate looks odd"
    result.combined_structures["doubt"] = "HTKW: results, row 1: the gate looks odd"
    place = {"trajectory": "T", "track": "STPH", "clause": "", "section": f"s{size - 1}"}
    confirmed = {**place, "quantity": "confirmed doubt", "outcome": "the cover looks odd"}
    assumed = {**place, "quantity": "sand_on_sand", "value": 0.0, "source": "assumption"}
    result.steps = pd.concat([result.steps, pd.DataFrame([confirmed, assumed])], ignore_index=True)
    return result
