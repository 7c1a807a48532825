"""What the sweeper clears away."""

from datetime import timedelta

from django.db.models import Exists, ManyToOneRel, OuterRef
from django.utils import timezone

from siteassess.sites.models import Dataset, Upload

_LONGEST_UPLOAD = timedelta(hours=12)


def remove_abandoned_uploads() -> None:
    """A request clears up after itself, unless its process was killed while the file was arriving."""
    Upload.objects.filter(series=None, created_at__lt=timezone.now() - _LONGEST_UPLOAD).delete()


def remove_unused_datasets() -> None:
    unused = Dataset.objects.only("pk")
    for relation in Dataset._meta.get_fields(include_hidden=True):
        if isinstance(relation, ManyToOneRel):
            key = relation.field
            unused = unused.exclude(Exists(key.model._base_manager.filter(**{key.name: OuterRef("pk")})))
    unused.delete()
