"""Files → a checked series and a report on it."""

import hashlib
import io
from collections.abc import Sequence
from pathlib import Path
from typing import BinaryIO, NamedTuple

import numpy as np
import pandas as pd

from calc.errors import InputError
from calc.progress import Progress, silent
from calc.weather.model import QUANTITIES, Weather
from calc.weather.options import ReadOptions
from calc.weather.report import Position, Report, ask
from calc.weather.summary import gap_findings, summarise_months


class Source(NamedTuple):
    name: str
    stream: BinaryIO

    @classmethod
    def of(cls, path: str | Path) -> "Source":
        try:
            return cls(Path(path).name, io.BytesIO(Path(path).read_bytes()))
        except OSError as error:
            raise InputError(f"Cannot open {path}: {error.strerror}.") from None


class Reading(NamedTuple):
    weather: Weather
    report: Report


def header_key(sources: Sequence[Source]) -> str:
    sources[0].stream.seek(0)
    return hashlib.sha256(sources[0].stream.readline()).hexdigest()[:32]


def read_weather(
    sources: Sequence[Source], options: ReadOptions = ReadOptions(), progress: Progress = silent
) -> Reading:  # noqa: B008
    from pvlib import iotools

    sources[0].stream.seek(0)
    text = sources[0].stream.read().decode("latin-1")
    if not text.strip():
        raise InputError("The file is empty.")
    meta, shift = None, 0
    if text.startswith("LOCATION"):
        (frame, meta), name, shift = iotools.read_epw(io.StringIO(text)), "epw", 1800
    elif "Date (MM/DD/YYYY)" in text[:500]:
        (frame, meta), name, shift = iotools.read_tmy3(io.StringIO(text)), "tmy3", -1800
    elif text.startswith("time,") and "ghi" in text[:100]:
        frame, name = pd.read_csv(io.StringIO(text)), "table"
        frame.index = pd.to_datetime(frame["time"], utc=True)
    else:
        raise InputError("This is not a weather file.")
    position = meta and Position(
        latitude=meta["latitude"], longitude=meta["longitude"], elevation=meta["altitude"]
    )
    if position:
        lat, lon, elevation = position.latitude, position.longitude, position.elevation or 0
    elif options.lat is None or options.lon is None:
        raise ask("The file does not say where it was recorded.", lat=[], lon=[])
    else:
        lat, lon, elevation = options.lat, options.lon, options.elevation or 0
    time = frame.index.tz_convert(None).to_numpy().astype("datetime64[s]") + shift
    order = np.argsort(time)
    step = float(np.median(np.diff(time[order]).astype(int)))
    columns = {key: frame[key].to_numpy(np.float32)[order] for key in QUANTITIES[:5] if key in frame}
    weather = Weather("steps", time[order], step, lat, lon, elevation, typical_year=bool(meta), **columns)
    months = summarise_months(weather)
    findings = gap_findings(months)
    return Reading(
        weather,
        Report(
            format=name,
            format_name=name.upper(),
            kind="steps",
            latitude=lat,
            longitude=lon,
            elevation=elevation,
            file_position=position,
            time_zone="UTC",
            utc_offset_hours=meta["TZ"] if meta else 0,
            stamp="end",
            step_minutes=step / 60,
            rows=len(time),
            first_day=str(time.min())[:10],
            last_day=str(time.max())[:10],
            typical_year=bool(meta),
            includes_horizon=False,
            columns=list(columns),
            ghi_kwh_m2=float(frame["ghi"].sum() * step / 3.6e6),
            annual_ghi_kwh_m2=None,
            covered_months=[m.month for m in months if m.covered],
            months=months,
            findings=findings,
            warnings=[finding.message for finding in findings],
        ),
    )
