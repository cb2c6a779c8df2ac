"""Probabilities per year, written as the law writes a norm."""

from __future__ import annotations

import re

_SMALLEST = 1e-9  # beyond it the zeros can no longer be counted


def one_in(probability: float) -> str:
    """As 1/30 000. Plain spaces, since not every console can print others."""
    if probability < _SMALLEST * 0.999:
        return f"{probability:.1e}" if probability else "0"
    period = 1 / probability
    return f"1/{period:.3g}" if period < 100 else f"1/{period:,.0f}".replace(",", " ")


def unbroken(words: str) -> str:
    """For a screen or a page, on which each 1/N must stay on one line."""
    return re.sub(r"1/\d{1,3}(?: \d{3})+\b", lambda found: found[0].replace(" ", "\N{NARROW NO-BREAK SPACE}"), words)
