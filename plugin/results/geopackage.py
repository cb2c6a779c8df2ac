"""What all results share: each is written as one styled GeoPackage."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Protocol

from ..environment import version
from ..formats.geopackage import write_geopackage
from ..formats.project import MapLayer
from ..formats.staging import check_target, staged
from ..progress import Progress

FORMAT_VERSION = 1


class Mapped(Protocol):
    protected: tuple[Path, ...]

    @property
    def title(self) -> str: ...

    def summary(self) -> list[str]: ...

    def map_layers(self) -> list[MapLayer]: ...

    def write(self, path: Path, progress: Progress = ...) -> Path: ...


def in_folders(layers: Iterable[MapLayer]) -> list[MapLayer]:
    """Only what shows at first stands at the top of the layer tree."""
    return [replace(layer, folder=_folder(layer)) for layer in layers]


def _folder(layer: MapLayer) -> str:
    if not layer.geometry_type:
        return "Tables"
    if layer.visible:
        return ""
    return "Per track" if layer.table.startswith(("sections_", "structures_")) else "More layers"


def write_mapped(
    result: Mapped, target: Path, metadata: Mapping[str, str], progress: Progress, in_place: bool = False
) -> Path:
    check_target(target, (".gpkg",), result.protected)
    metadata = {"format_version": str(FORMAT_VERSION), "version": version(), **metadata}
    if "study" in metadata:
        metadata["folder"] = str(target.resolve().parent)
    with staged(target.parent, result.protected, in_place) as scratch:
        write_geopackage(scratch / target.name, result.title, in_folders(result.map_layers()), metadata, progress)
    return target
