"""Weather for the engine's tests: Greensboro's typical year, and made-up years at any latitude."""

from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd
import pvlib

from calc.optimise.search import Search
from calc.sky.prepare import prepare_climate
from calc.spec import Spec
from calc.study import run_study
from calc.weather.model import Weather
from calc.weather.reader import Source, read_weather
from tests.shared_files import GREENSBORO


@cache
def greensboro():
    return read_weather([Source.of(GREENSBORO)]).weather


@cache
def greensboro_by_pvlib():
    """pvlib's own reading of the file, with its sun at the middle of each hour."""
    frame, site = pvlib.iotools.read_tmy3(GREENSBORO, coerce_year=2023)
    frame.index -= pd.Timedelta(minutes=30)
    sun = pvlib.solarposition.get_solarposition(
        frame.index, site["latitude"], site["longitude"], site["altitude"]
    )
    return {name: frame[name].to_numpy(float) for name in ("ghi", "dni", "dhi")} | {
        "solar_zenith": sun["apparent_zenith"].to_numpy(),
        "solar_azimuth": sun["azimuth"].to_numpy(),
        "dni_extra": pvlib.irradiance.get_extra_radiation(frame.index).to_numpy(),
    }


@cache
def made_up(latitude, seed=0, minutes=60, years=1, afternoon_cloud=0.0):
    """Instants at longitude 0 under a simple clear sky, with cloud that changes by day and by step."""
    index = pd.date_range(
        "2021-01-01", f"{2021 + years}-01-01", freq=f"{minutes}min", inclusive="left", tz="UTC"
    )
    index += pd.Timedelta(minutes=minutes / 2)
    sun = pvlib.solarposition.ephemeris(index, latitude, 0)
    up = np.maximum(np.cos(np.radians(sun["apparent_zenith"].to_numpy())), 0)
    random = np.random.default_rng(seed)
    by_day = random.uniform(0, 1, 366 * years)[(index - index[0]).days]
    clear = np.clip(
        1.4 * by_day + random.normal(0, 0.25, len(index)) - afternoon_cloud * (index.hour >= 12), 0, 1
    )
    dni = 1000 * np.exp(-0.16 / np.maximum(up, 1e-3)) * clear
    dhi = up**0.8 * (100 + 170 * (1 - clear))
    temp_air = 5 + 22 * up + random.normal(0, 3, len(index))
    columns = {"ghi": dni * up + dhi, "dni": dni, "dhi": dhi, "temp_air": temp_air, "wind_speed": 5 * by_day}
    return Weather(
        kind="steps",
        time=index.tz_localize(None).to_numpy().astype("datetime64[s]"),
        step_seconds=60 * minutes,
        latitude=latitude,
        longitude=0.0,
        averaged=False,
        **{name: values.astype(np.float32) for name, values in columns.items()},
    )


def rows_of(weather, rows):
    return replace(weather, **{n: v[rows] for n, v in vars(weather).items() if isinstance(v, np.ndarray)})


def totals_of(weather, kind):
    """The daily or monthly means of a made-up year."""
    dates, index = np.unique(weather.time.astype(f"datetime64[{kind[0].upper()}]"), return_inverse=True)
    means = {
        name: (np.bincount(index, getattr(weather, name)) / np.bincount(index)).astype(np.float32)
        for name in ("ghi", "temp_air")
    }
    return Weather(
        kind, dates.astype("datetime64[s]"), 86400 * (kind == "daily"), weather.latitude, 0, **means
    )


def study(weather, **options):
    return run_study(weather, Spec.parse(options))


def search_of(weather, **options):
    return Search.of(prepare_climate(weather, Spec.parse(options)))
