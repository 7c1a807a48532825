"""The way from a project down to one of its things, for the top of a page."""

from typing import Any


def trail(subject: Any) -> list[Any]:
    """The project first, and the subject last if it has a page of its own."""
    step = "site" if getattr(subject, "site_id", None) else subject.project_path.split("__")[0]
    above = [] if step == "pk" else trail(getattr(subject, step))
    return [*above, subject] if hasattr(subject, "get_absolute_url") else above
