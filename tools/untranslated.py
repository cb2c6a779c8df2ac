"""List the texts that have no Dutch translation, as JSON to fill in. Usage: untranslated.py [ASSESSMENT.gpkg ...]

Texts are taken from the source. Those of one word cannot be told from names there, so they are looked for in the
assessments that are given. What is meant to stay English is listed in untranslated.json.
"""

from __future__ import annotations

import ast
import json
import re
import sys
from collections.abc import Iterator
from pathlib import Path

import dijktoets
from dijktoets.plugin.language import catalogue, left_in_english
from dijktoets.plugin.study.layers import all_tables
from dijktoets.plugin.tracks.quantities import LOAD_LOCATION, OF_A_SECTION, OF_A_TRACK
from dijktoets.plugin.tracks.registry import TRACKS

ROOT = Path(__file__).resolve().parents[1]
ENGLISH = json.loads(Path(__file__).with_suffix(".json").read_text(encoding="utf-8"))
# These call tr() on all that they show; their other texts are markup.
_READING_BACK = tuple(
    f"plugin/results/{name}.py"
    for name in ("result_file", "tables", "ranking", "expressions", "formulas", "doubts", "tips")
)
_MARKED = ("plugin/gui/", "plugin/report/", "plugin/analyses/what_if/", *_READING_BACK, "processing/layout/")
_NEVER_SHOWN = {"ValueError", "TypeError", "TypeVar", "filterwarnings", "compile", "fullmatch", "execute"}
_SPELLINGS = ("aliases", "choices", "dutch")
_CODE = re.compile(
    r"""^\s*(SELECT|CREATE|INSERT|UPDATE|DELETE|PRAGMA|LINESTRING)\b| \| None$|^<(?!p>)|"\w+" *(=|<>|\|\||AND|OR)"""
    r"""|^(if|coalesce|with_variable)\(|\\[dw]"""
)


def missing_in_source() -> dict[str, list[str]]:
    """By file."""
    known = {*catalogue("nl"), *ENGLISH["texts"], *_accepted_spellings()}
    found, formulas = {}, _formulas()
    for file in sorted([*(ROOT / "plugin").rglob("*.py"), *(ROOT / "processing").rglob("*.py")]):
        name = file.relative_to(ROOT).as_posix()
        if name not in ENGLISH["files"]:
            texts = texts_in(file.read_text(encoding="utf-8"), name.startswith(_MARKED))
            new = [text for text in texts if text not in known and not _is_clause(text)]
            found[name] = [text for text in new if not _is_part_of(formulas, text)]
            known.update(texts)
    return {name: texts for name, texts in found.items() if texts}


def missing_in_result(assessment: dijktoets.Assessment) -> list[str]:
    tables = (
        assessment.sections,
        assessment.structures,
        assessment.combined,
        assessment.tracks,
        assessment.trajectories,
    )
    columns = [table[name] for table in (*tables, assessment.objects) for name in ("reason", "test") if name in table]
    steps, inputs = assessment.steps, [column for table in all_tables() for column in table.all_columns]
    columns += [steps[name] for name in ("clause", "quantity", "unit", "outcome", "source")]
    texts = {text for column in (*columns, assessment.problems["cause"]) for text in column.dropna().unique()}
    texts |= {layer.title for layer in assessment.map_layers()}
    names = {name for column in inputs for name in (column.name, *column.choices)} | set(ENGLISH["texts"])
    typed = steps["quantity"].isin([*(column.name for column in inputs if column.is_text), LOAD_LOCATION.label])
    names |= set(steps.loc[typed, "outcome"].dropna())  # the user's own words
    parts = {part for text in texts for part in left_in_english(text, "nl")}
    return sorted(part for part in parts - names if re.search(r"\b[a-z]{3,}\b", part))


def texts_in(source: str, marked_only: bool = False) -> list[str]:
    """What `tr` is called on, and all that reads as prose. The values of an f-string become {0}, {1} and so on."""
    return list(dict.fromkeys(_texts(ast.parse(source), marked_only)))


def _texts(node: ast.AST, marked_only: bool) -> Iterator[str]:
    called = getattr(node.func, "id", getattr(node.func, "attr", "")) if isinstance(node, ast.Call) else ""
    if isinstance(node, ast.Call) and called == "tr" and isinstance(node.args[0], ast.Constant):
        yield str(node.args[0].value)
    elif called in _NEVER_SHOWN or (isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)):
        return
    elif isinstance(node, ast.JoinedStr):
        yield from () if marked_only else _prose(_template(node))
        for value in node.values:
            yield from _texts(value.value, marked_only) if isinstance(value, ast.FormattedValue) else ()
    elif isinstance(node, ast.Constant):
        yield from _prose(node.value) if isinstance(node.value, str) and not marked_only else ()
    elif not (isinstance(node, ast.keyword) and node.arg in _SPELLINGS):
        for child in ast.iter_child_nodes(node):
            yield from _texts(child, marked_only)


def _is_clause(text: str) -> bool:
    """Such as 'eq. 7.1', for which one entry serves all numbers."""
    return len(text) < 25 and "{" not in text and bool(re.search(r"\d", text)) and not left_in_english(text, "nl")


def _template(node: ast.JoinedStr) -> str:
    places = iter(range(len(node.values)))
    return "".join(str(each.value) if isinstance(each, ast.Constant) else f"{{{next(places)}}}" for each in node.values)


def _prose(text: str) -> Iterator[str]:
    for part in re.findall("<p>(.*?)</p>", text) or text.split(";;"):
        if " " in part and re.search("[a-z]{2}", re.sub(r"\{\d+\}", "", part)) and not _CODE.search(part):
            yield part


def _formulas() -> set[str]:
    quantities = [*OF_A_SECTION, *OF_A_TRACK, *(each for track in TRACKS for each in track.quantities)]
    return {formula for each in quantities for formula in each.formulas}


def _is_part_of(formulas: set[str], template: str) -> bool:
    """A formula may be put together from pieces and constants."""
    pattern = re.compile(".+".join(map(re.escape, re.split(r"\{\d+\}", template))))
    return any(map(pattern.search, formulas))


def _accepted_spellings() -> set[str]:
    columns = [column for table in all_tables() for column in table.columns]
    others = {each for column in columns for spellings in column.choices.values() for each in spellings}
    return others | {track.dutch for track in TRACKS} | {each for column in columns for each in column.spellings[1:]}


if __name__ == "__main__":
    missing = missing_in_source() | {name: missing_in_result(dijktoets.read_assessment(name)) for name in sys.argv[1:]}
    for name, texts in missing.items():
        print(f"{name}: {len(texts)}", file=sys.stderr)
    print(json.dumps({text: "" for texts in missing.values() for text in texts}, ensure_ascii=False, indent=2))
    sys.exit(any(missing.values()))
