"""The standard method beside pvlib on Greensboro's typical year, as the tables of docs/validation.md.

    python benchmarks/accuracy.py

Each side reads the file and places the sun in its own way. Albedo 0.2, facing south; rows are 2 m wide and
endless, with their centres 1.5 m high.
"""

from collections.abc import Callable, Iterable
from pathlib import Path

import numpy as np
import pandas as pd
import pvlib
from pvlib.bifacial import ants2d, infinite_sheds
from scipy.optimize import minimize_scalar

from calc.result import Optimum
from calc.spec import Spec
from calc.study import run_study
from calc.weather.reader import Source, read_weather

GREENSBORO = Path(pvlib.__file__).parent / "data" / "723170TYA.CSV"
WIDTH, HEIGHT, ALBEDO, BIFACIALITY = 2.0, 1.5, 0.2, 0.7
GCRS = (0.3, 0.5, 0.7)
WEATHER = read_weather([Source.of(GREENSBORO)]).weather


def read_by_pvlib() -> dict[str, np.ndarray]:
    """The sun is at the middle of each hour, and gives no beam from below the horizon."""
    frame, site = pvlib.iotools.read_tmy3(GREENSBORO)
    middles = frame.index - pd.Timedelta("30min")
    sun = pvlib.solarposition.get_solarposition(
        middles, site["latitude"], site["longitude"], site["altitude"]
    )
    zenith = sun.apparent_zenith.to_numpy()
    return {
        "solar_zenith": zenith,
        "solar_azimuth": sun.azimuth.to_numpy(),
        "ghi": frame.ghi.to_numpy(float),
        "dhi": frame.dhi.to_numpy(float),
        "dni": frame.dni.to_numpy(float) * (zenith < 90),
        "dni_extra": pvlib.irradiance.get_extra_radiation(middles).to_numpy(),
    }


LIGHT = read_by_pvlib()


def kwh(w_m2: np.ndarray) -> float:
    return float(np.nansum(w_m2)) / 1000


def best(year: Callable[[float], float]) -> tuple[float, float]:
    found = minimize_scalar(lambda tilt: -year(tilt), bounds=(0, 60), options={"xatol": 0.02})
    return found.x, -found.fun


def ours(**options: object) -> Optimum:
    annual = run_study(WEATHER, Spec.parse({"objective": "insolation"} | options)).annual
    assert annual is not None
    return annual


def by_ants(tilt: float, gcr: float, model: str, slope: float = 0) -> tuple[float, float]:
    """Front and rear. A positive slope falls to the south, as does a positive turn about pvlib's axis."""
    sums = ants2d.get_irradiance(
        tilt,
        90,
        gcr=gcr,
        height=HEIGHT,
        pitch=WIDTH / gcr,
        albedo=ALBEDO,
        model=model,
        cross_axis_slope=slope,
        **LIGHT,
    )
    return kwh(sums["poa_front"]), kwh(sums["poa_back"])


def optima(label: str, theirs: tuple[float, float], own: Optimum) -> list[str]:
    return [label, f"{theirs[0]:.1f}°", f"{own.tilt}°", *sums(theirs[1], own.kwh_m2)]


def sums(theirs: float, own: float | None) -> list[str]:
    return [f"{theirs:,.1f}", f"{own:,.1f}", f"{100 * ((own or 0) / theirs - 1):+.2f}%".replace("-", "−")]


def lone_panel(sky: str) -> list[str]:
    model = sky.replace("hay-", "hay")

    def year(tilt: float) -> float:
        parts = pvlib.irradiance.get_total_irradiance(tilt, 180, albedo=ALBEDO, model=model, **LIGHT)
        return kwh(parts["poa_direct"]) + kwh(parts["poa_sky_diffuse"]) + kwh(parts["poa_ground_diffuse"])

    return optima(f"Lone panel, `{sky}`", best(year), ours(sky=sky))


def sheds(gcr: float) -> list[str]:
    def year(tilt: float) -> float:
        rows = {"gcr": gcr, "height": HEIGHT, "pitch": WIDTH / gcr, "albedo": ALBEDO, "model": "haydavies"}
        return kwh(infinite_sheds.get_irradiance_poa(tilt, 180, **rows, **LIGHT)["poa_global"])

    return optima(
        f"GCR {gcr}, `hay-davies`, by `infinite_sheds`", best(year), ours(sky="hay-davies", gcr=gcr)
    )


def perez_rows(gcr: float) -> list[str]:
    theirs = best(lambda tilt: by_ants(tilt, gcr, "perez")[0])
    return optima(f"GCR {gcr}, `perez`, by `ants2d`", theirs, ours(sky="perez", gcr=gcr))


def both_sides(gcr: float, slope: float) -> list[str]:
    front, rear = by_ants(25, gcr, "haydavies", slope)
    own = ours(sky="hay-davies", gcr=gcr, slope=slope, tilt=25, bifaciality=BIFACIALITY)
    return [f"{gcr}", f"{slope}°".replace("-", "−"), *sums(front, own.kwh_m2), *sums(rear, own.rear_kwh_m2)]


def bifacial_tilt(gcr: float) -> list[str]:
    theirs = best(lambda tilt: float(np.dot(by_ants(tilt, gcr, "haydavies"), (1, BIFACIALITY))))[0]
    options = {"sky": "hay-davies", "gcr": gcr, "bifaciality": BIFACIALITY}

    def light(tilt: float) -> float:
        own = ours(tilt=tilt, **options)
        return (own.kwh_m2 or 0) + BIFACIALITY * (own.rear_kwh_m2 or 0)

    tilts = np.round(theirs) + np.array([-3, 0, 3])
    curve = np.polyfit(tilts, [light(tilt) for tilt in tilts], 2)
    return [
        f"{gcr}",
        f"{theirs:.1f}°",
        f"{-curve[1] / curve[0] / 2:.1f}°",
        f"{ours(objective='energy', **options).tilt}°",
    ]


def show(titles: str, rows: Iterable[list[str]]) -> None:
    columns = titles.split(" | ")
    for cells in (columns, ["---"] * len(columns), *rows):
        print("|", " | ".join(cells), "|")
    print()


def main() -> None:
    skies = ("isotropic", "klucher", "hay-davies", "reindl", "perez", "perez-driesse")
    show(
        "Case | Tilt, pvlib | Tilt, ours | kWh/m², pvlib | kWh/m², ours | Difference",
        [*map(lone_panel, skies), *map(sheds, GCRS), *map(perez_rows, GCRS)],
    )
    show(
        "GCR | Slope | Front, pvlib | Front, ours | Difference | Rear, pvlib | Rear, ours | Difference",
        (both_sides(gcr, slope) for gcr in GCRS for slope in (-10, 0, 10)),
    )
    show("GCR | For light, pvlib | For light, ours | For energy, ours", map(bifacial_tilt, GCRS))


if __name__ == "__main__":
    main()
