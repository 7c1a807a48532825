"""What each release left in releases/VERSION."""

import gzip
import json
from dataclasses import dataclass
from pathlib import Path

FOLDER = Path(__file__).parent / "releases"


@dataclass(frozen=True)
class Release:
    folder: Path

    def __str__(self):
        return self.folder.name

    @property
    def backup(self):
        return self.folder / "backup.zip"

    def read_contents(self):
        """What the backup opened to on the day."""
        return json.loads(gzip.decompress((self.folder / "contents.json.gz").read_bytes()))

    def write_contents(self, contents):
        (self.folder / "contents.json.gz").write_bytes(gzip.compress(json.dumps(contents).encode(), mtime=0))

    def read_surface(self):
        return json.loads((self.folder / "surface.json").read_text(encoding="utf-8"))

    def write_surface(self, surface):
        text = json.dumps(surface, indent=0, sort_keys=True, ensure_ascii=False)
        (self.folder / "surface.json").write_text(text + "\n", encoding="utf-8")


RELEASES = [Release(folder) for folder in sorted(FOLDER.glob("[0-9]*"))]
