"""Dijktoets: the statutory safety assessment of Dutch primary flood defences.

The public names are imported on first use, so that QGIS can load the plugin even where a package is missing.
"""

from __future__ import annotations

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .plugin.analyses.comparison.changes import compare
    from .plugin.analyses.comparison.comparison import Comparison
    from .plugin.analyses.per_trajectory.output import PerTrajectory
    from .plugin.analyses.per_trajectory.run import assess_per_trajectory
    from .plugin.analyses.sweep.output import Sweep
    from .plugin.analyses.sweep.run import sweep
    from .plugin.analyses.what_if.again import assess_again
    from .plugin.assessment.run import assess
    from .plugin.assessment.validating import validate
    from .plugin.language import set_language
    from .plugin.problems import InputError, InputWarning, OutputError
    from .plugin.progress import Cancelled
    from .plugin.report.calibration import Calibration, calibrate
    from .plugin.report.document.page import write_report
    from .plugin.results.assessment import Assessment, read_assessment
    from .plugin.study.editable.converting import convert_study
    from .plugin.study.editable.new import new_study
    from .plugin.study.map_tools import cut_profiles, divide_sections, locate_structures
    from .plugin.study.options import MapOptions
    from .plugin.study.template import write_template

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
    "assess_again",
    "assess_per_trajectory",
    "calibrate",
    "compare",
    "convert_study",
    "cut_profiles",
    "divide_sections",
    "locate_structures",
    "new_study",
    "read_assessment",
    "set_language",
    "sweep",
    "validate",
    "write_report",
    "write_template",
]

_MODULES = {
    "Assessment": "results.assessment",
    "Calibration": "report.calibration",
    "Cancelled": "progress",
    "Comparison": "analyses.comparison.comparison",
    "InputError": "problems",
    "InputWarning": "problems",
    "MapOptions": "study.options",
    "OutputError": "problems",
    "PerTrajectory": "analyses.per_trajectory.output",
    "Sweep": "analyses.sweep.output",
    "assess": "assessment.run",
    "assess_again": "analyses.what_if.again",
    "assess_per_trajectory": "analyses.per_trajectory.run",
    "calibrate": "report.calibration",
    "compare": "analyses.comparison.changes",
    "convert_study": "study.editable.converting",
    "cut_profiles": "study.map_tools",
    "divide_sections": "study.map_tools",
    "locate_structures": "study.map_tools",
    "new_study": "study.editable.new",
    "read_assessment": "results.assessment",
    "set_language": "language",
    "sweep": "analyses.sweep.run",
    "validate": "assessment.validating",
    "write_report": "report.document.page",
    "write_template": "study.template",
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
