from typing import Any

from django import template

from siteassess.comparisons.search import find_comparisons
from siteassess.projects.models import Project

register = template.Library()

_NEWEST = 10


@register.simple_tag
def newest_comparisons(user: Any, project: Project) -> dict[str, Any]:
    rows = list(find_comparisons(user, project=project.pk)[: _NEWEST + 1])
    return {"rows": rows[:_NEWEST], "more": len(rows) > _NEWEST}
