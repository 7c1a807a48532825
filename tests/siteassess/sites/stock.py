"""Files and rows that the tests of sites share."""

import csv
import io
from datetime import datetime, timedelta
from functools import cache

from django.core.files.uploadedfile import SimpleUploadedFile

from siteassess.sites.files import store_file
from siteassess.sites.models import Series
from siteassess.sites.series_services import create_series
from siteassess.sites.services import create_site
from tests.shared_files import GREENSBORO

# From the first line of the Greensboro file.
POSITION = {"latitude": 36.1, "longitude": -79.95}

PLAIN = "time,ghi,dni,dhi,temp_air"
ZONED = "time (UTC-5),ghi,dni,dhi,temp_air"


@cache
def greensboro_rows():
    """(End of the hour in local standard time, GHI, DNI, DHI, °C), with every month put in 2021."""
    _, names, *rows = csv.reader(GREENSBORO.read_text().splitlines())
    columns = [names.index(name) for name in ("GHI (W/m^2)", "DNI (W/m^2)", "DHI (W/m^2)", "Dry-bulb (C)")]
    start = datetime(2021, 1, 1, 1)
    return [(start + timedelta(hours=n), *(float(row[c]) for c in columns)) for n, row in enumerate(rows)]


def days(first, count):
    return greensboro_rows()[24 * first : 24 * (first + count)]


def table(rows, stamp="%Y-%m-%dT%H:%M-05:00", header=PLAIN):
    lines = [",".join([time.strftime(stamp), *(f"{value:g}" for value in values)]) for time, *values in rows]
    return "\n".join([header, *lines, ""]).encode()


def ambiguous_table(day=4, month=9, header=ZONED):
    """One day, which the sun cannot tell from that with day and month swapped: 4 September, 9 April."""
    rows = [row for row in greensboro_rows() if (row[0].day, row[0].month) == (day, month)]
    return table(rows, "%d/%m/%Y %H:%M", header)


def kwh_m2(rows):
    return sum(row[1] for row in rows) / 1000


def file(data, name="weather.csv"):
    return SimpleUploadedFile(name, data)


def new_site(user, project, name="Greensboro", **options):
    return create_site(user=user, project=project, name=name, **POSITION | options)


def new_series(user, site, data=None, name="weather.csv", **options):
    upload = store_file(name, io.BytesIO(table(days(160, 10)) if data is None else data))
    return create_series(user=user, site=site, uploads=[upload], options=options)


def fresh(series):
    return Series.objects.get(pk=series.pk)
