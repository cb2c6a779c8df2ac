"""The assessment core. It runs without QGIS."""
