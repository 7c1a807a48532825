"""Two projects with finished studies. Monthly means keep the real reader and the real engine quick."""

import io
from contextlib import nullcontext

import pytest
from django.test import Client

from calc.spec import Spec
from siteassess.accounts.services import create_token
from siteassess.comparisons.archiving import archive_comparison
from siteassess.comparisons.services import create_comparison
from siteassess.designs.services import create_design
from siteassess.jobs.models import Job
from siteassess.projects.services import create_project
from siteassess.sites.files import store_file
from siteassess.sites.series_services import create_series
from siteassess.sites.services import create_site
from siteassess.studies.models import Study
from siteassess.studies.running import store_result
from siteassess.studies.services import create_study
from tests.siteassess.shortcuts import pdf_as_text, run_once

DAILY_GHI = (1750, 2600, 3450, 5000, 6100, 6350, 6700, 6150, 5350, 3450, 1850, 1500)


class Field:
    """A site with one series, read."""

    def __init__(self, user, project, name, run_jobs, *, sunshine=1.0):
        self.user, self.project, self.run_jobs = user, project, run_jobs
        self.site = create_site(user=user, project=project, name=name, latitude=43.3, longitude=21.9)
        self.series = self.add_series(f"{name} means", sunshine)

    def add_series(self, name, sunshine):
        rows = "".join(f"{month},{ghi * sunshine:.0f},12\n" for month, ghi in enumerate(DAILY_GHI, 1))
        upload = store_file("means.csv", io.BytesIO(f"month,ghi (Wh/m2/day),temp_air\n{rows}".encode()))
        series = create_series(user=self.user, site=self.site, uploads=[upload], name=name, options={})
        self.run_jobs()
        series.refresh_from_db()
        assert series.dataset_id, series.job.message
        return series

    def design(self, name, **options):
        return create_design(user=self.user, site=self.site, name=name, options=options)

    def queue(self, name, options=None, **design):
        design = self.design(name, **design)
        return create_study(
            user=self.user, design=design, series=self.series, options=options or {}, name=name
        )

    def study(self, name, options=None, **design):
        study = self.queue(name, options, **design)
        store_result(study.pk, run_once(study.dataset.weather(), Spec.parse(study.spec)))
        Job.objects.filter(study=study).update(status="done")
        return Study.objects.get(pk=study.pk)


class Api:
    def __init__(self, user):
        self._client = Client(headers={"Authorization": f"Bearer {create_token(user=user, name='test')[1]}"})

    def get(self, path):
        return self._client.get(f"/api/v1{path}")

    def send(self, method, path, **body):
        """Without keywords, the request has no body at all."""
        if not body:
            return self._client.generic(method.upper(), f"/api/v1{path}")
        return getattr(self._client, method)(f"/api/v1{path}", body, content_type="application/json")


@pytest.fixture
def real_pdf():
    """Archiving draws a PDF, which takes seconds. Only a test that asks for this gets a real one."""


@pytest.fixture(autouse=True)
def _quick_pdf(request):
    with nullcontext() if "real_pdf" in request.fixturenames else pdf_as_text():
        yield


@pytest.fixture
def api(db):
    return Api


@pytest.fixture
def home(owner, project, run_jobs):
    return Field(owner, project, "Niš", run_jobs)


@pytest.fixture
def abroad(owner, run_jobs):
    """In a project of which only `owner` is a member."""
    return Field(owner, create_project(user=owner, name="Скопје"), "Водно", run_jobs, sunshine=0.9)


@pytest.fixture
def wide(home):
    return home.study("Wide", pitch=6)


@pytest.fixture
def tight(home):
    return home.study("Tight", pitch=3)


@pytest.fixture
def foreign(abroad):
    return abroad.study("Київ rows", pitch=4)


@pytest.fixture
def comparison(owner, project, wide, foreign):
    return create_comparison(user=owner, project=project, name="Spacing", studies=[wide, foreign])


@pytest.fixture
def archived(owner, comparison, foreign):
    return archive_comparison(
        user=owner, comparison=comparison, chosen=foreign.pk, note="Land is dear in Niš."
    )


@pytest.fixture
def signed_in(client, owner):
    client.force_login(owner)
    return client


@pytest.fixture
def clones(db):
    """Copies of a finished study, for tests that need many."""

    def clone(study, count):
        jobs = Job.objects.bulk_create(Job(kind="study", status="done") for _ in range(count))
        columns = Study.objects.filter(pk=study.pk).values().get()
        return Study.objects.bulk_create(
            Study(**columns | {"id": None, "job_id": job.pk, "name": f"Copy {number}"})
            for number, job in enumerate(jobs, 1)
        )

    return clone
