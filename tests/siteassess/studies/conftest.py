import io

import pytest

from siteassess.designs.services import create_design
from siteassess.sites.files import store_file
from siteassess.sites.series_services import create_series
from siteassess.sites.services import create_site
from siteassess.studies.models import Study
from siteassess.studies.services import create_study
from tests.siteassess.api.calling import api_client
from tests.siteassess.projects.browsing import signed_in
from tests.siteassess.shortcuts import results_reused
from tests.siteassess.studies.weather import monthly_file


@pytest.fixture(autouse=True)
def _results_reused():
    with results_reused():
        yield


@pytest.fixture
def site(owner, project):
    return create_site(user=owner, project=project, name="Greensboro", latitude=36.1, longitude=-79.95)


@pytest.fixture
def design(owner, site):
    return create_design(user=owner, site=site, name="Rows", options={"pitch": 4})


@pytest.fixture
def upload(owner, site, run_jobs):
    def upload(content=None, *, site=site, read=True, **options):
        stored = store_file("weather.csv", io.BytesIO(content or monthly_file()))
        series = create_series(user=owner, site=site, uploads=[stored], name="Weather", options=options)
        if read:
            run_jobs()
        return type(series).objects.get(pk=series.pk)

    return upload


@pytest.fixture
def series(upload):
    return upload()


@pytest.fixture
def ask(owner, design, series, run_jobs):
    """Makes a study of the design on the series, and runs it unless told not to."""

    def ask(*, run=True, design=design, series=series, name="", **options):
        study = create_study(user=owner, design=design, series=series, options=options, name=name)
        if run:
            run_jobs()
        return Study.objects.get(pk=study.pk)

    return ask


@pytest.fixture
def api(owner):
    return api_client(owner)


@pytest.fixture
def pages(owner):
    return signed_in(owner)
