"""The package as users get it from pip: outside the checkout, and without QGIS."""

import os
import subprocess
import sys
import zipfile

import pytest

from studies import EXAMPLE, ROOT


def run(*command, cwd):
    environment = {name: value for name, value in os.environ.items() if not name.startswith(("PYTHON", "PROJ_"))}
    done = subprocess.run(list(map(str, command)), cwd=cwd, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def test_the_wheel_and_an_install_from_git_each_assess_the_example(tmp_path, request):
    if not request.config.getoption("--packaging", False):
        pytest.skip("needs --packaging")
    run(sys.executable, "-m", "venv", "environment", cwd=tmp_path)
    pip, command = (tmp_path / "environment" / "bin" / name for name in ("pip", "dijktoets"))
    run(pip, "wheel", "--no-deps", "-w", tmp_path, ROOT, cwd=tmp_path)
    (wheel,) = tmp_path.glob("*.whl")
    plugin = run(sys.executable, ROOT / "tools" / "build_zip.py", tmp_path, cwd=tmp_path).strip()
    in_wheel = {name for name in zipfile.ZipFile(wheel).namelist() if ".dist-info/" not in name}
    assert in_wheel == set(zipfile.ZipFile(plugin).namelist())
    for number, source in enumerate((wheel, f"git+{ROOT.as_uri()}")):
        run(pip, "install", "--no-compile", source, cwd=tmp_path)
        assert "example: C" in run(command, "assess", EXAMPLE, "-o", f"{number}.gpkg", cwd=tmp_path)
        assert (tmp_path / f"{number}.gpkg").exists()
        run(pip, "uninstall", "-y", "dijktoets", cwd=tmp_path)
