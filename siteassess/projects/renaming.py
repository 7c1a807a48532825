"""The page that renames anything."""

from collections.abc import Callable
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from siteassess.forms import NameForm, posted
from siteassess.projects.trail import trail


def rename_page(request: HttpRequest, subject: Any, save: Callable[..., object]) -> HttpResponse:
    """`save` takes the new `name`."""
    form = NameForm(posted(request), initial={"name": subject.name})
    if form.is_valid():
        with form.reporting():
            save(name=form.cleaned_data["name"])
            return redirect(subject)
    context = {
        "form": form,
        "title": f"Rename the {subject._meta.verbose_name}",
        "trail": trail(subject),
        "cancel_url": subject.get_absolute_url(),
    }
    return render(request, "components/form_page.html", context)
