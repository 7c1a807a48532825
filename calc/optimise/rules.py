"""Rules of thumb for the tilt of a panel that faces the equator."""

from collections.abc import Sequence
from statistics import fmean

# Nijegorodov's tilt = slope·latitude + offset, January to December in the north.
_NIJEGORODOV = (
    (0.89, 29), (0.97, 17), (1, 4), (1, -10), (0.93, -24), (0.87, -34),
    (0.89, -30), (0.97, -17), (1, -2), (1, 12), (0.93, 25), (0.87, 34),
)  # fmt: skip
_NIJEGORODOV_MAX_LATITUDE = 60


def rules_of_thumb(latitude: float, monthly_optima: Sequence[float]) -> dict[str, list[float]]:
    """Name → one tilt, two (summer, then winter) or twelve (from January)."""
    degrees = abs(latitude)
    rules = {"Latitude": [degrees]}
    for offset in (10, 15):
        rules[f"Latitude − {offset}°"] = [degrees - offset]
        rules[f"Latitude + {offset}°"] = [degrees + offset]
    rules["Mean of the monthly optima"] = [fmean(monthly_optima)]
    for offset in (10, 15):
        rules[f"Latitude − {offset}° in summer, + {offset}° in winter"] = [degrees - offset, degrees + offset]
    if degrees <= _NIJEGORODOV_MAX_LATITUDE:
        months = _NIJEGORODOV if latitude >= 0 else _NIJEGORODOV[6:] + _NIJEGORODOV[:6]
        rules["Nijegorodov, monthly"] = [slope * degrees + offset for slope, offset in months]
    return rules
