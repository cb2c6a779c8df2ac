"""The command line."""

from __future__ import annotations

import argparse
import sys
from collections.abc import Sequence
from pathlib import Path

from .analyses.comparison.changes import compare
from .analyses.per_trajectory.run import run_per_trajectory
from .analyses.sweep.run import make_request, run_sweep
from .analyses.sweep.scenario_run import REQUIREMENTS
from .assessment.run import run_study
from .assessment.validating import check
from .environment import MissingPackage, version
from .execution.cache import users_folder
from .execution.executors import cluster, processes, usual_count
from .execution.workers import Workers
from .formats.staging import check_target
from .frameworks.choices import FRAMEWORKS
from .language import LANGUAGES
from .problems import InputError, OutputError, Problems
from .progress import silent
from .report.document.page import write_report
from .results.assessment import read_assessment
from .results.geopackage import Mapped
from .study.editable.converting import make_converted
from .study.options import SIDES, MapOptions
from .study.template import make_template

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
    with processes(parsed.jobs) as executor:
        how = {"fragility": parsed.fragility, "workers": Workers.of(executor, parsed.cache)}
        found = run_study(parsed.study, parsed.framework, parsed.tracks, _options(parsed), problems, silent, **how)
    return _written(found, parsed.output)


def _scenarios(parsed: argparse.Namespace, problems: Problems) -> list[str]:
    check_target(parsed.output, (".gpkg",))
    with cluster(parsed.scheduler) if parsed.scheduler else processes(parsed.jobs) as executor:
        how = _options(parsed), parsed.requirement, Workers.of(executor, parsed.cache)
        request = make_request(parsed.study, parsed.framework, parsed.tracks, *how)
        found = run_sweep(request, parsed.scenarios, parsed.base_year, problems, silent)
    return _written(found, parsed.output)


def _per_trajectory(parsed: argparse.Namespace, problems: Problems) -> list[str]:
    return _written(run_per_trajectory(parsed.assessment, parsed.correlations, problems, silent), parsed.output)


def _compare(parsed: argparse.Namespace, problems: Problems) -> list[str]:
    return _written(compare(parsed.before, parsed.after, max_distance=parsed.max_distance), parsed.output)


def _report(parsed: argparse.Namespace, problems: Problems) -> list[str]:
    file = write_report(parsed.assessment, parsed.output, trajectories=parsed.trajectories, language=parsed.language)
    return [f"Wrote {file}"]


def _validate(parsed: argparse.Namespace, problems: Problems) -> list[str]:
    check(parsed.study, parsed.framework, MapOptions(water_side=parsed.water_side), problems, silent)
    return [f"No errors. Warnings: {len(problems.warnings)}."]


def _export(parsed: argparse.Namespace, problems: Problems) -> list[str]:
    return [f"Wrote {path}" for path in read_assessment(parsed.assessment).export(parsed.output, problems=problems)]


def _template(parsed: argparse.Namespace, problems: Problems) -> list[str]:
    sources = {name: getattr(parsed, name) for name in ("trajectories", "sections", "structures")}
    options = MapOptions(parsed.max_length, parsed.max_angle)
    return [f"Wrote {make_template(sources, parsed.output, options, problems, silent)}"]


def _options(parsed: argparse.Namespace) -> MapOptions:
    return MapOptions(**{name: getattr(parsed, name) for name in (*_DISTANCES, "water_side")})


def _convert(parsed: argparse.Namespace, problems: Problems) -> list[str]:
    options = MapOptions(water_side=parsed.water_side)
    return [f"Wrote {make_converted(parsed.study, parsed.output, options, problems, silent)}"]


def _written(result: Mapped, output: Path) -> list[str]:
    return [*result.summary(), f"Wrote {result.write(output)}"]


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser("dijktoets", description="Safety assessment of Dutch primary flood defences.")
    parser.add_argument("--version", action="version", version=version())
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    assess = commands.add_parser("assess", help="assess a study and write a styled GeoPackage")
    _add_study(assess)
    assess.add_argument("--fragility", action="store_true", help="add the fragility curves of the structures")
    assess.set_defaults(command=_assess)

    scenarios = commands.add_parser("scenarios", help="map the first scenario under which each section fails")
    _add_study(scenarios)
    scenarios.add_argument("--scenarios", type=Path, required=True, metavar="TABLE", help="a row per scenario")
    scenarios.add_argument("--base-year", type=int, metavar="YEAR", help="from which subsidence counts")
    scenarios.add_argument("--requirement", choices=REQUIREMENTS, default="lower", help="the norm to fail by")
    scenarios.add_argument("--scheduler", metavar="ADDRESS", help="of a Dask cluster, in place of --jobs")
    scenarios.set_defaults(command=_scenarios)

    whole = commands.add_parser("per-trajectory", help="do the detailed test per trajectory on an assessment")
    whole.add_argument("assessment", type=Path)
    whole.add_argument("-o", "--output", type=Path, required=True, help="the GeoPackage to write")
    whole.add_argument("--correlations", type=Path, metavar="TABLE")
    whole.set_defaults(command=_per_trajectory)

    changes = commands.add_parser("compare", help="map what changed between two assessments")
    changes.add_argument("before", type=Path)
    changes.add_argument("after", type=Path)
    changes.add_argument("-o", "--output", type=Path, required=True, help="the GeoPackage to write")
    _add_distances(changes, ["max_distance"])
    changes.set_defaults(command=_compare)

    report = commands.add_parser("report", help="write the report on an assessment")
    report.add_argument("assessment", type=Path)
    report.add_argument("-o", "--output", type=Path, required=True, help="the HTML file to write")
    report.add_argument("--trajectory", dest="trajectories", action="append", metavar="ID", help="only this one")
    report.add_argument("--language", choices=LANGUAGES, default="en")
    report.set_defaults(command=_report)

    validate = commands.add_parser("validate", help="check a study without computing")
    validate.add_argument("study", type=Path, nargs="+")
    validate.add_argument("--framework", choices=FRAMEWORKS, default="wbi2017")
    validate.add_argument("--water-side", choices=SIDES, help="for lines whose field does not say")
    validate.set_defaults(command=_validate)

    export = commands.add_parser("export", help="write an assessment as xlsx, CSV, shapefile, GeoJSON, GML or zip")
    export.add_argument("assessment", type=Path)
    export.add_argument("-o", "--output", type=Path, required=True, help="its extension picks the format")
    export.set_defaults(command=_export)

    convert = commands.add_parser("convert", help="write a study as one GeoPackage with QGIS forms")
    convert.add_argument("study", type=Path, nargs="+")
    convert.add_argument("-o", "--output", type=Path, required=True, help="the GeoPackage to write")
    convert.add_argument("--water-side", choices=SIDES, help="for lines whose field does not say")
    convert.set_defaults(command=_convert)

    template = commands.add_parser("template", help="write empty input tables")
    template.add_argument("trajectories", type=Path)
    template.add_argument("-o", "--output", type=Path, required=True, help="a workbook, or a folder for CSV files")
    template.add_argument("--sections", type=Path)
    template.add_argument("--structures", type=Path)
    _add_distances(template, ["max_length", "max_angle"])
    template.set_defaults(command=_template)
    return parser


def _add_study(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("study", type=Path, nargs="+", help="a folder, GeoPackage or workbook; the first given wins")
    parser.add_argument("-o", "--output", type=Path, required=True, help="the GeoPackage to write")
    parser.add_argument("--framework", choices=FRAMEWORKS, default="wbi2017")
    parser.add_argument("--track", dest="tracks", action="append", metavar="CODE", help="assess only this track")
    parser.add_argument("--water-side", choices=SIDES, help="for lines whose field does not say")
    parser.add_argument("--jobs", type=_count, default=usual_count(), metavar="N", help="processes (here %(default)s)")
    parser.add_argument("--cache", type=Path, default=users_folder(), metavar="FOLDER", help="of finished calculations")
    parser.add_argument("--no-cache", dest="cache", action="store_const", const=None, help="compute all afresh")
    _add_distances(parser, list(_DISTANCES))


def _count(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError("must be a whole number of 1 or more")
    return int(text)


def _add_distances(parser: argparse.ArgumentParser, names: list[str]) -> None:
    for name in names:
        default = getattr(MapOptions, name)
        meaning = _DISTANCES[name] + ("" if default is None else f" (default {default:g})")
        parser.add_argument(f"--{name.replace('_', '-')}", type=float, default=default, metavar="X", help=meaning)
