"""Greensboro's year as pvlib reads it, to be written again in other forms."""

import io
from functools import cache

import numpy as np
import pandas as pd
import pvlib

from calc.weather.options import ReadOptions
from calc.weather.reader import Source, read_weather
from tests.shared_files import GREENSBORO

SITE = {"lat": 36.1, "lon": -79.95}
HOUR = pd.Timedelta("1h")


@cache
def _year():
    frame = pvlib.iotools.read_tmy3(GREENSBORO, coerce_year=2021)[0][["ghi", "dni", "dhi", "temp_air"]]
    frame.index = pd.date_range("2021-01-01 01:00", periods=8760, freq="h", name="time")
    return frame.astype(float)


def hours(first_day=0, days=365):
    """Stamped at the end of each hour in standard time (UTC−5), without a zone."""
    return _year().iloc[first_day * 24 : (first_day + days) * 24].copy()


def middles(frame):
    """The UTC middle of each of those hours."""
    return (frame.index + 4.5 * HOUR).to_numpy().astype("datetime64[s]")


def clear_minutes(start="2021-06-01", days=2, step="1min"):
    """Ineichen's clear sky at instants, stamped in UTC."""
    times = pd.date_range(
        start, pd.Timestamp(start) + pd.Timedelta(days=days), freq=step, tz="UTC", inclusive="left"
    )
    place = pvlib.location.Location(SITE["lat"], SITE["lon"], altitude=273)
    return place.get_clearsky(times + 5 * HOUR, linke_turbidity=3).round(2).rename_axis("time")


def read(*contents, **options):
    """Frames, texts or bytes, as the files of one series."""
    contents = [content.to_csv() if isinstance(content, pd.DataFrame) else content for content in contents]
    data = [content.encode() if isinstance(content, str) else content for content in contents]
    sources = [Source(f"file {number}", io.BytesIO(content)) for number, content in enumerate(data, 1)]
    return read_weather(sources, ReadOptions.parse(options))


def findings(reading):
    return {finding.code: finding for finding in reading.report.findings}


def assert_same(weather, frame, columns=("ghi", "dni", "dhi"), atol=0.06):
    np.testing.assert_array_equal(weather.time, middles(frame))
    for name in columns:
        np.testing.assert_allclose(getattr(weather, name), frame[name], atol=atol, err_msg=name)
