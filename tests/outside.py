"""Outside data for the reference tests. It is read in place, and never copied into the project."""

import json
import os
from pathlib import Path

import geopandas as gpd
import pandas as pd
import pytest
from shapely.ops import linemerge

from studies import ROOT, layer

DATA = Path(os.environ.get("DIJKTOETS_DATA", ROOT.parent / "shared" / "data"))
TRAJECTORY_38_1 = DATA / "real" / "traject-38-1"


def cases(pattern, key=None):
    """One parameter per file, or per entry of the file's list `key`; a skipped one if there is no file."""
    found = []
    for file in sorted(DATA.glob(pattern)):
        content = json.loads(file.read_text(encoding="utf-8"))
        found += (
            [pytest.param(c, id=c["id"]) for c in _listed(content, key)]
            if key
            else [pytest.param(content, id=file.stem)]
        )
    return found or [pytest.param(None, marks=pytest.mark.skip(reason=f"no {pattern} in {DATA}; set DIJKTOETS_DATA"))]


def _listed(content, key):
    return content if isinstance(content, list) else content[key]


def study_38_1():
    """The published tables under a study's column names."""
    sections = gpd.read_file(TRAJECTORY_38_1 / "reference_results" / "reference_shapes" / "reference_shape.geojson")
    norms = {"trajectory": "38-1", "signal_value": "1/30000", "lower_limit": "1/10000", "water_side": "right"}
    piping = pd.read_csv(TRAJECTORY_38_1 / "intermediate" / "Piping_data.csv", dtype={"doorsnede": str})
    piping = sections[["vaknaam", "piping"]].merge(piping, left_on="piping", right_on="doorsnede")
    piping["seepage_length"] = piping["l_voor"] + piping["l_achter"]
    stability = pd.read_csv(TRAJECTORY_38_1 / "intermediate" / "STBI_data.csv")
    stability = sections[["vaknaam", "stabiliteit"]].merge(stability, left_on="stabiliteit", right_on="doorsnede")
    scenario = ["vaknaam", "doorsnede", "scenario", "scenariokans"]
    soil = ["wbn", "polderpeil", "h_exit", "seepage_length", "d_wvp", "k", "d70", "d_cover", "gamma_sat", "r_exit"]
    study = {
        "trajectories": layer([linemerge(list(sections.geometry))], **norms),
        "sections": sections[["vaknaam", "m_start", "m_eind", "geometry"]],
        "stph": piping[scenario + soil].rename(columns={"wbn": "water_level"}),
        "stbi": stability[[*scenario, "SF"]],
    }
    return study, piping, stability
