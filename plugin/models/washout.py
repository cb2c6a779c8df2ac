"""The profile that is left after micro-instability, under the four assumptions of step G.2.b in clause 8.2."""

from __future__ import annotations

import numpy as np

from ..arrays import Floats, where_known

DEPOSIT_SLOPE = 5.0  # 1:n


def crest_loss(height: Floats, slope: Floats, seepage_height: Floats, friction_angle: Floats) -> Floats:
    """Width [m] that the crest loses, by step G.2.b of clause 8.2.

    `height` of the crest and `seepage_height` are in m above the inner toe, `slope` [-] is the n of 1:n, and
    `friction_angle` is in degrees.

    The face retreats at the top of the seepage until what it loses equals the deposit below.
    """
    wet = np.clip(seepage_height, 0, height)
    dry, closing = height - wet, slope - 1 / np.tan(np.radians(friction_angle))
    deposit = np.maximum(DEPOSIT_SLOPE - slope, 0) * wet**2 / 2
    low, high = np.zeros(np.shape(deposit)), where_known(DEPOSIT_SLOPE * wet, deposit)
    for _ in range(50):
        retreat = (low + high) / 2
        reach = np.minimum(dry, retreat / np.maximum(closing, 1e-12))
        too_little = retreat * (wet + reach) - closing * reach**2 / 2 < deposit
        low, high = np.where(too_little, retreat, low), np.where(too_little, high, retreat)
    return np.where(wet > 0, np.maximum(high - closing * dry, 0), 0)
