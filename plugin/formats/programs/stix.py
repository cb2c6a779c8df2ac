"""D-Stability's files (.stix): a zip of JSON documents that refer to each other by id."""

from __future__ import annotations

import json
import math
import zipfile
from pathlib import Path
from typing import Any, NamedTuple

from .. import limits
from ..layer import Unreadable
from ..readers import checked

_PARTS = ("Geometry", "SoilLayers", "Waternet", "State", "Loads", "Decorations", "Reinforcements")


class Analysis(NamedTuple):
    """One calculation, on the last stage of its scenario. A result that it lacks is NaN."""

    scenario: str
    method: str
    safety_factor: float
    beta: float
    documents: dict[str, Any]
    """Its stage's parts, with Soils, Settings and Result."""


def read_stix(path: Path) -> list[Analysis]:
    with checked(path), zipfile.ZipFile(path) as archive:
        files = [each for each in archive.infolist() if each.filename.endswith(".json")]
        limits.at_most(sum(each.file_size for each in files), limits.DOCUMENT_BYTES, "bytes when unpacked")
        documents = {each.filename: json.loads(archive.read(each)) for each in files}
        scenarios = [each for name, each in documents.items() if name.startswith("scenarios")]
        by_id = {each["Id"]: each for each in documents.values() if "Id" in each}
        if not scenarios:
            raise Unreadable("has no scenarios; save it with D-Stability 2023 or later")
        found = []
        for scenario in scenarios:
            stage = {name: by_id.get(scenario["Stages"][-1].get(f"{name}Id"), {}) for name in _PARTS}
            for calculation in scenario["Calculations"]:
                settings, result = by_id[calculation["CalculationSettingsId"]], by_id.get(calculation["ResultId"], {})
                factor, beta = (float(result.get(name, "NaN")) for name in ("FactorOfSafety", "ReliabilityIndex"))
                own = {**stage, "Soils": documents["soils.json"]["Soils"], "Settings": settings, "Result": result}
                beta = beta if result.get("Converged") else math.nan
                found.append(Analysis(str(scenario["Label"]), str(settings["AnalysisType"]), factor, beta, own))
        return found
