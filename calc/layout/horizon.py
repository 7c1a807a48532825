"""The far horizon: hills that hide the sun and the sky behind them."""

from collections.abc import Sequence
from typing import Self

import numpy as np
from numpy.typing import NDArray

from calc.sun import Sun


class Horizon:
    """Elevation against azimuth in degrees, straight between the points and never below 0."""

    def __init__(self, points: Sequence[tuple[float, float]]) -> None:
        self._azimuths, self._elevations = np.array(points, dtype=float).T

    @classmethod
    def of(cls, points: Sequence[tuple[float, float]] | None) -> Self | None:
        """None where nothing rises above the horizontal."""
        return cls(points) if points and max(elevation for _, elevation in points) > 0 else None

    def elevation(self, azimuth: NDArray[np.float64]) -> NDArray[np.float64]:
        return np.maximum(np.interp(azimuth, self._azimuths, self._elevations, period=360), 0)

    def clears(self, sun: Sun) -> NDArray[np.bool_]:
        ridge = self.elevation(sun.azimuth)
        return (ridge == 0) | (sun.up > np.sin(np.radians(ridge)))
