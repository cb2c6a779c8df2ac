"""Between chainage and the map, for one trajectory of a stored assessment. All is in the assessment's CRS."""

from __future__ import annotations

from functools import cached_property

from qgis.core import QgsCoordinateReferenceSystem, QgsGeometry, QgsPointXY, QgsRectangle

from ..report.strip import Cell
from ..results.result_file import ResultFile, Slice, wkb
from ..results.tables import Place


class Shapes:
    def __init__(self, tables: Slice) -> None:
        self._tables = tables
        self._last: tuple[Place, QgsGeometry] | None = None

    def of_place(self, place: Place) -> QgsGeometry:
        """The whole trajectory for a track's verdict, or its own."""
        if self._last is None or self._last[0] != place:  # the mouse asks at every move, and it takes a query
            verdict = self._tables.verdict(place if place.unit else Place(place.trajectory))
            self._last = place, QgsGeometry() if verdict is None else geometry(wkb(verdict["geom"]))
        return self._last[1]

    def of_cell(self, cell: Cell) -> QgsGeometry:
        if cell.place.track:
            return self.of_place(cell.place)
        if cell.place.structure:
            return self._structures[cell.place.structure]
        return next(line for line, start, _ in self._stretches if start == cell.start)

    def point_at(self, chainage: float) -> QgsGeometry:
        for line, start, end in self._stretches:
            if start <= chainage <= end and end > start:
                return line.interpolate(line.length() * min((chainage - start) / (end - start), 1 - 1e-9))
        return QgsGeometry()

    def chainage_near(self, point: QgsPointXY, reach: float) -> float | None:
        spot, around = QgsGeometry.fromPointXY(point), _around(point, reach)
        near = [each for each in self._stretches if each[0].boundingBoxIntersects(around)]
        if not near:
            return None
        line, start, end = min(near, key=lambda each: each[0].distance(spot))
        if line.distance(spot) > reach or not line.length():
            return None
        return float(start + line.lineLocatePoint(spot) / line.length() * (end - start))

    def structure_near(self, point: QgsPointXY, reach: float) -> str:
        return nearest(self._structures, point, reach)

    @cached_property
    def _stretches(self) -> list[tuple[QgsGeometry, float, float]]:
        rows = self._tables.combined.itertuples()
        return [(geometry(wkb(row.geom)), row.start_m, row.end_m) for row in rows]

    @cached_property
    def _structures(self) -> dict[str, QgsGeometry]:
        return {row.structure: geometry(wkb(row.geom)) for row in self._tables.combined_structures.itertuples()}


def geometry(data: bytes) -> QgsGeometry:
    shape = QgsGeometry()
    if data:
        shape.fromWkb(data)
    return shape


def nearest(shapes: dict[str, QgsGeometry], point: QgsPointXY, reach: float) -> str:
    """Its name; empty if none is within reach."""
    spot, around = QgsGeometry.fromPointXY(point), _around(point, reach)
    near = [(shape.distance(spot), name) for name, shape in shapes.items() if shape.boundingBoxIntersects(around)]
    return min(near)[1] if near and min(near)[0] <= reach else ""


def crs_of(result: ResultFile) -> QgsCoordinateReferenceSystem:
    organisation, code, definition = result.crs
    if organisation.upper() == "EPSG":
        return QgsCoordinateReferenceSystem(f"EPSG:{code}")
    return QgsCoordinateReferenceSystem.fromWkt(definition)


def _around(point: QgsPointXY, reach: float) -> QgsRectangle:
    return QgsRectangle(point, point).buffered(reach)
