"""VRTOOL's database, under the column names of its CSV tables."""

from __future__ import annotations

from pathlib import Path

import pandas as pd

from ..readers import checked, read_only

_QUERIES = {
    "trajectories": "SELECT * FROM DikeTrajectInfo",
    "sections": """
        SELECT section_name AS vaknaam, meas_start AS m_start, meas_end AS m_eind, in_analysis AS in_analyse,
            crest_height AS dijkhoogte FROM SectionData ORDER BY meas_start""",
    "scenarios": """
        SELECT c.id, m.name AS mechanism, s.section_name AS doorsnede, c.scenario_name AS scenario,
            c.scenario_probability AS scenariokans
        FROM ComputationScenario c JOIN MechanismPerSection p ON p.id = c.mechanism_per_section_id
        JOIN Mechanism m ON m.id = p.mechanism_id JOIN SectionData s ON s.id = p.section_id""",
    "parameters": """
        SELECT computation_scenario_id AS id, lower(parameter) AS name, value FROM ComputationScenarioParameter""",
    "crest lines": """
        SELECT computation_scenario_id AS id, value AS level, beta FROM MechanismTable
        WHERE year = (SELECT min(year) FROM MechanismTable) ORDER BY value""",
    "water lines": """
        SELECT section_name AS doorsnede, water_level AS level, beta
        FROM WaterlevelData w JOIN SectionData s ON s.id = w.section_data_id
        WHERE year = (SELECT min(year) FROM WaterlevelData) ORDER BY water_level""",
    "points": """
        SELECT section_name AS vaknaam, t.name AS point, x_coordinate AS x, y_coordinate AS z FROM ProfilePoint p
        JOIN CharacteristicPointType t ON t.id = p.profile_point_type_id
        JOIN SectionData s ON s.id = p.section_data_id""",
}


def read_database(path: Path) -> dict[str, pd.DataFrame]:
    """Each section is its own cross-section. Of loads for several years, the first counts."""
    with checked(path), read_only(path) as database:
        found = {name: pd.read_sql_query(query, database) for name, query in _QUERIES.items()}
        scenarios, parameters = found.pop("scenarios"), found.pop("parameters")
        wide = scenarios.join(parameters.pivot(index="id", columns="name", values="value"), on="id")
        for name, mechanism in (("piping", "Piping"), ("stabiliteit", "StabilityInner")):
            found[name] = wide[wide["mechanism"] == mechanism].set_index("id")
        found["crest lines"] = found["crest lines"].merge(scenarios[scenarios["mechanism"] == "Overflow"], on="id")
        return found
