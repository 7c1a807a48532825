from unittest import mock

import pytest

from siteassess.reports.text import render_text
from tests.siteassess.routes.visiting import undone
from tests.siteassess.routes.world import build_world


@pytest.fixture(scope="module")
def world(django_db_setup, django_db_blocker):
    # A PDF takes seconds to draw, and its compression would hide a leak: here it is the same report as text.
    as_text = mock.patch("siteassess.reports.pdf.render_pdf", render_text)
    with as_text, django_db_blocker.unblock(), undone():
        yield build_world()
