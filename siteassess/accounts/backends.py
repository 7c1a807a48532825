from typing import Any

from django.contrib.auth.backends import ModelBackend
from django.http import HttpRequest

from siteassess.accounts.services import find_user


class AnyCaseBackend(ModelBackend):
    """Phones capitalise the first letter of a username."""

    def authenticate(
        self,
        request: HttpRequest | None,
        username: str | None = None,
        password: str | None = None,
        **more: Any,
    ) -> Any:
        user = find_user(username) if username else None
        return super().authenticate(request, user.username if user else username, password, **more)
