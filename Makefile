# .venv is the system's Python with QGIS and Debian's older libraries; .venv/pypi has the newest from PyPI, and no QGIS.
# Never pip-install shapely or pyproj into .venv: their own GEOS and PROJ crash QGIS.
SYSTEM_PYTHON ?= /usr/bin/python3
QGIS := .venv/bin/python
PYPI := .venv/pypi/bin/python
# The checkout may have any name; this folder holds it under the package's own.
LINKS := .venv/links
# Debian 12's qgis_process wrapper adds an option that the program refuses.
QGIS_PROCESS ?= $(shell command -v qgis_process.bin || echo qgis_process)
DEMO := build/demo
EXAMPLE := resources/example
# QGIS's own tests, and those that lean most on its older GDAL and shapely.
IN_QGIS := tests/processing tests/plugin/gui tests/reference/test_real_map.py tests/plugin/formats tests/plugin/geometry
BENCHMARKS ?= national_piping form_speed structures_speed calibration_speed dike_body objects_speed revetments_speed selecting \
	editing national cancelling

export QT_QPA_PLATFORM = offscreen

.PHONY: demo test test-core test-plugin test-qgis lint verify bench zip docs pictures test-qgis-3.40 test-oldest qgis

demo: qgis
	rm -rf $(DEMO) && mkdir -p $(DEMO)/plugins
	$(SYSTEM_PYTHON) -m zipfile -e "$$($(SYSTEM_PYTHON) tools/build_zip.py dist)" $(DEMO)/plugins
	export PATH=/usr/bin:"$$PATH" QGIS_PLUGINPATH="$(CURDIR)/$(DEMO)/plugins" QGIS_CUSTOM_CONFIG_PATH="$(CURDIR)/$(DEMO)/profile" && \
	$(QGIS_PROCESS) plugins enable dijktoets >/dev/null && \
	$(QGIS_PROCESS) run dijktoets:assess -- TRAJECTORIES=$(EXAMPLE)/trajectories.geojson DATA=$(EXAMPLE) OUTPUT=$(DEMO)/example.gpkg && \
	$(SYSTEM_PYTHON) tools/render_map.py $(DEMO)/example.gpkg $(DEMO)/example.png $(EXAMPLE)/water.geojson
	@echo "Made $(DEMO)/example.gpkg and $(DEMO)/example.png"

test:
	$(MAKE) -j2 --output-sync test-core test-plugin

# One thread each, since they run side by side.
test-core test-plugin test-qgis: export OPENBLAS_NUM_THREADS = 1

test-core: .venv/pypi/ready
	$(PYPI) -m pytest -q --packaging -n 2 --dist loadfile

test-plugin: .venv/ready
	$(QGIS) -m pytest -q --qgis -p no:cacheprovider $(IN_QGIS)

test-qgis: .venv/ready
	$(QGIS) -m pytest -q --qgis -p no:cacheprovider

lint: .venv/pypi/ready
	$(PYPI) -m ruff check .
	$(PYPI) -m ruff format --check .
	MYPYPATH="$(LINKS)" $(PYPI) -m mypy -p dijktoets
	@# import-linter skips folders without __init__.py, so it reads a copy that has them.
	rm -rf build/lint && mkdir -p build/lint && cp -RL $(LINKS)/dijktoets build/lint
	find build/lint/dijktoets/processing -type d -exec touch {}/__init__.py \;
	PYTHONPATH=build/lint .venv/pypi/bin/lint-imports --no-cache

verify: .venv/pypi/ready
	$(PYPI) -m pytest -q -s --long tests/plugin/tracks/test_against_monte_carlo.py tests/plugin/analyses/test_what_if.py \
		tests/plugin/reliability/test_correlated_series.py tests/plugin/execution/test_work.py \
		tests/plugin/tracks/test_plateaus.py tests/plugin/analyses/test_partial_runs.py

bench: .venv/pypi/peers .venv/ready
	status=0; for each in $(BENCHMARKS); do $(PYPI) benchmarks/$$each.py || status=1; echo; done; exit $$status

zip:
	$(SYSTEM_PYTHON) tools/build_zip.py dist

docs: .venv/pypi/ready pictures
	$(PYPI) tools/make_reference.py
	$(PYPI) tools/make_tracks_page.py
	$(PYPI) -c "import dijktoets; dijktoets.calibrate().write('build/calibration')"
	cp build/calibration/factors-1.png docs/calibration.png

pictures: .venv/ready demo
	cp $(DEMO)/example.png docs/example.png
	$(QGIS) tools/make_pictures.py docs

test-qgis-3.40:
	tools/in-trixie sh -c 'tools/install-qgis && apt-get install -y -qq --no-install-recommends python3-pytest'
	tools/in-trixie python3 -m pytest -q --qgis -p no:cacheprovider

test-oldest: PYTHON ?= python3.9
test-oldest:
	$(PYTHON) -m venv .venv/oldest
	.venv/oldest/bin/pip install -q pytest 'numpy==1.20.*' 'scipy==1.6.*' 'pandas==1.3.*' 'shapely==1.8.*' 'pyproj==3.0.*' \
		'geopandas==0.12.*' 'fiona==1.8.*' 'openpyxl==3.0.*' 'matplotlib==3.4.*' 'rasterio==1.2.*'
	.venv/oldest/bin/python -m pytest -q

qgis:
	tools/install-qgis

.venv/ready: requirements-dev.txt | qgis $(LINKS)
	$(SYSTEM_PYTHON) -m venv --system-site-packages .venv
	$(QGIS) -m pip install -q $$(grep '^pytest[^-]' requirements-dev.txt)
	echo "$(CURDIR)/$(LINKS)" > "$$($(QGIS) -c 'import site; print(site.getsitepackages()[0])')/dijktoets.pth"
	touch $@

.venv/pypi/ready: requirements-dev.txt pyproject.toml | $(LINKS)
	python3 -m venv .venv/pypi
	$(PYPI) -m pip install -q -r requirements-dev.txt scipy pandas shapely pyproj geopandas pyogrio openpyxl matplotlib rasterio
	echo "$(CURDIR)/$(LINKS)" > "$$($(PYPI) -c 'import site; print(site.getsitepackages()[0])')/dijktoets.pth"
	touch $@

# pyslope would bring a web server with it, so its few real needs are named here.
.venv/pypi/peers: .venv/pypi/ready
	$(PYPI) -m pip install -q pydra-core==0.0.12 plotly tqdm colour
	$(PYPI) -m pip install -q --no-deps pyslope==1.4.0
	touch $@

$(LINKS):
	mkdir -p "$@/dijktoets"
	for name in __init__.py __main__.py metadata.txt plugin processing resources; do ln -sfn "../../../$$name" "$@/dijktoets/$$name"; done
