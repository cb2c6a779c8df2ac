"""Pack the plugin for QGIS's 'Install from ZIP'. Usage: build_zip.py FOLDER"""

from __future__ import annotations

import configparser
import sys
import zipfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
CONTENT = (
    "__init__.py",
    "__main__.py",
    "metadata.txt",
    "LICENSE",
    "README.md",
    "docs",
    "plugin",
    "processing",
    "resources",
)


def build_zip(folder: Path) -> Path:
    metadata = configparser.ConfigParser(interpolation=None)
    metadata.read(ROOT / "metadata.txt", encoding="utf-8")
    folder.mkdir(parents=True, exist_ok=True)
    target = folder / f"dijktoets-{metadata['general']['version']}.zip"
    with zipfile.ZipFile(target, "w", zipfile.ZIP_DEFLATED) as archive:
        for name in CONTENT:
            for file in sorted([ROOT / name, *(ROOT / name).rglob("*")]):
                if file.is_file() and "__pycache__" not in file.parts:
                    archive.write(file, Path("dijktoets") / file.relative_to(ROOT))
    return target


if __name__ == "__main__":
    print(build_zip(Path(sys.argv[1])))
