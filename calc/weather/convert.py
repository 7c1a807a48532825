"""Puts a run's readings into W/m², °C and m/s, and its beam onto the right plane."""

import numpy as np

from calc.errors import InputError
from calc.weather import daylight, units
from calc.weather.columns import Key, is_irradiance
from calc.weather.daylight import DAY
from calc.weather.model import note
from calc.weather.numbers import blank_false_frost
from calc.weather.options import ReadOptions
from calc.weather.report import ask
from calc.weather.rows import Rows
from calc.weather.run import Run


def convert_units(run: Run, rows: Rows, options: ReadOptions, latitude: float) -> dict[Key, str]:
    """In place. Returns the unit that each column was read in."""
    columns = run.columns
    for key in [key for key, values in columns.items() if np.isnan(values).all()]:
        del columns[key]
    if "ghi" not in columns and not ("dhi" in columns and columns.keys() & {"dni", "bhi", "beam"}):
        raise InputError(
            "The file has no irradiance: every reading is blank, marked missing or not a number."
        )
    used = _convert_irradiance(run, rows, options, latitude)
    if "temp_air" in columns:
        if run.kind != "monthly":
            blank_false_frost(columns["temp_air"], 5 if run.kind == "steps" else 10)
        stated = options.temp_units or units.temperature_unit(rows.labels["temp_air"])
        unit = stated or units.guess_temperature_unit(columns["temp_air"])
        used["temp_air"], run.read_as["temp_units"] = "K" if unit == "K" else f"°{unit}", unit
        if not stated and unit != "C":
            message = f"The file gives no unit of temperature. By their size, the readings are in {used['temp_air']}."
            run.findings.append(note("units-inferred", message))
        columns["temp_air"] = units.to_celsius(columns["temp_air"], unit)
    if "wind_speed" in columns:
        columns["wind_speed"] *= np.float32(units.wind_factor(rows.labels["wind_speed"]))
    if "albedo" in columns:
        albedo = columns["albedo"]
        albedo[albedo <= 0] = np.nan  # how files mark the night, or no reading
        if (albedo > 2).sum() > np.isfinite(albedo).sum() / 2:
            albedo[albedo == 99] = np.nan
            albedo /= 100
    return used


def _convert_irradiance(run: Run, rows: Rows, options: ReadOptions, latitude: float) -> dict[Key, str]:
    columns = run.columns
    keys = [key for key in columns if is_irradiance(key)]
    stated = {key: options.units or units.irradiance_unit(rows.labels[key]) for key in keys}
    if "ghi" in columns:
        main, values = "ghi", columns["ghi"]
    else:  # near enough to GHI to tell its unit
        beam = next(key for key in ("dni", "beam", "bhi") if key in columns)
        main, values = "dhi", columns["dhi"] + columns[beam] * np.float32(1 if beam == "bhi" else 0.65)
    if run.kind == "steps" and "ghi" in columns and not options.ghi_column and _is_running_total(run):
        raise ask(
            f"“{rows.names['ghi']}” only ever rises through the day: it is a running total, not irradiance.",
            ghi_column=[],
        )

    scale = units.Scale(values, daylight.calendar(run.seconds // DAY)[2], run.spans, run.kind, latitude)
    said = stated[main] or next(filter(None, (stated[key] for key in keys if isinstance(key, str))), None)
    unit = units.choose_unit(rows.names[main], said, scale, run.kind)
    if not said and (unit != units.WATTS or run.kind != "steps"):
        message = (
            f"The file gives no unit of irradiance. By their size, the readings are in {units.label(unit)}."
        )
        run.findings.append(note("units-inferred", message))
    used = {key: unit if stated[key] in (None, said) else str(stated[key]) for key in keys}
    if len(set(used.values())) == 1 and (name := units.as_option(unit)):
        run.read_as["units"] = name
    for key, own in used.items():
        if own == units.UNKNOWN:
            raise ask(f"The unit of “{rows.names[key]}” is not one that can be converted.", units=[])
        if np.any((factor := units.to_watts(own, run.spans)) != 1):
            columns[key] = (columns[key] * np.asarray(factor)).astype(np.float32)
    return {key: units.label(own) for key, own in used.items()}


def _is_running_total(run: Run) -> bool:
    ghi = run.columns["ghi"][:200_000]
    changes = np.diff(ghi[np.isfinite(ghi)])
    rises, falls = (changes > 0).sum(), (changes < 0).sum()
    # Irradiance falls about as often as it rises. A total falls once a day at most, and stands still all night.
    spans_a_day = run.seconds[ghi.size - 1] - run.seconds[0] > 0.9 * DAY
    return bool(
        spans_a_day
        and rises >= 8
        and falls < 0.15 * rises
        and np.nanmedian(ghi) > 0.2 * np.nanmedian(ghi[ghi > 0])
    )


def settle_beam(run: Run, name: str, latitude: float) -> None:
    """In place. "Direct" may be normal or horizontal; beam on the horizontal gives whichever of GHI and DHI is lacking."""
    columns = run.columns
    if "beam" in columns:
        is_horizontal = _is_horizontal(run, latitude)
        columns["bhi" if is_horizontal else "dni"] = columns.pop("beam")
        if is_horizontal:
            run.findings.append(
                note("beam-horizontal", f"By its readings, “{name}” is beam on the horizontal, not DNI.")
            )
    if "bhi" in columns:
        beam = columns.pop("bhi")
        if "ghi" not in columns:
            columns["ghi"] = beam + columns["dhi"]
        elif "dhi" not in columns:
            columns["dhi"] = columns["ghi"] - beam


def _is_horizontal(run: Run, latitude: float) -> bool:
    columns, beam = run.columns, run.columns["beam"]
    if "ghi" in columns and "dhi" in columns:
        level = columns["ghi"] - columns["dhi"]
        sunny = (beam > 30) & np.isfinite(level)
        return bool(sunny.any() and np.quantile(np.abs(level[sunny] / beam[sunny] - 1), 0.7) < 0.06)
    if run.kind != "steps":
        return False
    if "ghi" in columns:  # under a low clear sun, DNI is well above GHI
        sunny = beam > 50
        return bool(sunny.sum() > 100 and (beam[sunny] > 1.05 * columns["ghi"][sunny]).mean() < 0.005)
    # With no clock yet, rank the rows: DNI is strong for far longer than the sun is high enough for such a beam.
    day = daylight.calendar(run.seconds // DAY)[2]
    ceiling = 1100 * daylight.sun_height(day, run.seconds % DAY, latitude)
    index = np.unique(run.seconds // DAY, return_inverse=True)[1]
    strong, allowed = np.bincount(index, beam > 400), np.bincount(index, ceiling > 400)
    return bool(strong.sum() > 100 and (strong * run.step > allowed * run.step + 3600).mean() < 0.01)
