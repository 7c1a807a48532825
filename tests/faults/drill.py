"""The test's side of drill_handlers."""

import itertools
from pathlib import Path

import psutil

from tests.support.service import ROOT
from tests.support.waiting import eventually

_numbers = itertools.count()


def drill_environment(gates):
    return {
        "DJANGO_SETTINGS_MODULE": "tests.faults.drill_settings",
        "PYTHONPATH": str(ROOT),
        "DRILL_GATES": str(gates),
    }


class Gate:
    """A job that is given this gate's name stops at it until it opens."""

    def __init__(self, folder, behaviour):
        self.name = f"{behaviour} {next(_numbers)}"
        self._file = Path(folder) / self.name
        self._file.touch()
        self._seen = set()

    def arrival(self):
        """The next process to reach the gate."""
        new = eventually(
            lambda: set(self._file.parent.glob(f"{self.name}.*")) - self._seen, f"{self.name} to be reached"
        )
        marker = new.pop()
        self._seen.add(marker)
        return psutil.Process(int(marker.suffix[1:]))

    def open(self):
        self._file.unlink(missing_ok=True)


def job_of(query, table, pk):
    [(job,)] = query(
        f"SELECT to_json(j) FROM jobs_job j JOIN {table} t ON t.job_id = j.id WHERE t.id = %s", pk
    )
    return job


def assert_study_ended_once(query, sample, study, undisturbed):
    """Returns its job."""
    assert sample.result(study) == undisturbed
    job = job_of(query, "studies_study", study)
    assert job["log"].count("Stored by") == job["log"].count("Ended:") == 1, job["log"]
    assert f"Stored by attempt {job['attempts']}." in job["log"]
    assert query("SELECT count(*) FROM studies_monthlyoptimum WHERE study_id = %s", study) == [(12,)]
    return job
