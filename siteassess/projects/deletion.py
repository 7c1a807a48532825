"""The page that asks before anything is deleted, and says what goes with it."""

from collections.abc import Iterable

from django.db.models import Model
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from siteassess.projects.trail import trail


def counted(count: int, singular: str, plural: str = "") -> str:
    """'3 studies'. Empty for none, which the page leaves out."""
    return f"{count:,} {singular if count == 1 else plural or singular + 's'}" if count else ""


def confirm_deletion(
    request: HttpRequest,
    *,
    subject: Model,
    cancel_url: str,
    goes: Iterable[str] = (),
    stays: Iterable[str] = (),
    note: str = "This cannot be undone.",
) -> HttpResponse:
    """The page posts to its own address."""
    context = {
        "subject": subject,
        "trail": trail(subject),
        "kind": subject._meta.verbose_name,
        "goes": [phrase for phrase in goes if phrase],
        "stays": [phrase for phrase in stays if phrase],
        "note": note,
        "cancel_url": cancel_url,
    }
    return render(request, "components/confirm_deletion.html", context)
