"""What a new installation gets: a demo project, and the link that creates its first administrator."""

from django.db import transaction

from siteassess.accounts import services as accounts
from siteassess.accounts.models import User
from siteassess.projects.models import Project


def welcome(address: str, *, demo: bool | None) -> str:
    """The lines that tell the operator where to go. With `demo` None, only a first start makes the demo."""
    with transaction.atomic():
        if demo or (demo is None and _is_first_start()):
            from siteassess.demo import create_demo

            create_demo(accounts.first_administrator())
        path = accounts.first_start_path()
    lines = [f"SiteAssess is running at {address}/"]
    if path:
        lines += ["Create the first administrator with this link, which works once:", f"  {address}{path}"]
    return "\n".join(lines)


def _is_first_start() -> bool:
    return not (User.objects.filter(is_active=False).exists() or accounts.has_administrator()) and (
        not Project.objects.exists()
    )
