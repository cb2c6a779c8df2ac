"""Run by QGIS's own window, from test_dock.py: one sitting of a user, in the order of the functions marked `step`."""

import gc
import hashlib
import os
import shutil
import sqlite3
import sys
import threading
from contextlib import closing
from pathlib import Path
from unittest import mock

import qgis.utils
from qgis.core import QgsApplication, QgsCoordinateReferenceSystem, QgsCoordinateTransform, QgsProject, QgsVectorLayer
from qgis.PyQt.QtCore import QEvent, Qt
from qgis.PyQt.QtTest import QTest
from qgis.PyQt.QtWidgets import QAction, QApplication, QDockWidget, QFileDialog
from qgis.utils import iface

sys.path.append(os.environ["TESTS"])
from driving import (
    click,
    click_row,
    desktop,
    dock,
    hover,
    in_chart,
    on_map,
    run_steps,
    settle,
    show,
    type_input,
    wait,
    wait_until,
)

REPORT, HOSTILE = Path(os.environ["REPORT"]), Path(os.environ["HOSTILE"])
HOME = Path(QgsApplication.qgisSettingsDirPath())
STUDY = HOME / "dijktoets" / "example" / "example.gpkg"
RESULT = STUDY.with_name("example-assessment.gpkg")
PROJECT, CANVAS = QgsProject.instance(), iface.mapCanvas()
STEPS, BEFORE = [], {}
step = STEPS.append


def stored(query, *values, file=RESULT):
    with closing(sqlite3.connect(file)) as database:
        return database.execute(query, values).fetchall()


def layer(table):
    return next(
        each for each in PROJECT.mapLayers().values() if each.source().endswith(f"{RESULT.name}|layername={table}")
    )


def section(name, table="sections_stph"):
    return next(each for each in layer(table).getFeatures() if each["section"] == name)


def chainage(feature):
    return (feature["start_m"] + feature["end_m"]) / 2


def middle(feature):
    return feature.geometry().interpolate(feature.geometry().length() / 2).asPoint()


def choose(name):
    click(dock().overview.strip, in_chart("STPH", chainage(section(name))))
    settle()


def hashes():
    return {file.name: hashlib.sha256(file.read_bytes()).hexdigest() for file in (RESULT, STUDY)}


def traces():
    """All that the plugin could leave in QGIS."""
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    window = iface.mainWindow()
    return {
        "docks": [each.objectName() for each in window.findChildren(QDockWidget) if "Dijk" in each.objectName()],
        "actions": [each.objectName() for each in window.findChildren(QAction) if "Dijk" in each.objectName()],
        "menus": [each.text() for each in iface.pluginMenu().actions() if "Dijk" in each.text()],
        "map items": len(CANVAS.scene().items()),
        "threads": [each.name for each in threading.enumerate() if each.name.startswith("dijktoets")],
        "provider": QgsApplication.processingRegistry().providerById("dijktoets") is not None,
        "listeners": [CANVAS.receivers(CANVAS.xyCoordinates), PROJECT.receivers(PROJECT.layersAdded)],
    }


def load():
    assert qgis.utils.loadPlugin("dijktoets")
    assert qgis.utils.startPlugin("dijktoets")


@step
def an_empty_dock_offers_the_example():
    BEFORE.update(traces())
    load()
    desktop().inspect.trigger()
    wait()
    assert dock().welcome.example.isVisible()


@step
def one_click_opens_the_example():
    click(dock().welcome.example, dock().welcome.example.rect().center())
    settle()
    wait_until(lambda: dock().place is not None, 30)
    assert [group.name() for group in PROJECT.layerTreeRoot().findGroups()] == [
        "Dijktoets WBI 2017: example-assessment (made-up data)",
        "Study: example",
    ]
    assert layer("combined").renderer().type() == "RuleRenderer"
    assert CANVAS.extent().contains(layer("combined").extent())
    assert dock().overview.strip.isVisible()


@step
def a_click_in_the_chart_selects_on_the_map():
    choose("11")
    assert dock().place == ("example", "STPH", "11", "")
    assert layer("sections_stph") in CANVAS.layers() and layer("combined") not in CANVAS.layers()
    assert [each["section"] for each in layer("sections_stph").selectedFeatures()] == ["11"]
    assert dock().map.marks.selection.asGeometry().hausdorffDistance(section("11").geometry()) < 0.01
    assert f"&nbsp;{section('11')['category']}&nbsp;" in dock().details.heading.text()
    words = dock().details.steps.toPlainText()
    assert all(each in words for each in ("eq. 7.", "ΔH = h − hexit", "typed", "from the loads"))
    QTest.keyClick(dock().overview.strip, Qt.Key.Key_Right)
    assert [each["section"] for each in layer("sections_stph").selectedFeatures()] == ["12"]


@step
def hovering_lights_the_place_in_the_other_view():
    strip, marks, feature = dock().overview.strip, dock().map.marks, section("5")
    hover(strip, in_chart("STPH", chainage(feature)))
    assert marks.glow.asGeometry().hausdorffDistance(feature.geometry()) < 0.01
    assert marks.spot.getPoint(0).distance(middle(feature)) < strip.span.chainage(1) - strip.span.chainage(0)
    QApplication.sendEvent(strip, QEvent(QEvent.Type.Leave))
    assert (marks.glow.numberOfVertices(), strip.cursor_at) == (0, None)
    hover(CANVAS.viewport(), on_map(middle(feature)))
    assert abs(strip.cursor_at - chainage(feature)) < 2 * CANVAS.mapUnitsPerPixel()


@step
def a_click_on_the_map_selects_what_gives_the_colour():
    click(dock().overview.strip, in_chart("", 100))
    assert layer("combined") in CANVAS.layers() and layer("sections_stph") not in CANVAS.layers()
    click(CANVAS.viewport(), on_map(middle(section("8"))))
    assert dock().place == ("example", "STPH", "8", "")
    cut = next(each for each in layer("combined_structures").getFeatures() if each["structure"] == "Road cut")
    click(CANVAS.viewport(), on_map(cut.geometry().asPoint()))
    assert dock().place == ("example", cut["governing_track"], "", "Road cut")
    click(CANVAS.viewport(), on_map(middle(section("D2", "sections_da"))))
    assert dock().place == ("coast", "DA", "D2", "")
    assert dock().overview.strip.strip.trajectory == "coast"


@step
def a_selection_with_any_tool_is_followed():
    layer("sections_gekb").selectByIds([section("8", "sections_gekb").id()])
    assert dock().place == ("example", "GEKB", "8", "")
    layer("sections_gekb").removeSelection()


@step
def a_map_in_degrees_is_followed():
    """On RD New's own datum, or QGIS would ask which transformation to use."""
    own, other, extent = PROJECT.crs(), QgsCoordinateReferenceSystem("EPSG:4289"), CANVAS.extent()
    transform = QgsCoordinateTransform(own, other, PROJECT)
    PROJECT.setCrs(other)
    CANVAS.setExtent(transform.transformBoundingBox(extent))
    click(CANVAS.viewport(), on_map(transform.transform(middle(section("8")))))
    found, west = dock().place, dock().map.marks.selection.getPoint(0).x()
    PROJECT.setCrs(own)
    CANVAS.setExtent(extent)
    assert found == ("example", "STPH", "8", "")
    assert 3 < west < 8
    assert dock().map.marks.selection.asGeometry().hausdorffDistance(section("8").geometry()) < 0.01


@step
def the_ranking_leads_to_its_places():
    page = show(dock().details.contributions)
    click_row(page.rows, 1)
    assert dock().place == page.places[1]
    largest = stored("SELECT section FROM sections WHERE trajectory = 'example' ORDER BY probability DESC LIMIT 2")
    assert [(each.section,) for each in page.places[:2]] == largest
    assert "Nothing is missing" in show(dock().details.missing).note.text()


@step
def each_kind_of_picture_is_drawn():
    page, seen = show(dock().details.pictures), set()
    searched = stored("SELECT trajectory, track, section, '' FROM slip_surfaces LIMIT 1")[0]
    for place in (searched, ("example", "GEKB", "8", ""), ("example", "HTKW", "", "Inlet sluice")):
        dock().select(type(dock().place)(*place))
        for index in range(page.choice.count()):
            page.choice.setCurrentIndex(index)
            page.choice.activated.emit(index)
            image = page.picture.pixmap().toImage()
            assert len({image.pixel(x, y) for x in range(0, 330, 3) for y in range(0, 190, 3)}) > 5
            seen.add(page.choice.currentText().partition(":")[0])
    assert seen >= {"Slip surface", "Cross-section", "Fault tree", "Influence factors", "Fragility curve"}


@step
def a_changed_input_gives_its_verdict_and_changes_no_file():
    before = hashes()
    choose("11")
    page = show(dock().details.trial)
    assert [each.outcome.category for each in page.needed.found] == ["IVv", "IIIv", "IIv", "Iv"]
    click_row(page.needed.rows, 2)
    settle()
    assert "&nbsp;IIv&nbsp;" in page.verdict.text()
    type_input("seepage_length", "54")
    assert "&nbsp;Vv&nbsp;" in page.verdict.text()
    for wrong in ("-5", "<b>long"):
        type_input("seepage_length", wrong)
        assert "No verdict" in page.verdict.text()
        assert "<b>long" not in page.verdict.text()
        assert not page.keep.isEnabled()
    click(page.reset, page.reset.rect().center())
    settle()
    assert page.outcome is None
    assert hashes() == before


@step
def removing_the_layers_empties_the_dock():
    PROJECT.removeMapLayer(layer("sections_stph").id())
    wait()
    click(dock().overview.strip, in_chart("STPH", 100))
    assert dock().place == ("example", "STPH", "1", "")
    PROJECT.removeAllMapLayers()  # while the trial of that section is being computed
    settle()
    assert dock().welcome.isVisible()
    assert dock().map.marks.selection.numberOfVertices() == 0
    hover(CANVAS.viewport(), CANVAS.viewport().rect().center())
    click(CANVAS.viewport(), CANVAS.viewport().rect().center())
    assert dock().place is None


@step
def names_stay_text():
    PROJECT.addMapLayer(QgsVectorLayer(f"{HOSTILE}|layername=combined", "added by hand"))
    wait_until(lambda: dock().place is not None, 30)
    assert dock().place == ("<i>T'", "STPH", "<script>", "")
    assert "&lt;script&gt;" in dock().details.heading.text()
    assert "scenario <b>clay" in show(dock().details.steps).toPlainText()
    assert "d70" in "".join(row_of(show(dock().details.missing), ("<i>T'", "STPH", "B", "")))


def row_of(page, place):
    item = page.rows.topLevelItem(page.places.index(place))
    return [item.text(column) for column in range(item.columnCount())]


@step
def a_trial_is_kept_as_a_new_assessment():
    page, target = show(dock().details.trial), REPORT.with_name("kept.gpkg")
    type_input("seepage_length", "400,5")
    category = page.outcome.category
    with mock.patch.object(QFileDialog, "getSaveFileName", return_value=(str(target), "")):
        click(page.keep, page.keep.rect().center())
    settle()
    assert (dock().result.path, dock().place.section) == (target, "<script>")
    query = "SELECT category FROM sections WHERE section = '<script>'"
    assert stored(query, file=target) == [(category,)] != stored(query, file=HOSTILE)
    assert "400.5" in target.with_name("kept-stph.csv").read_text(encoding="utf-8-sig")


@step
def a_file_that_was_replaced_is_read_again():
    file, place = dock().result.path, dock().place
    shutil.move(shutil.copy(HOSTILE, file.with_suffix(".new")), file)
    dock().select(place)
    ((category,),) = stored("SELECT category FROM sections WHERE section = '<script>'", file=HOSTILE)
    assert f"&nbsp;{category}&nbsp;" in dock().details.heading.text()


@step
def a_file_that_was_damaged_leaves_no_verdict_in_view():
    file, place = dock().result.path, dock().place
    file.with_suffix(".new").write_text("not a GeoPackage")
    shutil.move(file.with_suffix(".new"), file)
    dock().select(place)
    assert not dock().details.isVisible()
    assert "kept.gpkg" in dock().messages.currentItem().text()
    PROJECT.clear()
    wait()


@step
def a_new_track_needs_only_its_line_in_the_registry():
    from made_up_track import BURROWS, study_with_burrows

    import dijktoets
    from dijktoets.plugin.tracks.registry import registered

    with registered(BURROWS):
        file = dijktoets.assess(study_with_burrows(REPORT.with_name("burrows"))).write(REPORT.with_name("new.gpkg"))
        PROJECT.addMapLayer(QgsVectorLayer(f"{file}|layername=sections_mol", "MOL"))
        wait_until(lambda: dock().place is not None, 30)
        click(dock().overview.strip, in_chart("MOL", 250))
        settle()
        assert dock().place == ("T", "MOL", "A", "")
        assert "Δz = z − h" in show(dock().details.steps).toPlainText()
        page = show(dock().details.trial)
        assert [(each.value, each.outcome.category) for each in page.needed.found] == [(4.01, "IIv")]
        PROJECT.clear()
        settle()


@step
def unloading_leaves_nothing_behind():
    PROJECT.addMapLayer(QgsVectorLayer(f"{RESULT}|layername=sections_stph", "STPH"))
    wait_until(lambda: dock().place is not None, 30)
    choose("8")
    dock().overview.pick.isChecked() or dock().overview.pick.trigger()
    desktop().example.trigger()  # so that it is busy
    assert all(traces()[name] != BEFORE[name] for name in BEFORE)
    assert qgis.utils.unloadPlugin("dijktoets")
    gc.collect()
    wait(200)
    assert traces() == BEFORE
    assert CANVAS.mapTool() is None
    assert layer("sections_stph").selectedFeatureCount() == 0
    assert [file.name for file in RESULT.parent.iterdir() if not file.name.startswith((RESULT.name, STUDY.name))] == []
    layer("sections_stph").selectByIds([section("3").id()])
    hover(CANVAS.viewport(), CANVAS.viewport().rect().center())


@step
def after_reloading_it_finds_the_layers_again():
    load()
    desktop().inspect.trigger()
    wait()
    choose("5")
    assert dock().place == ("example", "STPH", "5", "")
    assert traces()["docks"] == ["DijktoetsDock"]
    dock().close()
    assert (desktop().inspect.isChecked(), dock().map.marks.selection.numberOfVertices()) == (False, 0)


run_steps(STEPS, REPORT)
