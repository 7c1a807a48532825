from django.http import HttpRequest
from ninja.security import HttpBearer

from siteassess.accounts.models import User
from siteassess.accounts.services import user_of_token


class Token(HttpBearer):
    """The only way in. A browser's session is ignored, so the API needs no CSRF check."""

    def authenticate(self, request: HttpRequest, token: str) -> User | None:
        user = user_of_token(token.strip())
        if user is not None:
            request.user = user
        return user
