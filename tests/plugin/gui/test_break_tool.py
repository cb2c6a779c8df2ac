"""The buttons for breaks, with mouse events on a canvas. It runs in a process of its own, which has widgets."""

import os
import subprocess
import sys
from pathlib import Path

from studies import ROOT


def test_on_a_canvas():
    script = Path(__file__).with_name("breaks_on_canvas.py")
    command = [sys.executable, "-m", "pytest", "-q", "-p", "no:cacheprovider", "--tb=short", str(script)]
    done = subprocess.run(command, cwd=ROOT, env=os.environ, capture_output=True, text=True, timeout=600)
    assert done.returncode == 0, done.stdout + done.stderr
