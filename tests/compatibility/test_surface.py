"""A program written against any release keeps working."""

import pytest

from tests.compatibility.releases import RELEASES
from tests.compatibility.surface import breaches, public_surface

STATUSES = [f"answer.status may be {word}" for word in ("queued", "running", "done", "failed", "cancelled")]
SITE_FLAGS = "--lat --lon --elevation --tz --stamp"
STUDY_FLAGS = (
    f"{SITE_FLAGS} --clear-sky --method --sky --split --objective --albedo --noct --power-coefficient "
    "--width --height --pitch --gcr --gap --rows --row-length --columns --column-gap --azimuth --tilt "
    "--min-tilt --max-tilt --months --retilts --max-loss --slope --horizon --bifaciality --spec"
)


def flags(names):
    return [f"{name} X" for name in names.split()]


def choices(option, names):
    return [f"{option} may be {name}" for name in names.split()]


def creates(*facts):
    return ["answers 201", "answer.id: integer", *(f"body.{fact}" for fact in facts)]


# Written out by hand, so that no new recording can drop one.
FIRST_PROMISES = {
    "siteassess up": [*flags("--port --data-dir"), "--demo"],
    "siteassess adduser": ["NAME", "--data-dir X", "--token"],
    "siteassess web": [],
    "siteassess worker": [],
    "siteassess manage": [],
    "siteassess validate": [],
    "siteassess backup": ["FILE", "--data-dir X"],
    "siteassess restore": ["FILE", "--data-dir X"],
    "siteassess inspect": ["FILE", "--json", *flags(SITE_FLAGS)],
    "siteassess optimise": ["FILE", "--json", *flags(STUDY_FLAGS)],
    "siteassess optimize": ["FILE", "--json", *flags(STUDY_FLAGS)],
    "siteassess sweep": ["FILE", *flags(STUDY_FLAGS)],
    "read options": choices("stamp", "start middle end instant"),
    "study options": [
        *choices("method", "standard krstic liu-jordan klein-theilacker hay"),
        *choices("sky", "isotropic hay-davies perez perez-driesse"),
        *choices("split", "dirint erbs"),
        *choices("objective", "energy insolation"),
        *('method defaults to "standard"', 'objective defaults to "energy"', "albedo defaults to [0.2]"),
        *("noct defaults to 45.0", "power_coefficient defaults to -0.004", "width defaults to 2.0"),
        *("height defaults to 1.5", "min_tilt defaults to -90.0", "max_tilt defaults to 90.0"),
        *("slope defaults to 0.0", "bifaciality defaults to 0.0", "pitch defaults to null"),
    ],
    "optimise --json": [
        *(f"annual.{key}" for key in ("tilt", "azimuth", "tilt_range", "kwh_m2", "kwh_kwp", "rear_kwh_m2")),
        *(f"monthly[].{key}" for key in ("month", "tilt", "kwh_m2", "kwh_kwp")),
        *(f"period.{key}" for key in ("months", "tilt", "kwh_m2")),
        *(f"schedule.{key}" for key in ("kwh_m2", "settings[].from", "settings[].tilt")),
        *(f"spacing.{key}" for key in ("pitch", "gcr", "tilt", "kwh_m2")),
        "warnings",
    ],
    "inspect --json": [
        *("format", "latitude", "longitude", "utc_offset_hours", "stamp", "step_minutes", "rows"),
        *("columns", "ghi_kwh_m2", "warnings"),
    ],
    "sweep": ["tilt,azimuth,gcr,kwh_m2", "tilt,azimuth,gcr,kwh_m2,kwh_kwp"],
    "GET /api/v1/projects": ["answer.items: array", "answer.count: integer"],
    "POST /api/v1/projects": creates("name: string"),
    "POST /api/v1/projects/{id}/members": creates(
        "username: string", *choices("role", "owner editor viewer")
    ),
    "POST /api/v1/projects/{id}/sites": creates("name: string", "latitude: number", "longitude: number"),
    "POST /api/v1/sites/{id}/series": creates("file: array", "tz: string", "stamp: string"),
    "POST /api/v1/sites/{id}/designs": creates("name: string", "width: number", "pitch: number"),
    "POST /api/v1/studies": creates("series: integer", "design: integer", "options: object"),
    "POST /api/v1/projects/{id}/comparisons": creates("name: string", "studies[]: integer"),
    "POST /api/v1/comparisons/{id}/archive": [],
    "GET /api/v1/comparisons/{id}/export": choices("query.format", "csv xlsx pdf json"),
    **{
        f"{method} /api/v1/{kind}/{{id}}": []
        for method in ("GET", "PATCH", "DELETE")
        for kind in ("projects", "sites", "series", "designs", "studies", "comparisons")
    },
} | {
    "GET /api/v1/series/{id}": [*STATUSES, "answer.status may be needs_input"],
    "GET /api/v1/studies/{id}": [*STATUSES, "answer.result: a result"],
}


@pytest.fixture(scope="module")
def surface(tmp_path_factory):
    return public_surface(tmp_path_factory.mktemp("surface"))


def test_the_first_promises_are_kept(surface):
    lacking = {name: set(facts) - set(surface[name]) for name, facts in FIRST_PROMISES.items()}
    assert {name: facts for name, facts in lacking.items() if facts} == {}


@pytest.mark.parametrize("release", RELEASES, ids=str)
def test_nothing_of_a_release_is_removed_or_changed(surface, release):
    assert list(breaches(release.read_surface(), surface)) == []


def test_only_additions_and_fewer_needs_pass():
    recorded = {"kept": ["a: string", "needs a"], "changed": ["b defaults to 1"], "removed": []}
    found = {
        "kept": ["a: string", "c: string"],
        "changed": ["b defaults to 2", "needs d"],
        "new": ["needs e"],
    }
    assert list(breaches(recorded, found)) == [
        "changed has lost: b defaults to 1",
        "changed now needs d",
        "removed is gone",
    ]
