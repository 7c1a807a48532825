from datetime import timedelta

from django.core.management import call_command
from django.db.models.functions import Now

from siteassess.jobs.models import Job


def remove_orphaned_jobs() -> None:
    """Jobs whose series or study has been deleted. Their logs stay for a week."""
    owners = {relation.name: None for relation in Job._meta.related_objects}
    Job.objects.filter(finished_at__lt=Now() - timedelta(days=7), **owners).delete()


def remove_expired_sessions() -> None:
    call_command("clearsessions")
