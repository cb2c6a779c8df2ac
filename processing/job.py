"""One run of an algorithm: reading its parameters, running the core, and reporting."""

from __future__ import annotations

import threading
from collections.abc import Callable, Mapping
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeVar

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsFeatureSink,
    QgsFields,
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeatureSourceDefinition,
    QgsProcessingFeedback,
    QgsProcessingOutputLayerDefinition,
)

from ..plugin.formats.kept_layers import Kept, tied_to
from ..plugin.formats.layer import Unreadable
from ..plugin.formats.sources import LayerSource
from ..plugin.formats.staging import check_free
from ..plugin.language import LANGUAGES, tr_message
from ..plugin.problems import InputError, Problem, Problems
from ..plugin.progress import Cancelled, Progress
from ..plugin.study.options import MapOptions
from .features import Features, NewFeatures, feature_ids, file_of, read_features
from .parameters import DISTANCES, WATER_SIDES
from .saved_layers import check_spreadsheet, is_whole, name_in_file, picked_features, reads_the_same

_Result = TypeVar("_Result")
_POLL_SECONDS = 0.1


@dataclass
class Job:
    algorithm: QgsProcessingAlgorithm
    parameters: dict[str, Any]
    context: QgsProcessingContext
    feedback: QgsProcessingFeedback
    problems: Problems = field(default_factory=Problems)
    input_files: list[Path] = field(default_factory=list)
    unsaved: list[str] = field(default_factory=list)
    """The study's layers that have no file, of which the result keeps the values."""
    last_lines: list[str] = field(default_factory=list)
    """For the log, after the warnings."""

    def is_set(self, name: str) -> bool:
        value = self.parameters.get(name)
        declared = self.algorithm.parameterDefinition(name) is not None
        return declared and value is not None and not (isinstance(value, str) and not value) and str(value) != "NULL"

    def choice(self, name: str) -> int:
        return int(self.algorithm.parameterAsEnum(self.parameters, name, self.context))

    def path(self, name: str) -> Path:
        return Path(self.algorithm.parameterAsFile(self.parameters, name, self.context))

    def output_file(self, name: str = "OUTPUT") -> Path:
        return Path(self.algorithm.parameterAsFileOutput(self.parameters, name, self.context))

    def options(self) -> MapOptions:
        values: dict[str, Any] = {}
        for name in filter(self.is_set, DISTANCES):
            value = self.algorithm.parameterAsDouble(self.parameters, name, self.context)
            if value or name not in ("MAX_LENGTH", "MAX_ANGLE"):  # 0 is how a dialog says 'no maximum'
                values[name.lower()] = value
        if self.is_set("WATER_SIDE") and self.choice("WATER_SIDE"):
            values["water_side"] = WATER_SIDES[self.choice("WATER_SIDE")]
        return MapOptions(**values)

    def read(self, *names: str) -> dict[str, Features | Path]:
        """The layers that are set, under their parameter's name in lower case."""
        return {name.lower(): self._read_layer(name) for name in names if self.is_set(name)}

    def read_to_keep(self, *names: str) -> dict[str, Kept | Path]:
        """The same, in a form that a result can keep and the core can read again."""
        return {name.lower(): self._layer_to_keep(name) for name in names if self.is_set(name)}

    def assessment_file(self, name: str) -> Path:
        """A model, or a layer that was dragged in, gives one layer of the GeoPackage."""
        return Path(str(self.path(name)).partition("|")[0])

    def trajectory_names(self) -> list[str]:
        typed = self.algorithm.parameterAsString(self.parameters, "TRAJECTORY", self.context)
        return [name.strip() for name in typed.split(";") if name.strip()]

    def language(self) -> str | None:
        """None for that of QGIS."""
        return (None, *LANGUAGES)[self.choice("LANGUAGE")]

    def layers(self, name: str) -> list[Any]:
        given = self.is_set(name) and self.parameters[name]
        return list(self.algorithm.parameterAsLayerList(self.parameters, name, self.context)) if given else []

    def elevation(self) -> list[Path]:
        """Its files are read by the core itself, in windows."""
        paths = [self.path("ELEVATION_TILES")] if self.is_set("ELEVATION_TILES") else []
        if self.is_set("ELEVATION"):
            layer = self.algorithm.parameterAsRasterLayer(self.parameters, "ELEVATION", self.context)
            paths.insert(0, _raster_file("elevation", layer))
        return paths

    def bathymetry(self) -> list[Path]:
        if not self.is_set("BATHYMETRY") or not self.parameters["BATHYMETRY"]:
            return []
        layers = self.algorithm.parameterAsLayerList(self.parameters, "BATHYMETRY", self.context)
        return [_raster_file("bathymetry", layer) for layer in layers or [None]]

    def run(self, work: Callable[[Progress], _Result], may_leave: bool = False) -> _Result:
        """In a Python thread: on QGIS 3.40, pyproj crashes the second run that uses it in a thread of Qt's.

        With `may_leave`, a cancellation does not wait for the thread's next report, at which it will stop unseen. The
        work must then report a share of 1 before it changes any file.
        """
        latest, left = (0.0, ""), threading.Event()

        def progress(share: float, stage: str) -> None:
            nonlocal latest
            if left.is_set():  # the feedback may be gone by now
                raise Cancelled
            self._check_cancelled()
            latest = share, stage or latest[1]

        shown, executor = "", ThreadPoolExecutor(1)
        future = executor.submit(work, progress)
        executor.shutdown(wait=False)
        while not future.done():
            is_cancelled = self.feedback.isCanceled()
            wait([future], timeout=_POLL_SECONDS)
            share, stage = latest
            if may_leave and is_cancelled and share < 1 and not future.done():
                left.set()
                raise Cancelled
            self.feedback.setProgress(100 * share)
            if stage != shown:
                self.feedback.setProgressText(tr_message(shown := stage))
        return future.result()

    def write_sink(self, new: NewFeatures, shape: Any, own: tuple[str, ...] = (), copied_from: str = "") -> str:
        """Opened only now, so that a run that fails or is cancelled leaves an earlier output alone."""
        self._check_cancelled()
        destination = self.parameters["OUTPUT"]
        if isinstance(destination, QgsProcessingOutputLayerDefinition):
            destination = destination.sink.staticValue()
        if isinstance(destination, str) and Path(destination).suffix and ":" not in destination[2:]:
            check_free(Path(destination), self.input_files)
        originals = self._source(copied_from).fields() if copied_from else QgsFields()
        fields, crs = new.fields(originals, own), QgsCoordinateReferenceSystem(new.crs)
        sink, identifier = self.algorithm.parameterAsSink(self.parameters, "OUTPUT", self.context, fields, shape, crs)
        if sink is None or not sink.addFeatures(new.features(fields), QgsFeatureSink.Flag.FastInsert):
            raise QgsProcessingException(self.algorithm.invalidSinkError(self.parameters, "OUTPUT"))
        return str(identifier)

    def _check_cancelled(self) -> None:
        if self.feedback.isCanceled():
            raise Cancelled

    def _source(self, name: str) -> Any:
        source = self.algorithm.parameterAsSource(self.parameters, name, self.context)
        if source is None:
            raise QgsProcessingException(self.algorithm.invalidSourceError(self.parameters, name))
        return source

    def _layer_and_file(self, name: str) -> tuple[Any, Path | None]:
        value = self.parameters[name]
        whole = {name: value.source.staticValue() if isinstance(value, QgsProcessingFeatureSourceDefinition) else value}
        layer = self.algorithm.parameterAsVectorLayer(whole, name, self.context)
        if (file := file_of(layer)) is not None:
            self.input_files.append(file)
        return layer, file

    def _read_layer(self, name: str) -> Features | Path:
        layer, file = self._layer_and_file(name)
        # Our reader of CSV knows line numbers and decimal commas, and keeps leading zeros.
        if file is not None and file.suffix.lower() == ".csv" and self._is_the_file(name, layer, file):
            return file
        return self._features(name, layer, file)

    def _layer_to_keep(self, name: str) -> Kept | Path:
        layer, file = self._layer_and_file(name)
        if file is None:
            self.unsaved.append(name.lower())
            return self._features(name, layer, file).kept()
        if self._is_the_file(name, layer, file):
            return file
        if (picked := picked_features(layer, file, feature_ids(self._source(name)))) is not None:
            return picked
        try:
            return tied_to(self._features(name, layer, file).kept(), file, name_in_file(layer, file))
        except Unreadable as error:
            raise InputError([Problem(name.lower(), str(error), source=file.name)]) from error

    def _is_the_file(self, name: str, layer: Any, file: Path) -> bool:
        return is_whole(self.parameters[name]) and reads_the_same(layer, file, name)

    def _features(self, name: str, layer: Any, file: Path | None) -> Features:
        source, value = self._source(name), self.parameters[name]
        if file is not None:
            check_spreadsheet(layer, file, name.lower(), self.problems)
        is_selection = isinstance(value, QgsProcessingFeatureSourceDefinition) and value.selectedFeaturesOnly
        label = file.name if file is not None else source.sourceName()
        return read_features(
            source, label + (", counted within the selection" if is_selection else ""), self._check_cancelled
        )


def _raster_file(name: str, layer: Any) -> Path:
    if layer is None or not Path(layer.source()).is_file():
        raise InputError([Problem(name, "must be a raster file or a VRT; save a web service's data first")])
    return Path(layer.source())


def as_sources(layers: Mapping[str, Features | Path]) -> dict[str, LayerSource]:
    """To be called in the core's thread."""
    return {name: layer.layer() if isinstance(layer, Features) else layer for name, layer in layers.items()}
