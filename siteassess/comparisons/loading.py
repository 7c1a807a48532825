"""From rows to a Record, in the same few queries for 2 studies as for 50. Callers have checked access."""

from collections.abc import Iterable, Sequence
from typing import Any

from siteassess.comparisons.compare import compare
from siteassess.comparisons.models import Archive, Comparison, Entry
from siteassess.comparisons.record import Compared, Origin, Record
from siteassess.sites.models import Dataset
from siteassess.studies.models import Study


def record_of(comparison: Comparison) -> Record:
    if comparison.archived:
        return comparison.archive.record()
    entries = list(comparison.entries.all())
    return live_record(comparison, entries, load_studies(entry.study_id for entry in entries))


def live_record(comparison: Comparison, entries: Sequence[Entry], studies: dict[int, Study]) -> Record:
    origin, earlier = _origin(comparison, entries)
    return compare(
        [_compared(studies.get(entry.study_id or 0), entry.name) for entry in entries],
        comparison.baseline,
        earlier,
        id=comparison.pk,
        name=comparison.name,
        project=comparison.project.name,
        created_by=signature(comparison.created_by),
        created_at=comparison.created_at,
        origin=origin,
        data=_reports(studies.values()),
    )


def unsaved_record(ids: Sequence[int], baseline: int) -> Record:
    studies = load_studies(ids)
    return compare(
        [_compared(studies.get(pk), f"Study {pk}") for pk in ids],
        baseline,
        name=f"Comparison of {len(ids)} studies",
        data=_reports(studies.values()),
    )


def load_studies(ids: Iterable[int | None]) -> dict[int, Study]:
    """A study of a deleted project counts as deleted, until the project is restored."""
    rows = Study.objects.select_related("job", "created_by").defer("job__log")
    return rows.filter(project__deleted_at=None).in_bulk([pk for pk in ids if pk])


def signature(user: Any) -> str:
    """With the username, which is unique, as a full name is not."""
    if user is None:
        return ""
    return user.username if str(user) == user.username else f"{user} ({user.username})"


def _compared(study: Study | None, last_name: str) -> Compared:
    if study is None:
        return Compared(id=None, name=last_name, status="deleted")
    return Compared(
        id=study.pk,
        name=study.name,
        status=study.status,
        message=study.job.message,
        labels=dict(sorted(study.labels.items())),
        created_by=signature(study.created_by),
        created_at=study.created_at,
        spec=study.spec,
        data_checksum=study.data_checksum,
        result=study.parsed_result(),
    )


def _origin(comparison: Comparison, entries: Sequence[Entry]) -> tuple[Origin | None, list[Compared | None]]:
    if comparison.origin_id is None:
        return None, []
    archive = Archive.objects.get(comparison=comparison.origin_id)
    then = archive.record()
    origin = Origin(
        id=comparison.origin_id, name=then.name, checksum=archive.checksum, archived_at=archive.archived_at
    )
    positions = (entry.origin_position for entry in entries)
    return origin, [None if position is None else then.studies[position] for position in positions]


def _reports(studies: Iterable[Study]) -> dict[str, dict[str, Any]]:
    datasets = Dataset.objects.filter(pk__in=[study.dataset_id or 0 for study in studies])
    return dict(datasets.order_by("pk").values_list("checksum", "report"))
