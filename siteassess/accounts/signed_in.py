from django.contrib.auth import login
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest

from siteassess.accounts.models import User


def user_of(request: HttpRequest) -> User:
    """The caller, for a view behind the sign-in or a token."""
    if not isinstance(request.user, User):
        raise PermissionDenied
    return request.user


def sign_in(request: HttpRequest, user: User) -> None:
    """For someone who has only just chosen their password."""
    login(request, user, backend="siteassess.accounts.backends.AnyCaseBackend")
