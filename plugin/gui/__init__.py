"""The dock and its map tools: with processing/, the only code that imports QGIS."""
