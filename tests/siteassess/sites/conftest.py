import pytest

from tests.siteassess.api.calling import api_client
from tests.siteassess.projects.browsing import signed_in
from tests.siteassess.sites.stock import new_site


@pytest.fixture
def site(owner, project):
    return new_site(owner, project)


@pytest.fixture
def unplaced_site(owner, project):
    return new_site(owner, project, "Somewhere", latitude=None, longitude=None)


@pytest.fixture
def web(owner):
    return signed_in(owner)


@pytest.fixture
def api(owner):
    return api_client(owner)
