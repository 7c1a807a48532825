import pytest
from django.test import Client

from siteassess.accounts import services
from siteassess.accounts.models import FirstStartLink, User
from siteassess.projects.services import create_project
from tests.siteassess.projects.browsing import account_form

pytestmark = pytest.mark.django_db


def test_the_link_makes_an_administrator_who_owns_the_demo(client):
    demo = create_project(user=services.first_administrator(), name="Demo")

    home = client.post(services.first_start_path(), account_form("ana"), follow=True)

    ana = User.objects.get()
    assert (ana.username, ana.is_superuser, ana.is_staff, ana.is_active) == ("ana", True, True, True)
    assert ana.check_password("sunny meadow 42")
    assert demo.memberships.get(role="owner").user == ana
    assert "Demo" in home.text


def test_every_link_dies_when_one_is_used(client):
    earlier, later = services.first_start_path(), services.first_start_path()
    assert client.post(earlier, account_form("ana")).status_code == 302

    for path in (earlier, later):
        assert Client().post(path, account_form("ben")).status_code == 404
    assert services.first_start_path() is None
    assert User.objects.count() == 1


def test_an_administrator_made_by_command_gets_the_demo_and_the_link_dies(client):
    path, demo = services.first_start_path(), create_project(user=services.first_administrator(), name="Demo")
    services.create_user(username="root", admin=True)
    assert demo.memberships.get().user.username == "root"
    assert client.post(path, account_form("ben")).status_code == 404


def test_a_guessed_link_does_nothing_and_the_real_one_is_not_stored(client):
    secret = services.first_start_path().split("/")[2]
    assert client.post("/welcome/guess", account_form("ben")).status_code == 404
    assert secret not in str(FirstStartLink.objects.values().get())


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"password": "password", "password_again": "password"}, "too common"),
        ({"password_again": "another one 42"}, "passwords differ"),
        ({"username": "OWNER"}, "is taken"),
        ({"username": "first administrator"}, "valid username"),
    ],
)
def test_a_refused_form_leaves_the_link_usable(client, owner, change, message):
    path = services.first_start_path()
    assert message in client.post(path, account_form("ana") | change).text
    assert not services.has_administrator()
    assert client.post(path, account_form("ana")).status_code == 302


def test_the_waiting_account_cannot_sign_in(client):
    waiting = services.first_administrator()
    client.post("/sign-in", {"username": waiting.username, "password": waiting.password})
    assert client.get("/").status_code == 302
