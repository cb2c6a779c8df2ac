import pytest
from qgis.core import QgsApplication, QgsProject

import dijktoets
from profiles import Profile


@pytest.fixture(scope="session")
def application(tmp_path_factory):
    running = QgsApplication([], False, str(tmp_path_factory.mktemp("profile")))
    running.initQgis()
    plugin = dijktoets.classFactory(None)
    plugin.initProcessing()
    yield running
    QgsProject.instance().clear()
    plugin.unload()


@pytest.fixture
def project(application):
    yield QgsProject.instance()
    QgsProject.instance().clear()


@pytest.fixture(scope="session")
def installed(tmp_path_factory):
    return Profile(tmp_path_factory.mktemp("installed")).install()
