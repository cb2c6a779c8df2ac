import re
from pathlib import Path

from qgis.PyQt.QtCore import QUrl

from dijktoets.processing import help_pages


def test_every_dialogs_help_opens_its_own_page(application):
    algorithms = application.processingRegistry().providerById("dijktoets").algorithms()
    assert len(algorithms) > 40
    for algorithm in algorithms:
        url = QUrl(algorithm.create().helpUrl())
        file = Path(url.toLocalFile())
        assert file.is_file() and not url.hasFragment() and file.stem != "README", algorithm.id()
        if onward := re.search(r'url=([^"#]+)#([^"]+)"', file.read_text(encoding="utf-8")):
            assert f'id="{onward[2]}"' in file.with_name(onward[1]).read_text(encoding="utf-8"), algorithm.id()


def test_a_profile_that_cannot_be_written_costs_only_the_button(application, tmp_path, monkeypatch):
    (tmp_path / "dijktoets").write_text("a file, where the folder should come")
    monkeypatch.setattr(help_pages.QgsApplication, "qgisSettingsDirPath", lambda: str(tmp_path))
    assert help_pages.help_url("geometry.md") == ""
