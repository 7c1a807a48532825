"""The roles of docker-compose.yml as processes: each in its own directory, with two URLs and a key."""

import secrets
from contextlib import ExitStack
from pathlib import Path

import requests

from tests.support.servers import SystemPostgres, SystemRedis, free_port, query
from tests.support.service import Api, Role, siteassess
from tests.support.waiting import PATIENCE, eventually


class Cluster:
    def __init__(self, folder, *, workers=2, concurrency=1, env=None, fsync=False):
        self._fsync = fsync
        self.folder, self._worker_count, self._concurrency = Path(folder), workers, concurrency
        self.env = {"SITEASSESS_SECRET_KEY": secrets.token_urlsafe(50), **(env or {})}

    def __enter__(self):
        with ExitStack() as stack:
            self.postgres = stack.enter_context(SystemPostgres(fsync=self._fsync))
            self.redis = stack.enter_context(SystemRedis())
            self.env |= {
                "DATABASE_URL": self.postgres.create_database("siteassess"),
                "REDIS_URL": self.redis.url,
            }
            port = free_port()
            self.url = f"http://127.0.0.1:{port}"
            self.web = stack.enter_context(self._role("web", "web", "--port", port))
            self.workers = [
                stack.enter_context(
                    self._role(f"worker-{number}", "worker", "--concurrency", self._concurrency)
                )
                for number in range(self._worker_count)
            ]
            self.web.wait_for("running at")
            self.mend()
            self._stack = stack.pop_all()
        return self

    def __exit__(self, *_):
        self._stack.close()

    def mend(self):
        """Start whatever is not running, and wait until all of it responds."""
        self.postgres.start()
        self.redis.start()
        for role in (self.web, *self.workers):
            if role.process.poll() is not None:
                role.start()
        wanted = {role.process.pid for role in self.workers}
        eventually(lambda: self.health().ok and wanted <= self._live_workers(), "every part to respond")

    def health(self):
        try:
            return requests.get(f"{self.url}/healthz", timeout=PATIENCE)
        except requests.ConnectionError:
            refused = requests.Response()
            refused.status_code = 502
            return refused

    def query(self, statement, *parameters):
        return query(self.env["DATABASE_URL"], statement, *parameters)

    def run(self, *arguments, **options):
        return siteassess(*arguments, env=self.env, cwd=self.folder, **options)

    def add_user(self, name):
        done = self.run("adduser", name, "--token", "--password-stdin", input=f"{name}-password\n")
        return Api(self.url, done.stdout.split()[-1])

    def _live_workers(self):
        names = self.query("SELECT name FROM jobs_worker WHERE seen_at > now() - interval '5 seconds'")
        return {int(name.rpartition(":")[2]) for (name,) in names}

    def _role(self, name, *arguments):
        home = self.folder / name
        home.mkdir()
        return Role(*arguments, log=self.folder / f"{name}.log", env=self.env, cwd=home)
