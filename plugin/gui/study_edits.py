"""Editing the layers of one study as a whole, so that the user never toggles a table on its own."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress

from qgis.core import QgsVectorLayer

from ..language import tr


def save(layers: Iterable[QgsVectorLayer]) -> list[str]:
    """Gives what could not be saved, and why. Those edits stay in their layers."""
    faults = []
    for layer in layers:
        if layer.isModified() and not layer.commitChanges(stopEditing=False):
            cause = " ".join(each.strip() for each in layer.commitErrors())
            faults.append(tr("{layer} could not be saved: {cause}").format(layer=layer.name(), cause=cause))
    return faults


def stop_editing(layers: Iterable[QgsVectorLayer]) -> None:
    """Only where that loses nothing."""
    for layer in layers:
        if layer.isEditable() and not layer.isModified():
            layer.rollBack()


class Edits:
    """What one form changes. Taking that back leaves the user's earlier edits as they were."""

    def __init__(self, layers: Iterable[QgsVectorLayer]) -> None:
        self._layers = list(layers)
        self._started = [layer for layer in self._layers if not layer.isEditable() and layer.startEditing()]
        self._earlier = self.counts()

    @property
    def are_possible(self) -> bool:
        return all(layer.isEditable() for layer in self._layers)

    def counts(self) -> list[int]:
        """Of each layer's unsaved edits."""
        return [layer.undoStack().index() for layer in self._layers]

    def save(self) -> list[str]:
        faults = save(self._layers)
        stop_editing(self._started)
        return faults

    def take_back(self) -> None:
        with suppress(RuntimeError):  # the project was closed under the form
            for layer, index in zip(self._layers, self._earlier):
                layer.undoStack().setIndex(index)
            stop_editing(self._started)
