"""The pages of the projects themselves."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST, require_safe

from siteassess.accounts.signed_in import user_of
from siteassess.designs.models import Design
from siteassess.forms import posted
from siteassess.paging import page_of
from siteassess.projects import access, overview, services
from siteassess.projects.deletion import confirm_deletion, counted
from siteassess.projects.forms import ProjectForm
from siteassess.projects.history_text import differences
from siteassess.projects.models import RESTORE_PERIOD, Project, Role
from siteassess.projects.words import mentions_all
from siteassess.sites.models import Series


@require_safe
def listing(request: HttpRequest) -> HttpResponse:
    query = request.GET.get("q", "").strip()
    projects = access.visible(Project, request.user).filter(mentions_all(query, "name"))
    page = page_of(request, projects.values_list("pk", flat=True))
    context = {
        "query": query,
        "page": page,
        "projects": overview.project_rows(request.user, page),
        "deleted": access.restorable(request.user).order_by("-deleted_at"),
    }
    return render(request, "projects/list.html", context)


def new(request: HttpRequest) -> HttpResponse:
    form = ProjectForm(posted(request))
    if form.is_valid():
        with form.reporting():
            return redirect(services.create_project(user=user_of(request), **form.cleaned_data))
    context = {
        "form": form,
        "title": "New project",
        "intro": "A project holds sites, their weather, designs and studies. Only its members can see it.",
        "submit": "Create the project",
        "cancel_url": reverse("projects"),
    }
    return render(request, "components/form_page.html", context)


@require_safe
def detail(request: HttpRequest, pk: int) -> HttpResponse:
    project = access.fetch(Project, request.user, pk)
    context = {"project": project, "tab": "overview"}
    return render(request, "projects/detail.html", context | access.rights(request.user, project))


def edit(request: HttpRequest, pk: int) -> HttpResponse:
    project = access.fetch(Project, request.user, pk, Role.OWNER)
    form = ProjectForm(posted(request), initial={"name": project.name, "description": project.description})
    if form.is_valid():
        with form.reporting():
            return redirect(
                services.update_project(user=user_of(request), project=project, **form.cleaned_data)
            )
    context = {"project": project, "tab": "settings", "form": form, "restore_days": RESTORE_PERIOD.days}
    return render(request, "projects/settings.html", context | access.rights(request.user, project))


def delete(request: HttpRequest, pk: int) -> HttpResponse:
    project = access.fetch(Project, request.user, pk, Role.OWNER)
    note = f"An owner can restore the project for {RESTORE_PERIOD.days} days. After that it is gone for good."
    if request.method == "POST":
        services.delete_project(user=user_of(request), project=project)
        messages.success(request, f"{project.name} is deleted. {note}")
        return redirect("projects")
    archived = project.comparisons.filter(archive__isnull=False).count()
    goes = [
        counted(project.sites.count(), "site"),
        counted(Series.objects.filter(site__project=project).count(), "weather series", "weather series"),
        counted(Design.objects.filter(site__project=project).count(), "design"),
        counted(project.studies.count(), "study", "studies"),
        counted(project.comparisons.count() - archived, "open comparison"),
        counted(archived, "archived comparison"),
        f"its history, and the access of {counted(project.memberships.count(), 'member')}",
    ]
    stays = ["archived comparisons in other projects, with the figures of its studies"]
    back = project.get_absolute_url()
    return confirm_deletion(request, subject=project, goes=goes, stays=stays, note=note, cancel_url=back)


@require_POST
def restore(request: HttpRequest, pk: int) -> HttpResponse:
    project = services.restore_project(user=user_of(request), pk=pk)
    messages.success(request, "The project is restored, with its members and all that it held.")
    return redirect(project)


@require_safe
def history(request: HttpRequest, pk: int) -> HttpResponse:
    project = access.fetch(Project, request.user, pk)
    changes = project.changes.select_related("user")
    if query := request.GET.get("q", "").strip():
        changes = (
            changes.filter(mentions_all(query, "subject_name"))
            | changes.filter(subject_kind__iexact=query)
            | changes.filter(username__iexact=query)
        )
    page = page_of(request, changes)
    context = {
        "project": project,
        "tab": "history",
        "query": query,
        "page": page,
        "changes": [(change, differences(change)) for change in page],
    }
    return render(request, "projects/history.html", context | access.rights(request.user, project))
