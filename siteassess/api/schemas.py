"""What the routes' schemas share."""

from ninja import Schema
from pydantic import ConfigDict, Field


class Body(Schema):
    """A request's body. A misspelt key is refused, as ignoring it would give a plausible wrong answer."""

    model_config = ConfigDict(extra="forbid", allow_inf_nan=False)


class Problem(Schema):
    detail: str = Field(description="What is wrong, in a sentence.")
    problems: dict[str, str] = Field({}, description="A message for each field at fault.")
