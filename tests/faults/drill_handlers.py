"""Runs inside the workers. The first word of a study's or series' name says what it does."""

import os
import signal
import time
from pathlib import Path

import psutil
from django.conf import settings
from django.db import connection
from kombu.transport.virtual import QoS

from siteassess.jobs.journal import logged
from siteassess.jobs.models import Job
from siteassess.sites import reading
from siteassess.studies import running

_can_consume = QoS.can_consume


def _can_consume_unless_wedged(qos):
    """While the file "wedge" exists, a worker's link to the broker goes deaf for good, without an error."""
    gates = Path(os.environ["DRILL_GATES"])
    if (gates / "wedge").exists():
        qos.wedged = True
        (gates / f"wedge.{os.getpid()}").touch()
    return not hasattr(qos, "wedged") and _can_consume(qos)


QoS.can_consume = _can_consume_unless_wedged


def series(job, progress):
    return _run(reading.run, job.series.name, job, progress)


def study(job, progress):
    return _run(running.run, job.study.name, job, progress)


def _run(handler, name, job, progress):
    behaviour = name.split()[0]
    if behaviour == "crash":
        os.kill(os.getpid(), signal.SIGKILL)
    if behaviour == "endless":
        settings.JOB_SECONDS = 1  # only in this process, which the limit is about to end
        time.sleep(600)
    if behaviour == "greedy":
        settings.JOB_MEGABYTES = psutil.Process().memory_info().rss // 2**20 + 50
        job.ballast = b"x" * (100 * 2**20)
        time.sleep(600)

    store = handler(job, progress)
    if behaviour == "held":
        _hold(name, lambda: progress(0.9, "Held"))
    if behaviour == "deaf":
        _hold(name, lambda: None)

    def store_and_note():
        outcome = store()
        Job.objects.filter(pk=job.pk).update(log=logged(f"Stored by attempt {job.attempts}."))
        if behaviour == "storing":
            _hold(name, lambda: connection.cursor().execute("SELECT 1"))
        return outcome

    return store_and_note


def _hold(name, meanwhile):
    """Say which process has reached the gate, and wait there while it is shut."""
    gate = Path(os.environ["DRILL_GATES"]) / name
    if gate.exists():
        (gate.parent / f"{name}.{os.getpid()}").touch()
    while gate.exists():
        meanwhile()
        time.sleep(0.05)
