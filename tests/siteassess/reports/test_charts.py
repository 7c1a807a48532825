from concurrent.futures import ThreadPoolExecutor
from xml.etree import ElementTree

import numpy as np
import pytest
from pvlib import solarposition

from siteassess.reports import charts, drawing
from siteassess.reports.chart_data import chart_table
from siteassess.reports.sun_path import sun_path_chart
from tests.siteassess.reports.sample import CHARTS, MARKUP, PLOT, WATERFALL

SVG = "{http://www.w3.org/2000/svg}"


@pytest.mark.parametrize("chart", CHARTS, ids=lambda chart: chart.key)
def test_a_chart_is_as_large_as_promised_and_legible_on_a_phone(chart):
    picture = ElementTree.fromstring(charts.draw_svg(chart, "narrow"))
    width, height = charts.size_points(chart, "narrow")
    assert [float(n) for n in picture.get("viewBox").split()] == pytest.approx([0, 0, width, height])
    sizes = [
        float(text.get("style").split("font-size: ")[1].split("px")[0]) for text in picture.iter(f"{SVG}text")
    ]
    assert min(sizes) * 310 / width >= 9  # pixels, in the column that a 375 px screen leaves


def test_names_stay_text():
    picture = ElementTree.fromstring(charts.draw_svg(PLOT, "full"))
    assert {MARKUP, "_Київ", "Niš"} <= {text.text for text in picture.iter(f"{SVG}text")}
    assert not list(picture.iter(f"{SVG}script"))


def test_threads_draw_what_one_alone_would():
    jobs = [(PLOT.model_copy(update={"note": str(n)}), bool(n % 2)) for n in range(6)]
    with ThreadPoolExecutor(6) as pool:
        drawn = list(pool.map(lambda job: charts.draw_svg(job[0], outlines=job[1]), jobs))
    alone = [drawing.draw(PLOT, *charts.size_points(PLOT, "half"), outlines=flag) for flag in (False, True)]
    assert drawn == alone * 3


def test_a_chart_is_drawn_once():
    assert charts.draw_svg(PLOT) is charts.draw_svg(PLOT.model_copy(deep=True))


def test_a_plots_table_holds_its_points_ranges_and_marks():
    rows = chart_table(PLOT).rows
    assert [MARKUP, 20, None, None, None] in rows
    assert ["=1+1", 10, 1310, 1300, 1320] in rows
    assert ["Best", 10, 1523.456, None, None] in rows


def test_a_waterfalls_table_keeps_a_running_total():
    assert [row[1:] for row in chart_table(WATERFALL).rows] == [
        [None, 1500],
        [200, 1700],
        [-50, 1650],
        [None, 1650],
    ]


@pytest.mark.parametrize("latitude", [43.3, -33.9, 10, 78])
def test_the_suns_path_agrees_with_pvlib(latitude):
    june = next(trace for trace in sun_path_chart(latitude).traces if trace.name == "21 June")
    azimuth, elevation = np.array(
        [point for point in zip(june.x, june.y, strict=True) if point[1] is not None]
    ).T
    phi, delta, omega = (
        np.radians(latitude),
        np.radians(23.44),
        np.radians(15 * (np.linspace(0.001, 23.999, 145) - 12)),
    )
    zenith = solarposition.solar_zenith_analytical(phi, omega, delta)
    expected = np.degrees(solarposition.solar_azimuth_analytical(phi, omega, delta, zenith))
    assert elevation == pytest.approx(90 - np.degrees(zenith), abs=1e-6)
    off_noon = np.abs(omega) > 1e-6  # at noon pvlib says south, wherever the sun is
    assert ((azimuth - expected + 180) % 360 - 180)[off_noon] == pytest.approx(0, abs=0.02)


def test_a_southern_horizon_is_centred_on_north():
    horizon = sun_path_chart(-34, [(0, 5), (90, 20), (270, 1)]).traces[0]
    assert dict(zip(horizon.x, horizon.y, strict=True)) == {-180: 10.5, -90: 1, 0: 5, 90: 20, 180: 10.5}
