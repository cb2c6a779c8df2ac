from __future__ import annotations

import itertools
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsProcessingParameterEnum,
    QgsProcessingParameterField,
    QgsProcessingParameterFile,
    QgsProcessingParameterVectorDestination,
    QgsProcessingUtils,
)

from ...plugin.language import tr, tr_message
from ...plugin.problems import Problem
from ...plugin.study.editable.converting import make_converted
from ...plugin.study.editable.new import LONGEST_SECTION, make_study
from ...plugin.tracks.registry import TRACKS
from .. import parameters
from ..algorithm import Algorithm
from ..job import Job, as_sources
from ..map_loader import load_study

_FILE_HELP = "<p>The file opens with its forms in any QGIS. An existing file is never replaced.</p>"


def _output() -> parameters.Parameter:
    """A dialog proposes a lasting place: Processing's own choice is a folder that is emptied when QGIS ends."""
    output = QgsProcessingParameterVectorDestination("OUTPUT", "Study (GeoPackage)")
    names = (Path.home() / f"{tr('study')}-{number}.gpkg" for number in itertools.count(1))
    output.setGuiDefaultValueOverride(str(next(each for each in names if not each.exists())))
    return output


def _target(job: Job) -> Path:
    file = Path(job.algorithm.parameterAsOutputLayer(job.parameters, "OUTPUT", job.context))
    if Path(QgsProcessingUtils.tempFolder()) in file.parents:
        job.problems.warn(Problem("study", "lies in a temporary folder, and is lost when QGIS ends"))
    return file


class NewStudy(Algorithm):
    identifier = "newstudy"
    page = "study-file.md"
    title = "New study"
    group_id = "prepare"
    help = (
        "<p>Makes one GeoPackage with your line, its sections and structures, and a form for each with the inputs of"
        " the tracks that you choose. Click a section on the map to fill it in.</p>"
        "<p>The line needs the fields <i>signal_value</i> and <i>lower_limit</i>; the national file of trajectories has"
        f" them. Without sections of your own, it is divided evenly.</p>{_FILE_HELP}"
    )

    def declare(self) -> list[parameters.Parameter]:
        names = [tr_message(f"{track.code}: {track.name.lower()}") for track in TRACKS]
        usual = [index for index, track in enumerate(TRACKS) if track.is_usual or track.at_structures]
        length = parameters.distance("MAX_LENGTH")
        length.setDefaultValue(LONGEST_SECTION)
        return [
            parameters.layer("TRAJECTORIES"),
            parameters.water_side(),
            QgsProcessingParameterEnum("TRACKS", "Tracks", names, allowMultiple=True, defaultValue=usual),
            length,
            parameters.layer("SECTIONS"),
            QgsProcessingParameterField("SECTION_FIELD", "Id of a section", None, "SECTIONS", optional=True),
            parameters.layer("STRUCTURES"),
            QgsProcessingParameterField("STRUCTURE_FIELD", "Id of a structure", None, "STRUCTURES", optional=True),
            _output(),
        ]

    def with_choices_numbered(self, parameters: dict[str, Any]) -> dict[str, Any]:
        """Scripts may give the tracks by their codes."""
        tracks = parameters.get("TRACKS")
        tracks = tracks.replace(";", ",").split(",") if isinstance(tracks, str) else tracks
        if isinstance(tracks, (list, tuple)):
            numbers = {track.code.casefold(): index for index, track in enumerate(TRACKS)}
            words = (str(each).strip().casefold() for each in tracks)
            parameters = {
                **parameters,
                "TRACKS": [int(each) if each.isdigit() else numbers.get(each, each) for each in words],
            }
        return super().with_choices_numbered(parameters)

    def execute(self, job: Job) -> dict[str, Any]:
        layers, options, output = job.read("TRAJECTORIES", "SECTIONS", "STRUCTURES"), job.options(), _target(job)
        codes = [TRACKS[index].code for index in self.parameterAsEnums(job.parameters, "TRACKS", job.context)]
        ids = {
            name: self.parameterAsString(job.parameters, f"{name.upper()}_FIELD", job.context)
            for name in ("section", "structure")
        }
        job.run(lambda progress: make_study(as_sources(layers), output, codes, ids, options, job.problems, progress))
        load_study(job.context, output)
        return {"OUTPUT": str(output)}


class ConvertStudy(Algorithm):
    identifier = "convertstudy"
    page = "study-file.md#converting-a-study"
    title = "Convert a study to one file"
    group_id = "prepare"
    help = (
        "<p>Makes one GeoPackage with forms of a study that is a folder, a workbook or a GeoPackage, also one that was"
        " prepared for Riskeer or VRTOOL. It gives the same verdicts. Rasters stay where they are.</p>"
        f"<p>A cell that cannot be used is left blank, and its row has no verdict until it is filled.</p>"
        f"{_FILE_HELP}"
    )

    def declare(self) -> list[parameters.Parameter]:
        data = QgsProcessingParameterFile("DATA", "Study (a workbook, a GeoPackage, or type a folder's path)")
        return [data, parameters.water_side(), _output()]

    def execute(self, job: Job) -> dict[str, Any]:
        source, options, output = job.path("DATA"), job.options(), _target(job)
        job.run(lambda progress: make_converted([source], output, options, job.problems, progress))
        load_study(job.context, output)
        return {"OUTPUT": str(output)}
