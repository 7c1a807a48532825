"""docs/api.md and the reference page, against the real service."""

import re
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

import pytest
from playwright.sync_api import expect
from pypdf import PdfReader

from siteassess.api.root import api
from tests.support.service import ROOT, clean_environment

MANUAL = (ROOT / "docs" / "api.md").read_text(encoding="utf-8")
GREENSBORO = Path(find_spec("pvlib").origin).parent / "data" / "723170TYA.CSV"


@pytest.fixture(scope="module")
def token(service):
    return service.add_user("reader").token


def test_the_table_of_routes_is_whole():
    rows = re.findall(r"^\| `(/\S+)` \| ([A-Z, ]+) \|", MANUAL, re.MULTILINE)
    paths = api.get_openapi_schema(path_prefix="")["paths"]
    assert {path: set(methods.lower().split(", ")) for path, methods in rows} == {
        path: set(operations) for path, operations in paths.items()
    }


def test_the_worked_example_prints_what_the_manual_shows(service, token, tmp_path):
    (tmp_path / "example.py").write_text(re.search(r"```python\n(.*?)```", MANUAL, re.DOTALL)[1], "utf-8")
    environment = clean_environment({"SITEASSESS_API": f"{service.url}/api/v1", "SITEASSESS_TOKEN": token})

    run = subprocess.run(
        [sys.executable, "example.py", GREENSBORO],
        cwd=tmp_path,
        env=environment,
        capture_output=True,
        text=True,
        timeout=300,
    )

    assert run.returncode == 0, run.stderr
    assert run.stdout == re.search(r"\$ python example.py \S+\n(.*?)```", MANUAL, re.DOTALL)[1]
    assert "The roof has room." in PdfReader(tmp_path / "report.pdf").pages[0].extract_text()


def test_the_reference_page_tries_a_route_and_asks_no_other_host(service, token, page):
    elsewhere, errors = [], []
    page.route(
        lambda url: not url.startswith(service.url),
        lambda route: (elsewhere.append(route.request.url), route.abort()),
    )
    page.on("console", lambda message: message.type == "error" and errors.append(message.text))

    page.goto(f"{service.url}/api/v1/docs")
    page.get_by_role("button", name="Authorize", exact=True).click()
    page.locator(".auth-container input").fill(token)
    page.get_by_role("button", name="Apply credentials").click()
    page.get_by_role("button", name="Close", exact=True).last.click()
    page.get_by_text("List Projects", exact=True).click()
    page.get_by_role("button", name="Try it out").click()
    page.get_by_role("button", name="Execute").click()

    expect(page.locator(".live-responses-table")).to_contain_text('"count"', timeout=60_000)
    assert (elsewhere, errors) == ([], [])
