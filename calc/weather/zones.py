"""Time zones as users name them."""

import re
from functools import cache
from typing import NamedTuple
from zoneinfo import ZoneInfo, available_timezones

SOLAR = "solar"

ABBREVIATIONS = {
    "UTC": 0, "GMT": 0, "UT": 0, "Z": 0, "WET": 0, "WEST": 1, "BST": 1, "CET": 1, "MEZ": 1, "CEST": 2,
    "MESZ": 2, "EET": 2, "EEST": 3, "MSK": 3, "SAST": 2, "JST": 9, "KST": 9, "AWST": 8, "ACST": 9.5,
    "AEST": 10, "AEDT": 11, "NZST": 12, "NZDT": 13, "HST": -10, "AKST": -9, "AKDT": -8, "PST": -8, "PDT": -7,
    "MST": -7, "MDT": -6, "CST": -6, "CDT": -5, "EST": -5, "EDT": -4,
}  # fmt: skip
_OFFSET = re.compile(r"(?:UTC|GMT|UT)?\s*([+-]?)\s*(\d{1,2})(?::?([0-5]\d)|([.,]\d+))?", re.IGNORECASE)


class Zone(NamedTuple):
    name: str
    """As the tz option takes it."""
    seconds: float | None
    """East of UTC. None for mean solar time, and for a region, whose offset may change."""

    @property
    def label(self) -> str:
        if self.name == SOLAR:
            return "mean solar time"
        return f"UTC{self.name}" if self.name[0] in "+-" else self.name

    @property
    def region(self) -> ZoneInfo | None:
        return ZoneInfo(self.name) if self.seconds is None and self.name != SOLAR else None


def fixed_zone(hours: float) -> Zone:
    minutes = round(abs(hours) * 60)
    name = f"{'-' if hours < 0 else '+'}{minutes // 60:02d}:{minutes % 60:02d}"
    return Zone(name if minutes else "UTC", round(hours * 60) * 60)


UTC = fixed_zone(0)
SOLAR_TIME = Zone(SOLAR, None)


def parse_zone(text: str) -> Zone:
    """Raises ValueError. An abbreviation is a fixed offset: CET never means summer time."""
    text = text.strip().replace("−", "-")
    if text.lower() == SOLAR:
        return SOLAR_TIME
    if text.upper() in ABBREVIATIONS:
        return fixed_zone(ABBREVIATIONS[text.upper()])
    if match := _OFFSET.fullmatch(text):
        sign, whole, minutes, fraction = match.groups()
        hours = int(whole) + int(minutes or 0) / 60 + float((fraction or "0").replace(",", "."))
        if hours <= 14:
            return fixed_zone(-hours if sign == "-" else hours)
    elif region := _regions().get(text.lower().replace(" ", "_")):
        return Zone(region, None)
    raise ValueError(f"“{text}” is not a time zone. Write it like Europe/Belgrade, UTC or +05:30.")


@cache
def _regions() -> dict[str, str]:
    return {name.lower(): name for name in available_timezones() - {"localtime", "Factory"}}
