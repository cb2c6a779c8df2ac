"""What is asked of one run, apart from the study."""

from __future__ import annotations

from dataclasses import dataclass, field

from ..execution.workers import Workers
from ..frameworks.framework import Framework
from ..tracks.registry import BY_CODE


@dataclass(frozen=True)
class RunSettings:
    framework: Framework
    tracks: frozenset[str] = field(default_factory=lambda: frozenset(BY_CODE))
    """The codes of those that are assessed; the others count as without data."""
    computes: bool = True
    """Without it, only the results table counts."""
    fragility: bool = False
    """Tracks that can give fragility curves do so."""
    only_checks: bool = False
    """Tracks check their inputs, and leave out what takes time."""
    workers: Workers = field(default_factory=Workers)
