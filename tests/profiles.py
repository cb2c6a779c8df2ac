"""Real QGIS programs, each with a profile of its own."""

import json
import os
import shutil
import subprocess
import sys
import zipfile

import pytest

from studies import ROOT

# No news feed, no update checks, no fonts: the tests reach nothing outside this machine.
OFFLINE_SETTINGS = """
[core]
NewsFeed\\httpsfeedqgisorg\\disabled=true
[app]
news-feed\\items\\httpsfeedqgisorg\\disabled=true
plugin_installer\\checkOnStart=false
[plugin-manager]
automatically-check-for-updates=false
[fonts]
downloadMissingFonts=false
[qgis]
checkVersion=false
"""


class Profile:
    def __init__(self, folder):
        if shutil.which("qgis_process") is None:
            pytest.skip("QGIS is not installed")
        self.folder, self.home = folder, folder / "profiles" / "default"
        (self.home / "QGIS").mkdir(parents=True)
        (self.home / "QGIS" / "QGIS3.ini").write_text(OFFLINE_SETTINGS)
        self.zip = subprocess.check_output([sys.executable, ROOT / "tools" / "build_zip.py", folder], text=True).strip()
        inherited = {k: v for k, v in os.environ.items() if not k.startswith(("PYTHON", "VIRTUAL_ENV", "QGIS_"))}
        self.environment = {**inherited, "PATH": "/usr/bin:/bin", "QGIS_CUSTOM_CONFIG_PATH": str(folder)}

    def install(self):
        zipfile.ZipFile(self.zip).extractall(self.home / "python" / "plugins")
        assert self.call("qgis_process", "plugins", "enable", "dijktoets").returncode == 0
        return self

    def call(self, program, *arguments, **variables):
        # Debian 12's wrapper scripts add an option that qgis_process refuses.
        command = [shutil.which(f"{program}.bin") or program, *map(str, arguments)]
        environment = {**self.environment, **variables}
        return subprocess.run(command, cwd=self.folder, env=environment, capture_output=True, text=True, timeout=480)

    def run(self, algorithm, **parameters):
        return self.call("qgis_process", "run", algorithm, "--", *(f"{k}={v}" for k, v in parameters.items()))

    def render(self, assessment, picture):
        """Without the plugin."""
        done = self.call("/usr/bin/python3", ROOT / "tools" / "render_map.py", assessment, picture)
        assert done.returncode == 0, done.stderr

    def desktop(self, script, **variables):
        """Run a script in QGIS's own window, and give what it reported."""
        report = self.folder / "report.json"
        options = ("--nologo", "--noversioncheck", "--profiles-path", self.folder, "--code", script)
        window = ("xvfb-run", "-a", "-s", "-screen 0 1500x1100x24", "qgis", *options)
        done = self.call(*window, QT_QPA_PLATFORM="xcb", REPORT=str(report), PLUGIN_ZIP=self.zip, **variables)
        assert report.exists(), f"exit {done.returncode}\n{done.stdout}\n{done.stderr}"
        return json.loads(report.read_text())


def colours_in(picture, share_of_width=0.72):
    """The colours of a rendered map, without its legend."""
    from qgis.PyQt.QtGui import QImage

    image = QImage(str(picture))
    width = int(image.width() * share_of_width)
    return {image.pixelColor(x, y).getRgb()[:3] for x in range(0, width, 2) for y in range(0, image.height(), 2)}
