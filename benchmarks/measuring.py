"""What the benchmarks share."""

from __future__ import annotations

import os
import platform
import resource
import sys
import time
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple


class Target(NamedTuple):
    label: str
    value: float
    bound: float
    at_least: bool = False

    @property
    def is_met(self) -> bool:
        return self.value >= self.bound if self.at_least else self.value <= self.bound


def machine() -> str:
    return f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}"


def seconds(work: Callable[[], Any]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def peak_megabytes() -> float:
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)


def report(targets: Sequence[Target]) -> int:
    """Gives the exit status."""
    for each in targets:
        wanted = f"at {'least' if each.at_least else 'most'} {each.bound:g}"
        print(f"{each.label:58} {each.value:9.4g}  ({wanted}: {'met' if each.is_met else 'NOT MET'})")
    return int(not all(each.is_met for each in targets))
