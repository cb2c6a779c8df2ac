"""The fault trees of `brute_force`, with draws that learn where failure is likely. Imports no product code.

Fixed tilts cannot follow a plateau, on which failure takes several unlucky variables at once. Here pilot runs find, per
band of return periods, its share of the failures and their mean. Some draws stay plain, which bounds the weights.
"""

import numpy as np
import pandas as pd

import brute_force

BANDS, ELITE, PLAIN, WIDE, SPREAD = 32, 60, 0.15, 0.25, 1.6
TREES = {"htkw": brute_force._htkw, "bskw": brute_force._bskw, "stkwp": brute_force._stkwp}


def probability(track, structure, pilots, chunks):
    """Per year, with its standard error."""
    random, loads, risks = _Learning(), pd.DataFrame(structure["loads"]), []
    with np.errstate(invalid="ignore", divide="ignore", over="ignore"):
        for number in range(pilots + chunks):
            draws = brute_force._Draws(random.restart(), loads, longest=45)
            risk = TREES[track](draws, structure[track]) * draws.likelihood * random.likelihood()
            if number < pilots:
                random.learn(risk)
            else:
                risks.append(risk)
    mean, error = np.mean(risks), np.std(risks) / np.sqrt(np.size(risks))
    if track == "bskw":
        none = (1 - mean / brute_force.TIDES) ** brute_force.TIDES
        return 1 - none, error * none
    return mean, error


class _Learning:
    """Stands in for numpy's generator. The first uniform draw of a chunk is the load, and picks the band."""

    def __init__(self):
        self.generator, self.shares, self.means = np.random.default_rng(5), np.full(BANDS, 1 / BANDS), None
        self.random, self.choice, self.gumbel = self.generator.random, self.generator.choice, self.generator.gumbel

    def restart(self):
        self.band, self.drawn, self.shifts = None, [], []
        kind = self.random(brute_force.CHUNK)
        self.spread, self.shifted = np.where(kind < WIDE, SPREAD, 1), kind > WIDE + PLAIN
        return self

    def uniform(self, low, high, size):
        if self.band is not None:
            return self.generator.uniform(low, high, size)
        self.band = self.choice(BANDS, size, p=self.shares)
        return low + (high - low) * (self.band + self.random(size)) / BANDS

    def normal(self, mean, deviation, size):
        self.shifts.append(0 if self.means is None else self.means[len(self.drawn)][self.band])
        self.drawn.append(self.spread * self.generator.standard_normal(size) + self.shifted * self.shifts[-1])
        return mean + deviation * self.drawn[-1]

    def likelihood(self):
        self.squares = sum(u * u for u in self.drawn)
        wide = np.exp(self.squares * (1 - SPREAD**-2) / 2) / SPREAD ** len(self.drawn)
        shifted = np.exp(sum(shift * (u - shift / 2) for u, shift in zip(self.drawn, self.shifts)))
        return 1 / (PLAIN + WIDE * wide + (1 - PLAIN - WIDE) * shifted) / (BANDS * self.shares[self.band])

    def learn(self, risk):
        """The largest weights are cut down to the next ones', or a single draw would set a band's mean."""
        drawn, self.means = np.array(self.drawn), np.zeros((len(self.drawn), BANDS))
        for band in np.unique(self.band[risk > 0]):
            own = np.flatnonzero((self.band == band) & (risk > 0))
            weight = np.minimum(risk[own], np.sort(risk[own])[-ELITE:][0])
            self.means[:, band] = drawn[:, own] @ weight / weight.sum()
        if risk.any():
            found = np.sqrt(np.bincount(self.band, risk**2 * self.shares[self.band], BANDS))
            self.shares = 0.4 / BANDS + 0.6 * found / found.sum()
