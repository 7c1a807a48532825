"""The ways in which weather arrives, and what the series then holds."""

import gzip
import hashlib

import pytest
from django.urls import reverse

from siteassess.jobs.models import Job
from siteassess.sites.housekeeping import remove_unused_datasets
from siteassess.sites.models import Dataset, Series, Site, Upload
from siteassess.studies.services import create_study
from tests.shared_files import GREENSBORO
from tests.siteassess.api.calling import send
from tests.siteassess.projects.browsing import signed_in
from tests.siteassess.sites.stock import days, file, fresh, kwh_m2, new_series, table

# Niš, in kWh/m² a day, from Krstić et al.
MEANS = [1.75, 2.6, 3.45, 5, 6.1, 6.35, 6.7, 6.15, 5.35, 3.45, 1.85, 1.5]
DAYS = [31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31]


def test_a_file_makes_a_site_and_its_page_shows_the_checks(project, web, run_jobs):
    sent = web.post(
        reverse("project-upload", args=[project.pk]), {"file": file(GREENSBORO.read_bytes(), "723170TYA.CSV")}
    )
    assert "Waiting for a worker" in web.get(sent.url).text
    run_jobs()

    site, series = Site.objects.get(), Series.objects.get()
    assert (site.name, site.position) == (
        "Greensboro Piedmont Triad Int",
        {"lat": 36.1, "lon": -79.95, "elevation": 273},
    )
    assert (series.name, series.status) == ("723170TYA", "done")
    assert (
        series.dataset.checksum
        == hashlib.sha256(Dataset.objects.values_list("data", flat=True).get()).hexdigest()
    )
    assert web.get(reverse("series-progress", args=[series.pk]))["HX-Refresh"] == "true"
    page = web.get(sent.url).text
    assert f"{kwh_m2(days(0, 365)):,.0f} kWh/m² a year" in page
    assert f"{kwh_m2(days(0, 31)):.1f}" in page  # January, in the table
    for chart in ("heat-map.svg", "months.narrow.svg"):
        assert chart in page and b"<svg" in web.get(reverse("series-chart", args=[series.pk, chart])).content


def test_the_heat_map_puts_each_reading_at_its_day_and_hour(site, owner, web, run_jobs):
    series = new_series(owner, site, table(days(160, 10)), stamp="end")
    run_jobs()
    text = web.get(reverse("series-chart", args=[series.pk, "heat-map.csv"])).text
    cells = {tuple(map(float, line.split(",")[:2])): line.split(",")[2] for line in text.splitlines()[1:]}
    # Day 163 of the year, in the hour that ends at 13:00.
    assert float(cells[163, 12.5]) == days(162, 1)[12][1]


def test_a_site_keeps_the_name_that_it_was_given(project, web, run_jobs):
    web.post(
        reverse("project-upload", args=[project.pk]),
        {"file": file(GREENSBORO.read_bytes()), "site_name": "North field"},
    )
    run_jobs()
    assert (Site.objects.get().name, Site.objects.get().latitude) == ("North field", 36.1)


def test_several_files_make_one_series(site, api, run_jobs):
    parts = [
        file(gzip.compress(table(days(170, 10))), "log-2021-02.csv.gz"),
        file(table(days(160, 10)), "log-2021-01.csv"),
    ]
    created = api.post(f"/api/v1/sites/{site.pk}/series", {"file": parts, "stamp": "end"})
    assert (created.status_code, created.json()["status"], created.json()["name"]) == (
        201,
        "queued",
        "log-2021",
    )
    run_jobs()

    series = api.get(f"/api/v1/series/{created.json()['id']}").json()
    assert (series["status"], series["options"], len(series["files"])) == ("done", {"stamp": "end"}, 2)
    assert series["report"]["ghi_kwh_m2"] == pytest.approx(kwh_m2(days(160, 20)), rel=1e-4)


def test_a_study_keeps_its_data_when_files_are_added_and_the_series_is_deleted(site, owner, web, run_jobs):
    series = new_series(owner, site, table(days(151, 30)))
    run_jobs()
    study = create_study(user=owner, design=None, series=fresh(series), options={})
    Job.objects.filter(pk=study.job_id).update(status="cancelled")

    web.post(reverse("series-upload", args=[series.pk]), {"file": file(table(days(181, 5)))})
    assert fresh(series).dataset is None
    run_jobs()
    assert fresh(series).dataset.report["rows"] == 35 * 24

    url = reverse("series-delete", args=[series.pk])
    assert web.get(url).context["goes"] == ["2 uploaded files"]
    web.post(url)
    remove_unused_datasets()
    study.refresh_from_db()
    assert list(Dataset.objects.all()) == [study.dataset] and not Upload.objects.exists()
    assert study.dataset.weather().time.size == 30 * 24


def test_a_bad_file_added_later_can_be_taken_out_again(site, owner, web, api, run_jobs):
    series = new_series(owner, site)
    run_jobs()
    checksum = fresh(series).dataset.checksum
    good, bad = api.post(
        f"/api/v1/series/{series.pk}/files", {"file": file(b"Dear Sir,", "letter.txt")}
    ).json()["files"]
    run_jobs()
    assert fresh(series).status == "failed" and "letter.txt" in fresh(series).job.message

    web.post(reverse("file-delete", args=[bad["id"]]))
    run_jobs()
    assert fresh(series).dataset.checksum == checksum
    assert "at least one file" in api.delete(f"/api/v1/files/{good['id']}").json()["detail"]


def test_the_same_file_is_not_added_twice(site, owner, api):
    series = new_series(owner, site, b"data", "june.csv")
    refusal = api.post(f"/api/v1/series/{series.pk}/files", {"file": file(b"data", "copy.csv")})
    assert refusal.status_code == 422 and "june.csv" in refusal.json()["detail"]
    assert Upload.objects.count() == 1


def test_a_pasted_table_reads_like_the_file(site, owner, web, run_jobs):
    from_file = new_series(owner, site)
    cells = table(days(160, 10)).decode().replace(",", "\t").replace(".", ",").replace("\n", "\r\n")
    web.post(reverse("upload", args=[site.pk]) + "?by=paste", {"table": cells})
    run_jobs()
    pasted, stored = (each.dataset.weather() for each in (Series.objects.first(), fresh(from_file)))
    assert Series.objects.first().name == "Pasted table"
    for name in ("time", "ghi", "temp_air"):
        assert (getattr(pasted, name) == getattr(stored, name)).all()


@pytest.mark.parametrize(
    ("unit", "factors"),
    [("kWh/m2/day", [1] * 12), ("Wh/m2/day", [1000] * 12), ("MJ/m2/day", [3.6] * 12), ("kWh/m2/month", DAYS)],
)
def test_twelve_typed_means_make_a_site_and_a_year(project, web, run_jobs, unit, factors):
    typed = {f"ghi_{n + 1}": f"{MEANS[n] * factors[n]:g}".replace(".", ",") for n in range(12)}
    typed |= {f"temp_{n}": "−2" for n in range(1, 13)} | {"unit": unit, "lat": "43°19′12″N", "lon": "21.9"}
    web.post(reverse("project-upload", args=[project.pk]) + "?by=means", typed)
    run_jobs()

    report = Series.objects.get().dataset.report
    assert Site.objects.get().position == {"lat": 43.32, "lon": 21.9}
    total = sum(mean * count for mean, count in zip(MEANS, DAYS, strict=True))
    assert report["annual_ghi_kwh_m2"] == pytest.approx(total, rel=1e-3)
    assert report["months"][0]["temp_air"] == -2
    assert "monthly means" in web.get(Series.objects.get().get_absolute_url()).text


def test_mistyped_means_are_marked_and_kept_in_the_form(site, web):
    typed = {f"ghi_{n}": "3" for n in range(1, 13)} | {
        "unit": "kWh/m2/day",
        "ghi_3": "",
        "ghi_5": "nan",
        "temp_1": "4",
    }
    page = web.post(reverse("upload", args=[site.pk]) + "?by=means", typed)
    assert set(page.context["form"].errors) == {"ghi_3", "ghi_5", "temp_2"}
    assert page.text.count('value="3"') == 10 and not Upload.objects.exists()

    thousands = web.post(
        reverse("upload", args=[site.pk]) + "?by=means", typed | {"unit": "Wh/m2/day", "ghi_2": "2,600"}
    )
    assert "thousands" in thousands.context["form"].errors["ghi_2"][0]


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (b"", "empty"),
        (b"%PDF-1.7\n\0\1\2" * 50, "PDF"),
        (
            b"time,temp_air\n" + b"".join(b"2021-06-01T%02d:00Z,20\n" % hour for hour in range(24)),
            "irradiance",
        ),
    ],
)
def test_a_bad_file_is_kept_and_its_cause_named_in_page_and_api(site, owner, web, api, run_jobs, data, words):
    series = new_series(owner, site, data)
    run_jobs()

    answer = api.get(f"/api/v1/series/{series.pk}").json()
    assert (answer["status"], answer["report"]) == ("failed", None) and words in answer["message"]
    assert words in web.get(series.get_absolute_url()).text
    assert web.get(reverse("series-reading", args=[series.pk])).status_code == 200
    assert web.get(reverse("file", args=[answer["files"][0]["id"]])).getvalue() == data
    assert not Dataset.objects.exists()


@pytest.mark.parametrize(
    ("fields", "problem"),
    [
        ({"tz": "Mars/Olympus"}, "tz"),
        ({"stamp": "late"}, "stamp"),
        ({"zone": "UTC"}, "zone"),
        ({"lat": "12"}, "lat"),
        ({"sheet": "\0"}, "sheet"),
    ],
)
def test_a_bad_option_is_refused_at_once_and_nothing_is_stored(site, api, fields, problem):
    refusal = api.post(f"/api/v1/sites/{site.pk}/series", {"file": file(b"data"), **fields})
    assert refusal.status_code == 422 and problem in refusal.json()["problems"]
    assert not Upload.objects.exists() and not Job.objects.exists()


def test_a_refused_upload_leaves_no_new_site(project, web):
    url = reverse("project-upload", args=[project.pk])
    half_placed = web.post(url, {"file": file(b"data"), "lat": "40"}, headers={"Accept": "application/json"})
    assert half_placed.json() == {
        "errors": ["Longitude: Give both the latitude and the longitude, or neither."]
    }
    assert "choose at least one file" in web.post(url, {}).text.lower()
    assert not Site.objects.exists() and not Upload.objects.exists()


def test_a_cancelled_reading_can_be_started_again(site, owner, viewer, web, api, run_jobs):
    series = new_series(owner, site)
    assert "Cancel" not in signed_in(viewer).get(series.get_absolute_url()).text
    assert "was cancelled" in web.post(reverse("series-cancel", args=[series.pk]), follow=True).text
    assert run_jobs() == []

    assert send(api, "post", f"/series/{series.pk}/retry").json()["status"] == "queued"
    run_jobs()
    assert fresh(series).status == "done"


def test_a_new_name_does_not_have_it_read_again(site, owner, project, api, run_jobs):
    series = new_series(owner, site)
    run_jobs()
    answer = send(api, "patch", f"/series/{series.pk}", {"name": "June"}).json()
    assert (answer["name"], answer["status"]) == ("June", "done")
    assert [change.action for change in project.changes.all()[:2]] == ["changed", "uploaded"]
