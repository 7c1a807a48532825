import re

import pytest
from django.test import Client

from siteassess.accounts.models import ApiToken
from siteassess.accounts.services import create_token
from tests.siteassess.projects.browsing import signed_in

pytestmark = pytest.mark.django_db


def status_with(authorization):
    return Client().get("/api/v1/projects", headers={"Authorization": authorization}).status_code


def test_a_token_is_shown_once_stored_hashed_and_revocable(owner):
    browser = signed_in(owner)
    page = browser.post("/account/tokens", {"name": "Nightly import"})
    secret = re.search(r'id="secret">([^<]+)', page.text)[1]

    assert "no-store" in page["Cache-Control"]
    assert secret not in browser.get("/account/tokens").text
    assert secret not in str(ApiToken.objects.values().get()) + str(dict(browser.session))
    assert status_with(f"Bearer {secret}") == 200
    token = ApiToken.objects.get(last_used_at__isnull=False)
    assert status_with(f"Bearer {token.digest}") == 401

    browser.post(f"/account/tokens/{token.pk}/revoke")
    assert status_with(f"Bearer {secret}") == 401


def test_a_deactivated_users_token_stops_working(owner):
    _, secret = create_token(user=owner, name="script")
    owner.is_active = False
    owner.save()
    assert status_with(f"Bearer {secret}") == 401


@pytest.mark.parametrize("header", ["", "Bearer", "Bearer ", "Basic abc", "Bearer ÿ\x00", "Bearer a b"])
def test_anything_but_a_token_is_refused(header):
    assert status_with(header) == 401


def test_a_browsers_session_does_not_open_the_api(owner):
    assert signed_in(owner).post("/api/v1/projects", {"name": "x"}, "application/json").status_code == 401
