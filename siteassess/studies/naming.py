"""The name of a study that its maker did not name."""

from collections.abc import Mapping

from calc import catalogue
from calc.spec import Spec
from calc.year import name_months
from siteassess.names import MAX_NAME_LENGTH

_OVERRIDES = (("tilt", "°"), ("pitch", " m"), ("gcr", ""), ("gap", " m"))
_QUESTIONS = {
    "retilts": "re-tilting",
    "pitches": "by pitch",
    "compare_skies": "sky models",
    "latitudes": "latitudes",
    "shadow_plan": "shadows",
}


def default_name(spec: Spec, labels: Mapping[str, str], options: Mapping[str, object]) -> str:
    """Says what sets it apart from other studies of the same design."""
    source = "under a clear sky" if spec.clear_sky or not labels["series"] else f"on {labels['series'][:70]}"
    asked = [
        f"{name} {value:g}{unit}"
        for name, unit in _OVERRIDES
        if name in options and (value := getattr(spec, name)) is not None
    ]
    if spec.method != "standard":
        asked.append(f"{catalogue.METHODS[spec.method].title.split(' (')[0]} method")
    if spec.sky and options.get("sky"):
        asked.append(catalogue.SKIES[spec.sky].title)
    if spec.months:
        asked.append(name_months(spec.months))
    if spec.frontier or spec.spacing_goals:
        asked.append("spacing")
    asked += [words for name, words in _QUESTIONS.items() if getattr(spec, name)]
    array = labels["design"][:70] or ("Rows" if spec.has_rows else "Lone panel")
    name = f"{array} {source}"
    return (f"{name}: {', '.join(asked)}" if asked else name)[:MAX_NAME_LENGTH]
