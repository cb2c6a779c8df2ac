"""Steady head in an aquifer under a leaky cover: model 4A of Technisch Rapport Waterspanningen bij Dijken (TAW, 2004).

The formulas are as the documentation of GeoProb-Pipe gives them. Lengths are in m.
"""

from __future__ import annotations

import numpy as np

from ..arrays import Floats


def leakage_length(transmissivity: Floats, resistance: Floats) -> Floats:
    """λ = √(kD c) [m], for the `transmissivity` kD in m²/day and the cover's `resistance` c in days."""
    return np.sqrt(transmissivity * resistance)


def effective_length(length: Floats, leakage: Floats) -> Floats:
    """λ tanh(L / λ) [m]: the length of sealed aquifer with the same resistance as a foreshore or hinterland.

    Its `length` L and its `leakage` length λ are in m.
    """
    return leakage * np.tanh(length / leakage)


def response(behind_toe: Floats, foreshore: Floats, base: Floats, hinterland: Floats, leakage: Floats) -> Floats:
    """The share [-] of the outer head that is left in the aquifer, by model 4A. All arguments are in m.

    `behind_toe` is the distance behind the inner toe, negative under the dike. `foreshore` is an effective length,
    `base` the distance between the toes, `hinterland` the real length of the hinterland and `leakage` its λ.
    """
    inland = effective_length(hinterland, leakage)
    behind = np.clip(behind_toe, 0, hinterland) / leakage
    far = np.minimum(hinterland / leakage, 300)
    decay = np.exp(-behind) * np.expm1(-2 * np.maximum(far - behind, 0)) / np.expm1(-2 * far)  # a ratio of two sinh
    return np.minimum((inland * decay - np.minimum(behind_toe, 0)) / (foreshore + base + inland), 1)
