"""Ways to fetch the layers that were found: afresh, from memory where unchanged, or only their fingerprints."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import replace
from pathlib import Path

import pandas as pd

from . import fingerprints, kept_layers
from .kept_layers import Kept
from .layer import Layer
from .readers import read_layer, source_name


class Reader:
    def layer(self, file: Path, name: str, known: Collection[str]) -> Layer:
        fingerprint = fingerprints.of_layer(file, name)
        return replace(read_layer(file, name, known), fingerprint=fingerprint)

    def kept(self, kept: Kept, known: Collection[str]) -> Layer:
        return kept_layers.read_kept(kept, known)


class RememberingReader(Reader):
    def __init__(self) -> None:
        self._layers: dict[tuple[Path, str, frozenset[str]], Layer] = {}

    def layer(self, file: Path, name: str, known: Collection[str]) -> Layer:
        key, fingerprint = (file, name, frozenset(known)), fingerprints.of_layer(file, name)
        if key in self._layers and self._layers[key].fingerprint == fingerprint:
            return self._layers[key]
        layer = replace(read_layer(file, name, known), fingerprint=fingerprint)
        if fingerprints.of_layer(file, name) == fingerprint:  # else it was edited while it was read
            self._layers[key] = layer
        return layer


class FingerprintReader(Reader):
    """Its layers have no rows."""

    def layer(self, file: Path, name: str, known: Collection[str]) -> Layer:
        empty = Layer.from_frame(pd.DataFrame(), source_name(file, name), file)
        return replace(empty, fingerprint=fingerprints.of_layer(file, name))

    def kept(self, kept: Kept, known: Collection[str]) -> Layer:
        return replace(Layer.from_frame(pd.DataFrame()), fingerprint=kept_layers.fingerprint(kept))
