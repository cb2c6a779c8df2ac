"""The made-up buildings, trees, pipes and benches of the example."""

from __future__ import annotations

from typing import Any

import numpy as np
from example_dike import Row
from shapely.geometry import LineString, Point, Polygon

Features = list[tuple[Any, Row]]


def beside(line: LineString, chainage: float, landward: float) -> tuple[float, float]:
    """The water is on the right."""
    behind, ahead = (np.array(line.interpolate(chainage + step).coords[0]) for step in (-5, 5))
    east, north = (ahead - behind) / np.hypot(*(ahead - behind))
    return tuple(((behind + ahead) / 2 + landward * np.array([-north, east])).tolist())


def village(line: LineString, start: float, nearest: float, name: str) -> dict[str, Features]:
    """Over 600 m. Its first house and tree stand `nearest` m behind the line, and the others farther back."""
    random, found = np.random.default_rng(6), dict[str, Features]()

    def house(along: float, back: float) -> Polygon:
        return Polygon([beside(line, along + a, back + b) for a, b in ((0, 0), (12, 0), (12, 9), (0, 9))])

    backs = [nearest, *random.uniform(55, 110, 11)]
    found["buildings"] = [
        (house(start + 50 * n, back), {"object": f"{name} house {n + 1}", "basement": "crawl space" if n else "cellar"})
        for n, back in enumerate(backs)
    ]
    tree = {"stem_diameter": 0.5, "lean": 0, "high_groundwater": "no"}
    found["trees"] = [
        (Point(beside(line, start + 30 + 50 * n, back)), {"object": f"{name} tree {n + 1}", "height": 12 + n, **tree})
        for n, back in enumerate([nearest, *random.uniform(55, 90, 11)])
    ]
    gas = {"object": f"{name} gas main", "material": "steel", "pressure": 0.8, "diameter": 200, "disturbance": 9}
    found["pipes"] = [(LineString([beside(line, start + along, 125) for along in range(-100, 701, 50)]), gas)]
    found["other_objects"] = [(Point(beside(line, start + 200, 2)), {"object": f"{name} bench", "size": "small"})]
    return found
