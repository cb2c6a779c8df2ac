"""Dijktoets: the statutory safety assessment of Dutch primary flood defences.

The public names are imported on first use, so that QGIS can load the plugin even where a package is missing.
"""

from __future__ import annotations

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .plugin.assessment.comparing.changes import compare
    from .plugin.assessment.comparing.comparison import Comparison
    from .plugin.assessment.mapping import cut_profiles, divide_sections, locate_structures
    from .plugin.assessment.output.assessment import Assessment, read_assessment
    from .plugin.assessment.run import assess
    from .plugin.assessment.scenarios.output import Sweep
    from .plugin.assessment.scenarios.run import sweep
    from .plugin.assessment.study.options import MapOptions
    from .plugin.assessment.template import write_template
    from .plugin.assessment.validating import validate
    from .plugin.assessment.whole_trajectory.output import PerTrajectory
    from .plugin.assessment.whole_trajectory.run import assess_per_trajectory
    from .plugin.language import set_language
    from .plugin.problems import InputError, InputWarning, OutputError
    from .plugin.progress import Cancelled
    from .plugin.report.calibration import Calibration, calibrate
    from .plugin.report.document.page import write_report

__all__ = [
    "Assessment",
    "Calibration",
    "Cancelled",
    "Comparison",
    "InputError",
    "InputWarning",
    "MapOptions",
    "OutputError",
    "PerTrajectory",
    "Sweep",
    "assess",
    "assess_per_trajectory",
    "calibrate",
    "compare",
    "cut_profiles",
    "divide_sections",
    "locate_structures",
    "read_assessment",
    "set_language",
    "sweep",
    "validate",
    "write_report",
    "write_template",
]

_MODULES = {
    "Assessment": "assessment.output.assessment",
    "Calibration": "report.calibration",
    "Cancelled": "progress",
    "Comparison": "assessment.comparing.comparison",
    "InputError": "problems",
    "InputWarning": "problems",
    "MapOptions": "assessment.study.options",
    "OutputError": "problems",
    "PerTrajectory": "assessment.whole_trajectory.output",
    "Sweep": "assessment.scenarios.output",
    "assess": "assessment.run",
    "assess_per_trajectory": "assessment.whole_trajectory.run",
    "calibrate": "report.calibration",
    "compare": "assessment.comparing.changes",
    "cut_profiles": "assessment.mapping",
    "divide_sections": "assessment.mapping",
    "locate_structures": "assessment.mapping",
    "read_assessment": "assessment.output.assessment",
    "set_language": "language",
    "sweep": "assessment.scenarios.run",
    "validate": "assessment.validating",
    "write_report": "report.document.page",
    "write_template": "assessment.template",
}


def __getattr__(name: str) -> Any:
    if name == "__version__":
        return importlib.import_module(".plugin.environment", __name__).version()
    if name not in _MODULES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(importlib.import_module(f".plugin.{_MODULES[name]}", __name__), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]


def classFactory(iface: Any) -> Any:
    """Called by QGIS to load the plugin."""
    from .processing.plugin import Plugin

    return Plugin(iface)
