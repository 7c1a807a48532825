"""The Celery app, its thin tasks and the sweeper. The job logic itself is in `siteassess.jobs`."""
