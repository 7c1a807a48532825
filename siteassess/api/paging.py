"""Every list in the API is paged the same way."""

from collections.abc import Callable
from typing import Any

from ninja import Field, Schema
from ninja.pagination import LimitOffsetPagination, paginate

MAX_LIMIT = 500


class _Paging(LimitOffsetPagination):
    class Input(Schema):
        limit: int = Field(100, ge=1, le=MAX_LIMIT)
        offset: int = Field(0, ge=0, lt=2**31)


def paged(view: Callable[..., Any]) -> Callable[..., Any]:
    """Turns the queryset that `view` returns into {"items": […], "count": N}."""
    return paginate(_Paging, max_limit=MAX_LIMIT)(view)
