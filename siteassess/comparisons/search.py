"""Finds comparisons across projects, whatever the case and the accents of the words typed."""

import unicodedata
from collections.abc import Iterable

from django.db.models import Q

from siteassess.accounts.models import User
from siteassess.comparisons.models import Comparison, ComparisonQuerySet
from siteassess.projects import access

_MOST_WORDS = 12
_WITH_A_STROKE = str.maketrans("đłø", "dlo")


def search_text(phrases: Iterable[str]) -> str:
    return "\n".join(dict.fromkeys(_fold(phrase) for phrase in phrases if phrase))


def words_of(query: str) -> list[str]:
    return query.replace("\0", " ").split()[:_MOST_WORDS]


def find_comparisons(
    user: User, *, query: str = "", archived: bool | None = None, project: int | None = None
) -> ComparisonQuerySet:
    """Those that hold every word of `query`, the newest first."""
    found = Comparison.objects.for_list()
    for word in words_of(query):
        found = found.filter(Q(search_text__contains=_fold(word)) | Q(project__name__icontains=word))
    if archived is not None:
        found = found.filter(archive__isnull=not archived)
    if archived:
        found = found.order_by("-archive__archived_at", "-pk")
    if project is not None:
        found = found.filter(project=project)
    return access.visible(found, user)  # type: ignore[return-value]


def _fold(text: str) -> str:
    letters = unicodedata.normalize("NFKD", text.casefold().translate(_WITH_A_STROKE))
    return "".join(letter for letter in letters if not unicodedata.combining(letter))
