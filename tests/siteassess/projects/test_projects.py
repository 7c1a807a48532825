import re
from datetime import timedelta

import pytest
from django.utils import timezone
from django.utils.html import strip_tags

from siteassess.accounts.services import create_user
from siteassess.projects import services
from siteassess.projects.history import record
from siteassess.projects.models import Project
from siteassess.sites.models import Site
from siteassess.studies.models import Study
from tests.siteassess.api.calling import api_client, send
from tests.siteassess.projects.browsing import signed_in
from tests.siteassess.projects.stock import optimum, store_studies

pytestmark = pytest.mark.django_db


@pytest.fixture
def site(project):
    site = Site.objects.create(project=project, name="Field")
    store_studies(site, [optimum(30), optimum(31)])
    return site


def deleted_ago(project, **age):
    Project.objects.filter(pk=project.pk).update(deleted_at=timezone.now() - timedelta(**age))


def history_of(project, user, query=""):
    page = signed_in(user).get(f"/projects/{project.pk}/history?{query}").text
    return " ".join(strip_tags(page).split())


def test_whoever_creates_a_project_owns_it(outsider):
    signed_in(outsider).post("/projects/new", {"name": "  Скопје   east "})
    (created,) = api_client(outsider).get("/api/v1/projects").json()["items"]
    assert (created["name"], created["role"]) == ("Скопје east", "owner")


def test_a_patch_changes_only_what_it_names_and_the_history_shows_both_sides(project, owner):
    api, path = api_client(owner), f"/projects/{project.pk}"
    send(api, "patch", path, {"description": "For a client"})
    assert send(api, "patch", path, {"name": "Wind park"}).json()["description"] == "For a client"
    send(api, "patch", path, {"name": "Wind park"})

    assert project.changes.count() == 2
    assert "owner changed the project Wind park Name Solar park → Wind park" in history_of(project, owner)


def test_the_history_gives_options_their_titles_and_units(project, owner):
    before, after = (
        {"options": {"pitch": 5.0, "width": 2, "tilt": 0}},
        {"options": {"pitch": 6.5, "width": 2}},
    )
    record(project=project, user=owner, action="changed", subject="Rows", before=before, after=after)

    text = history_of(project, owner)
    assert "Rows Pitch 5 m → 6.5 m Fixed tilt 0° → not set" in text
    assert "width" not in text
    assert "Pitch" in history_of(project, owner, "q=rows")
    assert "Pitch" not in history_of(project, owner, "q=someone")


def test_deleting_says_what_goes(project, owner, editor, site):
    page = signed_in(owner).get(f"/projects/{project.pk}/delete").text
    listed = re.findall("<li>(.*?)</li>", page)
    assert listed[:3] == ["1 site", "2 studies", "Its history, and the access of 2 members"]


def test_only_an_owner_finds_and_restores_a_deleted_project(project, owner, editor, site):
    signed_in(owner).post(f"/projects/{project.pk}/delete")
    deleted_ago(project, days=29, hours=23)
    services.purge_deleted()

    assert signed_in(owner).get(site.get_absolute_url()).status_code == 404
    assert api_client(editor).get("/api/v1/projects?deleted=true").json()["count"] == 0
    assert api_client(owner).get("/api/v1/projects?deleted=true").json()["count"] == 1
    assert f"/projects/{project.pk}/restore" in signed_in(owner).get("/projects").text

    signed_in(owner).post(f"/projects/{project.pk}/restore")
    assert "Field 2" in signed_in(editor).get("/").text


def test_after_30_days_it_is_purged_and_nothing_else_is(project, owner, site):
    kept = services.create_project(user=owner, name="Kept")
    deleted_ago(project, days=30, seconds=1)
    assert send(api_client(owner), "post", f"/projects/{project.pk}/restore").status_code == 404

    services.purge_deleted()

    assert Project.objects.get() == kept
    assert not Study.objects.exists()


def test_an_administrator_has_no_rights_outside_the_admin_but_can_restore_there(project):
    admin = signed_in(create_user(username="root", admin=True))
    assert admin.get(project.get_absolute_url()).status_code == 404

    deleted_ago(project, days=1)
    admin.post("/admin/projects/project/", {"action": "restore", "_selected_action": project.pk})
    admin.post(f"/admin/projects/project/{project.pk}/change/", {"name": "Renamed"})

    assert Project.objects.get(deleted_at=None).name == "Renamed"
    assert list(project.changes.values_list("username", "action")) == [
        ("root", "changed"),
        ("root", "restored"),
    ]
