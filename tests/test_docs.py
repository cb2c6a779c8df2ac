"""The manual describes today's product."""

import pkgutil
import re
import runpy

import pytest

from studies import ROOT, example

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


@pytest.mark.parametrize("tool", ["make_reference", "make_tracks_page"])
def test_generated_pages_are_current(tool, monkeypatch):
    monkeypatch.syspath_prepend(str(ROOT / "tools"))
    module = runpy.run_path(str(ROOT / "tools" / f"{tool}.py"))
    assert module["PAGE"].read_text(encoding="utf-8") == module["page"](), "run make docs"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!http)([^)#]+)", page.read_text(encoding="utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_every_result_column_is_explained():
    text = (ROOT / "docs" / "results.md").read_text(encoding="utf-8")
    layers = example().map_layers()
    columns = {name for layer in layers for name in layer.frame.columns} - {"geometry"}
    assert sorted(name for name in columns if f"`{name}`" not in text) == []


def test_the_worked_example_has_todays_results():
    text, found = (ROOT / "docs" / "sluice.md").read_text(encoding="utf-8"), example().structures
    for row in found[found["structure"] == "Inlet sluice"].itertuples():
        result = row.category if row.track == "PKW" else f"{row.probability:.1e}, {row.category}"
        assert re.search(rf"^\| {row.track} \|.*\| {result} \|", text, re.MULTILINE), result


def test_the_engines_example_runs(capsys):
    exec(re.search(r"```python\n(.*?)```", (ROOT / "docs" / "reliability.md").read_text("utf-8"), re.DOTALL)[1], {})
    assert "nan" not in capsys.readouterr().out


def test_the_architecture_names_files_and_classes_that_exist():
    text = (ROOT / "docs" / "architecture.md").read_text(encoding="utf-8")
    source = "".join(file.read_text(encoding="utf-8") for file in (ROOT / "plugin").rglob("*.py"))
    files = set(re.findall(r"`([\w/]+/\w+\.py)`", text))
    assert [name for name in files if not (ROOT / name).exists() and not (ROOT / "plugin" / name).exists()] == []
    assert [name for name in re.findall(r"`([A-Z][a-z]\w+)[`.]", text) if f"class {name}" not in source] == []


def test_every_documented_name_can_be_imported():
    text = "".join(page.read_text(encoding="utf-8") for page in PAGES)
    names = set(re.findall(r"\bdijktoets(?:\.[A-Za-z_]\w*)+", text))
    for module, imported in re.findall(r"^from (dijktoets[\w.]*) import ([\w, ]+)", text, re.MULTILINE):
        names |= {f"{module}.{name.strip()}" for name in imported.split(",")}
    assert len(names) > 10
    for name in names:
        pkgutil.resolve_name(name)
