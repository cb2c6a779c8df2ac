import importlib.util
import os
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]

# The checkout may have any name, so it is imported under the package's own.
_spec = importlib.util.spec_from_file_location(
    "dijktoets", ROOT / "__init__.py", submodule_search_locations=[str(ROOT)]
)
sys.modules["dijktoets"] = importlib.util.module_from_spec(_spec)
_spec.loader.exec_module(sys.modules["dijktoets"])

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
HAS_QGIS = importlib.util.find_spec("qgis") is not None
if HAS_QGIS and Path("/usr/share/proj").is_dir():
    os.environ.setdefault("PROJ_DATA", "/usr/share/proj")  # inside a venv, Debian's pyproj does not find it

collect_ignore = [] if HAS_QGIS else ["processing", "plugin/gui"]


@pytest.fixture(scope="session", autouse=True)
def _own_cache(tmp_path_factory):
    os.environ["DIJKTOETS_CACHE"] = str(tmp_path_factory.mktemp("cache"))


def pytest_addoption(parser):
    parser.addoption("--qgis", action="store_true", help="fail if QGIS is missing, rather than leave its tests out")
    parser.addoption("--packaging", action="store_true", help="also build and install the package, which needs PyPI")
    parser.addoption("--long", action="store_true", help="run the Monte Carlo and property tests at full size")


def pytest_configure(config):
    if config.getoption("--qgis", False) and not HAS_QGIS:
        raise pytest.UsageError("--qgis was given, but this Python has no QGIS")


def pytest_report_header():
    return "QGIS: found" if HAS_QGIS else "QGIS: not found, so tests/processing and tests/plugin/gui are left out"
