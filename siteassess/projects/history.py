"""A project's history: who changed what, with before and after."""

from collections.abc import Mapping
from typing import Any

from django.db.models import Model

from siteassess.accounts.models import User
from siteassess.projects.models import Change, Project


def record(
    *,
    project: Project,
    user: User | None,
    action: str,
    subject: Model | str,
    before: Mapping[str, Any] | None = None,
    after: Mapping[str, Any] | None = None,
) -> None:
    """Call it in the write's own transaction. `action` is a verb in the past tense.

    Given both states, it keeps only what differs, and records nothing if nothing does.
    """
    if before is not None and after is not None:
        changed = [key for key in {**before, **after} if before.get(key) != after.get(key)]
        if not changed:
            return
        before = {key: before.get(key) for key in changed}
        after = {key: after.get(key) for key in changed}
    Change.objects.create(
        project=project,
        user=user,
        username=user.username if user else "",
        action=action,
        subject_kind=str(subject._meta.verbose_name) if isinstance(subject, Model) else "",
        subject_id=subject.pk if isinstance(subject, Model) else None,
        subject_name=str(subject),
        before=None if before is None else dict(before),
        after=None if after is None else dict(after),
    )
