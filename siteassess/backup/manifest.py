from datetime import datetime

from pydantic import BaseModel

FORMAT = 1
MANIFEST_NAME = "manifest.json"


class Table(BaseModel):
    name: str
    columns: list[str]
    rows: int
    sha256: str
    next_ids: dict[str, int]
    """For each column that numbers itself, the next number. So the id of a deleted row is not used again."""

    @property
    def member(self) -> str:
        return member_name(self.name)


class Manifest(BaseModel):
    format: int
    version: str
    created_at: datetime
    migrations: list[tuple[str, str]]
    tables: list[Table]


def member_name(table: str) -> str:
    return f"tables/{table}"
