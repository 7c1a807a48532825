"""Who gets to see what when a comparison is saved into a project."""

from collections.abc import Sequence
from typing import NamedTuple

from django.db.models import Count, Q

from siteassess.accounts.models import User
from siteassess.projects.models import Project
from siteassess.studies.models import Study


class Audience(NamedTuple):
    members: list[User]
    newcomers: list[User]
    """The members who are not in every project that the studies come from."""
    other_projects: list[Project]


def audience(project: Project, studies: Sequence[Study]) -> Audience:
    others = list(dict.fromkeys(study.project for study in studies if study.project != project))
    shared = Count("memberships", filter=Q(memberships__project__in=[0, *(other.pk for other in others)]))
    members = list(
        User.objects.filter(pk__in=project.memberships.values("user"))
        .annotate(shared=shared)
        .order_by("username")
    )
    return Audience(list(members), [user for user in members if user.shared < len(others)], others)
