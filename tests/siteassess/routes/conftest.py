import pytest

from tests.siteassess.routes.visiting import undone
from tests.siteassess.routes.world import build_world
from tests.siteassess.shortcuts import pdf_as_text, results_reused


@pytest.fixture(scope="module")
def world(django_db_setup, django_db_blocker):
    # A PDF takes seconds to draw, and its compression would hide a leak: here it is the same report as text.
    with pdf_as_text(), results_reused(), django_db_blocker.unblock(), undone():
        yield build_world()
