"""Monte Carlo over a load and standard normal variables, which learns where failure is likely. Imports no product code.

Pilot runs find, per band of return periods, its share of the failures and their mean. No design point is searched.
Some draws stay plain and some are wide, which bounds the weights and reaches what the pilots missed.
"""

import numpy as np
from scipy.stats import norm

LONGEST, BANDS = 45, 48  # of the return period's logarithm
CHUNK, PILOTS, FEWEST_CHUNKS, MOST_CHUNKS = 10_000, 8, 3, 100
ELITE, PLAIN, WIDE, SPREAD = 8, 0.15, 0.25, 1.6


def integrate(risk, accuracy, tides=None):
    """The mean of `risk(sample)` over the yearly maximum, or its sum over a year's `tides`; and the standard error."""
    sample, found = _Sample(tides), []
    for number in range(PILOTS + MOST_CHUNKS):
        with np.errstate(invalid="ignore", divide="ignore", over="ignore"):
            weighted = risk(sample.restart()) * sample.weight()
        if number < PILOTS:
            sample.learn(weighted)
            continue
        found.append((weighted.mean(), np.mean(weighted**2)))
        mean, square = np.mean(found, axis=0)
        error = np.sqrt((square - mean**2) / (CHUNK * len(found)))
        if len(found) >= FEWEST_CHUNKS and error <= accuracy * norm.pdf(norm.isf(min(mean, 0.5))):
            break
    return mean, error


class _Sample:
    """A chunk of draws. Each chunk must ask for the same variables, in the same order."""

    def __init__(self, tides):
        self.tides, self.shortest = tides, -np.log(tides) if tides else -3
        self.random, self.shares, self.means = np.random.default_rng(5), np.full(BANDS, 1 / BANDS), None

    def restart(self):
        self.band, self.drawn, self.shifts = self.choice(self.shares), [], []
        self.log_period = self.shortest + (LONGEST - self.shortest) * (self.band + self.random.random(CHUNK)) / BANDS
        kind = self.random.random(CHUNK)
        self.spread, self.is_shifted = np.where(kind < WIDE, SPREAD, 1), kind > WIDE + PLAIN
        return self

    def choice(self, shares):
        return self.random.choice(len(shares), CHUNK, p=shares)

    def normal(self, mean, deviation):
        shift = 0 if self.means is None else self.means[len(self.drawn)][self.band]
        self.shifts.append(shift)
        self.drawn.append(self.spread * self.random.standard_normal(CHUNK) + np.where(self.is_shifted, shift, 0))
        return mean + deviation * self.drawn[-1]

    def weight(self):
        """The true density over the one from which was drawn."""
        frequency = np.exp(-self.log_period)
        load = frequency if self.tides else frequency * np.exp(-frequency)
        load = load * (LONGEST - self.shortest) / (BANDS * self.shares[self.band])
        wide = np.exp(sum(u * u for u in self.drawn) * (1 - SPREAD**-2) / 2) / SPREAD ** len(self.drawn)
        shifted = np.exp(sum(shift * (u - shift / 2) for u, shift in zip(self.drawn, self.shifts)))
        return load / (PLAIN + WIDE * wide + (1 - PLAIN - WIDE) * shifted)

    def learn(self, weighted):
        """The largest weights are cut down to the next ones', or a single draw would set a band's mean."""
        drawn, self.means = np.array(self.drawn), np.zeros((len(self.drawn), BANDS))
        for band in np.unique(self.band[weighted > 0]):
            own = np.flatnonzero((self.band == band) & (weighted > 0))
            weight = np.minimum(weighted[own], np.sort(weighted[own])[-ELITE:][0])
            self.means[:, band] = drawn[:, own] @ weight / weight.sum()
        found = np.sqrt(np.bincount(self.band, weighted**2 * self.shares[self.band], BANDS))
        if found.any():
            self.shares = 0.3 / BANDS + 0.7 * found / found.sum()
