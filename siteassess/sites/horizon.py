"""A horizon file, read in the request: it is a few hundred pairs at most.

The reader is imported on first use, as it brings pandas with it.
"""

from django.core.files import File

from calc.spec_values import HorizonPoints
from calc.weather.limits import MAX_HORIZON_BYTES
from siteassess.sites.models import Site


def azimuth_zero_choices() -> list[tuple[str, str]]:
    from calc.weather.horizon import AZIMUTH_ZEROS

    return [("", "Work it out"), *AZIMUTH_ZEROS.items()]


def horizon_of_file(file: File, site: Site, azimuth_zero: str) -> HorizonPoints:
    from calc.weather.horizon import read_horizon

    data = file.read(MAX_HORIZON_BYTES + 1)  # enough for the reader to see that it is too long
    return read_horizon(data, file.name or "", azimuth_zero=azimuth_zero or None, latitude=site.latitude)
