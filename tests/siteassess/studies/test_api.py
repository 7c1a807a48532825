import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from siteassess.designs.services import create_design, delete_design, update_design
from siteassess.jobs.models import Job
from siteassess.projects.services import create_project
from siteassess.sites.series_services import delete_series
from siteassess.sites.services import create_site, update_site
from siteassess.studies.models import AnnualOptimum, MonthlyOptimum, Study
from tests.shared_files import GREENSBORO
from tests.siteassess.api.calling import api_client, send


def post(api, **body):
    return send(api, "post", "/studies", body)


def test_a_study_gives_pvlibs_answer_and_stores_it_as_rows(api, upload, design, run_jobs):
    series = upload(GREENSBORO.read_bytes())
    made = post(
        api, series=series.pk, design=design.pk, options={"sky": "hay-davies", "objective": "insolation"}
    )
    assert (made.status_code, made.json()["status"], made.json()["result"]) == (201, "queued", None)

    run_jobs()
    study = send(api, "get", f"/studies/{made.json()['id']}").json()
    annual = study["result"]["annual"]
    # pvlib's infinite_sheds at GCR 0.5.
    assert (annual["tilt"], annual["kwh_m2"]) == (
        pytest.approx(24.0, abs=0.3),
        pytest.approx(1705.1, rel=0.003),
    )
    assert (study["status"], study["data_checksum"]) == ("done", series.dataset.checksum)
    row = AnnualOptimum.objects.get()
    assert (row.tilt, [row.tilt_low, row.tilt_high], row.kwh_m2) == (
        annual["tilt"],
        annual["tilt_range"],
        annual["kwh_m2"],
    )
    months = [(month["month"], month["tilt"]) for month in study["result"]["monthly"]]
    assert list(MonthlyOptimum.objects.values_list("month", "tilt")) == months


def test_the_result_has_the_command_lines_keys(api, ask):
    study = ask(retilts=2, months="4-10", max_loss=3)
    result = send(api, "get", f"/studies/{study.pk}").json()["result"]
    assert set(result["schedule"]["settings"][0]) == {"from", "tilt"}
    assert result["period"]["months"] == [4, 5, 6, 7, 8, 9, 10]
    assert {"pitch", "gcr", "tilt", "kwh_m2"} <= set(result["spacing"])
    assert result == study.result
    assert study.annual.shading_loss_percent is None  # the result's is the period's, not the year's


@pytest.mark.parametrize(
    ("options", "frozen"),
    [
        ({}, {"pitch": 4, "width": 2}),
        ({"gcr": "0.4"}, {"pitch": None, "gcr": 0.4}),
        ({"pitch": None}, {"pitch": None}),
        ({"max-loss": 2, "width": 3}, {"max_loss": 2, "width": 3, "pitch": 4}),
        ({"method": "krstic"}, {"width": 2}),
    ],
)
def test_options_override_the_design(api, series, design, options, frozen):
    spec = post(api, series=series.pk, design=design.pk, options=options).json()["spec"]
    assert {name: spec.get(name) for name in frozen} == frozen


@pytest.mark.parametrize(
    ("options", "name", "words"),
    [
        ({"pitch": 0}, "pitch", "greater than 0"),
        ({"lat": 95}, "lat", "90"),
        ({"lat": -36.1}, "lat", "Move the site"),
        ({"tilt": 60, "height": 0.5}, "tilt", "0.37 m under ground"),
        ({"tz": "UTC"}, "tz", "with the series"),
        ({"pich": 4}, "pich", "no such option"),
        ({"sky": "blue"}, "sky", "perez"),
        ({"method": "liu-jordan"}, "pitch", "lone panel"),
    ],
)
def test_bad_options_are_named_and_store_nothing(api, series, design, options, name, words):
    refused = post(api, series=series.pk, design=design.pk, options=options)
    assert refused.status_code == 422
    assert words in refused.json()["problems"][name]
    assert not Study.objects.exists()
    assert not Job.objects.filter(kind="study").exists()


def test_a_series_without_data_says_why(api, upload, design):
    failed = post(api, series=upload(b"\x00\x01 no weather").pk, design=design.pk)
    assert (failed.status_code, "reading it failed" in failed.json()["detail"]) == (409, True)
    waiting = post(api, series=upload(read=False).pk, design=design.pk)
    assert (waiting.status_code, "still being read" in waiting.json()["detail"]) == (409, True)


def test_a_clear_sky_must_be_asked_for_and_is_an_upper_bound(api, design, run_jobs):
    assert "clear_sky" in post(api, design=design.pk).json()["detail"]
    made = post(api, design=design.pk, options={"clear_sky": "hottel"}).json()
    run_jobs()
    assert send(api, "get", f"/studies/{made['id']}").json()["is_upper_bound"]


def test_a_design_from_another_site_stands_at_the_series_site(api, owner, project, series):
    sydney = create_site(user=owner, project=project, name="Sydney", latitude=-33.9, longitude=151.2)
    design = create_design(user=owner, site=sydney, name="Far", options={"pitch": 7})
    study = post(api, series=series.pk, design=design.pk).json()
    assert (study["site"], study["spec"]["lat"], study["spec"]["pitch"]) == (series.site_id, 36.1, 7)
    assert post(api, series=series.pk, site=sydney.pk).status_code == 422


def test_ids_in_the_body_are_checked_like_those_in_the_url(api, outsider, viewer, series, design):
    theirs = create_site(
        user=outsider, project=create_project(user=outsider, name="Theirs"), name="S", latitude=1, longitude=1
    )
    secret = create_design(user=outsider, site=theirs, name="Secret", options={})
    assert post(api, series=series.pk, design=secret.pk).status_code == 404
    assert post(api, site=theirs.pk, options={"clear_sky": "hottel"}).status_code == 404
    assert post(api_client(outsider), series=series.pk, design=secret.pk).status_code == 404
    assert post(api_client(viewer), series=series.pk, design=design.pk).status_code == 403
    assert not Study.objects.exists()


def test_the_sites_sky_and_horizon_apply_unless_taken_away(owner, site, ask):
    update_site(user=owner, site=site, changes={"preferred_sky": "reindl", "horizon": [[180, 10]]})
    inherited = ask(run=False).spec
    assert (inherited["sky"], inherited["horizon"]) == ("reindl", [[180, 10]])
    assert ask(run=False, sky="isotropic").spec["sky"] == "isotropic"
    assert not {"sky", "horizon"} & set(ask(run=False, method="krstic", horizon=None).spec)


def test_a_study_runs_as_asked_after_its_sources_change_or_go(api, owner, series, design, ask, run_jobs):
    before, queued = ask(), ask(run=False)
    update_design(user=owner, design=design, changes={"pitch": 9})
    delete_design(user=owner, design=design)
    delete_series(user=owner, series=series)
    run_jobs()
    after = send(api, "get", f"/studies/{queued.pk}").json()
    assert (after["series"], after["design"], after["labels"]["design"]) == (None, None, "Rows")
    assert after["result"] == before.result


def test_a_failure_names_its_cause_and_leaves_no_rows(api, ask):
    study = send(api, "get", f"/studies/{ask(min_tilt=80, height=0.3).pk}").json()
    assert (study["status"], study["result"], study["annual"]) == ("failed", None, None)
    assert "ground" in study["message"]
    assert not MonthlyOptimum.objects.exists()


def test_cancel_and_retry(api, ask, run_jobs):
    path = f"/studies/{ask(run=False).pk}"
    assert send(api, "post", f"{path}/retry").status_code == 409
    assert [send(api, "post", f"{path}/cancel").json()["status"] for _ in range(2)] == ["cancelled"] * 2
    assert run_jobs() == []
    assert send(api, "get", f"{path}/export").status_code == 409
    assert send(api, "post", f"{path}/retry").json()["status"] == "queued"
    run_jobs()
    assert send(api, "post", f"{path}/cancel").status_code == 409
    assert send(api, "get", path).json()["status"] == "done"


def test_rename_and_delete_enter_the_history(api, project, ask):
    path = f"/studies/{ask().pk}"
    assert send(api, "patch", path, {"name": " Niš "}).json()["name"] == "Niš"
    assert send(api, "patch", path, {"name": "x", "options": {}}).status_code == 422
    assert send(api, "delete", path).status_code == 204
    assert not (MonthlyOptimum.objects.exists() or Job.objects.filter(kind="study").exists())
    changes = project.changes.filter(subject_kind="study").order_by("pk")
    assert [change.action for change in changes] == ["created", "changed", "deleted"]


def test_lists_filter_and_take_no_more_queries_as_they_grow(api, outsider, project, ask):
    def queries():
        with CaptureQueriesContext(connection) as made:
            assert send(api, "get", f"/projects/{project.pk}/studies").status_code == 200
        return len(made)

    done = ask()
    queries()  # the first call also notes that the token was used
    few = queries()
    for _ in range(10):
        ask(run=False)
    assert queries() == few
    listed = api.get("/api/v1/studies", {"status": "done", "site": done.site_id}).json()
    assert (listed["count"], listed["items"][0]["annual"]["tilt"]) == (1, done.annual.tilt)
    assert send(api_client(outsider), "get", "/studies").json()["count"] == 0


def test_every_export(api, ask):
    study = ask(name="=Niš")
    openings = {
        "pdf": b"%PDF",
        "xlsx": b"PK",
        "csv": "\ufeff'=Niš".encode(),
        "txt": "=Niš".encode(),
        "json": b"{",
    }
    for format, opening in openings.items():
        response = api.get(f"/api/v1/studies/{study.pk}/export", {"format": format})
        assert response.content.startswith(opening)
        assert response["Content-Disposition"].endswith(f".{format}")
    assert response.json()["result"] == study.result
    assert api.get(f"/api/v1/studies/{study.pk}/export", {"format": "doc"}).status_code == 422
