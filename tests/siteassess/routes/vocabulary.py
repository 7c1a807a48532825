"""The words in which rules.py states who may use a route."""

from dataclasses import dataclass, field, replace

CALLERS = ("owner", "editor", "viewer", "outsider", "administrator", "anonymous")
SIGN_IN = "is asked to sign in"
ALLOWED = "is let in"


def _who(*answers):
    return dict(zip(CALLERS, answers, strict=True))


# fmt: off
#                    owner    editor   viewer   outsider admin    anonymous
ANYONE =        _who(ALLOWED, ALLOWED, ALLOWED, ALLOWED, ALLOWED, ALLOWED)
SIGNED_IN =     _who(ALLOWED, ALLOWED, ALLOWED, ALLOWED, ALLOWED, SIGN_IN)
VIEWER =        _who(ALLOWED, ALLOWED, ALLOWED, 404,     404,     SIGN_IN)
EDITOR =        _who(ALLOWED, ALLOWED, 403,     404,     404,     SIGN_IN)
OWNER =         _who(ALLOWED, 403,     403,     404,     404,     SIGN_IN)
OWNER_UNSEEN =  _who(ALLOWED, 404,     404,     404,     404,     SIGN_IN)
ADMINISTRATOR = _who(403,     403,     403,     403,     ALLOWED, SIGN_IN)
NO_ONE =        _who(404,     404,     404,     404,     404,     404)
# fmt: on


class Id(str):
    """Stands for the id of that name in the world. The walk also swaps it for the outsider's."""


class Preset(Id):
    """An id that only filters a list or presets a field, so that a foreign one may be ignored."""


class File(str):
    """Stands for an uploaded file with this text."""


@dataclass(frozen=True)
class Rule:
    method: str
    route: str
    """A page's URL name, or an API path."""
    who: dict
    arguments: tuple = ()
    query: dict = field(default_factory=dict)
    body: dict = field(default_factory=dict)
    must_write: bool = False
    """The request is sound, which shows that a refusal was for the caller's role alone."""

    @property
    def in_api(self):
        return self.route.startswith("/")

    def __str__(self):
        return f"{self.method} {self.route} {' '.join(self.arguments)}".strip()


def page(route, who, /, *arguments, **query):
    return [Rule("GET", route, who, arguments, query)]


def action(route, who, /, *arguments, query=None, **body):
    return [Rule("POST", route, who, arguments, query or {}, body, must_write=True)]


def form(route, who, /, *arguments, query=None, **body):
    return page(route, who, *arguments, **query or {}) + action(route, who, *arguments, query=query, **body)


def api(request, who, /, *arguments, **fields):
    method, route = request.split()
    if method == "GET":
        return page(route, who, *arguments, **fields)
    return [Rule(method, route, who, arguments, body=fields, must_write=True)]


def idle(rules):
    """For a request that lets its caller in, but finds nothing to change in this world."""
    return [replace(rule, must_write=False) for rule in rules]
