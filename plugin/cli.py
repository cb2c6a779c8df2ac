"""The command line."""

from __future__ import annotations

import argparse
import sys
from collections.abc import Sequence
from pathlib import Path

from .assessment.frameworks.choices import FRAMEWORKS
from .assessment.output.assessment import read_assessment
from .assessment.run import run_study
from .assessment.study.options import SIDES, MapOptions
from .assessment.template import make_template
from .assessment.validating import check
from .environment import MissingPackage, version
from .formats.staging import check_target
from .problems import InputError, OutputError, Problems
from .progress import silent

_DISTANCES = {
    "max_length": "longest derived section, in m",
    "max_angle": "largest change of direction in a derived section, in degrees",
    "gap_tolerance": "widest gap in a line that is bridged, in m",
    "max_distance": "farthest that a structure or data row may lie from its trajectory, in m",
    "load_distance": "farthest that a load point may lie from its trajectory, in m",
    "load_reach": "farthest along the dike that a load point is used, in m",
    "point_reach": "farthest along the dike that data at a point stand for, in m",
    "profile_spacing": "between profiles cut from the elevation model, in m",
    "profile_reach": "of such a profile to each side of the line, in m",
    "transect_reach": "the same for a transect through foreshore or dune, in m",
}


def main(arguments: Sequence[str] | None = None) -> int:
    """Gives 0 if the output was written, also with warnings; 1 if not."""
    parsed, problems = _parser().parse_args(arguments), Problems()
    status, lines = 0, []
    try:
        lines = parsed.command(parsed, problems)
    except InputError as error:
        status, lines = 1, [f"error: {problem}" for problem in error.problems]
    except (OutputError, MissingPackage) as error:
        status, lines = 1, [f"error: {error}"]
    except KeyboardInterrupt:
        status, lines = 130, ["stopped; nothing was written"]
    for message in problems.messages():
        print(f"warning: {message}", file=sys.stderr)
    print("\n".join(lines), file=sys.stderr if status else sys.stdout)
    return status


def _assess(parsed: argparse.Namespace, problems: Problems) -> list[str]:
    check_target(parsed.output, (".gpkg",))
    options = MapOptions(**{name: getattr(parsed, name) for name in (*_DISTANCES, "water_side")})
    assessment = run_study(
        parsed.study, parsed.framework, parsed.tracks, options, problems, silent, fragility=parsed.fragility
    )
    return [*assessment.summary(), f"Wrote {assessment.write(parsed.output)}"]


def _validate(parsed: argparse.Namespace, problems: Problems) -> list[str]:
    check(parsed.study, parsed.framework, MapOptions(water_side=parsed.water_side), problems, silent)
    return [f"No errors. Warnings: {len(problems.warnings)}."]


def _export(parsed: argparse.Namespace, problems: Problems) -> list[str]:
    return [f"Wrote {path}" for path in read_assessment(parsed.assessment).export(parsed.output)]


def _template(parsed: argparse.Namespace, problems: Problems) -> list[str]:
    sources = {name: getattr(parsed, name) for name in ("trajectories", "sections", "structures")}
    options = MapOptions(parsed.max_length, parsed.max_angle)
    return [f"Wrote {make_template(sources, parsed.output, options, problems, silent)}"]


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser("dijktoets", description="Safety assessment of Dutch primary flood defences.")
    parser.add_argument("--version", action="version", version=version())
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    assess = commands.add_parser("assess", help="assess a study and write a styled GeoPackage")
    assess.add_argument("study", type=Path, nargs="+", help="a folder, GeoPackage or workbook; the first given wins")
    assess.add_argument("-o", "--output", type=Path, required=True, help="the GeoPackage to write")
    assess.add_argument("--framework", choices=FRAMEWORKS, default="wbi2017")
    assess.add_argument("--track", dest="tracks", action="append", metavar="CODE", help="assess only this track")
    assess.add_argument("--fragility", action="store_true", help="add the fragility curves of the structures")
    assess.add_argument("--water-side", choices=SIDES, help="for lines whose field does not say")
    _add_distances(assess, list(_DISTANCES))
    assess.set_defaults(command=_assess)

    validate = commands.add_parser("validate", help="check a study without computing")
    validate.add_argument("study", type=Path, nargs="+")
    validate.add_argument("--framework", choices=FRAMEWORKS, default="wbi2017")
    validate.add_argument("--water-side", choices=SIDES, help="for lines whose field does not say")
    validate.set_defaults(command=_validate)

    export = commands.add_parser("export", help="write an assessment as xlsx, CSV, shapefile, GeoJSON, GML or zip")
    export.add_argument("assessment", type=Path)
    export.add_argument("-o", "--output", type=Path, required=True, help="its extension picks the format")
    export.set_defaults(command=_export)

    template = commands.add_parser("template", help="write empty input tables")
    template.add_argument("trajectories", type=Path)
    template.add_argument("-o", "--output", type=Path, required=True, help="a workbook, or a folder for CSV files")
    template.add_argument("--sections", type=Path)
    template.add_argument("--structures", type=Path)
    _add_distances(template, ["max_length", "max_angle"])
    template.set_defaults(command=_template)
    return parser


def _add_distances(parser: argparse.ArgumentParser, names: list[str]) -> None:
    for name in names:
        default = getattr(MapOptions, name)
        meaning = _DISTANCES[name] + ("" if default is None else f" (default {default:g})")
        parser.add_argument(f"--{name.replace('_', '-')}", type=float, default=default, metavar="X", help=meaning)
