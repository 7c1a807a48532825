import email.policy
import re
import socketserver
import threading
from datetime import timedelta

import pytest
from axes.models import AccessAttempt
from django.db.models import F
from django.test import Client

from siteassess.accounts.services import create_user, reset_path
from tests.siteassess.projects.browsing import signed_in

pytestmark = pytest.mark.django_db

NEW = {"new_password1": "tilted panels 31", "new_password2": "tilted panels 31"}


def sign_in(username="owner", password="owner-password", path="/sign-in", **request):
    return Client().post(path, {"username": username, "password": password}, **request).status_code


def set_password(link):
    client = Client()
    form = client.get(link, follow=True)
    return client.post(form.request["PATH_INFO"], NEW).status_code


def test_a_username_signs_in_whatever_its_case(owner):
    assert sign_in("Owner") == 302
    assert sign_in("Owner", "OWNER-PASSWORD") == 200


def test_sign_in_returns_only_to_our_own_pages(client, owner):
    credentials = {"username": "owner", "password": "owner-password"}
    assert client.post("/sign-in", credentials | {"next": "/projects"}).url == "/projects"
    assert client.post("/sign-in", credentials | {"next": "https://example.invalid/"}).url == "/"


def test_five_failures_in_any_spelling_close_the_account_to_that_address_for_a_while(owner, outsider):
    spellings = ("owner", "Owner", "OWNER", " owner ", "ｏwner")
    assert [sign_in(name, "wrong") for name in spellings] == [200, 200, 200, 200, 429]

    assert sign_in() == 429
    assert sign_in("outsider", "outsider-password") == 302
    assert sign_in(REMOTE_ADDR="127.0.0.2") == 302
    AccessAttempt.objects.update(attempt_time=F("attempt_time") - timedelta(minutes=6))
    assert sign_in() == 302


def test_the_admins_sign_in_is_slowed_too(owner):
    assert [sign_in(password="wrong", path="/admin/login/") for _ in range(5)][-1] == 429


def test_changing_the_password_needs_the_old_one_and_signs_other_browsers_out(owner):
    here, elsewhere = signed_in(owner), signed_in(owner)
    assert here.post("/account/password", NEW | {"old_password": "wrong"}).status_code == 200
    assert here.post("/account/password", NEW | {"old_password": "owner-password"}).status_code == 302

    assert here.get("/account").status_code == 200
    assert elsewhere.get("/account").status_code == 302
    assert sign_in(password=NEW["new_password1"]) == 302


class _Smtp(socketserver.StreamRequestHandler):
    def handle(self):
        self.wfile.write(b"220 ready\r\n")
        for line in self.rfile:
            if line.upper().startswith(b"DATA"):
                self.wfile.write(b"354 go on\r\n")
                message = b"".join(iter(self.rfile.readline, b".\r\n"))
                self.server.received.append(email.message_from_bytes(message, policy=email.policy.default))
            self.wfile.write(b"250 ok\r\n")


@pytest.fixture
def inbox(settings):
    """What a real SMTP server on loopback has received."""
    with socketserver.TCPServer(("127.0.0.1", 0), _Smtp) as server:
        server.received = []
        threading.Thread(target=server.serve_forever, args=[0.02], daemon=True).start()
        settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
        settings.EMAIL_HOST, settings.EMAIL_PORT = server.server_address
        yield server.received
        server.shutdown()


def test_reset_by_email_uses_the_public_address_and_works_once(client, owner, settings, inbox):
    settings.PUBLIC_URL = "https://solar.example"
    signed_in(owner).post("/account", {"email": "owner@solar.example"})

    known = client.post("/forgotten-password", {"email": "Owner@solar.example"})
    unknown = client.post("/forgotten-password", {"email": "nobody@solar.example"})

    assert known.url == unknown.url
    (mail,) = inbox
    assert mail["To"] == "owner@solar.example"
    link = re.search(r"https://solar\.example(/reset/\S+)", mail.get_content())[1]
    assert set_password(link) == 302
    assert sign_in(password=NEW["new_password1"]) == 302
    assert set_password(link) == 404


def test_without_smtp_the_page_says_whom_to_ask(client, settings, mailoutbox):
    settings.EMAIL_HOST = ""
    create_user(username="ana", password="sunny meadow 42", email="ana@solar.example")
    assert "Ask an administrator" in client.post("/forgotten-password", {"email": "ana@solar.example"}).text
    assert not mailoutbox


def test_an_administrators_link_sets_the_password_and_lifts_a_lockout(owner):
    for _ in range(5):
        sign_in(password="wrong")
    admin = signed_in(create_user(username="root", admin=True))

    page = admin.post("/admin/accounts/user/", {"action": "make_reset_links", "_selected_action": owner.pk})

    assert set_password(re.search(r"/reset/[^<]+", page.text)[0]) == 302
    assert sign_in(password=NEW["new_password1"]) == 302


def test_a_reset_link_expires(owner, settings):
    link = reset_path(owner)
    settings.PASSWORD_RESET_TIMEOUT = -1
    assert set_password(link) == 404
