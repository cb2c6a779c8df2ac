"""The end of an algorithm whose output is one styled GeoPackage."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path
from typing import Any

from ..plugin.formats.staging import check_target
from ..plugin.gui.layers import Group
from ..plugin.progress import Progress, part_of
from ..plugin.results.geopackage import Mapped
from .job import Job
from .map_loader import load_as_group


def write_and_show(job: Job, make: Callable[[Progress], Mapped]) -> dict[str, Any]:
    output = Path(job.algorithm.parameterAsOutputLayer(job.parameters, "OUTPUT", job.context))
    check_target(output, (".gpkg",), job.input_files)

    def work(progress: Progress) -> tuple[list[str], Group]:
        result = make(part_of(progress, 0, 0.7))
        result.protected += tuple(job.input_files)
        shown = result.summary(), Group.of(result, output)
        result.write(output, part_of(progress, 0.7, 1))
        return shown

    job.last_lines, group = job.run(work, may_leave=True)
    load_as_group(job.context, group)
    return {"OUTPUT": str(output)}
