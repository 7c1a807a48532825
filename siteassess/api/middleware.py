"""Answers the requests that no route should have to think about."""

from collections.abc import Callable

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from siteassess.api.errors import refusal
from siteassess.api.parsing import UNSTORABLE

_NOT_TEXT = "The request holds a NUL or half of a surrogate pair, which is not text."
_NO_ROUTE = {404: "There is no such route; see /api/v1/docs.", 405: "This route does not take that method."}

Handler = Callable[[HttpRequest], HttpResponse]


def odd_requests(get_response: Handler) -> Handler:
    def middleware(request: HttpRequest) -> HttpResponse:
        in_api = request.path_info.startswith("/api/")
        if _holds_unstorable_text(request):
            if in_api:
                return refusal(422, _NOT_TEXT)
            return render(request, "400.html", {"reason": _NOT_TEXT}, status=400)
        response = get_response(request)
        if in_api and response.status_code in _NO_ROUTE and "json" not in response.get("Content-Type", ""):
            allowed = response.get("Allow")
            response = refusal(response.status_code, _NO_ROUTE[response.status_code])
            if allowed:
                response["Allow"] = allowed
        return response

    return middleware


def _holds_unstorable_text(request: HttpRequest) -> bool:
    """PostgreSQL cannot even compare such text. An upload is not read here; its fields check themselves."""
    sent = [request.GET]
    if request.content_type == "application/x-www-form-urlencoded":
        sent.append(request.POST)
    texts = (text for fields in sent for key, values in fields.lists() for text in (key, *values))
    return any(UNSTORABLE.search(text) for text in (request.path_info, *texts))
