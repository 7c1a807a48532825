"""A project with a real weather file and a design, made through the API."""

from importlib.util import find_spec
from pathlib import Path

GREENSBORO = Path(find_spec("pvlib").origin).parent / "data" / "723170TYA.CSV"


class Sample:
    def __init__(self, api, name="Sample"):
        self.api = api
        self.project = api.post("/projects", name=name)["id"]
        self.site = api.post(f"/projects/{self.project}/sites", name="Site", latitude=36.1, longitude=-79.95)[
            "id"
        ]
        self.design = api.post(f"/sites/{self.site}/designs", name="Rows", width=2, pitch=5)["id"]
        self.series = self.upload()
        series = api.ended(f"/series/{self.series}")
        assert series["status"] == "done", series

    def upload(self, name="Weather"):
        return self.api.upload(self.site, GREENSBORO, name=name)["id"]

    def study(self, name="Study", **options):
        return self.api.post("/studies", series=self.series, design=self.design, name=name, options=options)[
            "id"
        ]

    def result(self, study):
        ended = self.api.ended(f"/studies/{study}")
        assert ended["status"] == "done", ended
        return ended["result"]
