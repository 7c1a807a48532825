"""From a site, a design and a user's options to the one spec that a study freezes."""

from collections.abc import Mapping
from typing import Any

from calc.errors import option_error
from calc.spec import Spec
from calc.weather.options import ReadOptions
from siteassess.designs.models import Design
from siteassess.sites.models import Site

SPACINGS = ("pitch", "gcr", "gap")
_SAME_PLACE_DEGREES = 0.1


def build_spec(*, site: Site, design: Design | None, has_data: bool, options: Mapping[str, Any]) -> Spec:
    """An option overrides the site's or the design's; None takes theirs away."""
    for name in options:
        if name in ReadOptions.model_fields and name not in Spec.model_fields:
            raise option_error(name, "says how to read a file, so give it with the series, not the study.")
    inherited: dict[str, Any] = {
        **site.position,
        "horizon": site.horizon,
        **(design.options if design else {}),
    }
    if any(options.get(name) is not None for name in SPACINGS):
        inherited |= dict.fromkeys(SPACINGS)
    if options.get("method") in (None, "", "standard"):
        inherited["sky"] = site.preferred_sky
    spec = Spec.parse(inherited | dict(options))
    _check_sources(spec, site, has_data)
    return Spec.parse({**spec.given(), "width": spec.width, "version": spec.version})


def _check_sources(spec: Spec, site: Site, has_data: bool) -> None:
    if has_data:
        for name, own, asked in (("lat", site.latitude, spec.lat), ("lon", site.longitude, spec.lon)):
            if own is not None and asked is not None and abs(asked - own) > _SAME_PLACE_DEGREES:
                raise option_error(
                    name,
                    f"the series was read for a site at {own:g}°, not {asked:g}°. Move the site instead.",
                )
    elif spec.clear_sky is None and spec.method != "krstic":
        raise option_error("series", "give a series, or name a clear sky with the option clear_sky.")
    elif spec.clear_sky == "fitted":
        raise option_error("clear_sky", "a fitted sky needs a series with measured diffuse irradiance.")
    elif spec.lat is None:
        raise option_error("series", f"a clear sky needs a position, and “{site.name}” has none yet.")
