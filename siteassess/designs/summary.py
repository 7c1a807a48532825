"""A design in a line."""

from calc.catalogue import ELECTRICAL, MODULES
from siteassess.designs.models import Design
from siteassess.reports.wording import degrees, facing, number


def summarise(design: Design) -> str:
    array = design.parsed()
    width = f"{number(array.width)} m wide"
    if array.has_rows and array.rows != 1:
        parts = [f"{number(array.rows)} rows {width}" if array.rows else f"Rows {width}"]
        if array.gap is not None:
            parts.append(f"{number(array.gap)} m clear between them")
        else:
            pitch = array.pitch or array.width / (array.gcr or 1)
            parts.append(f"pitch {number(round(pitch, 2))} m (GCR {number(array.width / pitch, 2)})")
    else:
        parts = [f"A lone panel {width}"]
    if array.tilt is not None:
        parts.append(f"fixed at {degrees(array.tilt)}")
    if array.azimuth is not None:
        parts.append("best facing" if array.azimuth == "best" else f"facing {facing(array.azimuth)}")
    if array.slope:
        parts.append(f"ground slope {degrees(array.slope)}")
    if array.module:
        parts.append(MODULES[array.module].title.partition(",")[0])
    elif array.bifaciality:
        parts.append(f"bifaciality {number(array.bifaciality)}")
    if array.electrical != "linear":
        parts.append(ELECTRICAL[array.electrical].title.lower())
    return ", ".join(parts)
