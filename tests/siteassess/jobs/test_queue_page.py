import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from siteassess.jobs.models import Job, Worker


@pytest.fixture
def failed(owner):
    return Job.objects.create(
        kind="study", user=owner, status="failed", message="<b>Too big</b>", log="A traceback"
    )


def test_it_shows_workers_the_queue_and_failures(admin_client, owner, failed):
    Worker.objects.create(name="cloud:7", processes=4, version="0.1")
    Job.objects.create(
        kind="series", user=owner, status="running", worker="cloud:7", step="Checking the clock"
    )
    page = admin_client.get("/queue").text
    for words in (
        "cloud:7",
        "1 of 4",
        "The web server is",
        "Checking the clock",
        "&lt;b&gt;Too big",
        "A traceback",
    ):
        assert words in page
    assert "The broker does not answer" in page


def test_retry_queues_a_failure_for_its_own_user_and_nothing_else(admin_client, owner, failed):
    done = Job.objects.create(kind="study", user=owner, status="done")
    for job in (failed, done):
        assert admin_client.post(f"/queue/{job.pk}/retry").status_code == 302
        job.refresh_from_db()
    assert (failed.status, failed.user, failed.message, done.status) == ("queued", owner, "", "done")
    admin_client.post(f"/queue/{failed.pk}/cancel")
    assert Job.objects.get(pk=failed.pk).status == "cancelled"


def test_it_is_for_administrators_only(client, owner, failed):
    client.force_login(owner)
    assert client.get("/queue").status_code == 403
    assert [client.post(f"/queue/{failed.pk}/{act}").status_code for act in ("retry", "cancel")] == [403, 403]
    assert Job.objects.get().status == "failed"


def test_its_queries_do_not_grow_with_the_jobs(admin_client, owner):
    counts = []
    for size in (2, 100):
        states = ["queued", "running", "failed"] * size
        Job.objects.bulk_create(Job(kind="study", user=owner, status=status) for status in states)
        with CaptureQueriesContext(connection) as queries:
            admin_client.get("/queue")
        counts.append(len(queries))
    assert counts[0] == counts[1]
