"""The yield of every design of a grid."""

from typing import Any, NamedTuple

import numpy as np

from calc.errors import InputError, option_error
from calc.grid import Grid
from calc.layout.array import Designs, Floats, equator_azimuth
from calc.optimise.search import Search, Spacings
from calc.progress import Progress, part, silent
from calc.sky.prepare import prepare_climate
from calc.spec import Spec
from calc.weather.model import Weather
from calc.year import name_months

_OWN_ANSWERS = ("retilts", "pitches", "compare_skies", "latitudes", "shadow_plan", "frontier")
_SEARCHES_AT_ONCE = 200


class Swept(NamedTuple):
    columns: dict[str, Floats]
    """tilt, azimuth, gcr, kwh_m2 and, for energy, kwh_kwp. The sums are NaN where the array cannot stand."""
    warnings: list[str]


def sweep_grid(weather: Weather | None, spec: Spec, grid: Grid, progress: Progress = silent) -> Swept:
    _check(spec, grid)
    search = Search.of(prepare_climate(weather, spec, part(progress, 0, 0.1)))
    covered = search.climate.covered_months
    if lacking := tuple(month for month in search.months if month not in covered):
        raise option_error(
            "months",
            f"the data has too little of {name_months(lacking)}. It covers {name_months(covered) or 'none'}.",
        )
    designs = grid_designs(search, grid)
    standing = search.can_stand(designs)
    if not standing.any():
        raise InputError(
            "No design of this grid can stand: its rows overlap, go under ground or break a limit."
        )
    sums = search.sweep.run(
        designs.take(standing), energy=search.energy, precise=False, progress=part(progress, 0.1, 1)
    )
    columns = {"tilt": designs.tilt, "azimuth": designs.azimuth, "gcr": (spec.width / designs.pitch).round(9)}
    for name, values in (("kwh_m2", sums.kwh_m2), ("kwh_kwp", sums.kwh_kwp)):
        if values is not None:
            columns[name] = np.full(len(standing), np.nan)
            columns[name][standing] = values[:, 0]
    findings = () if weather is None else weather.findings
    warnings = [
        finding.message for finding in findings if finding.level == "warning"
    ] + search.climate.warnings
    if spec.slope and spec.slope_azimuth is None and grid.azimuth is not None:
        warnings.append(
            f"The ground is taken to fall towards {search.array.slope_azimuth:g}° for every facing."
        )
    if impossible := np.count_nonzero(~standing):
        warnings.append(
            f"{impossible:,} designs have no yield: their rows overlap, go under ground or break a limit."
        )
    return Swept(columns, warnings)


def grid_designs(search: Search, grid: Grid) -> Designs:
    """Tilt changes slowest and GCR fastest. Without tilts, each azimuth and GCR gets its best one."""
    spec, spacings = search.spec, search.own_spacing
    if grid.gcr is not None:
        with np.errstate(divide="ignore"):
            spacings = search.at_pitches(spec.width / grid.gcr)
    facing = equator_azimuth(search.climate.latitude) if spec.azimuth is None else spec.azimuth
    azimuths: list[Any] = [facing] if grid.azimuth is None else grid.azimuth.tolist()
    tilts: list[Any] = [spec.tilt] if grid.tilt is None else grid.tilt.tolist()
    if tilts == [None] or azimuths == ["best"]:
        found = [
            _best(search.but(tilt=tilt, azimuth=azimuth), spacings) for tilt in tilts for azimuth in azimuths
        ]
        return Designs(*np.concatenate(found, axis=1))
    tilt, azimuth, spacing = np.meshgrid(tilts, azimuths, np.arange(len(spacings.base)), indexing="ij")
    return search.designs(spacings.take(spacing.ravel()), tilt.ravel(), azimuth.ravel())


def _best(search: Search, spacings: Spacings) -> Floats:
    if search.spec.azimuth == "best":
        search = search.but(min_tilt=max(search.spec.min_tilt, 0))
    batches = np.array_split(np.arange(len(spacings.base)), 1 + len(spacings.base) // _SEARCHES_AT_ONCE)
    return np.concatenate([search.best(spacings.take(batch))[0] for batch in batches], axis=1)


def _check(spec: Spec, grid: Grid) -> None:
    if spec.method != "standard":
        raise option_error("method", "a sweep uses the standard method only.")
    if asked := [*spec.spacing_goals, *(name for name in _OWN_ANSWERS if getattr(spec, name))]:
        raise option_error(asked[0], "has no place in a sweep: use it with optimise.")
    if grid.gcr is not None and spec.has_rows:
        raise option_error("gcr", "give one of pitch, gcr and gap.")
    if spec.rows and spec.rows > 1 and grid.gcr is None and not spec.has_rows:
        raise option_error("pitch", f"{spec.rows} rows need a spacing: give a pitch, gcr or gap.")
