"""What one test found on one section or structure, from a calculation or from the results table."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Columnar, Flags, Floats, Ints, Texts
from ..study.budget import Budget
from ..tracks.length_effect import sensitive_length_factor
from .elements import Elements

SIMPLE, DETAILED, TAILOR_MADE = range(3)
COMPUTED = -1


@dataclass
class Findings(Columnar):
    element: Ints
    start: Floats
    end: Floats
    """With `start`, the stretch that the finding speaks of."""
    result_row: Ints
    """Position in the results table, or COMPUTED."""
    test: Ints
    status: Ints
    profile: Floats
    """Probability of the cross-section."""
    section: Floats
    contribution: Floats
    """What the element adds to its track: less than `section` where one entered result spans several sections."""
    given_category: Texts
    reason: Texts
    doubt: Texts
    gap: Texts
    """What is not known of it, and could only make it worse. Such a finding counts only if it fails."""

    @property
    def is_imported(self) -> Flags:
        return self.result_row != COMPUTED


def section_factor(elements: Elements, budget: Budget) -> Floats:
    """The length effect within each section (kernel method WBI-0G-5); 1 for a track without a and b."""
    a, b = budget.a[elements.trajectory], budget.b[elements.trajectory]
    return np.nan_to_num(sensitive_length_factor(a, b, elements.end - elements.start), nan=1.0)
