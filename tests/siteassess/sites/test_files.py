"""Files in chunks, and requests that bring them."""

import hashlib
import io
import random
from datetime import timedelta

import pytest
from django.test.client import BOUNDARY, MULTIPART_CONTENT, encode_multipart
from django.urls import reverse
from django.utils import timezone

from siteassess.sites import files, limits
from siteassess.sites.housekeeping import remove_abandoned_uploads
from siteassess.sites.models import Series, Site, Upload, UploadChunk
from tests.siteassess.projects.browsing import signed_in
from tests.siteassess.sites.stock import file, new_series


@pytest.fixture
def small_chunks(db, monkeypatch):
    monkeypatch.setattr(files, "CHUNK_BYTES", 50_000)


def nothing_is_stored():
    return not (Series.objects.exists() or Upload.objects.exists() or UploadChunk.objects.exists())


@pytest.mark.parametrize("size", [0, 1, 49_999, 50_000, 50_001, 230_000])
def test_a_stored_file_reads_and_seeks_like_the_bytes_in_memory(small_chunks, size):
    dice = random.Random(size)
    data = dice.randbytes(size)
    upload = files.store_file("a.bin", io.BytesIO(data))
    assert (upload.size, upload.sha256) == (size, hashlib.sha256(data).hexdigest())
    assert upload.chunks.count() == -(-size // 50_000)

    ours, theirs = files.open_file(upload), io.BytesIO(data)
    assert ours.read() == data
    for _ in range(40):
        whence = dice.choice([io.SEEK_SET, io.SEEK_END])
        offset = dice.randint(0, size) * (-1 if whence else 1)
        count = dice.choice([1, 100, 70_000, -1])
        assert ours.seek(offset, whence) == theirs.seek(offset, whence)
        assert ours.read(count) == theirs.read(count)
        assert (ours.readline(), ours.tell()) == (theirs.readline(), theirs.tell())


def test_a_read_fetches_only_the_chunks_that_it_needs(small_chunks, django_assert_num_queries):
    stream = files.open_file(files.store_file("a.bin", io.BytesIO(bytes(1_000_000))))
    with django_assert_num_queries(1):
        stream.seek(-22, io.SEEK_END)
        assert stream.read() == bytes(22)


def test_the_first_format_of_chunks_keeps_its_size():
    """Stored files are found by it. Another size needs another format version."""
    assert (Upload().format_version, files.CHUNK_BYTES) == (1, 2_097_152)


@pytest.mark.parametrize("route", ["/files/{}", "/api/v1/files/{}"])
def test_the_original_comes_back_byte_for_byte_and_never_as_a_page(small_chunks, site, web, api, route):
    data = b"<script>alert(1)</script>\r\n\0" + random.Random(1).randbytes(120_000)
    web.post(reverse("upload", args=[site.pk]), {"file": file(data, "Niš; 2024.html")})

    response = (api if "api" in route else web).get(route.format(Upload.objects.get().pk))

    assert response.streaming and b"".join(response.streaming_content) == data
    assert response["Content-Length"] == str(len(data))
    assert response["Content-Type"] == "application/octet-stream"
    assert response["Content-Disposition"] == "attachment; filename*=utf-8''Ni%C5%A1%3B%202024.html"


def test_a_body_cut_off_anywhere_leaves_nothing(small_chunks, site, api):
    body = encode_multipart(BOUNDARY, {"file": [file(b"a" * 120_000, "a.csv"), file(b"b" * 300, "b.csv")]})
    second_file = body.index(b"a\r\n--") + 1
    for end in [10, 200, 110_000, *range(second_file, second_file + 140, 7), len(body) - 30, len(body) - 3]:
        cut = {"CONTENT_LENGTH": str(len(body)), "wsgi.input": io.BytesIO(body[:end])}
        response = api.generic("POST", f"/api/v1/sites/{site.pk}/series", body, MULTIPART_CONTENT, **cut)
        assert response.status_code == 422 and "cut off" in response.json()["detail"], end
        assert nothing_is_stored()


class Untouchable(io.BytesIO):
    def read(self, *_):
        raise AssertionError("The body was read.")


def announce(client, url, size):
    body = {"CONTENT_LENGTH": str(size), "wsgi.input": Untouchable()}
    return client.generic("POST", url, b"x", MULTIPART_CONTENT, **body)


def test_too_many_bytes_are_refused_before_any_is_read(site, owner, api):
    page = announce(signed_in(owner, enforce_csrf_checks=True), reverse("upload", args=[site.pk]), 3 * 10**9)
    call = announce(api, f"/api/v1/sites/{site.pk}/series", 3 * 10**9)

    assert (page.status_code, call.status_code) == (413, 413)
    for message in (page.text, call.json()["detail"]):
        assert "3,000 MB of files; the most is 1,000 MB" in message


def test_a_viewer_is_refused_before_the_body_is_read(site, viewer):
    client = signed_in(viewer, enforce_csrf_checks=True)
    assert announce(client, reverse("upload", args=[site.pk]), 10**8).status_code == 403


def test_files_added_later_count_towards_the_limit(site, owner, api, monkeypatch):
    series = new_series(owner, site, b"a" * 600)
    monkeypatch.setattr(limits, "MAX_BYTES", 1000)

    assert api.post(f"/api/v1/series/{series.pk}/files", {"file": file(b"b" * 401)}).status_code == 413
    assert Upload.objects.count() == 1
    assert api.post(f"/api/v1/series/{series.pk}/files", {"file": file(b"b" * 400)}).status_code == 201


def test_too_many_files_at_once_leave_nothing(site, api, settings):
    settings.DATA_UPLOAD_MAX_NUMBER_FILES = 2
    response = api.post(f"/api/v1/sites/{site.pk}/series", {"file": [file(b"%d" % n) for n in range(3)]})
    assert response.status_code == 413 and "at most 2 files" in response.json()["detail"]
    assert nothing_is_stored()


def test_too_long_a_paste_is_told_to_be_a_file(site, web, settings):
    settings.DATA_UPLOAD_MAX_MEMORY_SIZE = 1000
    response = web.post(reverse("upload", args=[site.pk]) + "?by=paste", {"table": "1,2\n" * 500})
    assert response.status_code == 413 and "Save it as a file" in response.text


def test_an_upload_without_the_csrf_token_is_refused_and_leaves_nothing(owner, project):
    client, url = signed_in(owner, enforce_csrf_checks=True), reverse("project-upload", args=[project.pk])
    client.get(url)

    assert client.post(url, {"file": file(b"data")}).status_code == 403
    assert nothing_is_stored() and not Site.objects.exists()
    token = client.cookies["csrftoken"].value
    assert client.post(url, {"file": file(b"data"), "csrfmiddlewaretoken": token}).status_code == 302


def test_housekeeping_takes_only_what_a_killed_process_left(site, owner):
    kept = new_series(owner, site).uploads.get()
    abandoned, arriving = (files.store_file("a.csv", io.BytesIO(b"data")) for _ in range(2))
    Upload.objects.exclude(pk=arriving.pk).update(created_at=timezone.now() - timedelta(days=1))

    remove_abandoned_uploads()

    assert set(Upload.objects.all()) == {kept, arriving}
    assert not UploadChunk.objects.filter(upload=abandoned.pk).exists()
