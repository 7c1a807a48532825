"""The Niš method against its equations written out slowly, at sites that the paper's tables do not reach."""

import math

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from tests.calc.published.sites import MONTH_LENGTHS, half_clear, study, sun_through_day


def shaded_fraction(a, length, p, tilt, altitude, gamma):
    """Equations 34 to 37 of the paper."""
    if abs(gamma) >= math.pi / 2:
        return 0
    ac = a * math.cos(tilt) + a * math.sin(tilt) * math.cos(gamma) / math.tan(altitude)
    if ac <= p:
        return 0
    ed, t = a * (ac - p) / ac, abs(math.tan(gamma))
    if ac * t <= length:
        return ed * (length - (ac + p) * t / 2) / (a * length)
    return ed * length * (length - p * t) / (2 * ac * t) / (a * length) if p * t < length else 0


def slow_day(latitude, day, tilt, pitch, length, ghi=None):
    """Wh/m² on a row 1 m wide: under ASHRAE's sky, or with the daily total `ghi`."""
    _, east, north, up = sun_through_day(latitude, day, 1440)
    ahead, beta = (-north if latitude >= 0 else north), math.radians(tilt)
    cos = up * math.cos(beta) + ahead * math.sin(beta)
    on = (up > 0) & (cos > 0)
    shade = np.array(
        [
            shaded_fraction(1, length, pitch, beta, math.asin(u), math.atan2(e, f))
            for u, e, f in zip(up[on], east[on], ahead[on], strict=True)
        ]
    )
    sky, ground = (1 + math.cos(beta)) / 2, 0.2 * (1 - math.cos(beta)) / 2
    if ghi is None:
        s = math.sin(2 * math.pi * (day - 100) / 365)
        dni = (1160 + 75 * math.sin(2 * math.pi * (day - 275) / 365)) * np.exp(-(0.174 + 0.035 * s) / up[on])
        dhi = (0.095 + 0.04 * s) * dni
        return (dni * cos[on] * (1 - shade) + dhi * sky + (dni * up[on] + dhi) * ground).sum() / 60
    k = ghi / (1367 * (1 + 0.034 * math.cos(2 * math.pi * day / 365)) * up[up > 0].sum() / 60)
    diffuse = ghi * (0.95 - 0.16 * k + 4.3 * k**2 - 16.6 * k**3 + 12.3 * k**4)
    beam = (ghi - diffuse) * cos[on].sum() / up[up > 0].sum()
    return beam * (1 - (shade.mean() if on.any() else 0)) + diffuse * sky + ghi * ground


@settings(max_examples=8)
@given(
    latitude=st.floats(-55, 55),
    month=st.integers(1, 12),
    tilt=st.floats(0, 90),
    pitch=st.floats(1, 3),
    length=st.floats(1, 50),
    cloudy=st.booleans(),
)
@example(latitude=0, month=6, tilt=70, pitch=1.2, length=10, cloudy=False)
@example(latitude=-34, month=7, tilt=40, pitch=1.3, length=3, cloudy=True)
@example(latitude=-34, month=7, tilt=40, pitch=1.3, length=3, cloudy=False)
@example(latitude=78, month=6, tilt=60, pitch=1.1, length=10, cloudy=False)
@example(latitude=-78, month=12, tilt=60, pitch=1.1, length=10, cloudy=True)
def test_a_month_equals_its_days_summed_minute_by_minute(latitude, month, tilt, pitch, length, cloudy):
    weather = half_clear(latitude) if cloudy else None
    ghi = float(weather.ghi[month - 1]) * 24 if cloudy else None
    first = MONTH_LENGTHS[: month - 1].sum() + 1
    days = range(first, first + MONTH_LENGTHS[month - 1])
    expected = sum(slow_day(latitude, day, tilt, pitch, length, ghi) for day in days) / 1000

    result = study(weather, lat=latitude, tilt=tilt, pitch=pitch, row_length=length)

    assert result.monthly[month - 1].kwh_m2 == pytest.approx(expected, rel=1e-3, abs=0.02)


@pytest.mark.parametrize("cloudy", [False, True])
@pytest.mark.parametrize(
    ("latitude", "dark"), [(78, [1, 11, 12]), (-78, [5, 6, 7]), (90, [1, 2, 10, 11, 12])]
)
def test_a_polar_night_has_no_optimum_and_the_year_still_has_one(latitude, dark, cloudy):
    result = study(half_clear(latitude) if cloudy else None, lat=latitude, pitch=2)

    assert [month.month for month in result.monthly if month.tilt is None] == dark
    assert "sun does not rise" in result.monthly[dark[0] - 1].note
    assert 0 < result.annual.kwh_m2 < 2500


def test_the_edge_of_a_polar_night_cannot_make_light():
    # At Tromsø the sun returns in mid-January, and the month's mean is more than its first days can hold.
    weather = half_clear(69.65)
    result = study(weather, tilt=90)

    above_air_on_a_wall = sum(
        1415 * 24 * np.maximum(-north, 0)[up > 0].sum() / len(up)
        for _, _, north, up in (sun_through_day(69.65, day) for day in range(1, 32))
    )
    assert 0 < result.monthly[0].kwh_m2 < above_air_on_a_wall / 1000 / 2
    assert any("all diffuse" in warning for warning in result.warnings)


def test_the_south_faces_north_and_is_warned_of_northern_seasons():
    result = study(lat=-43.32)

    assert result.annual.azimuth == 0
    assert result.monthly[5].tilt > 65 > 15 > result.monthly[11].tilt
    assert any("northern" in warning for warning in result.warnings)


def test_a_gap_is_the_pitch_that_it_gives_at_each_tilt():
    by_gap = study(lat=43.32, gap=0.4)
    tilt = by_gap.annual.tilt
    by_pitch = study(lat=43.32, tilt=tilt, pitch=0.4 + math.cos(math.radians(tilt)))

    assert by_gap.annual.kwh_m2 == pytest.approx(by_pitch.annual.kwh_m2, abs=0.002)
    assert by_gap.layout.gap == 0.4


def test_the_loss_to_rows_is_the_papers():
    # Its discussion: 11.47% at a pitch of 1.2 m on clear days.
    result = study(lat=43.32, gcr=1 / 1.2)

    assert result.shading.loss_percent == pytest.approx(11.47, abs=0.01)
    assert result.shading.lone.tilt == 39.7
    assert result.shading.monthly_loss_percent[5] == 0


def test_a_search_leaves_out_rows_that_overlap_or_go_under_ground():
    assert study(lat=10, pitch=0.5).annual.tilt == 60
    assert study(lat=60, width=2, height=0.5).annual.tilt == 30
