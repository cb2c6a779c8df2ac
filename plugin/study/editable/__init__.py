"""A study as one GeoPackage with forms, to be edited in QGIS."""
