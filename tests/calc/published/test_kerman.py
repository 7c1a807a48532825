"""The Kerman methods' closed forms against numerical integration of their definitions."""

import math

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from tests.calc.published.sites import MONTH_LENGTHS, NIS, half_clear, study, sun_through_day

MEAN_DAYS = [17, 47, 75, 105, 135, 162, 198, 228, 258, 288, 318, 344]


def slow_day(method, latitude, day, h, tilt, azimuth):
    omega, east, north, up = sun_through_day(latitude, day, 40_000)
    omega, east, north, up = (part[up > 0] for part in (omega, east, north, up))
    beta, facing, sunset = math.radians(tilt), math.radians(azimuth), omega.max()
    cos = np.maximum(
        up * math.cos(beta) + (east * math.sin(facing) + north * math.cos(facing)) * math.sin(beta), 0
    )
    h0 = 1367 * (1 + 0.033 * math.cos(2 * math.pi * day / 365)) * up.sum() * 24 / 40_000
    k = h / h0
    if math.degrees(sunset) <= 81.4:
        hd = h * (1.391 - 3.560 * k + 4.189 * k**2 - 2.137 * k**3)
    else:
        hd = h * (1.311 - 3.022 * k + 3.427 * k**2 - 1.821 * k**3)
    v, rb, ground = (1 + math.cos(beta)) / 2, cos.sum() / up.sum(), 0.2 * h * (1 - math.cos(beta)) / 2
    if method == "liu-jordan":
        return (h - hd) * rb + hd * v + ground
    if method == "hay":
        return (h - hd) * rb + hd * ((h - hd) / h0 * rb + (1 - (h - hd) / h0) * v) + ground
    r_d = (np.cos(omega) - math.cos(sunset)) / (np.cos(omega) - math.cos(sunset)).sum()
    season = math.sin(sunset - math.pi / 3)
    r_t = r_d * (0.409 + 0.5016 * season + (0.6609 - 0.4767 * season) * np.cos(omega))
    return max(h * ((r_t - r_d * hd / h) * cos / up).sum(), 0) + hd * v + ground


@settings(max_examples=30)
@given(
    method=st.sampled_from(["liu-jordan", "klein-theilacker", "hay"]),
    latitude=st.floats(-60, 60),
    tilt=st.floats(-90, 90),
    azimuth=st.floats(0, 360),
)
@example(method="liu-jordan", latitude=45, tilt=-80, azimuth=180)  # sun at dawn and dusk, none at noon
@example(method="klein-theilacker", latitude=0, tilt=90, azimuth=90)
@example(method="hay", latitude=-30, tilt=50, azimuth=300)
def test_every_month_equals_the_numerical_integral(method, latitude, tilt, azimuth):
    weather = half_clear(latitude)
    if method == "liu-jordan":
        azimuth = 180 if latitude >= 0 else 0
    daily = [
        slow_day(method, latitude, day, 24.0 * h, tilt, azimuth)
        for day, h in zip(MEAN_DAYS, weather.ghi, strict=True)
    ]

    result = study(weather, method, tilt=tilt, azimuth=azimuth)

    expected = np.array(daily) * MONTH_LENGTHS / 1000
    assert [month.kwh_m2 for month in result.monthly] == pytest.approx(expected, rel=1e-3, abs=0.01)


def test_the_midnight_sun_reaches_a_wall_that_faces_the_pole():
    weather = half_clear(78)
    expected = slow_day("hay", 78, 162, 24.0 * weather.ghi[5], 90, 10) * 30 / 1000

    result = study(weather, "hay", tilt=90, azimuth=10)

    assert result.monthly[5].kwh_m2 == pytest.approx(expected, rel=1e-3)
    assert any("polar" in warning for warning in result.warnings)


@pytest.mark.parametrize("method", ["klein-theilacker", "hay"])
@pytest.mark.parametrize(
    ("latitude", "options"),
    [(40, {}), (-35, {}), (10, {"months": "5-7"}), (5, {"tilt": 90}), (-2, {"min_tilt": 40})],
)
def test_the_best_facing_beats_every_other(method, latitude, options):
    weather = half_clear(latitude)
    result = study(weather, method, azimuth="best", **options)

    others = [
        study(weather, method, azimuth=azimuth, **({"min_tilt": 0} | options))
        for azimuth in range(0, 360, 30)
    ]

    assert result.headline.tilt >= 0
    assert result.headline.kwh_m2 >= max(other.headline.kwh_m2 for other in others) - 0.002
    assert min(map(min, result.orientations.loss_percent)) >= 0


def test_a_period_across_new_year_is_the_sum_of_its_months():
    result = study(NIS, "hay", months="11-2")

    assert result.period.months == [11, 12, 1, 2]
    assert result.period.kwh_m2 == pytest.approx(
        sum(result.monthly[m].fixed_kwh_m2 for m in (10, 11, 0, 1)), abs=0.01
    )
    assert result.period.tilt > result.annual.tilt + 15
