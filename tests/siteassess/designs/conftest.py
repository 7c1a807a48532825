from tests.siteassess.sites.conftest import api, site, unplaced_site, web  # noqa: F401
