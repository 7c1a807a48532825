"""Stands for a later release: the same product, with one more migration."""

from siteassess.settings import *  # noqa: F403
from siteassess.settings import INSTALLED_APPS

INSTALLED_APPS = [*INSTALLED_APPS, "tests.faults.next_version"]
