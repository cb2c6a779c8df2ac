"""For selecting.py: times the dock on these assessments, in turns. Usage: timed_dock.py RESULT.gpkg ...

A selection lasts until the dock is painted, with its steps. The map is not drawn again, since that is QGIS's own work.
"""

from __future__ import annotations

import json
import os
import random
import statistics
import sys
import tempfile
from collections import defaultdict
from pathlib import Path
from typing import Any

from measuring import seconds
from qgis.core import Qgis, QgsApplication, QgsProject, QgsVectorLayer
from qgis.gui import QgsMapCanvas

from dijktoets.plugin.formats.readers import read_only
from dijktoets.plugin.gui.dock import Dock
from dijktoets.plugin.gui.study_watch import StudyWatch
from dijktoets.plugin.results.tables import Place

ROUNDS, SELECTIONS = 3, 20
_COMPUTED = "SELECT trajectory, track, section FROM sections WHERE track = 'STPH' AND test = 'detailed'"
_SIZES = "SELECT (SELECT count(*) FROM sections), (SELECT max(fid) FROM steps)"


def time_selections(dock: Dock, file: Path, chance: random.Random, times: dict[str, list[float]]) -> None:
    """Piping sections at random, so that both results show the same kind of steps."""
    with read_only(file) as database:
        places = [Place(*row) for row in database.execute(_COMPUTED)]
    QgsProject.instance().clear()
    for table in ("combined", "sections_stph"):
        QgsProject.instance().addMapLayer(QgsVectorLayer(f"{file}|layername={table}", table))
    dock.map.rescan()

    def select(place: Place) -> None:
        dock.select(place)
        QgsApplication.processEvents()
        if dock.place != place or not dock.map.marks.selection.numberOfVertices():
            raise SystemExit(f"{place} was not selected")

    for place in chance.choices(places, k=SELECTIONS):
        dock.select(Place(next(name for name, _ in dock.result.trajectories if name != place.trajectory)))
        QgsApplication.processEvents()
        near = chance.choice([each for each in places if each.trajectory == place.trajectory])
        times["on another trajectory"].append(seconds(lambda: select(place)))  # noqa: B023
        times["on the same trajectory"].append(seconds(lambda: select(near)))  # noqa: B023


def measure(files: list[Path]) -> list[dict[str, Any]]:
    canvas, chance = QgsMapCanvas(), random.Random(9)  # noqa: S311
    dock = Dock(canvas, StudyWatch(canvas))
    dock.resize(1400, 480)
    dock.show()
    times: dict[Path, dict[str, list[float]]] = {file: defaultdict(list) for file in files}
    for file in files * ROUNDS:
        time_selections(dock, file, chance, times[file])
    dock.shut()
    found = []
    for file in files:
        with read_only(file) as database:
            sections, steps = database.execute(_SIZES).fetchone()
        medians = {way: statistics.median(own) for way, own in times[file].items()}
        found.append({"qgis": Qgis.QGIS_VERSION, "sections": sections, "steps": steps, "seconds": medians})
    return found


if __name__ == "__main__":
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    with tempfile.TemporaryDirectory() as profile:
        application = QgsApplication([], True, profile)
        application.initQgis()
        print(json.dumps(measure([Path(name).resolve() for name in sys.argv[1:]])))
        QgsProject.instance().clear()
