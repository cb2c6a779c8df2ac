"""Take the manual's pictures in QGIS's own window, under Xvfb. Usage: make_pictures.py FOLDER [LOCALE]"""

from __future__ import annotations

import os
import shutil
import sys
import zipfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
SCRATCH = ROOT / "build" / "pictures"  # QGIS marks layers in the system's temporary folder as such
_SETTINGS = "[fonts]\ndownloadMissingFonts=false\n[locale]\noverrideFlag=true\nuserLocale={locale}\n"


def main(folder: Path, locale: str) -> None:
    os.environ.setdefault("PROJ_DATA", "/usr/share/proj")  # inside a venv, Debian's pyproj does not find it
    sys.path.insert(0, str(ROOT / "tests"))
    from profiles import Profile

    shutil.rmtree(SCRATCH, ignore_errors=True)
    profile = Profile(SCRATCH)
    zipfile.ZipFile(profile.zip).extractall(profile.home / "python" / "plugins")
    with (profile.home / "QGIS" / "QGIS3.ini").open("a") as settings:
        settings.write(_SETTINGS.format(locale=locale))
    errors = profile.desktop(ROOT / "tools" / "pictures_in_desktop.py", TESTS=str(ROOT / "tests"))
    if errors:
        raise SystemExit("\n".join(errors))
    folder.mkdir(parents=True, exist_ok=True)
    for picture in sorted(SCRATCH.glob("*.png")):
        print(shutil.copy(picture, folder))


if __name__ == "__main__":
    main(Path(sys.argv[1]), sys.argv[2] if len(sys.argv) > 2 else "en_US")
