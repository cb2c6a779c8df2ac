"""Where a dialog's Help leads."""

from __future__ import annotations

from functools import cache
from pathlib import Path

from qgis.core import QgsApplication

from ..plugin.report.manual import entrance, write_manual


def help_url(page: str) -> str:
    """The pages are written into the user's profile, since the plugin's own folder may be read-only."""
    try:
        return entrance(_written(QgsApplication.qgisSettingsDirPath()), page).as_uri()
    except OSError:
        return ""  # QGIS then shows no button, and the dialog still opens


@cache
def _written(profile: str) -> Path:
    folder = Path(profile).resolve() / "dijktoets" / "manual"
    write_manual(folder)
    return folder
