from django.test import Client


def signed_in(user, **options):
    client = Client(**options)
    client.force_login(user, backend="siteassess.accounts.backends.AnyCaseBackend")
    return client


def account_form(username, password="sunny meadow 42"):
    return {"username": username, "password": password, "password_again": password}
