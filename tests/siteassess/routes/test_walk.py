"""Every page, API route and download, as each kind of caller, against the rules in rules.py."""

import html
import re
from dataclasses import replace

import pytest
from django.apps import apps
from django.contrib import admin
from django.test import Client
from django.urls import URLResolver, get_resolver, resolve, reverse
from django.utils import timezone

from siteassess.api.root import api
from siteassess.projects.models import Project
from siteassess.projects.services import purge_deleted
from tests.siteassess.projects.browsing import signed_in
from tests.siteassess.routes.rules import RULES
from tests.siteassess.routes.visiting import visit
from tests.siteassess.routes.vocabulary import (
    ALLOWED,
    CALLERS,
    EDITOR,
    OWNER,
    VIEWER,
    File,
    Id,
    Preset,
)

pytestmark = pytest.mark.django_db

MEMBERS = ("owner", "editor", "viewer")
ID_FIELDS = {"project", "site", "series", "design", "designs", "study", "studies", "baseline", "chosen"}
ODD_VALUES = ("", "x" * 5000, "\x00", "²", -(10**30), {"": [None]})


def every(rules):
    return pytest.mark.parametrize("rule", list(rules), ids=str)


def routes(patterns=None, namespace="", prefix=""):
    """The name and the address of everything that Django routes."""
    for each in get_resolver().url_patterns if patterns is None else patterns:
        address = prefix + str(each.pattern)
        if isinstance(each, URLResolver):
            yield from routes(
                each.url_patterns, f"{each.namespace}:" if each.namespace else namespace, address
            )
        else:
            yield f"{namespace}{each.name}", address


def api_operations():
    for path, operations in api.get_openapi_schema(path_prefix="")["paths"].items():
        for method, operation in operations.items():
            yield method.upper(), path, operation


def fields_of(rule):
    return [(part, key, value) for part in ("query", "body") for key, value in getattr(rule, part).items()]


def with_field(rule, part, key, value):
    return replace(rule, **{part: getattr(rule, part) | {key: value}})


def ids_sent(rule):
    """Each field that holds an id, or ends with one."""
    lasts = [
        (part, key, value[-1] if isinstance(value, list) else value) for part, key, value in fields_of(rule)
    ]
    return [(part, key, last) for part, key, last in lasts if isinstance(last, Id)]


def with_id(rule, part, key, number):
    value = getattr(rule, part)[key]
    return with_field(rule, part, key, [*value[:-1], number] if isinstance(value, list) else number)


def test_every_route_has_a_rule():
    operations = {(method, path) for method, path, _ in api_operations()}
    described = {path for _, path in operations}
    pages = {
        name
        for name, address in routes()
        if not name.startswith("admin:")
        and re.sub(r"<(?:\w+:)?(\w+)>", r"{\1}", address.removeprefix("api/v1")) not in described
    }
    assert {rule.route for rule in RULES if not rule.in_api} == pages
    assert {(rule.method, rule.route) for rule in RULES if rule.in_api} == operations


def test_every_id_that_the_api_takes_in_a_body_or_query_is_in_a_rule():
    schemas = api.get_openapi_schema(path_prefix="")["components"]["schemas"]
    taken = set()
    for method, path, operation in api_operations():
        names = {each["name"] for each in operation["parameters"]}
        for schema in re.findall(r"schemas/(\w+)", str(operation.get("requestBody"))):
            names |= set(schemas[schema]["properties"])
        taken |= {(method, path, name) for name in names & ID_FIELDS}
    assert taken == {
        (rule.method, rule.route, key) for rule in RULES if rule.in_api for _, key, _ in ids_sent(rule)
    }


@every(RULES)
def test_each_caller_gets_what_the_rule_says(world, rule):
    visits = {caller: visit(world, rule, caller) for caller in CALLERS}

    assert {caller: each.outcome for caller, each in visits.items()} == rule.who
    for caller, each in visits.items():
        if each.outcome != ALLOWED or rule.method == "GET":
            assert not each.written, caller
        elif rule.must_write:
            assert each.written, f"{caller} changed nothing: {each.text}"
        if caller != "outsider":
            assert "Theirs" not in each.text, caller
        if caller not in MEMBERS and rule.route != "join":
            assert "Ours" not in each.text, caller


@every(rule for rule in RULES if rule.must_write and rule.who in (EDITOR, OWNER))
def test_every_write_to_a_project_enters_its_history(world, rule):
    assert "projects_change" in visit(world, rule, "owner").written


@every(rule for rule in RULES if ids_sent(rule))
def test_a_foreign_id_in_a_body_or_query_is_treated_as_one_that_does_not_exist(world, rule):
    for part, key, name in ids_sent(rule):
        foreign = visit(world, with_id(rule, part, key, world.theirs[name]), "owner")
        missing = visit(world, with_id(rule, part, key, 10**9), "owner")

        assert foreign.status == missing.status, key
        assert "Theirs" not in foreign.text, key
        if not isinstance(name, Preset):
            assert not foreign.written, key
            marks_a_form_field = not rule.in_api and 'class="field-error"' in foreign.text
            assert foreign.status == 404 or marks_a_form_field or "notice error" in foreign.text, key


@every(rule for rule in RULES if rule.who in (VIEWER, EDITOR, OWNER))
def test_nothing_of_a_deleted_project_is_left_in_reach(world, rule):
    Project.objects.filter(pk=world.ours["project"]).update(deleted_at=timezone.now())
    assert visit(world, rule, "owner").status == 404


@every({rule.route: rule for rule in RULES if not rule.in_api}.values())
def test_a_page_changes_nothing_by_a_method_without_a_rule_or_without_its_csrf_token(world, rule):
    stated = {each.method for each in RULES if each.route == rule.route}
    caller = "administrator" if rule.who["owner"] == 403 else "owner"
    for method in {"GET", "POST", "DELETE"} - stated:
        assert not visit(world, replace(rule, method=method), caller).written, method
    if "POST" in stated:
        forged = visit(world, replace(rule, method="POST"), caller, check_csrf=True)
        assert forged.status == 403


@every(rule for rule in RULES if fields_of(rule) and rule.query.get("format", "json") == "json")
def test_no_odd_value_breaks_a_route(world, rule):
    for part, key, value in fields_of(rule):
        for odd in () if isinstance(value, File) else ODD_VALUES:
            assert visit(world, with_field(rule, part, key, odd), "owner").status < 500, (key, odd)


@pytest.mark.parametrize("caller", ["editor", "viewer"])
def test_pages_link_only_to_what_their_reader_may_open(world, caller):
    client, waiting, seen = signed_in(world.users[caller]), [("/", "")], set()
    while waiting:
        link, source = waiting.pop()
        path, _, query = link.partition("?")
        match = resolve(path)
        # Each study and comparison, as their states differ, and one of every other kind of page.
        kind = (match.url_name, match.url_name in ("study", "comparison", "series") and path, bool(query))
        if kind in seen or re.search("chart|export", match.url_name):
            continue
        seen.add(kind)
        response = client.get(link)
        assert response.status_code in (200, 302), f"{source} links to {link}"
        found = re.findall(r'<a [^>]*href="([/?][^"#]*)', response.getvalue().decode(errors="replace"))
        waiting += [(html.unescape(path + each if each[0] == "?" else each), link) for each in found]
    assert {"site", "series", "design", "study", "comparison", "history"} <= {kind[0] for kind in seen}


@pytest.mark.parametrize("caller", ["owner", "anonymous"])
def test_the_admin_is_closed_to_all_but_administrators(world, caller):
    client = signed_in(world.users[caller]) if caller in world.users else Client()
    for name, address in routes():
        if name.startswith("admin:") and name != "admin:login":
            path = "/" + re.sub(r"\(\?P<app_label>.*?\)", "projects", address)
            path = re.sub(r"\(\?P<.*?\)|<.*?>", "1", path).replace("^", "").replace("$", "")
            for response in (client.get(path), client.post(path)):
                assert response.status_code == 302, path
                assert response.url.startswith(("/admin/login/", "/sign-in")) or name == "admin:logout", path


def test_every_model_opens_in_the_admin(world):
    client = signed_in(world.users["administrator"])
    ours = {model for model in apps.get_models() if model.__module__.startswith("siteassess.")}
    inline = {each.model for pages in admin.site._registry.values() for each in pages.inlines}
    assert ours <= {*admin.site._registry, *inline}
    for model in ours & set(admin.site._registry):
        route = f"admin:{model._meta.app_label}_{model._meta.model_name}"
        assert client.get(reverse(f"{route}_changelist"), {"q": "a"}).status_code == 200, route
        if row := model._default_manager.first():
            assert client.get(reverse(f"{route}_change", args=[row.pk])).status_code == 200, route


def test_purging_removes_a_furnished_project_and_leaves_the_other_whole(world):
    Project.objects.filter(pk=world.ours["project"]).update(deleted_at="2000-01-01T00:00Z")
    theirs = signed_in(world.users["outsider"])
    export = reverse("comparison-export", args=[world.theirs["archive"]], query={"format": "json"})
    before = theirs.get(export).getvalue()

    purge_deleted()

    assert not Project.objects.filter(pk=world.ours["project"]).exists()
    assert theirs.get(export).getvalue() == before
