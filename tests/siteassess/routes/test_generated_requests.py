"""Schemathesis makes requests from the OpenAPI document, valid and not. Real ids take them past the 404."""

import json
from dataclasses import replace

import pytest
import schemathesis
from django.core.serializers.json import DjangoJSONEncoder
from hypothesis import HealthCheck, Phase, given, settings
from hypothesis import strategies as st
from jsonschema_rs import Draft202012Validator

from siteassess.api.root import api
from tests.siteassess.routes.rules import RULES
from tests.siteassess.routes.visiting import visit
from tests.siteassess.routes.vocabulary import Id

pytestmark = pytest.mark.django_db

API_RULES = {(rule.method, rule.route): rule for rule in RULES if rule.in_api}


@pytest.fixture(scope="module")
def document():
    return json.loads(json.dumps(api.get_openapi_schema(path_prefix=""), cls=DjangoJSONEncoder))


@pytest.fixture(scope="module")
def operations(document):
    return schemathesis.openapi.from_dict(document)


def check_against(document, rule, answer):
    responses = document["paths"][rule.route][rule.method.lower()]["responses"]
    assert str(answer.status) in responses, answer.text
    schema = responses[str(answer.status)].get("content", {}).get("application/json", {}).get("schema")
    if schema:
        Draft202012Validator(schema | {"components": document["components"]}).validate(
            json.loads(answer.text)
        )


@pytest.mark.parametrize("rule", API_RULES.values(), ids=str)
def test_no_request_breaks_a_route_and_every_answer_is_as_documented(world, document, operations, rule):
    check_against(document, rule, visit(world, rule, "owner"))
    operation = operations[rule.route][rule.method]
    if "file" in rule.body or not (operation.query or operation.body):
        return
    ids = {key: value for key, value in rule.body.items() if isinstance(value, Id)}
    cases = [operation.as_strategy(generation_mode=mode) for mode in schemathesis.GenerationMode]

    @settings(max_examples=10, phases=[Phase.generate], suppress_health_check=list(HealthCheck))
    @given(st.one_of(cases))
    def check(case):
        body = case.body | ids if isinstance(case.body, dict) else {}
        check_against(document, rule, visit(world, replace(rule, query=case.query or {}, body=body), "owner"))

    check()
