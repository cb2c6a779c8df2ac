import numpy as np
import pytest
from shapely.geometry import MultiLineString, MultiPoint, Polygon

import dijktoets
from dijktoets.plugin.problems import Problems
from dijktoets.plugin.progress import silent
from dijktoets.plugin.study.map_tools import read_map
from dijktoets.plugin.study.options import MapOptions
from dijktoets.plugin.study.structures import locate
from studies import ORIGIN, assess, dike, layer, line, point, table


def polygon(*corners):
    return Polygon(np.array(corners, dtype=float) + ORIGIN)


def located(structures, trajectories=None):
    problems = Problems()
    sources = {"trajectories": dike() if trajectories is None else trajectories, "structures": structures}
    inputs, network = read_map(sources, MapOptions(), problems, silent)
    found, _ = locate(inputs.tables["structures"], network, 100, problems)
    return (found.start[0], found.chainage[0], found.end[0]), problems


SHAPES = {
    "point": (lambda: point(300, 20), (300, 300, 300)),
    "skew culvert": (lambda: line((290, -20), (330, 60)), (300, 300, 300)),
    "culvert longer than the distance allowed": (lambda: line((300, -10), (300, 400)), (300, 300, 300)),
    "culvert that stops short": (lambda: line((300, 5), (310, 40)), (300, 300, 300)),
    "twin culverts": (lambda: MultiLineString([line((x, -9), (x, 9)) for x in (298, 302)]), (298, 300, 302)),
    "wall on the line": (lambda: line((200, 0), (400, 0)), (200, 300, 400)),
    "wall that grazes the line": (lambda: line((200, -1), (400, 3)), (200, 300, 400)),
    "wall beside the line": (lambda: line((200, 8), (400, 8)), (200, 300, 400)),
    "skew lock": (lambda: polygon((270, -50), (290, -50), (330, 50), (310, 50)), (290, 300, 310)),
    "house beside the line": (lambda: polygon((290, 5), (310, 5), (310, 20), (290, 20)), (290, 300, 310)),
}


@pytest.mark.parametrize("name", SHAPES)
def test_a_shape_gives_its_place_and_length_whichever_way_the_dike_is_drawn(name):
    shape, expected = SHAPES[name]
    structures = layer([shape()], structure="S")
    assert located(structures)[0] == pytest.approx(expected, abs=0.6)
    backwards = located(structures, dike(line((1000, 0), (0, 0))))[0]
    assert 1000 - np.array(backwards[::-1]) == pytest.approx(expected, abs=0.6)


def test_a_typed_length_goes_first_and_stays_on_the_dike():
    assert located(layer([line((200, 0), (400, 0))], structure="S", length_m=6))[0] == pytest.approx((297, 300, 303))
    assert located(table({"structure": "S", "chainage_m": 2, "length_m": 10}))[0] == (0, 2, 7)


def test_a_bad_length_is_reported_and_costs_no_place():
    place, problems = located(layer([point(300)], structure="S", length_m=-6))
    assert place == (300, 300, 300)
    assert [problem.column for problem in problems.warnings] == ["length_m"]


def test_a_shape_too_far_away_has_no_place():
    place, problems = located(layer([line((300, 150), (300, 200))], structure="S"))
    assert np.isnan(place).all()
    assert "150 m from trajectory T" in problems.warnings[0].cause


def test_a_shape_over_the_start_of_a_ring_does_not_take_the_ring():
    ring = dike(line((0, 0), (500, 0), (500, 500), (-500, 500), (-500, 0), (0, 0)))
    (start, _, end), _ = located(layer([polygon((-5, -5), (5, -5), (5, 5), (-5, 5))], structure="S"), ring)
    assert end - start <= 10


def test_a_culvert_gets_its_verdict_where_it_crosses():
    culvert = layer([MultiLineString([line((500, -16), (500, 14))])], structure="S")
    result = assess(structures=culvert, results=[{"track": "STKWp", "structure": "S", "probability": 0.1}])
    (verdict,) = result.structures.query("track == 'STKWp'").itertuples()
    assert (verdict.chainage_m, verdict.category) == (500, "VIv")


def test_several_points_are_no_structure():
    with pytest.raises(dijktoets.InputError, match="must be one point, a line or a polygon"):
        assess(structures=layer([MultiPoint([point(1), point(900)])], structure="S"))
