"""Each transect's channels in its latest survey, with what they were before."""

from __future__ import annotations

import numpy as np

from ..geometry.channels import Channel, Transect, find_channels
from .transects import Transects

_TREND = 10  # years; a bank that moves in fits may have rested between the last two surveys


class Surveys:
    """A transect is measured once for each toe."""

    def __init__(self, store: Transects, reach: float) -> None:
        self.store, self._reach = store, reach
        self._found: dict[tuple[int, str], list[Channel] | str] = {}

    def latest(self, site: int) -> Transect:
        history = self.store.history(site)
        if isinstance(history, str):
            raise ValueError(history)
        return history[-1]

    def is_faulty(self, site: int) -> bool:
        return self.store.is_unreadable(site) or isinstance(self.store.predecessors(site), str)

    def channels(self, site: int, toe: float) -> list[Channel] | str:
        key = site, repr(toe)  # NaN does not equal itself
        if key not in self._found:
            self._found[key] = self._measure(site, toe)
        return self._found[key]

    def _measure(self, site: int, toe: float) -> list[Channel] | str:
        history, beside = self.store.history(site), self.store.predecessors(site)
        if isinstance(history, str):
            return history
        if isinstance(beside, str):
            return beside
        found = find_channels(history[-1], toe, self._reach)
        if isinstance(found, str):
            return found
        # Apart, so that a survey beside it never takes the place of one of its own.
        for earlier in (history[:-1], beside):
            for before in self._compared(earlier, history[-1].year, toe):
                for each in found:
                    each.earlier += (before[int(np.argmin([abs(old.x[-1] - each.x[-1]) for old in before]))],)
        return found

    def _compared(self, earlier: list[Transect], year: int, toe: float) -> list[list[Channel]]:
        """The channels of the last usable survey, and of one that is old enough to show a trend."""
        compared: list[list[Channel]] = []
        for survey in reversed(earlier):
            is_trend = year - survey.year >= _TREND or survey is earlier[0]
            if (is_trend or not compared) and not isinstance(before := find_channels(survey, toe, self._reach), str):
                compared.append(before)
                if is_trend:
                    break
        return compared
