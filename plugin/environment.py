"""The product's version, and the packages that it needs. Uses the standard library only."""

from __future__ import annotations

import configparser
import importlib
import importlib.util
import sys
from collections.abc import Sequence
from pathlib import Path
from types import ModuleType

ROOT = Path(__file__).parents[1]
REQUIRED_PACKAGES = ("numpy", "scipy", "pandas", "shapely", "pyproj", "geopandas")


class MissingPackage(ImportError):
    """A package is absent; the message says how to install it."""


def version() -> str:
    metadata = configparser.ConfigParser(interpolation=None)
    metadata.read(ROOT / "metadata.txt", encoding="utf-8")
    return metadata["general"]["version"]


def install_advice(packages: Sequence[str], platform: str = sys.platform) -> str:
    names = " ".join(packages)
    debian_names = " ".join(f"python3-{package}" for package in packages)
    if "qgis" not in sys.modules:
        how = f"Run: python -m pip install {names}"
    elif platform == "win32":
        how = f"Open the OSGeo4W Shell from the Start menu, run: python -m pip install --user {names}"
    elif platform == "darwin":
        how = f"In QGIS's Python console, run: import pip; pip.main('install --user {names}'.split())"
    else:
        how = f"Use the system's package manager; on Debian and Ubuntu: sudo apt install {debian_names}"
    return f"Dijktoets needs the Python package(s) {', '.join(packages)}. {how} and start again."


def check_required() -> None:
    missing = [name for name in REQUIRED_PACKAGES if importlib.util.find_spec(name) is None]
    if missing:
        raise MissingPackage(install_advice(missing))


def optional(module: str) -> ModuleType:
    """Import a package that only some features need."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise MissingPackage(install_advice([module.partition(".")[0]])) from error
