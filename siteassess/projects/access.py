"""Who may do what. Every read and write of a project's data passes through here.

A model names the way to its project in `project_path`. What a user cannot see does not exist (404); what
they can see but may not change is forbidden (403). Administrators have no extra rights outside the admin.
"""

from collections.abc import Iterable
from typing import Any, TypeVar

from django.contrib.auth.models import AnonymousUser
from django.core.exceptions import PermissionDenied
from django.db.models import Model, OuterRef, QuerySet, Subquery
from django.http import Http404
from django.utils import timezone

from siteassess.accounts.models import User
from siteassess.projects.models import RESTORE_PERIOD, Membership, Project, Role

__all__ = ["Role", "fetch", "fetch_all", "require", "restorable", "rights", "role_of", "visible", "with_role"]

M = TypeVar("M", bound=Model)
Caller = User | AnonymousUser


def visible(source: type[M] | QuerySet[M], user: Caller, role: Role = Role.VIEWER) -> QuerySet[M]:
    """The rows in whose project `user` has at least `role`."""
    rows = source if isinstance(source, QuerySet) else source._default_manager.all()
    enough = Role.values[Role.values.index(role) :]
    projects = _memberships(user).filter(role__in=enough).values("project")
    return rows.filter(**{f"{rows.model.project_path}__in": projects})  # type: ignore[attr-defined]


def fetch(source: type[M] | QuerySet[M], user: Caller, pk: Any, role: Role = Role.VIEWER) -> M:
    return fetch_all(source, user, [pk], role)[0]


def fetch_all(
    source: type[M] | QuerySet[M], user: Caller, pks: Iterable[Any], role: Role = Role.VIEWER
) -> list[M]:
    """The rows in the order asked for, or none of them. Ids may be text, straight from a request."""
    rows = visible(source, user)
    noun = rows.model._meta.verbose_name
    ids = [_as_id(pk) for pk in pks]
    found = {row.pk: row for row in rows.filter(pk__in=ids).order_by()}
    if missing := [pk for pk in ids if pk not in found]:
        which = f" {missing[0]}" if missing[0] else " of that id"
        raise Http404(f"There is no {noun}{which} in your projects.")
    if role != Role.VIEWER and visible(rows.model, user, role).filter(pk__in=ids).count() < len(found):
        who = "an owner" if role == Role.OWNER else "an editor or an owner"
        raise PermissionDenied(f"Only {who} of the project can do this.")
    return [found[pk] for pk in ids]


def require(row: Model, user: Caller, role: Role = Role.VIEWER) -> None:
    fetch(type(row)._default_manager.only("pk"), user, row.pk, role)


def role_of(user: Caller, project: Project) -> Role | None:
    role = _memberships(user).filter(project=project).values_list("role", flat=True).first()
    return Role(role) if role else None


def with_role(projects: QuerySet[Project], user: Caller) -> QuerySet[Project]:
    """Gives each project a `role`: that of `user`."""
    own = Membership.objects.filter(user=user.pk, project=OuterRef("pk"))
    return projects.annotate(role=Subquery(own.order_by().values("role")))


def rights(user: Caller, project: Project) -> dict[str, Any]:
    """What a template needs in order to offer only what will be allowed."""
    role = role_of(user, project)
    return {"role": role, "can_edit": role in (Role.EDITOR, Role.OWNER), "is_owner": role == Role.OWNER}


def restorable(user: Caller) -> QuerySet[Project]:
    """The deleted projects that `user` can still bring back."""
    owned = Membership.objects.filter(user=user.pk, role=Role.OWNER).values("project")
    return Project.objects.filter(pk__in=owned, deleted_at__gt=timezone.now() - RESTORE_PERIOD)


def _memberships(user: Caller) -> QuerySet[Membership]:
    return Membership.objects.filter(user=user.pk, project__deleted_at=None)


def _as_id(pk: Any) -> int:
    """0, which no row has, for anything that cannot be an id."""
    try:
        number = int(pk)
    except (TypeError, ValueError, OverflowError):
        return 0
    return number if 0 < number < 2**63 else 0
