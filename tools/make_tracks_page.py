"""Write docs/tracks.md: per track what is computed, what is imported, and what it was verified against."""

from __future__ import annotations

from pathlib import Path

from make_reference import table

from dijktoets.plugin.tracks.declaration import Track
from dijktoets.plugin.tracks.registry import TRACKS

PAGE = Path(__file__).parents[1] / "docs" / "tracks.md"
INTRODUCTION = """\
# Tracks

Chapters are those of Regeling veiligheid primaire waterkeringen 2017, Bijlage III. Every track also takes finished
outcomes, such as a tailor-made test, from the table `results`. Its decision steps are tested against the regulation's
text; the last column adds the outside figures, and [Verification](verification.md) has the results.
`make docs` writes this page.
"""
_STRUCTURES = {"the manual's worked examples": "reference/test_structures"}
_TREE = {**_STRUCTURES, "Monte Carlo of the whole tree": "plugin/tracks/test_against_monte_carlo"}
_SLOPES = {"D-Stability and the literature": "reference/test_slope_stability"}
_COVERS, _REVETMENTS, _FORESHORE, _OBJECTS, _ROUTED = (
    {"the text alone": f"plugin/tracks/test_{name}"}
    for name in ("slope_covers", "revetments", "foreshore", "objects", "routed")
)
# fmt: off
# What must come from another program or a figure; and the tests against outside figures.
EVIDENCE: dict[str, tuple[str, dict[str, str]]] = {
    "STBI": ("Spencer's safety factor, if wanted", {**_SLOPES, "trajectory 38-1": "reference/test_real_data"}),
    "STBU": ("the same", _SLOPES),
    "STPH": ("", {"Riskeer": "reference/test_riskeer", "trajectory 38-1": "reference/test_real_data",
                  "trajectory 224": "reference/test_real_piping"}),
    "STMI": ("the equilibrium rules of G.2.a", _COVERS),
    "AGK": ("GOLFKLAP's Miner sum, if wanted", {"DiKErnel": "reference/test_asphalt_wave_impact"}),
    "AWO": ("the groundwater factor; Rw of figure 10-4", _REVETMENTS),
    "GEBU": ("how long the clay lasts", {"DiKErnel, impact": "reference/test_grass_wave_impact",
                                         "DiKErnel, run-up": "reference/test_grass_wave_runup"}),
    "GABU": ("", _COVERS),
    "GEKB": ("", {"DikesOvertopping": "reference/test_overtopping"}),
    "GABI": ("the detailed test's outcome", _COVERS),
    "ZST": ("the outcomes of Steentoets", {"DiKErnel, for Nordic stone": "reference/test_natural_stone"}),
    "DA": ("", {"OpenEarthTools, for the parts; no run of MorphAn": "reference/test_duros"}),
    "HTKW": ("", _TREE),
    "BSKW": ("", _TREE),
    "PKW": ("", _STRUCTURES),
    "STKWp": ("the components' strength", {**_TREE, "Goda": "reference/test_goda",
    "TNO": "reference/test_calibration"}),
    "STKWl": ("any test beyond the simple one", {"the text alone": "plugin/tracks/test_pkw"}),
    "VLGA": ("the erosion width of figure 22-3", _FORESHORE),
    "VLAF": ("the detailed test's stability factor", _FORESHORE),
    "VLZV": ("", {"the report's worked examples": "reference/test_flow_slide"}),
    "NWObe": ("the zones", _OBJECTS),
    "NWObo": ("the zones", _OBJECTS),
    "NWOkl": ("the zones; all that follows NEN 3651", _OBJECTS),
    "NWOoc": ("the zones", _OBJECTS),
    "HAV": ("the dam's outcome on each track", _ROUTED),
    "INN": ("the answers to the checklist", _ROUTED),
}
# fmt: on


def row(track: Track) -> tuple[object, ...]:
    imported, verified = EVIDENCE[track.code]
    links = "; ".join(f"[{name}](../tests/{path}.py)" for name, path in verified.items())
    name = f"[{track.code}](inputs.md#{track.table}): {track.name.lower()} (*{track.dutch}*)"
    return name, track.chapter, track.group, track.omega or track.dune_omega or "", track.summary, imported, links


def page() -> str:
    header = ("track", "chapter", "group", "share", "computed", "imported", "verified against")
    return f"{INTRODUCTION}\n{table(header, map(row, TRACKS))}"


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
