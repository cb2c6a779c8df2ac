"""How long Cancel can go unanswered in QGIS, on the country without slope searches. Usage: cancelling.py [SHARE]

The algorithm's own thread answers at its second look at the feedback after a click. So one whole run, with the time of
each look, gives the wait for a click at any moment. A second run is really cancelled.
"""

from __future__ import annotations

import json
import os
import subprocess
import sys
import tempfile
import threading
import time
from contextlib import suppress
from pathlib import Path

import numpy as np
from measuring import Target, machine, report

QGIS_PYTHON = Path(__file__).parents[1] / ".venv" / "bin" / "python"


def in_qgis(study: str) -> int:
    from qgis.core import Qgis, QgsApplication, QgsProcessingContext, QgsProcessingException, QgsProcessingFeedback

    from dijktoets.processing.algorithms.assess import Assess

    class Watched(QgsProcessingFeedback):
        def isCanceled(self) -> bool:
            if threading.current_thread() is threading.main_thread():
                looks.append(time.perf_counter())
            return bool(super().isCanceled())

    def run(feedback: QgsProcessingFeedback) -> None:
        parameters = {"DATA": study, "OUTPUT": str(Path(study).with_name("result.gpkg")), "REUSE": False}
        Assess().create().processAlgorithm(parameters, QgsProcessingContext(), feedback)

    application = QgsApplication([], False)
    application.initQgis()
    looks = [time.perf_counter()]
    run(Watched())
    times = np.array(looks)
    print(f"{machine()}, QGIS {Qgis.version()}: the run takes {times[-1] - times[0]:.0f} s")
    feedback, delay, start = QgsProcessingFeedback(), (times[-1] - times[0]) / 10, time.perf_counter()
    threading.Timer(delay, feedback.cancel).start()
    with suppress(QgsProcessingException):
        run(feedback)
    return report(
        [
            Target("longest wait for Cancel at any moment, in s", float((times[2:] - times[:-2]).max()), 2),
            Target("wait for Cancel after a tenth of the run, in s", time.perf_counter() - start - delay, 2),
        ]
    )


def main(share: float) -> int:
    with tempfile.TemporaryDirectory() as folder:
        study = str(Path(folder, "study.gpkg"))
        maker = [sys.executable, Path(__file__).with_name("national.py"), "--make", json.dumps([study, share, False])]
        subprocess.run(maker, check=True)
        environment = {"PROJ_DATA": "/usr/share/proj", "QT_QPA_PLATFORM": "offscreen", **os.environ}
        return subprocess.run([QGIS_PYTHON, __file__, "--in-qgis", study], env=environment, check=False).returncode


if __name__ == "__main__":
    sys.exit(
        in_qgis(sys.argv[2]) if sys.argv[1:2] == ["--in-qgis"] else main(float(sys.argv[1]) if sys.argv[1:] else 1)
    )
