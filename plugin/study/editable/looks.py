"""How a study's own layers are drawn. They lie under an assessment's colours, so their marks stick out beside those."""

from __future__ import annotations

from ...formats.sketches import Sketch, Stroke
from ..layers import LOADS, SECTIONS, STRUCTURES, TRAJECTORIES, WATER

_INK, _WHITE, _BLUE, _GREY = "40,40,40,255", "255,255,255,255", "59,139,208,255", "130,130,130,255"
_TO_THE_WATER = """if("water_side" = 'left', -2.8, 2.8)"""  # mm
_HAS_SIDE = {"enabled": """"water_side" IN ('left', 'right')"""}
_FIRST_KILOMETRE = 'ceil("start_m" / 1000)'
_ON_THE_LINE = 'line_interpolate_point($geometry, @element - "start_m")'
_BESIDE_THE_LINE = f"""project({_ON_THE_LINE}, 0.009 * @map_scale,
    radians(line_interpolate_angle($geometry, @element - "start_m") - 90))"""  # 9 mm, clear of the colours


def _line(colour: str, width: float, **expressions: str) -> Stroke:
    return Stroke("SimpleLine", {"line_color": colour, "line_width": f"{width:g}", "capstyle": "flat"}, expressions)


def _marker(name: str, colour: str, size: float, outline: str = _INK) -> Stroke:
    options = {"name": name, "color": colour, "size": f"{size:g}", "outline_color": outline, "outline_width": "0.35"}
    return Stroke("SimpleMarker", options)


def _end(placement: str) -> Stroke:
    return Stroke("MarkerLine", {"placement": placement, "rotate": "1"}, marker=(_marker("line", _INK, 5),))


def _at_kilometres(point: str, *marker: Stroke) -> Stroke:
    series = f'generate_series({_FIRST_KILOMETRE} * 1000, "end_m" - 0.01, 1000)'
    points = f"collect_geometries(array_foreach({series}, {point}))"
    return Stroke("GeometryGenerator", {"SymbolType": "Marker", "geometryModifier": points}, marker=marker)


def _kilometre(colour: str, halo: float = 0) -> Stroke:
    """From afar, only every fifth."""
    number = f"({_FIRST_KILOMETRE} + @geometry_part_num - 1)"
    shows = f"@map_scale < 40000 OR (@map_scale < 400000 AND {number} % 5 = 0)"
    options = {"chr": "km", "color": colour, "size": "2.6", "outline_color": _WHITE, "outline_width": f"{halo:g}"}
    return Stroke("FontMarker", options, {"char": f"'km ' || {number}", "enabled": shows})


_KILOMETRE_MARKS = (
    _at_kilometres(_ON_THE_LINE, _marker("circle", _WHITE, 1.6)),
    _at_kilometres(_BESIDE_THE_LINE, _kilometre(_WHITE, halo=0.9), _kilometre(_INK)),
)
_OWN = {
    (TRAJECTORIES.name, "line"): Sketch(
        "line", (_line("59,139,208,110", 2.4, offset=_TO_THE_WATER, **_HAS_SIDE), _line(_GREY, 0.3))
    ),
    (SECTIONS.name, "line"): Sketch(
        "line", (_line(_INK, 0.6), _end("firstvertex"), _end("lastvertex"), *_KILOMETRE_MARKS), '"section"'
    ),
    (STRUCTURES.name, "marker"): Sketch("marker", (_marker("diamond", _WHITE, 3.6),), '"structure"'),
    (LOADS.name, "marker"): Sketch("marker", (_marker("triangle", _BLUE, 2.6, _WHITE),)),
    (WATER.name, "fill"): Sketch("fill", (Stroke("SimpleFill", {"color": "207,230,247,255", "outline_style": "no"}),)),
}
_PLAIN = {
    "marker": Sketch("marker", (_marker("circle", _GREY, 1.4, _WHITE),)),
    "line": Sketch("line", (_line(_GREY, 0.4),)),
    "fill": Sketch("fill", (Stroke("SimpleFill", {"color": "130,130,130,70", "outline_color": _GREY}),)),
}
_SHAPES = {"Point": "marker", "LineString": "line", "Polygon": "fill"}


def sketch_of(table: str, geometry_type: str) -> Sketch | None:
    """None leaves it to QGIS, as for a layer with shapes of several kinds."""
    shape = _SHAPES.get(geometry_type.removeprefix("Multi"), "")
    return _OWN.get((table, shape), _PLAIN.get(shape))
