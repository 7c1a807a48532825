from django.test import Client

from siteassess.accounts.services import create_token


def api_client(user):
    """A test client that sends the user's token, and enforces CSRF as the real server does."""
    _, secret = create_token(user=user, name="test")
    return Client(enforce_csrf_checks=True, headers={"Authorization": f"Bearer {secret}"})


def send(client, method, path, body=None):
    return getattr(client, method)(f"/api/v1{path}", body or "", content_type="application/json")
